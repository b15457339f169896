"""The ways in which people and their programs write a plain table."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reporter import InputError
from reporter.analysis import describe
from reporter.options import AnalysisOptions
from tests.helpers import codes, table_of

TIMES = pd.date_range("2021-01-13", periods=48, freq="10min")
WIND = 3.5 + np.arange(48) % 7
VANE = np.arange(48) * 37 % 360
PLAIN = {"time": TIMES, "speed (m/s)": WIND}


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, **options)


def long_table(times):
    wide = pd.DataFrame({"time": times, "wind_speed": WIND, "wind_direction": VANE})
    return wide.melt("time", var_name="parameter")


PARTS = {"Tahun": 2021, "Bulan": 1, "Tanggal": 13, "Jam": TIMES.strftime("%H:%M")}
TABLES = {
    "dashes": csv(PLAIN | {"time": TIMES.strftime("%Y-%m-%d-%H-%M")}),
    "underscore": csv(PLAIN | {"time": TIMES.strftime("%Y-%m-%d_%H%M")}),
    "Indonesian": csv(PARTS | {"Kecepatan Angin Maksimum": WIND + 2, "Kec. Angin Rata-rata": WIND}),
    "Vietnamese": csv({"Thời gian": TIMES, "Tốc độ gió (m/s)": WIND, "Hướng gió": VANE}),
    "vector mean": csv({"time": TIMES, "wspd_vec_mean": WIND - 0.2, "wspd_arith_mean": WIND}),
    "code fence": f"```csv\n{csv(PLAIN)}```\n",
    "some rows quoted whole": "time,speed,weather\n"
    + "".join(
        f'"{t},{v},""Rain,Fog"""\n' if v > 8 else f"{t},{v},Fog\n"
        for t, v in zip(TIMES, WIND, strict=True)
    ),
    "long, Unix times": csv(long_table(TIMES.as_unit("s").astype("int64"))),
    "long, serials": csv(long_table(44209 + np.arange(48) / 144)),
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_tables(read_text, text):
    data = table_of(read_text(text))
    assert data.index.tz_convert(None).tolist() == TIMES.tolist()
    assert data["speed"].to_numpy() == approx(WIND)


@pytest.mark.parametrize("seed", range(4))
def test_a_long_table_reads_the_same_in_any_order_and_case(read_text, seed):
    table = long_table(TIMES).assign(remark="checked")
    table = table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
    data = table_of(read_text([str.upper, str.lower][seed % 2](csv(table))))
    assert data["speed"].to_numpy() == approx(WIND) and data["direction"].tolist() == VANE.tolist()


def test_a_long_table_names_its_stations(read_text):
    both = pd.concat([long_table(TIMES).assign(sourceId=name) for name in ("SN1", "SN2")])
    with pytest.raises(InputError, match="--select 'sourceId=SN1'"):
        read_text(csv(both))


@pytest.mark.parametrize("first", [range(48), range(1, 49), TIMES - TIMES[0]])
def test_a_count_of_rows_is_no_time(read_text, first):
    record = read_text(csv(PLAIN | {"time": first}))
    assert "no-times" in codes(record) and record.sensors[0].channels["mean"] == approx(WIND)


def test_a_count_of_days_is_refused(read_text):
    with pytest.raises(InputError, match="daily"):
        read_text(csv({"day": range(1, 49), "speed": WIND}))


@pytest.mark.parametrize(
    ("title", "heading", "height", "code"),
    [
        ("", "ws_80", 80, "height-without-unit"),
        ("", "ws_2", 10, "height-assumed"),
        ("", "ws_30min", 10, "height-assumed"),
        ("Sensor height: 12 m\n", "ws_60", 12, "height-from-file"),
    ],
)
def test_a_lone_number_in_a_heading(read_text, title, heading, height, code):
    record = read_text(title + csv({"time": TIMES, heading: WIND}))
    result = describe(record, AnalysisOptions())
    assert result.site.height == height and code in codes(result)


def test_a_statistic_may_run_into_its_boom(read_text):
    record = read_text(csv({"time": TIMES, "Spd80M N": WIND, "Spd80M Nstd": WIND / 8}))
    assert [list(each.channels) for each in record.sensors] == [["mean", "std"]]


def test_numbers_with_spaces_and_a_trailing_minus(read_text):
    others = {"temperature (C)": "2,5-", "pressure (hPa)": "1\u00a0002,5", "humidity QC": 0}
    record = read_text(csv(PLAIN | others, sep=";"))
    assert [each.channels["mean"][0] for each in record.sensors[1:]] == [-2.5, 1002.5]


def test_many_rows_without_a_time_are_a_warning(read_text):
    times = pd.date_range("2021-01-13", periods=1000, freq="h").astype(str).to_numpy()
    times[10:400:10] = "?"
    record = read_text(csv({"time": times, "speed (m/s)": 5}))
    assert [(f.level, f.count) for f in record.findings if "skipped" in f.code] == [("warning", 39)]


@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", "about 120"])
def test_a_frequency_tables_first_class_is_never_lost(read_text, cell):
    with pytest.raises(InputError, match="of the class '0-1' cannot be read"):
        read_text(f"speed (m/s),hours\n0-1,{cell}\n1-2,540\n2-3,900\n3-4,300\n")


ROSE = pd.DataFrame(
    [[2, 4, 6, 8], [10, 10, 10, 10], [3, 6, 9, 12]], ["0-2", "2-4", "4-6"], ["N", "E", "S", "W"]
)


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize("sectors", [ROSE.columns, ["315-45", "45-135", "135-225", "225-315"]])
def test_speeds_by_direction_are_added_up(read_text, is_turned, sectors):
    grid = (
        ROSE.set_axis(sectors, axis=1).rename(index="{} kn".format).assign(Total=ROSE.sum(axis=1))
    )
    grid.loc["Calm", "Total"] = 10
    grid = grid.T.rename_axis("Direction") if is_turned else grid.rename_axis("Speed")
    table = read_text(grid.to_csv())
    assert table.shares == approx([0.1, 0.2, 0.4, 0.3])
    assert table.upper == approx(np.array([0, 2, 4, 6]) * 1852 / 3600)


def test_shares_within_each_direction_are_not_added_up(read_text):
    with pytest.raises(InputError, match="by themselves"):
        read_text((100 * ROSE / ROSE.sum()).round().rename_axis("Speed (m/s)").to_csv())


@pytest.mark.parametrize(("last", "count"), [(0, 0), (-0.1, 144)])
def test_a_thermometer_that_only_writes_zeros_is_not_fitted(read_text, last, count):
    times = pd.date_range("2021-01-13", periods=144, freq="10min")
    record = read_text(csv({"time": times, "speed": 5, "Ext Temp (°C)": [0] * 143 + [last]}))
    assert np.isfinite(record.sensors[1].channels["mean"]).sum() == count
