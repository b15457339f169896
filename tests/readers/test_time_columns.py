"""Which columns give the time, and the spellings of times that few programs write."""

import numpy as np
import pandas as pd
import pytest

from reporter.readers.timestamps.parse import are_unix_times
from tests.helpers import codes, table_of

TIMES = pd.date_range("2021-01-13", periods=96, freq="30min")
HOURS = pd.date_range("2021-01-13", periods=96, freq="h")
SOIL = np.round(8 + 4 * np.sin(np.arange(96) / 5) + np.arange(96) * 7 % 5 / 10, 1)


def csv(columns):
    return pd.DataFrame({**columns, "speed (m/s)": 3.5 + np.arange(96) % 7}).to_csv(index=False)


def times_of(record):
    return table_of(record).index.tz_convert(None).tolist()


def with_halves(pattern, morning, afternoon):
    return [t.strftime(pattern).format(afternoon if t.hour > 11 else morning) for t in TIMES]


DATES = {"date": HOURS.strftime("%Y-%m-%d")}
HOURLY = {
    "soil temperature": {"TIMESTAMP": HOURS.strftime("%Y%m%d%H%M"), "TS_1_1_1": SOIL},
    "no soil temperature": {"TIMESTAMP": HOURS.strftime("%Y%m%d%H%M"), "TS": -9999},
    "a duration": {"date": HOURS.strftime("%Y %m %d %H"), "rain time": SOIL.round()},
    "a duration and an hour": DATES | {"rain time": SOIL, "hour": HOURS.hour},
    "a temperature and Unix time": {"Ts": SOIL, "dt": HOURS.as_unit("s").astype("int64")},
    "a minimum": DATES | {"hour": HOURS.hour, "min": SOIL},
    "a whole minimum": DATES | {"hour": HOURS.hour, "min": SOIL.round()},
    "a minimum that is mostly 0": DATES | {"hour": HOURS.hour, "Min": (SOIL - 10).clip(0) // 1},
    "the end first": {"To Date": HOURS + pd.Timedelta("1h"), "From Date": HOURS},
    "hours under a doubtful name": DATES | {"ts": HOURS.hour},
}
SPELLINGS = {
    "nanoseconds": {"time": TIMES.as_unit("ns").astype("int64")},
    "microseconds": {"time": TIMES.as_unit("us").astype("int64")},
    "Chinese": {"time": with_halves("%Y/%m/%d {} %I:%M:%S", "上午", "下午")},
    "Korean": {"date": TIMES.date, "time": with_halves("{} %I:%M", "오전", "오후")},
    "Greek": {"time": with_halves("%d/%m/%Y %I:%M {}", "πμ", "μμ")},
    "Italian": {"time": TIMES.strftime("%d gen %Y %H:%M")},
    "Russian": {"time": TIMES.strftime("%d января %Y %H:%M")},
    "HHMM beside the hour": {"date": TIMES.date, "time": TIMES.strftime("%H%M"), "hr": TIMES.hour},
    "a minimum before the minute": {
        "date": TIMES.date,
        "hour": TIMES.hour,
        "Min": SOIL.round(),
        "minute": TIMES.minute,
    },
    "fractions of days": {"Year": 2021, "DoY": np.round(13 + np.arange(96) / 48, 3)},
}


@pytest.mark.parametrize("columns", HOURLY.values(), ids=HOURLY)
def test_a_measurement_named_like_a_time_is_not_one(read_text, columns):
    assert times_of(read_text(csv(columns))) == HOURS.tolist()


@pytest.mark.parametrize("columns", SPELLINGS.values(), ids=SPELLINGS)
def test_spellings(read_text, columns):
    assert times_of(read_text(csv(columns))) == TIMES.tolist()


@pytest.mark.parametrize("year", [2027, 2029, 2035])
def test_later_unix_times_are_no_dates_with_an_hour(year):
    hours = pd.date_range(f"{year}-03-01", periods=50, freq="h")
    assert are_unix_times([str(each) for each in hours.as_unit("s").astype("int64")])
    assert not are_unix_times(hours.strftime("%Y%m%d%H").tolist())


@pytest.mark.parametrize("pattern", ["%b %d, %I:%M %p", "%d-%b %H:%M"])
def test_dates_without_a_year(read_text, pattern):
    record = read_text(csv({"time": TIMES.strftime(pattern)}))
    assert times_of(record) == [time.replace(year=2001) for time in TIMES]
    assert "year-assumed" in codes(record)


@pytest.mark.parametrize(
    ("title", "first"),
    [("Averaging Method: End of Period", "2021-01-12 23:30"), ("End of period: May", "2021-01-13")],
)
def test_a_title_may_say_that_times_end_their_period(read_text, title, first):
    assert times_of(read_text(f"{title}\n{csv({'time': TIMES})}"))[0] == pd.Timestamp(first)


def test_a_footers_sentence_is_no_date(read_text):
    footer = "T2m: 2-m air temperature (degree Celsius)\n"
    record = read_text(csv({"time": TIMES}) + footer)
    assert times_of(record) == TIMES.tolist() and "stray-times" not in codes(record)


@pytest.mark.parametrize("cycle", [[20], [0, 30], [0, 10, 20, 30, 40, 50], [7, 41, 53]])
def test_minutes_under_the_name_min(read_text, cycle):
    times = pd.DatetimeIndex([h + pd.Timedelta(minutes=m) for h in HOURS for m in cycle][:96])
    columns = {"date": times.date, "hour": times.hour, "min": times.minute}
    assert times_of(read_text(csv(columns))) == times.tolist()


def test_dates_that_are_swapped_in_a_part_of_the_file(read_text):
    times = pd.date_range("2021-01-01", "2021-04-20", freq="6h")
    texts = [t.strftime("%m-%d" if t.day < 13 and t.month < 3 else "%d-%m") for t in times]
    rows = [f"{text}-2021 {t:%H:%M},{t.day / 4}" for text, t in zip(texts, times, strict=True)]
    record = read_text("\n".join(["time,speed (m/s)", *rows, ""]))
    assert times_of(record) == times.tolist() and "dates-unswapped" in codes(record)


def test_months_in_another_order_are_not_swapped(read_text):
    times = pd.date_range("2021-01-01", "2021-02-28 18:00", freq="6h")
    table = pd.DataFrame({"time": times, "speed (m/s)": times.day / 4})
    record = read_text(pd.concat([table[124:], table[:124]]).to_csv(index=False))
    assert table_of(record)["speed"].tolist() == (times.day / 4).tolist()


def test_timestamps_that_count_the_rows_are_no_dates(read_text):
    assert "no-times" in codes(read_text(csv({"Timestamp": range(1, 97)})))
