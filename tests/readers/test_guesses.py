"""Columns that the headings name poorly or not at all, and times that lack a part."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis import describe
from reporter.errors import InputError
from reporter.options import AnalysisOptions
from tests.helpers import codes, persistent
from tests.readers.writers import xlsx

ROWS = 960
TIMES = pd.date_range("2021-12-10", periods=ROWS, freq="h", name="time")
WIND = persistent(stats.weibull_min(2, loc=2, scale=6), ROWS, 3).round(2)
RANDOM = np.random.default_rng(5)
VANE = (340 + 50 * np.sin(np.arange(ROWS) / 9) + RANDOM.normal(0, 5, ROWS)).round() % 360
GUST = (WIND * RANDOM.uniform(1.2, 1.6, ROWS)).round(1)
POWER = (WIND**3).round(1)


@pytest.fixture
def inspect(tmp_path):
    def inspect(content, name="site.csv", **options):
        if isinstance(content, dict):
            content = pd.DataFrame(content, TIMES).to_csv()
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        record = reporter.read(tmp_path / name, **options)
        return record, describe(record, AnalysisOptions())

    return inspect


def vanes(record):
    own = [each for each in record.sensors if each.description.quantity == "direction"]
    return {each.description.name: each.channels["mean"] for each in own}


@pytest.mark.parametrize(
    ("columns", "height", "code"),
    [
        ({"WindSpeed60.ms": WIND, "WindSpeed30.ms": WIND / 1.2}, 60, "height-without-unit"),
        ({"Wind.Speed.60m": WIND, "Wind.Speed.30m": WIND / 1.2}, 60, "height-from-header"),
        ({"89.1-m Wind Speed (m/s)": WIND}, 89.1, "height-from-header"),
        ({"Cup116m_Mean": WIND, "Sonic80m_Scalar": WIND / 1.1, "Spd": GUST}, 116, "sensors"),
        ({"speed 40m": WIND, "Fuf 80m": WIND * 1.1}, 40, "speeds-unread"),
        ({"WindSpeed": WIND, "GeneratorSpeed": 9 * WIND, "Speed": 4.0}, 10, "units-assumed"),
        ({"WND": WIND, "Wind production": POWER}, 10, "units-assumed"),
        ({"WindSpeed_Avg": WIND, "WindSpeed_Est_Avg": WIND * 1.1}, 10, "units-assumed"),
        ({"Wind speed": WIND, "Wind speed sensor 1": WIND * 1.05}, 10, "speed-chosen"),
        ({"VVX (m/s)": GUST, "VVM (m/s)": WIND}, 10, "speed-chosen"),
        ({"Kasi ya upepo (km/h)": WIND * 3.6}, 10, "speed-guessed"),
        ({"Dhoruba kali (m/s)": GUST, "Kasi ya upepo (m/s)": WIND}, 10, "speed-guessed"),
        ({"wdsp": WIND * 3600 / 1852}, 10, "height-assumed"),
    ],
)
def test_the_mean_speed_is_found(inspect, columns, height, code):
    _, found = inspect(columns)
    assert (found.summary.mean_speed, found.site.height) == (approx(WIND.mean()), height)
    assert code in codes(found)


@pytest.mark.parametrize(
    ("speed", "direction"),
    [
        ("velviento", "dirviento"),
        ("Middelvind", "Vindretning"),
        ("Windstärke (m/s)", "Windrichtung"),
        ("Vēja ātrums", "Vēja virziens"),
        ("سرعة الرياح", "اتجاه الرياح"),
        ("سرعت باد", "جهت باد"),
        ("מהירות רוח", "כיוון הרוח"),
        ("ความเร็วลม", "ทิศทางลม"),
        ("ff_valor", "dd_valor"),
        ("fkl010z0", "dkl010z0"),
    ],
)
def test_headings_that_need_no_guess(inspect, speed, direction):
    record, found = inspect({direction: VANE, speed: WIND})
    assert found.summary.mean_speed == approx(WIND.mean())
    assert vanes(record) == {direction: approx(VANE)}
    assert not {"speed-guessed", "direction-guessed"} & set(codes(found))


def test_a_lone_column_is_what_the_file_or_its_title_is_called(inspect):
    titled = "Parameter: wind speed\n\n" + pd.DataFrame({"value": WIND}, TIMES).to_csv()
    for _, found in (inspect({"value": WIND}, "wind_speed.csv"), inspect(titled)):
        assert found.summary.mean_speed == approx(WIND.mean())
        assert "speed-guessed" in codes(found)


@pytest.mark.parametrize(
    ("columns", "name"),
    [
        ({"value": WIND}, "site.csv"),
        ({"value": WIND}, "max_wind_speed.csv"),
        ({"value": WIND - 7}, "wind_speed.csv"),
        ({"power_kW": WIND}, "wind_speed.csv"),
        ({"north": WIND, "coast": GUST}, "wind_speed.csv"),
        ({"water current (m/s)": WIND}, "site.csv"),
    ],
)
def test_nothing_is_guessed_without_evidence(inspect, columns, name):
    with pytest.raises(InputError, match="--speed-column"):
        inspect(columns, name)


@pytest.mark.parametrize(("ratio", "is_warned"), [(1.02, False), (1.3, True)])
def test_unlike_anemometers_without_heights_are_a_warning(inspect, ratio, is_warned):
    _, found = inspect({"speed 1": WIND, "speed 2": WIND * ratio})
    assert ("heights-unknown" in codes(found)) == is_warned


def test_a_vane_is_known_by_turning_through_north(inspect):
    sun = (350 * np.sin(np.arange(ROWS) * np.pi / 24) ** 2).round()
    record, found = inspect({"speed": WIND, "glob": sun, "mwelekeo": VANE, "heading": VANE})
    assert vanes(record) == {"mwelekeo": approx(VANE)}
    assert "direction-guessed" in codes(found)
    assert not vanes(inspect({"speed": WIND, "Wa": VANE, "Ya": (VANE + 9) % 360})[0])


def test_an_angle_to_the_nacelle_is_no_direction(inspect):
    off = RANDOM.normal(0, 8, ROWS).round(1)
    record, found = inspect({"Wspd": WIND, "Wdir": off})
    assert "direction-relative" in codes(found)
    assert all(np.isnan(own).all() for own in vanes(record).values())
    assert not vanes(inspect({"Wspd": WIND, "Relative wind direction": VANE})[0])


def test_a_numbered_station_keeps_its_own_vane(inspect):
    columns = {"Station1_WND": GUST, "Station1_DD": 360 - VANE}
    columns |= {"Station2_WND": WIND, "Station2_DD": VANE}
    record, _ = inspect(columns, speed_column="Station2_WND")
    assert vanes(record) == {"Station2_DD": approx(VANE)}


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y年%m月%d日 %H时%M分",
        "%Y年%m月%d日%H時",
        "%a %b %d %H:%M:%S %Y",
        "%a %b %d %Y %H:%M:%S GMT+0000 (Greenwich Mean Time)",
        "%d%b%Y:%H:%M:%S",
        "%Y %m %d %H",
        "%Y %m %d %H %M",
    ],
)
def test_other_spellings_of_the_time(inspect, spelling):
    _, found = inspect(pd.DataFrame({"time": TIMES.strftime(spelling), "ws": WIND}).to_csv())
    assert (found.record.start, found.record.valid) == ("2021-12-10T00:00:00+00:00", ROWS)


@pytest.mark.parametrize(("start", "year"), [("2021-12-10", 2001), ("2020-02-10", 2004)])
def test_dates_without_a_year_follow_one_another(inspect, start, year):
    times = pd.date_range(start, periods=ROWS, freq="h")
    table = pd.DataFrame({"month": times.month, "day": times.day, "hour": times.hour, "ws": WIND})
    _, found = inspect(table.to_csv(index=False))
    assert (found.record.start[:10], found.record.valid) == (f"{year}{start[4:]}", ROWS)
    assert found.record.coverage == 1
    assert "year-assumed" in codes(found)


def test_a_speed_after_unnamed_parts_of_the_time(inspect):
    def rows(values):
        return "".join(f"{t:%Y,%m,%d,%H},{v}\n" for t, v in zip(TIMES, values, strict=True))

    assert inspect(rows(WIND))[1].summary.mean_speed == approx(WIND.mean())
    with pytest.raises(InputError, match="no column of mean wind speed"):
        inspect(rows(WIND - 7))


def test_columns_parted_by_spaces_and_tabs(inspect):
    text = "".join(f"{t:%Y %m %d %H} {d}\t{v}\n" for t, d, v in zip(TIMES, VANE, WIND, strict=True))
    record, found = inspect(text)
    assert found.summary.mean_speed == approx(WIND.mean())
    assert vanes(record) == {"5": approx(VANE)}


def test_times_of_day_without_dates_are_a_list(inspect):
    table = pd.DataFrame({"WindSpeedTime": TIMES.strftime("%H:%M"), "WindSpeed": WIND})
    _, found = inspect(table.to_csv(index=False))
    assert found.summary.mean_speed == approx(WIND.mean())
    assert "no-times" in codes(found)
    with pytest.raises(InputError, match="no readable time"):
        inspect(table[:24].to_csv(index=False))


def test_speeds_without_times_may_stand_beside_measurements(inspect):
    _, found = inspect(pd.DataFrame({"output": POWER, "speed": WIND}).to_csv(index=False))
    assert found.summary.mean_speed == approx(WIND.mean())
    assert "no-times" in codes(found)
    with pytest.raises(InputError, match="no column of dates"):
        inspect(pd.DataFrame({"gate": np.arange(ROWS) * 7.5, "speed": WIND}).to_csv(index=False))


@pytest.mark.parametrize("offset", ["8", "+08:00"])
def test_a_title_names_the_model_and_the_clock(inspect, offset):
    table = pd.DataFrame({"speed": WIND}, TIMES).to_csv()
    _, found = inspect(f"Data set ERA5\nUTC_offset: {offset}\n\n{table}")
    assert found.record.start == "2021-12-10T00:00:00+08:00"
    assert "model-data" in codes(found)


def test_a_model_that_is_only_mentioned_labels_nothing(inspect):
    table = pd.DataFrame({"speed": WIND}, TIMES).to_csv()
    assert "model-data" not in codes(inspect(f"Gaps filled from MERRA-2\n\n{table}")[1])


def test_a_sonics_other_channels_are_no_anemometers(inspect):
    record, _ = inspect({"Sonic_80m": WIND, "Sonic_W_80m": WIND / 20, "Sonic 80m (°C)": GUST})
    assert [each.description.name for each in record.sensors] == ["Sonic_80m"]


def test_open_meteo_is_known_without_its_title(inspect):
    _, found = inspect({"temperature_2m (°C)": 5.0, "wind_speed_10m (km/h)": WIND * 3.6})
    assert "model-data" in codes(found)


def test_a_summary_sheet_does_not_stop_a_workbook(inspect):
    series = [["time", "speed"], *zip(TIMES.astype(str), WIND.tolist(), strict=True)]
    summary = [["speed", "frequency"], [1, 5], [2, "many"], [3, -4], [4, 2]]
    _, found = inspect(xlsx({"summary": summary, "data": series}), "site.xlsx")
    assert found.summary.mean_speed == approx(WIND.mean())
    with pytest.raises(InputError, match="summary: "):
        inspect(xlsx({"summary": summary, "notes": [["none"]]}), "site.xlsx")


def test_a_grid_with_worded_days(inspect):
    lines = ["October 2016", "hora," + ",".join(f"dia {day}" for day in range(1, 32))]
    grid = WIND[:744].reshape(31, 24)
    lines += [f"{hour}," + ",".join(map(str, grid[:, hour])) for hour in range(24)]
    assert inspect("\n".join(lines) + "\n")[1].summary.mean_speed == approx(grid.mean())


def test_a_listed_field_may_start_with_a_number(inspect):
    title = "1. Time\n2. 3sec-Gust (m/s)\n3. Wind speed (m/s) at 59.40 m\n\n"
    _, found = inspect(title + pd.DataFrame({"g": GUST, "s": WIND}, TIMES).to_csv(header=False))
    assert (found.summary.mean_speed, found.site.height) == (approx(WIND.mean()), 59.4)


def test_rp5(inspect):
    rows = [
        f"{t:%d.%m.%Y %H:%M};{t.hour / 4};750;Wind blowing from the south-east;{v};{g};{g};10"
        for t, v, g in zip(TIMES, WIND, GUST, strict=True)
    ]
    record, found = inspect("\n".join(["Local time in Oslo;T;Po;DD;Ff;ff10;ff3;VV", *rows, ""]))
    assert found.summary.mean_speed == approx(WIND.mean())
    assert vanes(record)["DD"] == approx(135)
    means = {each.description.quantity: each.channels["mean"] for each in record.sensors}
    assert means["station_pressure"] == approx(999.9, abs=0.1)
    assert "units-assumed" not in codes(found)


def test_a_misspelt_label_in_a_long_table_is_said(inspect):
    table = pd.DataFrame({"parameter": "wind_speed", "value": WIND}, TIMES)
    assert "label-misspelt" not in codes(inspect(table.to_csv())[1])
    table.iloc[5, 0] = "wind_sped_"
    _, found = inspect(table.to_csv())
    assert found.record.valid == ROWS - 1
    assert "label-misspelt" in codes(found)


@pytest.mark.parametrize(
    ("headings", "first"),
    [("W,N,E,S", 0), ("225-315,315-45,45-135,135-225", 0), ("300,30,120,210", 30)],
)
def test_a_table_of_speed_by_direction_keeps_its_sectors(read_text, headings, first):
    rows = "4-8,300,100,0,0\n0-4,100,0,100,200\n8-12,200,0,0,0\n"
    table = read_text(f"speed (m/s),{headings}\n" + rows)
    assert table.first_sector == first
    expected = [[0, 0.1, 0], [0.1, 0, 0], [0.2, 0, 0], [0.1, 0.3, 0.2]]
    assert table.sector_shares == approx(np.array(expected))


@pytest.mark.parametrize("heading", ["Vavg", "Vmed_40m"])
def test_v_with_a_word_for_the_mean_is_a_speed_but_for_a_voltage(inspect, heading):
    _, found = inspect({heading: WIND, "Vmax": GUST, "Dir": VANE})
    assert found.summary.mean_speed == approx(WIND.mean()) and "speed-guessed" in codes(found)
    with pytest.raises(InputError, match="no column of mean wind speed"):
        inspect({heading: 12.5 + WIND / 50, "Iavg": GUST})
