"""Headers as people write them. Each table has 5 and then 7 m/s from the west at its top."""

import pytest

import reporter
from tests.helpers import codes, table_of

A, B = "2020-06-15 12:00", "2020-06-15 13:00"
LEVELS = f"{A},4,260,5,270\n{B},6,260,7,270\n"
HEADERS = {
    "heights above": ",40m,,80m,\nTime,Speed,Dir,Speed,Dir\n" + LEVELS,
    "heights below": "Time,Speed,Dir,Speed,Dir\nHeight (m),40,40,80,80\n" + LEVELS,
    "bare heights": "Time,Speed,Dir,Speed,Dir\n,m/s,deg,m/s,deg\n,40,40,80,80\n" + LEVELS,
    "three rows": ",At 40 m,,At 80 m,\n,Wind,,Wind,\nTime,Speed,Dir,Speed,Dir\n" + LEVELS,
    "parted blocks": "time,40m speed,40m data availability,,80m speed,80m direction\n"
    f"{A},4,100,,5,270\n{B},6,100,,7,270\n",
    "aligned": "                   Wind speed   Wind dir   Air\n"
    "Date       Time    80 m (m/s)   80 m       temp\n"
    f"{A}          5.0    270       20.5\n{B}          7.0    270\n",
    "two spaces": f"Date and time  Wind speed 80 m  Wind direction\n{A} 5 270\n{B} 7.0 270\n",
    "numbered": "Fields:\n 1. Year\n 2. Month\n 3. Day\n 4. Time as hhmm\n 5. Wind speed at 80 m\n"
    " 6. Wind direction\n\n2020,6,15,1200,5,270\n2020,6,15,1300,7,270\n",
    "key": "# X1 = wind speed at 80 m (m/s)\n# X2 = wind direction\ntime,X1,X2\n"
    f"{A},5,270\n{B},7,270\n",
    "one heading over two cells": "Date Time,speed 80 m,dir\n"
    "2020-06-15,12:00,5,270\n2020-06-15,13:00,7,270\n",
    "row numbers": f"time,speed 80 m,dir\n1,{A},5,270\n2,{B},7,270\n",
    "long": "station,parameter,time,value,unit\n"
    f"X,wind_speed_80m,{A},18,km/h\nX,wind_speed_80m,{B},25.2,km/h\n"
    f"X,wind_direction,{B},270,deg\nX,wind_direction,{A},270,deg\n",
    "long, with the time in parts": "parameter,year,month,day,hour,value\n"
    "speed_80m,2020,6,15,12,5\nspeed_80m,2020,6,15,13,7\n"
    "direction,2020,6,15,12,270\ndirection,2020,6,15,13,270\n",
    "long by height": "time,height (m),speed,direction\n"
    f"{A},40,4,260\n{A},80,5,270\n{B},40,6,260\n{B},80,7,270\n",
    "two clocks": "Year,Month,Day,Hour,Year,Month,Day,Hour,speed 80 m,dir\n"
    "2020,6,15,12,2020,6,15,10,5,270\n2020,6,15,13,2020,6,15,11,7,270\n",
    "Unix time beside a date": "UnixTime,Date,Time,speed 80 m,dir\n"
    "1592222400,2020-06-15,12:00,5,270\n1592226000,2020-06-15,13:00,7,270\n",
    "a zone's name over the clock": "Year,DOY,MST,speed 80 m,dir\n"
    "2020,167,1200,5,270\n2020,167,1300,7,270\n",
    "NUL padding": f"Site=Hill\0\0\0\ntime,speed 80 m,dir\n{A},5,270\n{B},7,270\n\0\0\0",
    "repeated": "".join(
        f'"Logger"\n"TIMESTAMP","WS_80m","WindDir"\n"TS","meters/second","degrees"\n{row}\n'
        for row in (f"{A},5,270", f"{B},7,270")
    ),
}
STATIONS = [
    ",Ankara,,Izmir,\nTime,Speed,Dir,Speed,Dir\n" + LEVELS,
    f"Ankara,,,,Izmir\nTime,Speed,Dir,,Time,Speed,Dir\n{A},4,260,,{A},5,270\n{B},6,260,,{B},7,270\n",
]


def winds(record):
    return table_of(record)[["speed", "direction"]].round(6).to_numpy().tolist()


