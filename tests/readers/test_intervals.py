"""Which end of its interval a time marks, how long that is, and dates that cannot be right."""

import numpy as np
import pandas as pd
import pytest

import reporter
from tests.helpers import codes, table_of, weibull_speeds


def series(times, spelling="%F %R", heading="time"):
    cells = [time if isinstance(time, str) else time.strftime(spelling) for time in times]
    speeds = weibull_speeds(len(cells))
    return f"{heading},speed (m/s)\n" + "".join(map("{},{:.1f}\n".format, cells, speeds))


TIMES = ["2020-06-15 12:10", "2020-06-15 12:20"]


@pytest.mark.parametrize(
    ("text", "options", "start"),
    [
        (series(TIMES), {}, "12:10"),
        (series(TIMES), {"stamps": "end"}, "12:00"),
        (series(TIMES[:1]), {"stamps": "end", "step": 5}, "12:05"),
        (series(TIMES, heading="period_end_time"), {}, "12:00"),
        (series(TIMES, heading="period_end_time"), {"stamps": "start"}, "12:10"),
        ("Time stamps indicate the end of the time step.\n" + series(TIMES), {}, "12:00"),
        ("Times run until the end of the period.\n" + series(TIMES), {}, "12:10"),
        ("Date,Hour Ending,speed\n2020-06-15,24,5\n", {}, "23:00"),
        (f"end time,start time,speed\n{TIMES[1]},{TIMES[0]},5\n", {}, "12:10"),
    ],
)
def test_a_record_holds_the_starts(read_text, text, options, start):
    assert f"{table_of(read_text(text, **options)).index[0]:%d %R}" == f"15 {start}"


def test_ends_across_a_clock_change(read_text):
    times = pd.date_range("2020-03-29 01:40", periods=4, freq="10min", tz="Europe/Berlin")
    record = read_text(series(times), stamps="end", timezone="Europe/Berlin")
    assert table_of(record).index.tolist() == (times - pd.Timedelta(minutes=10)).tolist()


def test_the_step_of_a_sparse_record(read_text):
    times = pd.date_range("2020-01-01", periods=9000, freq="10min")
    text = series(times[np.random.default_rng(1).random(9000) < 0.1])
    assert reporter.analyse(read_text(text)).record.step_minutes == 10
    assert reporter.analyse(read_text(text, step=5)).record.step_minutes == 5


def test_uneven_synoptic_hours_are_all_routine(read_text):
    times = pd.date_range("2020-01-01", periods=240, freq="h")
    record = read_text(series(times[times.hour.isin([3, 6, 9, 15, 21])]))
    assert reporter.analyse(record).record.valid == 50


@pytest.mark.parametrize("days", [45, 365])
@pytest.mark.parametrize("spellings", [("%m-%d-%Y", "%d-%m-%Y"), ("%Y-%d-%m", "%Y-%m-%d")])
def test_half_swapped_dates_in_text(read_text, days, spellings):
    times = pd.date_range("2021-01-01", periods=2 * days, freq="12h")
    cells = [time.strftime(spellings[time.day > 12] + " %R") for time in times]
    record = read_text(series(cells))
    assert table_of(record).equals(table_of(read_text(series(times))))
    assert "dates-unswapped" in codes(record)


def test_rows_in_the_future(read_text):
    today = pd.Timestamp.now().floor("D")
    past, ahead = (
        pd.date_range(today + pd.Timedelta(days=d), periods=4, freq="h") for d in (-2, 9)
    )
    record = read_text(series([*past, ahead[0]]))
    assert len(record.seconds) == 4 and "future-rows" in codes(record)
    record = read_text(series(ahead))
    assert len(record.seconds) == 4 and "future-record" in codes(record)
