"""What reaches the client when data come late or change, through a real SMTP server."""

import json
import re
import sqlite3
from contextlib import closing

import pytest

from reporter.config import load_config
from reporter.pipeline.status import status
from reporter.pipeline.stored_files import decide
from tests.helpers import text_of, weibull_speeds
from tests.pipeline.clients import OPERATOR, drop_month, last_text, periods, serve_client, subjects
from tests.pipeline.network import add_sites, results
from tests.station import FEBRUARY


@pytest.fixture
def site(station, post):
    """January has been reported, as off-grid only."""
    serve_client(station, post)
    drop_month(station, 1, c=4)
    station.run("2021-02-01")
    return station


def notices(post):
    return [each for each in subjects(post, OPERATOR) if "withheld" in each]


def forget_details(station):
    """Leave the entries as the migration from format 1 does."""
    with closing(sqlite3.connect(station.folder / "state/ledger.sqlite")) as ledger, ledger:
        ledger.execute("UPDATE reports SET details = '{}'")


@pytest.mark.slow
@pytest.mark.parametrize("spill", [0, 1, 13])
def test_the_monthly_file_comes_on_the_10th(site, post, spill):
    if spill:
        site.drop("spill.csv", weibull_speeds(spill), "2021-02-01")
    for month in (2, 3):
        for day in (1, 4, 9):
            site.run(f"2021-{month + 1:02}-{day:02}")
        assert len(periods(post)) == month - 1 == len(notices(post))
        (found,) = status(load_config(site.config), 0)["sites"][0]["withheld"]
        assert found == {
            "period": f"2021-0{month}",
            "until": f"2021-0{month + 1}-18T00:00:00+00:00",
        }
        drop_month(site, month, c=4)
        for day in (10, 20):
            site.run(f"2021-{month + 1:02}-{day}")
    assert periods(post) == ["2021-01", "2021-02", "2021-03"]
    assert not re.search("No data|incomplete|reissued", str(subjects(post)))
    assert site.report("2021-02")["period"]["valid"] == FEBRUARY
    assert not re.search("logger|stopped", last_text(post))
    assert spill or "stale_days and wait_days" in last_text(post, OPERATOR)


def test_a_late_file_that_ends_in_the_next_period_shows_a_stopped_feed(site, post):
    site.run("2021-03-04")
    drop_month(site, 2, c=4, days=28 + 3)
    site.run("2021-03-16")
    assert "The data have stopped" in last_text(post)


def test_the_operator_is_pointed_to_the_held_file_that_has_the_missing_data(site, post):
    site.drop("all of it.csv", weibull_speeds(59 * 24, c=9, seed=3))
    site.run("2021-03-04")
    texts = [" ".join(m.get_body(["plain"]).get_content().split()) for m in post.to(OPERATOR)]
    assert ["may be in all of it.csv" in text for text in texts] == [True, True, False]
    assert "--forget 'all of it.csv'" in texts[2] and "--accept 'all of it.csv'" in site.log


def test_a_dead_feed_reaches_the_client_two_weeks_after_the_operator(site, post):
    site.run("2021-03-04")
    assert "--site mast --reissue 2021-02" in site.log and len(notices(post)) == 1
    assert site.run("2021-03-17") == [] and len(periods(post)) == 1
    assert site.run("2021-03-18") == ["2021-02"] and site.run("2021-03-19") == []
    assert subjects(post)[1:] == ["mast, February 2021: No data"]
    drop_month(site, 2, c=4)
    site.run("2021-03-20")
    assert subjects(post)[2:] == ["mast, February 2021: Off-grid only (reissued)"]
    assert "It replaces any sent earlier" in last_text(post)


def test_the_operator_can_send_an_empty_report_at_once(site, post):
    site.run("2021-03-04")
    site.run("2021-03-05", reissue="2021-02")
    site.run("2021-03-25")
    assert subjects(post)[1:] == ["mast, February 2021: No data"]


def test_daily_reports_of_a_dead_feed_give_one_notice(station, post):
    serve_client(station, post, 'every = "day"\nwait_days = 0')
    drop_month(station, 1, days=2)
    for day in range(3, 7):
        station.run(f"2021-01-0{day}")
    assert len(subjects(post)) == len(notices(post)) == 1


@pytest.mark.slow
@pytest.mark.parametrize("firsts", [range(11, 29, 2), range(27, 10, -2)])
def test_files_that_trickle_in_give_one_new_edition(site, post, firsts):
    drop_month(site, 2, days=10)
    site.run("2021-03-04")
    for day, first in enumerate(firsts, 5):
        drop_month(site, 2, days=2, first=first)
        site.run(f"2021-03-{day:02}")
    site.run("2021-03-25")
    assert periods(post) == ["2021-01", "2021-02", "2021-02"]
    assert not site.report("2021-02")["period"]["incomplete"]


def test_a_large_part_is_reissued_once_no_more_comes_and_a_small_one_never(site, post):
    drop_month(site, 2, days=6)
    site.run("2021-03-04")
    drop_month(site, 2, days=2, first=7)
    assert site.run("2021-03-05") == site.run("2021-03-10") == []
    drop_month(site, 2, days=12, first=9)
    assert site.run("2021-03-11") == site.run("2021-03-13") == []
    assert site.run("2021-03-14") == ["2021-02"] and site.run("2021-03-20") == []


