"""Which reports a pass writes, and what they say of their period."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import weibull_speeds
from tests.servers import made_up_wind
from tests.station import FEBRUARY, JANUARY


def test_each_finished_period_gets_one_report_on_the_data_up_to_its_end(station):
    station.configure("report_from = 2000-01-01")
    station.drop("a.csv", [4] * JANUARY + [8] * FEBRUARY + [20] * 100)
    assert station.run("2021-03-10") == ["2021-01", "2021-02"]
    assert station.report("2021-01")["summary"]["max_speed"] == 4
    february = station.report("2021-02")
    assert february["record"]["valid"] == JANUARY + FEBRUARY
    assert set(february["summary"]) < set(february["period"])
    assert (february["period"]["mean_speed"], february["period"]["coverage"]) == (8, 1)


def test_a_second_run_does_nothing(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    before = station.snapshot()
    assert station.run() == [] and station.snapshot() == before and not station.has_failed


def test_periods_follow_the_sites_time_zone(station):
    station.configure('timezone = "Pacific/Auckland"')
    station.drop("a.csv", [4] * JANUARY + [8] * 5)
    assert station.run("2021-01-31") == []
    assert station.run("2021-02-01") == ["2021-01"]
    assert station.report("2021-01")["period"]["start"] == "2021-01-01T00:00:00+13:00"
    assert station.report("2021-01")["record"]["valid"] == JANUARY


def test_a_period_waits_for_its_data_and_then_goes_out_marked(station):
    station.drop("a.csv", [4] * (JANUARY - 100))
    assert station.run("2021-02-03") == [] and "waits" in station.log
    assert station.run("2021-02-04") == ["2021-01"]
    assert "period-incomplete" in station.codes("2021-01")


def test_a_feed_that_stopped_13_days_ago_is_said_in_the_report(station):
    station.drop("a.csv", [4] * (JANUARY + 24))
    assert station.run("2021-02-15") == ["2021-01"] and "stale" in station.log
    assert "13 days before" in str(station.report("2021-01")["findings"])


def test_report_from_skips_earlier_periods_but_not_their_data(station):
    station.configure("report_from = 2021-02-01")
    station.drop("a.csv", [4] * (JANUARY + FEBRUARY))
    assert station.run() == ["2021-02"]
    assert station.report("2021-02")["record"]["valid"] == JANUARY + FEBRUARY


def test_a_new_site_gets_its_latest_period_only_and_then_every_one(station):
    station.drop("a.csv", [4] * (JANUARY + FEBRUARY + 1))
    assert station.run("2021-04-02") == ["2021-02"]
    station.drop("b.csv", [4] * 24 * 122, "2021-03-01")
    assert station.run("2021-07-02") == ["2021-03", "2021-04", "2021-05", "2021-06"]


def test_a_feed_that_died_long_ago_brings_no_flood_of_empty_reports(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run("2021-02-01")
    assert station.run("2025-06-20") == ["2025-03", "2025-04", "2025-05"]


def test_a_made_up_future_date_uses_up_no_report(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run("2021-02-01")
    assert station.run("2150-06-20") == []


def test_a_report_goes_out_at_the_chosen_time(station):
    station.configure('at = "06:00"\ntimezone = "Asia/Tokyo"')
    station.drop("a.csv", [4] * JANUARY)
    assert station.run("2021-02-01T05:59") == []
    assert station.run("2021-02-01T06:00:02") == ["2021-01"]


def test_a_file_that_overtakes_an_earlier_one_does_not_end_the_wait(station):
    station.drop("a.csv", [4] * 100)
    station.drop("c.csv", [4] * 24, "2021-02-01")
    assert station.run("2021-02-02") == []


def test_a_reissue_takes_in_late_data(station):
    station.drop("a.csv", [4] * 400)
    station.run("2021-02-10")
    station.drop("a.csv", [4] * 450)
    assert station.run("2021-02-11") == [] and station.report("2021-01")["period"]["incomplete"]
    assert station.run("2021-02-11", reissue="2021-01") == ["2021-01"]
    period = station.report("2021-01")["period"]
    assert (period["edition"], period["valid"], period["incomplete"]) == (2, 450, True)
    assert station.run("2021-02-11", reissue="2021-02") == [] and "has not ended" in station.log


def test_a_dry_run_says_what_is_due_and_changes_nothing(station, post):
    station.configure('recipients = "a@example.org"', top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    before = station.snapshot()
    station.run(is_dry=True)
    assert "2021-01, and mail it to a@example.org" in station.log
    assert station.snapshot() == before and not (station.folder / "state").exists()
    assert not post.received and station.run() == ["2021-01"]


def test_the_period_is_set_against_earlier_years(station):
    wind = made_up_wind("2018-02-20", "2021-04-01").round(2)
    station.drop("a.csv", wind.to_numpy(), "2018-02-20")
    station.run("2021-03-02")
    period = station.report("2021-02")["period"]
    means = [wind[f"{year}-02"].mean() for year in (2019, 2020, 2021)]
    assert [(each["label"], each["thin"]) for each in period["earlier"]] == [
        ("2018-02", True), ("2019-02", False), ("2020-02", False),
    ]  # fmt: skip
    assert period["usual"]["mean_speed_change"] == pytest.approx(means[2] / np.mean(means[:2]) - 1)
    assert period["usual"]["rank"] == pd.Series(means).rank(ascending=False)[2]
    daily = wind["2021-02"].resample("D").mean().tolist()
    assert [step["mean_speed"] for step in period["steps"]] == pytest.approx(daily)


def test_a_moved_verdict_and_a_gap_call_for_action(station):
    station.configure("height = 10\nair_density = 1.225")
    january, february = weibull_speeds(JANUARY, c=4), weibull_speeds(FEBRUARY, c=9)
    february[48:168] = np.nan
    station.drop("a.csv", [*january, *february])
    station.run("2021-03-01")
    period = station.report("2021-02")["period"]
    before = {
        "label": "off-grid-only",
        "power_density": pytest.approx(0.6125 * np.mean(january**3)),
        "period": None,
    }
    assert period["previous_verdict"] == before and period["verdict_moved"]
    assert (period["longest_gap_hours"], period["incomplete"]) == (120, True)
    actions = [action["code"] for action in period["actions"]]
    assert actions == ["find-gaps", "inspect-sensor", "review-plans"]  # the vane had no gap


def test_a_sensor_fault_calls_for_action_in_its_own_period_only(station):
    station.configure("height = 10\nreport_from = 2021-01-01")
    speeds = weibull_speeds(JANUARY + FEBRUARY)
    speeds[100:150] = 5.5
    station.drop("a.csv", speeds)
    station.run("2021-03-01")
    actions = [station.report(label)["period"]["actions"] for label in ("2021-01", "2021-02")]
    assert [[action["code"] for action in own] for own in actions] == [["inspect-sensor"], []]
