"""A scheduled mast whose sensors are added, removed and renamed."""

import os

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from tests.helpers import persistent

TIMES = pd.date_range("2021-01-01", "2021-07-31 23:00", freq="h", name="time")
WIND = pd.Series(persistent(stats.weibull_min(2, loc=1, scale=7), len(TIMES), 3).round(2), TIMES)
MAST = {"Spd80m": WIND, "Spd60m": 0.9 * WIND, "Spd40m": 0.8 * WIND}


def july(station, columns, settings=""):
    """Half a year of the whole mast, and then July with those columns."""
    station.configure(f'units = "m/s"\nturbine = []\n{settings}')
    for age, (own, rows, day) in enumerate(
        [(MAST, slice("2021-06"), "2021-07-01"), (columns, slice("2021-07", None), "2021-08-01")]
    ):
        pd.DataFrame(own).loc[rows].to_csv(path := station.folder / f"in/{age}.csv")
        os.utime(path, (age + 1, age + 1))
        assert len(station.run(day)) == 1 and not station.has_failed
    return station.report("2021-07")


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["", "height = 80", 'speed_column = "Spd80m"'])
def test_reports_go_on_from_the_next_level_when_the_top_is_taken_down(station, settings):
    report = july(station, {name: MAST[name] for name in ("Spd40m", "Spd60m")}, settings)
    assert report["site"]["height"] == 60 and "anemometer-absent" in station.codes("2021-07")
    assert report["period"]["mean_speed"] == approx(0.9 * WIND["2021-07"].mean())
    assert report["summary"]["mean_speed"] == approx(0.9 * WIND.mean())


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["", "height = 80", 'speed_column = "Spd80m"'])
def test_a_new_level_and_a_new_name_change_nothing(station, settings):
    renamed = {"WS 100 m": 1.1 * WIND, "WS 40 m": 0.8 * WIND, "WS 79.5 m": WIND}
    report = july(station, renamed, settings)
    assert (report["site"]["height"], report["record"]["valid"]) == (80, len(WIND))
    assert report["summary"]["mean_speed"] == approx(WIND.mean())


@pytest.mark.slow
def test_a_brief_and_a_run_give_the_same_record(station):
    report = july(station, {"Spd60m": 0.9 * WIND, "Spd80m": WIND, "Spd100m": 1.1 * WIND})
    pd.DataFrame(MAST).loc["2021-07-03":"2021-07-04"].add(1).to_csv(station.folder / "in/2.csv")
    station.run("2021-08-01", reissue="2021-07")
    brief = reporter.analyse(
        reporter.read(sorted(station.folder.glob("in/*")), units="m/s"), turbine=[]
    )
    assert station.report("2021-07")["record"] == brief.to_dict()["record"] != report["record"]
    assert brief.summary.mean_speed == approx(WIND.mean() + 48 / len(WIND))
