"""Layouts beyond a plain table, and what is said about them."""

from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.readers.tables import table
from tests.helpers import KNOT, codes, findings_of, table_of, weibull_speeds
from tests.readers import writers

HOURS = list(range(1, 25))
GRID = "Wind speed (kn), October 2016\nDay," + ",".join(map(str, HOURS)) + ",Mean\n"
GRID += "".join(f"{day}," + ",".join(str(day + h / 100) for h in HOURS) + ",99\n" for day in (1, 2))
GRID += "Mean" + ",1.5" * 25 + "\n"


def rows(day, *speeds):
    return [
        ["time", "speed (m/s)"],
        *([datetime(2021, 1, day, h), v] for h, v in enumerate(speeds)),
    ]


def speeds(record):
    return table_of(record)["speed"].dropna().tolist()


def hourly(cells, start="2016-03-01"):
    times = pd.date_range(start, periods=len(cells), freq="h")
    return "".join(
        f"{time:%Y-%m-%d %H:%M},{cell}\n" for time, cell in zip(times, cells, strict=True)
    )


def test_a_grid_of_days_by_hours(read_text):
    data = table_of(read_text(GRID))
    assert (
        data.index.tolist() == pd.date_range("2016-10-01", periods=48, freq="h", tz="UTC").tolist()
    )
    assert data["speed"].iloc[[0, 47]].tolist() == pytest.approx([1.01 * KNOT, 2.24 * KNOT])


def test_grids_take_their_months_from_the_sheets_and_skip_other_quantities(read_text):
    grid = [["Gün", *(time(h) for h in range(0, 24, 3))], [1, *range(8)]]
    sheets = {
        "Ocak 2021": grid,
        "Şubat 2021": grid,
        "Yön": [grid[0], [date(2021, 1, 1), *[90] * 8]],
    }
    record = read_text(writers.xlsx(sheets))
    assert speeds(record) == [*range(8)] * 2 and table_of(record).index[-1] == pd.Timestamp(
        "2021-02-01 21:00Z"
    )


@pytest.mark.parametrize("writer", [writers.xlsx, writers.xls, writers.ods])
def test_sheets_join_and_a_summary_is_passed_over(read_text, writer):
    summary = [["date", "speed"], ["2021-01-01", 9], ["2021-01-02", 9]]
    record = read_text(writer({"Daily": summary, "One": rows(1, 1, 2), "Two": rows(2, 3, 4)}))
    assert speeds(record) == [1, 2, 3, 4] and "parts-skipped" in codes(record)


def test_a_station_on_each_sheet_must_be_chosen(read_text):
    book = writers.xlsx({"Hill": rows(1, *[8] * 20), "Vale": rows(1, *[3] * 20)})
    with pytest.raises(reporter.InputError, match="--select sheet=NAME"):
        read_text(book)
    assert set(speeds(read_text(book, select="sheet=vale"))) == {3}