def test_an_incomplete_report_of_format_1_is_reissued(site, post):
    drop_month(site, 2, days=10)
    site.run("2021-03-04")
    forget_details(site)
    drop_month(site, 2, first=11)
    assert site.run("2021-03-05") == ["2021-02"] and "(reissued)" in subjects(post)[-1]


@pytest.mark.slow
def test_a_portfolio_waits_for_late_files_and_is_reissued_once(station, post):
    table = '[[portfolios]]\nid = "all"\nrecipients = "client@example.org"\nformats = ["json"]'
    add_sites(station, table, post.settings(alert_to=f'"{OPERATOR}"'))

    def arrives(day, *names):
        for name in names:
            station.drop(f"{name}2.csv", weibull_speeds(FEBRUARY), "2021-02-01")
        station.run(f"2021-03-{day:02}")
        return len(periods(post)) - 1

    station.run("2021-02-01")
    assert arrives(4) == 0 and "all, 2021-02" in notices(post)[0]
    assert [arrives(10, "mast"), arrives(11, "hill"), arrives(14)] == [0, 0, 1]
    assert [arrives(20, "vale"), arrives(21, "cape"), arrives(30)] == [1, 2, 2]
    assert ["reissued" in each for each in subjects(post)] == [False, False, True]
    assert "This edition replaces the earlier report" in last_text(post)
    assert {s["health"]["period_coverage"] for s in results(station)["all/2021-02"]["sites"]} == {1}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cause", "said"),
    [
        ("wind", "The wind measured since then caused this."),
        ("data", "have since been added to or corrected."),
        ("height", "The measuring height is now taken as 1"),
        ("limits", "The limits between the verdicts have changed."),
        ("revision", "have been revised."),
    ],
)
def test_a_verdict_that_differs_from_the_last_one_sent_says_why(site, post, cause, said):
    sent = site.report("2021-01")["verdict"]
    limits = "thresholds = { marginal = 20, grid-suitable = 150, excellent = 300 }"
    more, height = limits * (cause == "limits"), 1 if cause == "height" else 10
    serve_client(site, post, more, height, formats='["json", "html"]')
    if cause in ("data", "revision"):
        drop_month(site, 12, c=12, year=2020)
    if cause == "revision":
        forget_details(site)
    drop_month(site, 2, c=9 if cause == "wind" else 4)
    site.run("2021-03-01")
    period = site.report("2021-02")["period"]
    assert period["verdict_causes"] == [cause] and period["verdict_moved"]
    power = None if cause == "revision" else sent["power_density"]
    before = {"label": "off-grid-only", "power_density": power, "period": "2021-01"}
    assert period["previous_verdict"] == before
    page = text_of((site.folder / "output/mast/2021-02/report.html").read_text())
    for text in (last_text(post), " ".join(page.split())):
        assert "The verdict has moved" in text and "“Off-grid only”" in text and said in text
        assert "verdict is the same" not in text and "Review any plan" in text


def test_a_year_that_was_replaced_is_not_called_the_same(site, post):
    wrong = site.drop("other.csv", weibull_speeds(31 * 24, c=9, seed=5))
    drop_month(site, 2, c=4)
    site.run("2021-03-01")
    assert "The verdict is the same" in last_text(post) and wrong.name not in last_text(post)
    decide(config := load_config(site.config), config.sites[0], wrong.name, "accept")
    drop_month(site, 3, c=4)
    site.run("2021-04-01")
    assert "moved: the previous report gave “Off-grid only”. The data that" in last_text(post)


def test_a_reissue_is_compared_with_the_edition_that_it_replaces(site, post):
    drop_month(site, 2, c=4, days=5)
    site.run("2021-03-04")
    drop_month(site, 2, c=10, first=6)
    site.run("2021-03-05")
    assert "the earlier edition of this report gave “Off-grid only”. The data" in last_text(post)


def test_a_verdict_that_was_never_mailed_is_not_compared_with(site, post):
    drop_month(site, 2, c=12)
    site.run("2021-03-01", is_mail_off=True)
    drop_month(site, 3, c=12)
    site.run("2021-04-01")
    assert site.report("2021-02")["verdict"]["label"] == site.report("2021-03")["verdict"]["label"]
    assert "“Off-grid only”" in last_text(post) and "wind measured since" in last_text(post)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("earlier", "is_alarming"),
    [([5], False), ([5, 5], False), ([3.5, 5, 7], False), ([5, 5.2, 4.8], True)],
)
def test_a_windy_month_alarms_only_against_a_history(station, post, earlier, is_alarming):
    serve_client(station, post)
    for year, c in enumerate([*earlier, 9], 2021 - len(earlier)):
        drop_month(station, 1, c=c, year=year)
    station.run("2021-02-01")
    assert station.report("2021-01")["period"]["usual"]["mean_speed_change"] > 0.6
    assert ("Check the instrument" in last_text(post)) == is_alarming


def test_the_client_hears_of_no_file_and_no_setting(station, post):
    own = 'recipients = "client@example.org"'
    station.configure(own, top=post.settings(), formats='["html", "json"]')
    drop_month(station, 1)
    (station.folder / "in/Thumbs.db").write_bytes(bytes(range(256)))
    station.drop("broken.csv", ["x"] * 50, "2021-02-01")
    station.run("2021-02-01")
    page = text_of((station.folder / "output/mast/2021-01/report.html").read_text())
    for text in (last_text(post), page):
        assert "10 m is assumed" in text
        assert not re.search(r"Thumbs|broken|Mend|--height|site.s (height|settings)", text)
    assert "Set the site's height" in json.dumps(station.report("2021-01")["findings"])
