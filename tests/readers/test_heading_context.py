"""Headings whose meaning shows only beside the table's others."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reporter
from tests.helpers import table_of

TIMES = pd.date_range("2021-03-13", periods=96, freq="10min", name="time")
WIND = np.round(7 + 3 * np.sin(np.arange(96) / 7), 1)
VANE = 170.0 + np.arange(96)
# A wind of 3 parts towards east and 4 towards north comes from 216.87°.
COMPONENTS = {"u": 0.6 * WIND, "v": 0.8 * WIND}


@pytest.fixture
def read(read_text):
    return lambda columns: read_text(pd.DataFrame(columns, TIMES).to_csv())


def of(record, quantity):
    return {s.description.name: s for s in record.sensors if s.description.quantity == quantity}


@pytest.mark.parametrize(
    ("mean", "low", "high"),
    [
        ("98m_Z6_HorizWS", "98m_Z6_MinWS", "98m_Z6_MaxWS"),
        ("WS_60", "WS_60_Min", "WS_60_Max"),
        ("WS60Avg", "WS60Min", "WS60Max"),
        ("Anem 1 Avg", "Anem 1 Min", "Anem 1 Max"),
    ],
)
def test_a_minimum_after_a_number_is_no_averaging_time(read, mean, low, high):
    cups = of(read({low: WIND * 0.6, mean: WIND, high: WIND * 1.4}), "speed")
    assert list(cups) == [mean] and cups[mean].channels["min"] == approx(WIND * 0.6)


@pytest.mark.parametrize(
    "pattern",
    ["M12~ws{}~Mean", "MM1_WS_{}_A", "Mast 1 Speed {}", "RefStation1 ws{}", "V{}_moy", "{}m_WSave"],
)
def test_heights_beside_other_numbers(read, pattern):
    cups = of(read({pattern.format(80): WIND, pattern.format(40): WIND * 0.9}), "speed")
    assert {each.description.height for each in cups.values()} == {80, 40}


@pytest.mark.parametrize(
    "other",
    [
        {"VV": 70 - WIND},
        {"WS 120m extrapolated": WIND * 1.2},
        {"Z Wind Speed": WIND / 9},
        {"Radial speed 90m": WIND},
    ],
)
def test_what_is_neither_a_level_nor_a_statistic(read, other):
    cups = of(read({"WS": WIND} | other), "speed")
    assert list(cups) == ["WS"] and list(cups["WS"].channels) == ["mean"]


@pytest.mark.parametrize("names", [["WS_200cm"], ["WS 250 hPa"], ["Anem_2_180", "Anem_1_360"]])
def test_numbers_that_are_no_metres(read, names):
    cups = of(read(dict.fromkeys(names, WIND)), "speed")
    assert not any(each.description.height for each in cups.values())


def test_a_vane_called_v_is_no_speed(read):
    with pytest.raises(reporter.InputError, match="no column of mean wind speed"):
        read({"V1 (78m)": VANE})


@pytest.mark.parametrize("speed", [{}, {"mean wind": WIND}])
def test_a_sonics_axes_yield_to_a_named_direction(read, speed):
    data = table_of(read(COMPONENTS | {"w": 0.1, "wind direction": VANE} | speed))
    assert data["direction"].tolist() == approx(VANE) and data["speed"].tolist() == approx(WIND)


def test_components_give_a_speed_its_direction(read):
    data = table_of(read(COMPONENTS | {"vel": WIND}))
    assert data["direction"].tolist() == approx([216.87] * 96, abs=0.01)
    assert not of(read(COMPONENTS | {"vel": WIND * 1.2}), "direction")


def test_a_bare_gust_is_given_to_neither_twin(read):
    cups = of(read({"speed A": WIND, "speed B": WIND + 0.1, "Gust": WIND * 1.4}), "speed")
    assert [list(each.channels) for each in cups.values()] == [["mean"], ["mean"]]


def test_pressures_beside_one_another(read):
    record = read({"WS": WIND, "PA": 930.0, "PS": 1015.0, "Specific heat, fixed pressure": 1005})
    assert list(of(record, "station_pressure")) == ["PA"] and not of(record, "pressure")


def test_a_beams_elevation_is_not_the_sites(read):
    assert read({"WS": WIND, "Elevation (deg)": 75}).site.elevation is None


def test_a_model_named_by_every_speed(read):
    assert read({"MERRA ws 50m": WIND}).origins[0].kind == "model"
    assert read({"MERRA ws 50m": WIND, "ws 60m": WIND}).origins[0].kind == "measured"


def test_rows_parted_by_spaces_under_a_header_with_commas(read_text):
    rows = [f"2021031{day}1200 54 220  {day}.5,,," for day in range(3, 9)]
    record = read_text("\n".join(["YYMMDDHHMI,STN,WD,WS", *rows, ""]).replace("1200", "1230"))
    assert table_of(record)["speed"].tolist() == [3.5, 4.5, 5.5, 6.5, 7.5, 8.5]


def test_suews(read_text):
    text = "iy id it imin U RH Tair pres\n2010 32 1 0 3.5 80 2 95.2\n2010 32 2 0 4.5 80 2 95.2\n"
    data = table_of(read_text(text))
    assert data["speed"].tolist() == [3.5, 4.5] and f"{data.index[0]:%m-%d %H}" == "02-01 00"


def test_speed_classes_under_a_spanning_heading(read_text):
    sectors = ["[315 , 45);0", "[45 , 135);90", "[135 , 225);180", "[225 , 315);270"]
    lines = [
        "Frequencies (%);;Wind Speed Interval;;;;",
        "Direction Interval (°);Avg. Direction;(0 , 2);[2 , 4);[4 , 6);[6 , Inf);TOTAL",
        *(f"{sector};5;10;5;4;24" for sector in sectors),
        "[0 , 360);TOTAL;20;40;20;16;96",
        "No Direction;Wind Speed = 0;;;;;4",
    ]
    table = read_text("\n".join([*lines, ""]))
    assert table.lower.tolist() == [0, 0, 2, 4, 6]
    assert table.shares == approx([0.04, 0.2, 0.4, 0.2, 0.16])
