"""Roles from headings and values, and the checks that rest on them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis import describe
from reporter.cli.column_table import column_table, column_uses
from reporter.options import AnalysisOptions, validated
from tests.helpers import codes, persistent

TIMES = pd.date_range("2021-01-01", periods=480, freq="h", name="time")
WIND = persistent(stats.weibull_min(2, loc=2, scale=6), 480, 3).round(2)
VANE = np.random.default_rng(3).uniform(226, 254, 480).round()
AIR = (5 + 4 * np.sin(np.arange(480) * np.pi / 12)).round(1)
SPEED = {"speed (m/s)": WIND}


@pytest.fixture
def inspect(read_text):
    def inspect(columns, **options):
        record = read_text(pd.DataFrame(columns, TIMES).to_csv())
        return describe(record, validated(AnalysisOptions, options))

    return inspect


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "height", "code"),
    [
        ({"speed (m/s) at approx 10 m": WIND}, 10, "height-from-header"),
        ({"speed (0.1 m/s)": 10 * WIND}, 10, "speeds-scaled"),
        ({"spd_30": WIND / 1.1, "spd_58": WIND}, 58, "height-without-unit"),
        ({"100m_N Avg [m/s]": WIND, "Mast - 100m Std": WIND / 9}, 100, "height-from-header"),
        ({"V_20": WIND / 1.2, "V_46": WIND}, 46, "height-without-unit"),
        ({"WS_80p5m": WIND, "WS_60p5m": WIND / 1.1}, 80.5, "height-from-header"),
        ({"WS_80_5m": WIND, "WS_40_5m": WIND / 1.1}, 80.5, "height-from-header"),
        ({"WS_1_5m": WIND}, 5, "height-from-header"),
        ({"Ch12_5m_WS": WIND}, 5, "height-from-header"),
        ({"Vel_80m_med": WIND, "Vel_80m_dp": WIND / 8}, 80, "not-a-mean"),
        ({"wind x": WIND, "wind y": VANE, "wind dir": "TL"}, 10, "direction-by-values"),
        ({"wind_speed_j": "NA", "wind_speed": WIND}, 10, "units-assumed"),
        ({"speed 80m streuung": WIND / 9, "speed 80m": WIND}, 80, "not-a-mean"),
        ({**SPEED, "gust (m/s)": WIND / 2}, 10, "statistic-contradicted"),
        ({"wspdm": WIND * 3.6, "wspdi": WIND / 0.44704}, 10, "height-assumed"),
        ({**SPEED, "temp": AIR, "temp 2": 21.0}, 10, "thermometer-indoors"),
        ({**SPEED, "temp": AIR + 20, "pressure (inHg)": 29.5}, 10, "temperature-unit-doubtful"),
        ({**SPEED, "dir": 359.7 + VANE % 3 / 10}, 10, "vane-dead"),
        ({**SPEED, "pressure": np.where(TIMES.day > 15, 930, 970)}, 10, "barometer-fault"),
    ],
)
def test_the_mean_speed_is_found_and_the_doubt_is_said(inspect, columns, height, code):
    result = inspect(columns)
    assert (result.summary.mean_speed, result.site.height) == (approx(WIND.mean()), height)
    assert code in codes(result)


def test_a_rating_flags_its_own_height_under_a_limit_that_can_be_set(inspect):
    rating = np.where(TIMES.hour == 0, 50, 100)
    columns = {"Spd80m": WIND, "Availability 80m (%)": rating, "Quality 40m (%)": rating[::-1]}
    assert inspect(columns).summary.mean_speed == approx(WIND[rating == 100].mean())
    assert inspect(columns, limits="min_signal_quality=40").record.valid == 480


def test_light_winds_in_whole_units_are_not_stuck(inspect):
    speeds = np.where((TIMES.day == 5) | (TIMES.day == 6), 2, WIND.round())
    assert inspect({"speed (m/s)": speeds}).record.valid == 480


def test_the_density_is_that_of_moist_air_at_the_anemometer(inspect):
    """ISO 2533 gives 1.2133 kg/m³ at 100 m, and saturated air at 15 °C holds 17.05 hPa."""
    columns = {"Spd102m": WIND, "T2m (C)": 15, "P2m (hPa)": 1013.25}
    assert inspect(columns).summary.air_density == approx(1.2133, abs=1e-4)
    moist = 1.2133 * (1 - 0.378 * 17.05 / 1013.25)
    assert inspect({**columns, "RH2m": 100}).summary.air_density == approx(moist, abs=1e-4)


def test_the_table_of_columns_gives_each_role_and_reason(inspect):
    uses = column_uses(inspect({"Spd80m (kn)": WIND, "Gust80m": WIND / 2}).record.files)
    assert [(use["role"], use["unit"], use["height"]) for use in uses] == [
        ("time", None, None), ("speed", "kn", 80), (None, None, None),
    ]  # fmt: skip
    assert "often below the mean" in column_table(uses)


@pytest.mark.parametrize("other", [WIND / 3.6, 0.3], ids=["other unit", "stopped"])
def test_a_small_rival_is_not_always_a_deviation(inspect, other):
    with pytest.raises(reporter.InputError, match="several columns"):
        inspect({"speed roof": WIND, "speed pole": other})


@pytest.mark.parametrize("heading", ["date", "observed"])
def test_percentages_beside_dates_are_no_frequency_table(read_text, heading):
    frame = pd.DataFrame({**SPEED, "percent": 100 / 480}, TIMES.rename(heading))
    result = describe(read_text(frame.to_csv()), validated(AnalysisOptions, {}))
    assert (result.record.valid, result.summary.mean_speed) == (480, approx(WIND.mean()))
    assert "table-no-dates" not in codes(result)


def test_swapped_headings_are_refused(inspect):
    with pytest.raises(reporter.InputError, match="like directions"):
        inspect({"speed": VANE, "direction": WIND})


@pytest.mark.parametrize("seed", range(8))
def test_other_columns_their_order_and_letter_case_change_nothing(inspect, seed):
    rng = np.random.default_rng(seed)
    columns = {
        "Spd80mN": WIND, "Spd80mS": WIND * 0.9, "Spd80mNStd": WIND / 8, "WindSpeed40m": WIND / 2,
        "WindDirA": VANE, "WindDirB": VANE - 90, "AirTemp": AIR, "TempProbe": AIR + 9,
        "StationPressure": 990,
    }  # fmt: skip
    plain = inspect(columns).summary
    for name in rng.choice(["Rain", "Compass bearing", "Mast load", "Solar (W/m2)", "Tilt"], 3):
        columns[str(name)] = rng.uniform(0, 300, 480).round(1)
    case = (str.upper, str.lower)[seed % 2]
    result = inspect({case(name): columns[name] for name in rng.permutation(list(columns))})
    assert result.summary == plain and plain.prevailing_direction == 240