def test_a_faulty_file_in_an_archive_is_not_passed_over(read_text):
    files = {"a.csv": "time,speed\n" + hourly([1, 2]), "b.csv": "time,speed\n" + hourly(["x?"] * 9)}
    with pytest.raises(reporter.InputError, match=r"b\.csv: 9 cells"):
        read_text(writers.zipped(files))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Wind (m/s),,Gust\n,Speed,Direction,Speed\n2021-01-01 00:00,1,90,7\n"
        "2021-01-01 01:00,2,90,8\n",
        "\t\tWind\tWind\tHi\nDate\tTime\tSpeed\tDir\tSpeed\n2021-01-01\t0:00\t1\tE\t7\n"
        "2021-01-01\t1:00\t2\tE\t8\n",
        "time,speed,,time,speed\n2021-01-01 00:00,1,,2021-01-01 01:00,2\n",
        "time,speed\n2021-01-01 00:00,1\ntime,speed\n2021-01-01 01:00,2\n",
        "date;time;speed\n2021-01-01;00:00;1\n;01:00;2\nMean;;1,5\n",
        "2021-01-01 00:00,1,270\n2021-01-01 01:00,2,280\n",
        "time,speed (m/s),speed (km/h)\n2021-01-01 00:00,1,3.6\n2021-01-01 01:00,2,7.2\n",
        "time,speed (0.1 m/s)\n2021-01-01 00:00,10\n2021-01-01 01:00,20\n",
        '[{"time": "2021-01-01T00:00", "wind_speed": 1}, {"time": "2021-01-01T01:00",'
        ' "wind_speed": 2}]',
    ],
)
def test_other_layouts(read_text, text):
    record = read_text(text)
    assert speeds(record) == [1, 2] and table_of(record).index.hour.tolist() == [0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,Speed\n2021-01-13,9:00 a,1\n2021-01-13,3:00 p,2\n",
        "Date,Time,AM/PM,Speed\n2021-01-13,09:00,AM,1\n2021-01-13,03:00,PM,2\n",
        "Date,9am speed,3pm speed\n2021-01-13,1,2\n",
        "Tarih,Hız,,Yön,\n,09:00,15:00,09:00,15:00\n2021-01-13,1,2,90,90\n",
        "January 2021\nDay,Hour,Speed\n13,9,1\n13,15,2\n",
        "Time,Speed\n13 January 2021,\n09:00,1\n15:00,2\n",
        "Year,Day,HHMM,WS\n2021,13,900,1\n2021,13,1500,2\n",
        "Datum;X;Speed\n13012021;09:00;1\n-;15:00;2\n",
        "Time,Speed,Time,Speed\n2021-01-13 09:00,1,2021-01-13 15:00,2\n",
        "time,WS(1),WS(2)\n,m/s,Deg\n2021-01-13 09:00,1,80\n2021-01-13 15:00,2,70\n",
        "time,speed,unit\n2021-01-13 09:00,3.6,km/h\n2021-01-13 15:00,7.2,km/h\n",
        "time,speed\n2021-01-13 09:00,3.6\n2021-01-13 15:00,7.2\n\nSpeeds are in km/h\n",
    ],
)
def test_hand_kept_layouts(read_text, text):
    record = read_text(text)
    assert speeds(record) == pytest.approx([1, 2])
    times = table_of(record)["speed"].dropna().index
    assert times.strftime("%Y-%m-%d %H").tolist() == ["2021-01-13 09", "2021-01-13 15"]


@pytest.mark.parametrize(
    ("clocks", "expected"),
    [
        (["07:00-08:00", "08:00-09:00", "09:00-10:00"], ["13 07:00", "13 08:00", "13 09:00"]),
        (["7.3", "8", "8.3"], ["13 07:30", "13 08:00", "13 08:30"]),
        (["7.5", "8", "8.5"], ["13 07:30", "13 08:00", "13 08:30"]),
        (
            [f"{hour % 24}:00" for hour in range(18, 25)],
            [*(f"13 {hour}:00" for hour in range(18, 24)), "14 00:00"],
        ),
    ],
)
def test_ways_to_write_the_hour(read_text, clocks, expected):
    record = read_text("date,time,speed\n" + "".join(f"2021-01-13,{c},5\n" for c in clocks))
    assert table_of(record).index.strftime("%d %H:%M").tolist() == expected


def test_a_grid_with_the_hours_down(read_text):
    header = "Hour," + ",".join(f"2021-01-{day:02}" for day in range(1, 8))
    lines = [f"{h}:00," + ",".join(str(d + h / 100) for d in range(7)) for h in range(24)]
    expected = [day + hour / 100 for day in range(7) for hour in range(24)]
    assert speeds(read_text("\n".join([header, *lines]))) == expected


def test_dates_that_a_spreadsheet_half_swapped(read_text):
    days = [datetime(2016, d, 10) if d <= 12 else f"{d}/10/2016" for d in range(1, 32)]
    book = {"Data": [["date", "hour", "speed"], *([day, 6, 5] for day in days)]}
    record = read_text(writers.xlsx(book))
    assert set(table_of(record).index.month) == {10} and "dates-unswapped" in codes(record)


def test_a_sheet_of_gusts_is_not_taken_for_means(read_text):
    assert speeds(read_text(writers.xlsx({"Gusts": rows(1, 9, 9), "Wind": rows(1, 1, 2)}))) == [
        1,
        2,
    ]
    with pytest.raises(reporter.InputError, match="gusts or maxima"):
        read_text("Maximum gusts\ntime,speed\n" + hourly([9, 9]))


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("wind_to_direction", ["90", "270"], [270, 90]),
        ("direção", ["L", "NE", "O"], [90, 45, 270]),
        ("dirección", ["W", "SO", "NE"], [270, 225, 45]),
        ("dir", ["W", "SO", "O"], [270, 135, 90]),
    ],
)
def test_ways_to_write_the_direction(read_text, heading, cells, expected):
    record = read_text(f"time,speed,{heading}\n" + hourly([f"5,{cell}" for cell in cells]))
    assert table_of(record)["direction"].tolist() == expected


