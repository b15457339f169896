import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reporter
from reporter.demo import RECORD
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from tests.helpers import KNOT, codes, findings_of, ohare_speeds, table_of, write_csv

CLEAN = "time,speed (m/s),direction\n2021-03-13 00:00,1.5,90\n2021-03-13 01:00,2.5,180\n"


def hourly(*cells, heading="speed (m/s)"):
    rows = (f"2021-03-13 {hour:02}:00,{cell}\n" for hour, cell in enumerate(cells))
    return f"time,{heading}\n" + "".join(rows)


def speeds(record):
    return table_of(record)["speed"].dropna().tolist()


def clock(record):
    return table_of(record).index.strftime("%Y-%m-%d %H:%M").tolist()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "My mast\n\n" + CLEAN + "\nEnd of data\n",
        "Tarih;Saat;Rüzgar Hızı (m/sn);Rüzgar Yönü\n"
        "13.03.2021;0;1,5;90\n13.03.2021;1;2,5;180\n".encode("cp1254"),
        "Year,Month,Day,Hour,WS m/s,WD\n2021,3,13,1,2.5,S\n2021,3,13,0,1.5,E\n",
        "Date,Gust (m/s),Wind Speed (m/s),Wind Dir\n"
        "3/13/2021 12:00 AM,9,1.5,90\n3/13/2021 1:00 AM,9,2.5,180\n",
        "time,speed,dir\n,m/s,deg\n2021-03-13T00:00:00Z,1.5,90\n2021-03-13T04:00:00+03:00,2.5,180\n",
        "time,speed (m/s),direction\n44268,1.5,90\n44268.041667,2.5,180\n",
        "time,speed (m/s),direction\n202103130000,1.5,90\n202103130100,2.5,180\n",
    ],
)
def test_files_as_people_save_them_read_like_a_clean_one(read_text, content):
    record = read_text(content)
    assert clock(record) == ["2021-03-13 00:00", "2021-03-13 01:00"]
    assert table_of(record)[["speed", "direction"]].to_numpy().tolist() == [[1.5, 90], [2.5, 180]]
    assert "units-assumed" not in codes(record)


def test_isd_lite():
    record = reporter.read(RECORD)
    assert speeds(record) == pytest.approx(ohare_speeds().tolist())
    assert table_of(record)["temperature"].between(-30, 40).mean() > 0.99


def test_ndbc_codes_are_missing_but_direction_99_is_real(read_text):
    record = read_text(
        "YYYY MM DD hh WD WSPD GST BAR ATMP\n"
        "2001 01 01 00  99  7.5  9.0  999.0   1.0\n"
        "2001 01 01 01 999 99.0 99.0 9999.0 999.0\n"
    )
    assert table_of(record).iloc[0].dropna().tolist() == [7.5, 99, 1, 999]
    assert table_of(record).iloc[1].isna().all()


@pytest.mark.parametrize(
    ("heading", "cell", "options", "expected"),
    [
        ("speed (km/h)", 20.2, {}, 20.2 / 3.6),
        ("wind_knots", 10, {}, 10 * KNOT),
        ("speed", "10 mph", {}, 4.4704),
        ("speed", 10, {"units": "kn"}, 10 * KNOT),
    ],
)
def test_units(read_text, heading, cell, options, expected):
    record = read_text(hourly(cell, cell, heading=heading), **options)
    assert speeds(record) == pytest.approx([expected] * 2) and "units-assumed" not in codes(record)


def test_an_assumed_unit_is_a_warning(read_text):
    findings = findings_of(read_text(hourly(1, 2, heading="speed")))
    assert ("units-assumed", "warning") in [(each.code, each.level) for each in findings]


def test_missing_codes(read_text):
    assert speeds(read_text(hourly(5, 9999, 7, -999, "", "NA", "calm"))) == [5, 7, 0]


@pytest.mark.parametrize("pressure", [995, 99.5, 99500])
def test_pressure_in_any_unit(read_text, pressure):
    record = read_text(hourly(f"5,{pressure}", heading="speed,station pressure"))
    assert table_of(record)["station_pressure"].tolist() == pytest.approx([995])


