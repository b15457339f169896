"""Expected values are closed forms: the masts here are built from a known profile."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reporter
from tests.helpers import codes, mast_table, persistent, record_of


def analysed(tmp_path, table, reading=None, **options):
    table.to_csv(tmp_path / "mast.csv")
    return reporter.analyse(reporter.read(tmp_path / "mast.csv", **reading or {}), **options)


def levels(result):
    return {level.height: level for level in result.heights}


def test_shear_comes_from_the_chosen_anemometers_side(tmp_path):
    result = analysed(tmp_path, mast_table(), {"speed_column": "Spd80mN"}, hub_height=120)
    measured, at = result.shear.measured, levels(result)
    assert measured.sensors == ("Spd30mN", "Spd80mN")
    assert result.shear.exponent == pytest.approx(0.2, abs=1e-3)
    assert [height for height in at if at[height].basis == "measured"] == [30, 80]
    assert list(at) == [10, 30, 50, 80, 100, 120]
    assert at[120].mean_speed == pytest.approx(at[80].mean_speed * 1.5**0.2, rel=1e-3)
    assert at[120].power_density == pytest.approx(at[80].power_density * 1.5**0.6, rel=2e-3)
    assert at[80].interval_90 == pytest.approx(result.verdict.interval_90)
    spread = {height: level.interval_90[1] / level.interval_90[0] for height, level in at.items()}
    assert spread[80] < spread[100] < spread[120]


def test_shear_by_hour_and_sector(tmp_path):
    table = mast_table().drop(columns=["Spd80mS", "Spd30mS"])
    table["Dir78m"] = np.where(table.index.hour < 6, 90, 270) + np.arange(len(table)) % 7
    exponents = np.where(table.index.hour < 6, 0.3, 0.1)
    table["Spd30mN"] = table["Spd80mN"] * (30 / 80) ** exponents
    measured = analysed(tmp_path, table).shear.measured
    assert measured.by_hour == pytest.approx([0.3] * 6 + [0.1] * 18)
    found = {s.direction: s.exponent for s in measured.by_sector if s.exponent is not None}
    assert found == pytest.approx({90: 0.3, 270: 0.1})


def test_a_lower_anemometers_gap_does_not_tilt_its_mean(tmp_path):
    table = mast_table().drop(columns=["Spd80mS", "Spd30mS"])
    table.loc[table["Spd80mN"] > 11, "Spd30mN"] = np.nan
    at = levels(analysed(tmp_path, table))
    assert at[30].mean_speed == pytest.approx(at[80].mean_speed * (30 / 80) ** 0.2, rel=1e-3)


def test_an_impossible_shear_is_not_used(tmp_path):
    table = mast_table()
    result = analysed(tmp_path, table.assign(Spd30mN=1.3 * table["Spd80mN"]))
    assert "shear-implausible" in codes(result) and result.shear.exponent == 1 / 7
    assert levels(result)[30].basis == "extrapolated"


@pytest.mark.parametrize(
    ("options", "ratio"),
    [
        ({}, 5 ** (1 / 7)),
        ({"shear": 0.25}, 5**0.25),
        ({"roughness": 0.1}, np.log(500) / np.log(100)),
    ],
)
def test_a_stated_profile(options, ratio):
    speeds = persistent(stats.weibull_min(2, scale=6), 1000, 0)
    at = levels(reporter.analyse(record_of(speeds), **options))
    assert at[50].mean_speed == pytest.approx(ratio * at[10].mean_speed)
    assert at[50].power_density == pytest.approx(ratio**3 * at[10].power_density)


@pytest.mark.parametrize(("reference", "category"), [(0.1, "C"), (0.15, "A"), (0.2, "above A+")])
def test_turbulence_against_the_normal_model(tmp_path, reference, category):
    table = mast_table()
    table["Spd80mNStd"] = reference * (0.75 * table["Spd80mN"] + 5.6)
    found = analysed(tmp_path, table).turbulence
    assert found.mean_at_15 == pytest.approx(reference * (0.75 + 5.6 / 15), rel=0.01)
    assert found.category == category and len(found.by_sector) == 12
    own = (table["Spd80mNStd"] / table["Spd80mN"])[table["Spd80mN"].between(14.5, 15.5, "left")]
    assert found.representative_at_15 == pytest.approx(own.mean() + 1.28 * own.std())


@pytest.mark.parametrize(
    ("speed", "deviation", "is_read"),
    [
        ("speed (kn)", "speed std", True),
        ("WS_Avg (kn)", "WS_SD", True),
        ("Ch1_Anem_40m_Avg_kn", "Ch1_Anem_40m_SD_kn", True),
        ("wind speed (kn)", "SD", True),
        ("speed (kn)", "direction std", False),
        ("speed (kn)", "temperature sd", False),
    ],
)
def test_a_deviation_is_matched_by_name_and_takes_its_speeds_unit(
    tmp_path, speed, deviation, is_read
):
    speeds = mast_table()["Spd80mN"] * 2
    found = analysed(tmp_path, pd.DataFrame({speed: speeds, deviation: speeds / 8})).turbulence
    assert (found and found.mean_at_15) == (pytest.approx(0.125) if is_read else None)


def test_hourly_deviations_give_no_turbulence(tmp_path):
    result = analysed(tmp_path, mast_table()[::6])
    assert result.turbulence is None and "no-turbulence" in codes(result)


def with_turbulence(tmp_path, reference, highest=24):
    times = mast_table().index
    table = pd.DataFrame({"Spd80m": np.resize(np.arange(4, highest + 1), len(times))}, times)
    table["Spd80mStd"] = reference * (0.75 * table["Spd80m"] + 5.6)
    return analysed(tmp_path, table).turbulence


@pytest.mark.parametrize(("reference", "between"), [(0.1, ()), (0.139, ("B", "A")), (0.23, ())])
def test_the_turbulence_margin_and_the_line_between_categories(tmp_path, reference, between):
    fit = with_turbulence(tmp_path, reference).fit
    limit = {0.1: 0.12, 0.139: 0.14, 0.23: 0.18}[reference]
    assert fit.margin == pytest.approx(1 - reference / limit)
    assert (fit.from_speed, fit.to_speed, fit.between) == (5, 20, between)


def test_no_category_without_a_filled_bin_at_15(tmp_path):
    found = with_turbulence(tmp_path, 0.13, highest=14)
    assert (found.category, found.fit) == (None, None)
    assert with_turbulence(tmp_path, 0.13, highest=16).category == "B"