@pytest.mark.parametrize("text", HEADERS.values(), ids=HEADERS)
def test_headers(read_text, text):
    record = read_text(text)
    assert winds(record) == [[5, 270], [7, 270]] and record.site.height == 80
    assert table_of(record).index.strftime("%Y-%m-%d %H:%M").tolist() == [A, B]
    assert "rows-skipped" not in codes(record)


@pytest.mark.parametrize("text", STATIONS)
def test_of_stations_side_by_side_one_is_chosen(read_text, text):
    with pytest.raises(reporter.InputError, match="--select 'station=Ankara'"):
        read_text(text)
    assert winds(read_text(text, select={"station": "Izmir"})) == [[5, 270], [7, 270]]


def test_a_chosen_station_keeps_its_own_vane(read_text):
    text = "Time,Ankara speed,Ankara dir,Izmir speed,Izmir dir\n" + LEVELS
    assert winds(read_text(text, speed_column="Izmir speed")) == [[5, 270], [7, 270]]


@pytest.mark.parametrize("minute", ["", " 0"])
def test_times_without_headings(read_text, minute):
    text = f"2020 6 15 12{minute} 270 5.0\n2020 6 15 13{minute} 270 7.0\n"
    data = table_of(read_text(text, speed_column="7" if minute else "6"))
    assert data["speed"].tolist() == [5, 7] and data.index.hour.tolist() == [12, 13]


@pytest.mark.parametrize("label", ["Hour {}", "WS_{:02}", "Stunde {}", "{}時", "speed {}h"])
def test_a_grid_whose_headings_are_words_and_numbers(read_text, label):
    header = ",".join(label.format(hour) for hour in range(1, 25))
    text = f"Date,{header}\n2020-06-15,{','.join(map(str, range(24)))}\n"
    for stamps in (None, "end"):
        data = table_of(read_text(text, stamps=stamps))
        assert data["speed"].tolist() == data.index.hour.tolist() == list(range(24))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp932", "風速"), ("gb18030", "风速"), ("cp950", "風速"), ("cp949", "풍속"),
        ("cp1251", "Скорость ветра"), ("koi8_r", "Скорость ветра"), ("cp1254", "Düşük rüzgâr hızı"),
        ("cp1252", "Vitesse à 10 m, été"),
    ],
)  # fmt: skip
def test_code_pages(read_text, encoding, name):
    record = read_text(f"time;{name}\n{A};5\n{B};7\n".encode(encoding), speed_column="2")
    assert record.sensors[0].description.name == name


def test_rows_under_a_spanning_heading_tell_its_columns_apart(read_text):
    text = "time,speed (m/s),speed (m/s),speed (m/s)\n,,,direction\n,,quality,\n"
    assert winds(read_text(f"{text}{A},5,8,270\n{B},7,8,270\n")) == [[5, 270], [7, 270]]


def test_a_repeated_header_with_another_unit_is_refused(read_text):
    with pytest.raises(reporter.InputError, match="other columns or units"):
        read_text(f"time,speed\n,m/s\n{A},5\ntime,speed\n,mph\n{B},7\n")


@pytest.mark.parametrize(
    "title",
    [
        "Lat=52.5 Lon=-4.25 Elevation=30",
        "GPS=Lat:52.5N, Long:4.25W\nelevation=30 m",
        "Site,7,Latitude,52.5,Longitude,-4.25,Elevation,30",
        "Latitude [N]: 52.5\nLongitude [W]: 4.25\nElevation [m]: 30",
        "Latitude: 52°30'N\nLongitude: 4° 15' 00'' W\nElevation: 30",
    ],
)
def test_facts_above_the_table(read_text, title):
    site = read_text(f"{title}\ntime,speed\n{A},5\n{B},7\n").site
    assert (site.latitude, site.longitude, site.elevation) == (52.5, -4.25, 30)


def test_a_column_that_only_the_later_rows_have(read_text):
    rows = [f"2020  6 {day:2} 12   5.0" + "  1.5" * (day > 3) for day in range(1, 5)]
    rows[:1] *= 300
    record = read_text("\n".join(["YYYY MM DD hh speed tide", *rows, ""]))
    assert table_of(record)["speed"].tolist() == [5] * 4