def test_one_date_order_holds_for_the_whole_file(read_text):
    rows = "".join(f"{day:02}/02/2020 {hour}:00,5\n" for day in range(1, 14) for hour in (6, 18))
    assert set(table_of(read_text("time,speed\n" + rows)).index.month) == {2}


def test_an_ambiguous_date_order_is_asked_for(read_text):
    text = "time,speed\n01/02/2020 00:00,5\n01/02/2020 01:00,6\n"
    with pytest.raises(reporter.InputError, match="--date-order"):
        read_text(text)
    assert clock(read_text(text, date_order="mdy"))[0] == "2020-01-02 00:00"


@pytest.mark.parametrize("order", [1, -1])
def test_the_repeated_autumn_hour_keeps_both_values(read_text, order):
    rows = [f"2021-10-31 0{hour}:00,{speed}\n" for speed, hour in enumerate((1, 2, 2, 3))]
    record = read_text("time,speed\n" + "".join(rows[::order]), timezone="Europe/Berlin")
    assert speeds(record) == [0, 1, 2, 3] and table_of(record).index.hour.tolist() == [23, 0, 1, 2]


def test_hour_24_is_the_next_midnight(read_text):
    record = read_text("date,hour,speed\n2021-12-31,23,1\n2021-12-31,24,2\n")
    assert clock(record) == ["2021-12-31 23:00", "2022-01-01 00:00"]


def test_overlapping_files_make_one_record(tmp_path):
    later = write_csv(tmp_path / "b.csv", [3, 4, 5], start="2021-01-01 02:00")
    earlier = write_csv(tmp_path / "a.csv", np.array([1, 2, 3]) * 3.6, heading="speed km/h")
    assert speeds(reporter.read(later, earlier)) == pytest.approx([1, 2, 3, 4, 5])


def test_two_stations_are_not_blended(tmp_path, read_text):
    files = [write_csv(tmp_path / f"{n}.csv", [n] * 50) for n in (3, 6)]
    with pytest.raises(reporter.InputError, match="repeat a time with another speed"):
        reporter.read(files)
    text = "station,time,speed\nA,2021-01-01 00:00,1\nB,2021-01-01 01:00,2\n"
    with pytest.raises(reporter.InputError, match="--select"):
        read_text(text)
    assert speeds(read_text(text, select={"station": "B"})) == [2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time,speed\n", "no rows"),
        (hourly(1, 2, heading="temperature"), "no column of mean wind speed"),
        (hourly(1, 2, heading="gust"), "Gusts"),
        (hourly("", ""), "holds no wind speeds"),
        (hourly(1, 2, heading="wind (Beaufort)"), "unit"),
        (hourly("1,5", "2,5"), "decimal commas"),
        ("date,speed\n2021-01-01,4\n2021-01-02,5\n", "daily or monthly"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut off"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_bad_files_get_a_message_with_name_and_cause(read_text, content, cause):
    with pytest.raises(reporter.InputError, match=rf"site\.csv: .*{cause}"):
        read_text(content)


@given(st.lists(st.integers(0, 7500), min_size=1, max_size=30), st.sampled_from(".,"))
def test_either_decimal_mark_gives_the_same_numbers(hundredths, mark):
    cells = [f"{number // 100}{mark}{number % 100:02}" for number in hundredths]
    assert parse_numbers(cells_of(cells)).values == pytest.approx(np.array(hundredths) / 100)


@pytest.mark.parametrize(
    "spelling",
    ["%Y/%m/%d %H:%M:%S", "%d.%m.%y %H:%M", "%m/%d/%Y %I:%M %p", "%d-%b-%Y %H:%M", "%Y%m%d%H"],
)
def test_time_spellings(read_text, spelling):
    times = pd.date_range("2020-02-20", periods=400, freq="h", tz="UTC")
    record = read_text("time,speed\n" + "".join(f"{time:{spelling}},5\n" for time in times))
    assert table_of(record).index.tolist() == times.tolist()
