"""Station ids, their search, and the heights in their metadata."""

from math import inf

import pytest

import reporter
from reporter.model.heights import HeightPeriod, height_history
from reporter.sources import SERVICES
from reporter.sources.stations import Station, nearest, search


def station(name, airport="", north=0.0):
    return Station(name, name, "", airport, north, 0, None, is_likely_live=bool(airport))


def test_three_letters_find_their_airport_first():
    listed = [station("AGORDAT", "HHAG"), station("ORD RIVER"), station("OHARE", "KORD")]
    assert [each.name for each in search(listed, "ord")] == ["OHARE", "AGORDAT", "ORD RIVER"]


def test_the_nearest_include_live_stations_beyond_a_citys_gauges():
    listed = [station("AIRPORT", "EGLC", 0.2), *(station(str(i), "", i / 100) for i in range(9))]
    assert [each.name for each in nearest(listed, 0, 0, 2)] == ["0", "1", "AIRPORT"]


@pytest.mark.parametrize(
    ("kind", "given", "used"),
    [
        ("ghcnh", "usw00094846", "USW00094846"),
        ("ghcnh", "ASUamatta-1", "ASUamatta-1"),
        ("dwd", 1346, "01346"),
        ("ndbc", 41001, "41001"),
        ("ndbc", "tplm2", "TPLM2"),
    ],
)
def test_an_id_is_spelt_as_the_service_does(kind, given, used):
    assert SERVICES[kind](type=kind, station=given).station == used


@pytest.mark.parametrize(
    ("listed", "history"),
    [
        ([], [(-inf, inf, None)]),
        ([(0, 4, 10), (6, 9, 10)], [(-inf, inf, 10)]),
        ([(0, 4, 10), (6, 9, 17)], [(-inf, 4, 10), (4, 6, None), (6, inf, 17)]),
        ([(3, 9, 17), (0, 5, 10)], [(-inf, 3, 10), (3, inf, 17)]),
        ([(0, 9, 10), (3, 5, 17)], [(-inf, 3, 10), (3, 5, 17), (5, inf, 10)]),
        ([(0, 4, None), (4, inf, 14)], [(-inf, 4, None), (4, inf, 14)]),
    ],
)
def test_gaps_and_overlaps_of_height_periods(listed, history):
    assert height_history(HeightPeriod(*period) for period in listed) == history


def test_an_altimeter_setting_is_not_reduced_by_the_days_temperature(tmp_path):
    rows = (
        f"DEN,2021-01-{1 + i // 24:02} {i % 24:02}:53,2000,{3 + i % 11},-20,29.92"
        for i in range(99)
    )
    (tmp_path / "a.csv").write_text("\n".join(["station,valid,elevation,sknt,tmpc,alti", *rows]))
    result = reporter.analyse(reporter.read(tmp_path / "a.csv"))
    # ISO 2533 has 794.95 hPa at 2,000 m, and the anemometer is 8 m above the barometer.
    density = 79_495 / (287.05 * 253.15) * (1 - 0.0065 * 8 / 253.15) ** 4.2559
    assert result.summary.air_density == pytest.approx(density, abs=2e-4)