def test_two_places_side_by_side_must_be_chosen(read_text):
    with pytest.raises(reporter.InputError, match="--speed-column"):
        read_text("time,Ankara wind speed,Izmir wind speed\n" + hourly(["1,5", "2,6"]))


@pytest.mark.parametrize("heading", ["", "Wind speed (m/s)\n", "My mast\n\nv\n"])
@pytest.mark.parametrize("mark", ".,")
def test_a_bare_column_of_speeds(read_text, heading, mark):
    values = np.sort(weibull_speeds(1000))
    result = reporter.analyse(read_text(heading + "\n".join(map(str, values)).replace(".", mark)))
    assert (result.record.valid, result.summary.mean_speed) == (1000, pytest.approx(values.mean()))
    assert (result.record.start, result.monthly, result.verdict.provisional) == (None, (), True)
    assert result.fits and "no-times" in codes(result)


@pytest.mark.parametrize(
    "text",
    ["year,month,speed\n2020,1,5\n2020,2,6\n", "date,max speed\n2020-01-01,9\n2020-01-02,8\n"],
)
def test_monthly_means_and_daily_maxima_are_refused_by_name(read_text, text):
    with pytest.raises(reporter.InputError, match="daily"):
        read_text(text)


@pytest.mark.parametrize(
    ("row", "year"), [(0, 2106), (50, 2106), (99, 2106), (50, 2017), (50, 1016)]
)
def test_a_mistyped_year_does_not_stretch_the_record(read_text, row, year):
    lines = hourly(weibull_speeds(100)).splitlines(keepends=True)
    lines[row] = lines[row].replace("2016", str(year))
    result = reporter.analyse(read_text("time,speed\n" + "".join(lines)))
    assert (result.record.valid, len(result.monthly)) == (99, 1)
    assert codes(result) & {"stray-times", "rows-skipped"}


@pytest.mark.parametrize(
    ("factor", "decimals", "looks_like"), [(1.852, 0, "km/h"), (1.15078, 1, "mph"), (KNOT, 1, None)]
)
def test_values_that_look_like_another_unit(read_text, factor, decimals, looks_like):
    values = (weibull_speeds(500, c=8).round() * factor).round(decimals)
    findings = findings_of(read_text("time,speed\n" + hourly(values)))
    assert (
        next((f.facts["units"] for f in findings if f.code == "units-doubtful"), None) == looks_like
    )


def test_variable_and_coded_directions_keep_their_speeds(read_text):
    record = read_text("time,speed,direction\n" + hourly(["4,90", "10,", "7,990", "7,VRB"]))
    assert speeds(record) == [4, 10, 7, 7] and table_of(record)["direction"].dropna().tolist() == [
        90
    ]


def test_directions_in_tens_of_degrees(read_text):
    record = read_text("time,speed,dir\n" + hourly([f"5,{n % 36 + 1}" for n in range(72)]))
    assert table_of(record)["direction"].iloc[[8, 35]].tolist() == [
        90,
        0,
    ] and "direction-tens" in codes(record)


def test_an_o_that_may_be_east_or_west_is_not_guessed(read_text):
    record = read_text("time,speed,dir\n" + hourly(["5,O", "5,N", "5,SO"]))
    assert table_of(record)["direction"].isna().all() and "direction-unusable" in codes(record)


def test_another_file_settles_the_date_order(tmp_path):
    for name, day in (("a", "01/02"), ("b", "31/01")):
        (tmp_path / name).write_text(f"time,speed\n{day}/2021 00:00,5\n{day}/2021 01:00,5\n")
    assert table_of(reporter.read(tmp_path / "a", tmp_path / "b")).index[-1].month == 2


def test_a_file_read_in_many_chunks_is_the_same(read_text, monkeypatch):
    values = weibull_speeds(500)
    lines = hourly([f'{v},"a, b"' for v in values]).splitlines(keepends=True)
    lines[200:200] = ["# a remark\n", "\n", "time,speed,note\n", "no time\n"]
    monkeypatch.setattr(table, "_CHUNK", 700)
    record = read_text("time,speed,note\n" + "".join(lines))
    assert speeds(record) == values.tolist()
    assert next(f.facts for f in findings_of(record) if f.code == "rows-skipped") == {
        "count": 1,
        "example": "no time",
    }
