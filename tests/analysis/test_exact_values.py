"""The numbers that money rests on, against closed forms, SciPy and standards.

The standard deviations that are set by judgement (0.015, 0.03, 0.04, 0.15, 0.05 and those of the
shear exponent) are the ones that the manual's page on methods states.
"""

from math import hypot, log, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import constants, stats

import reporter
from reporter.analysis.resource.uncertainty import shift_error
from tests.helpers import record_of

JULIAN_YEAR_HOURS = constants.Julian_year / constants.hour
DRIFT = 0.015
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# The output in kW equals the speed in m/s, so the yield is as uncertain as the mean speed.
PROPORTIONAL = "speed (m/s),power (kW)\n0,0\n10,10\n20,20\n25,20\n"
# The output is 10 kW from 10 m/s on, so the uncertainty of a strong wind does not matter.
FLAT = "speed (m/s),power (kW)\n3,0\n6,5\n10,10\n25,10\n"


def hours(first, last):
    return pd.date_range(first, f"{last} 23:00", freq="h")


def steady(times, mean=7.0):
    """Speeds 1 m/s below and above the mean by turns, so that every day has that mean."""
    return mean + np.resize([-1.0, 1.0], len(times))


def analysed(times, speeds=None, site=None, columns=None, **options):
    speeds = steady(times) if speeds is None else speeds
    record = record_of(speeds, times=times, site=site, **(columns or {}))
    return reporter.analyse(record, **{"skip_checks": "stuck,step-change", **options})


def interval(median, deviation):
    return approx(stats.lognorm(deviation, scale=median).interval(0.9), rel=1e-6)


YEAR, JANUARY = hours("2021-01-01", "2021-12-31"), hours("2021-01-01", "2021-01-31")


@pytest.fixture
def curve(tmp_path):
    def write(text=PROPORTIONAL):
        (tmp_path / "own.csv").write_text(text)
        return tmp_path / "own.csv"

    return write


@pytest.mark.parametrize(("losses", "kept"), [(None, 0.9), (0, 1), ("17%", 0.83)])
def test_yield_is_mean_output_for_a_julian_year_less_losses(curve, losses, kept):
    (found,) = analysed(YEAR, turbine=curve(), losses=losses).energy.turbines
    assert found.gross_kwh == approx(7 * JULIAN_YEAR_HOURS)
    assert found.p50_kwh == approx(kept * 7 * JULIAN_YEAR_HOURS)
    assert found.capacity_factor == approx(kept * 7 / 20)
    assert found.monthly[1].net_kwh == approx(kept * 7 * 28 * 24)
    assert found.monthly[1].capacity_factor == approx(kept * 7 / 20)
    assert found.yearly[0].net_kwh == approx(kept * 7 * 8760)


def test_p90_at_full_power_is_the_first_decile_of_the_turbines_own_error(curve):
    (found,) = analysed(YEAR, steady(YEAR, 15), turbine=curve(FLAT)).energy.turbines
    assert found.p90_kwh / found.p50_kwh == approx(stats.lognorm(0.05).ppf(0.1))


@pytest.mark.parametrize(
    ("options", "ratio", "exponent_error"),
    [
        ({"hub_height": 10}, 1, 0),
        ({"hub_height": 40}, 4 ** (1 / 7), 0.06),
        ({"hub_height": 40, "shear": 0.25}, sqrt(2), 0.05),
        ({"hub_height": 40, "roughness": 0.1}, log(400) / log(100), 0.05),
    ],
)
def test_height_scales_the_wind_and_adds_its_error_to_p90(curve, options, ratio, exponent_error):
    """The power law and the logarithmic law. Independent lognormal errors add in quadrature."""
    result = analysed(YEAR, turbine=curve(), **options)
    (found,), lifting = result.energy.turbines, exponent_error * log(4)
    assert found.gross_kwh == approx(7 * ratio * JULIAN_YEAR_HOURS)
    expected = stats.lognorm(hypot(0.04, DRIFT, lifting, 0.05)).ppf(0.1)
    assert found.p90_kwh / found.p50_kwh == approx(expected)
    (level,) = (each for each in result.heights if each.height == options["hub_height"])
    power = 1.225 / 2 * (6**3 + 8**3) / 2 * ratio**3
    assert level.mean_speed_interval_90 == interval(7 * ratio, hypot(0.04, DRIFT, lifting))
    assert level.interval_90 == interval(power, 3 * hypot(0.04, DRIFT, lifting))


def test_a_measured_exponent_carries_the_wind_up_with_its_own_error(read_text):
    top = steady(YEAR)
    table = pd.DataFrame({"Spd50m (m/s)": top, "Spd20m (m/s)": top * 0.4**0.2}, YEAR)
    result = reporter.analyse(read_text(table.to_csv(index_label="time")))
    assert result.shear.exponent == approx(0.2)
    expected = interval(7 * 2**0.2, hypot(0.04, DRIFT, 0.04 * log(2)))
    assert result.heights[-1].height == 100
    assert result.heights[-1].mean_speed_interval_90 == expected


@pytest.mark.parametrize(("speed", "exponent"), [(5, 1 / 3), (15, 2 / 3)])
def test_thin_air_shifts_the_power_curve_by_svenningsens_exponents(curve, speed, exponent):
    text = "speed (m/s),power (kW)\n0,0\n7.5,7.5\n12.5,12.5\n20,20\n25,20\n"
    result = analysed(JANUARY, steady(JANUARY, speed), turbine=curve(text), air_density=1.1)
    expected = speed * (1.1 / 1.225) ** exponent * JULIAN_YEAR_HOURS
    assert result.energy.turbines[0].gross_kwh == approx(expected)


def test_long_term_means_weight_each_value_by_its_duration(curve):
    """Half of April is logged six times as often as the other half, and counts no more."""
    fine = pd.date_range("2021-04-01", "2021-04-15 23:50", freq="10min")
    coarse = hours("2021-04-16", "2021-05-31")
    speeds = np.concatenate([steady(fine, 10), steady(coarse, 4)])
    result = analysed(fine.append(coarse), speeds, turbine=curve())
    mean, cube = (15 * 10 + 46 * 4) / 61, (15 * (9**3 + 11**3) + 46 * (3**3 + 5**3)) / 2 / 61
    # The one value at the change of step may stand for either step.
    assert result.heights[0].mean_speed == approx(mean, rel=1e-3)
    assert result.heights[0].power_density == approx(1.225 / 2 * cube, rel=1e-3)
    assert result.verdict.power_density == approx(1.225 / 2 * cube, rel=1e-3)
    assert result.energy.turbines[0].gross_kwh == approx(mean * JULIAN_YEAR_HOURS, rel=1e-3)


@pytest.mark.parametrize(
    ("last", "february_days"), [("2021-02-02", 28.25 * 2 / 7), ("2021-02-07", 28.25)]
)
def test_a_month_counts_by_its_length_once_it_has_a_week_of_values(last, february_days):
    times = hours("2021-01-01", last)
    result = analysed(times, steady(times, np.where(times.month == 1, 5, 9)))
    expected = approx(np.average([5, 9], weights=[31, february_days]))
    assert (result.verdict.mean_speed, result.heights[0].mean_speed) == (expected, expected)


@pytest.mark.parametrize(("first", "years"), [("2023-01-01", 1), ("2020-01-01", 4)])
def test_the_error_between_years_falls_with_the_root_of_their_number(first, years):
    verdict = analysed(hours(first, "2023-12-31")).verdict
    assert verdict.mean_speed_interval_90 == interval(7, hypot(0.04 / sqrt(years), DRIFT))
    assert verdict.interval_90 == interval(1.225 / 2 * 364, 3 * hypot(0.04 / sqrt(years), DRIFT))


@pytest.mark.parametrize("months", [[1], [1, 7], [4, 5, 6, 7, 8, 9], list(range(1, 12))])
def test_missing_months_add_the_variance_of_the_seasons(months):
    """The variance of a weighted sum is w'Cw. C holds a yearly wave and each month's own noise."""
    lags = np.subtract.outer(np.arange(12), np.arange(12))
    covariance = 0.15**2 * np.cos(2 * np.pi * lags / 12) + 0.15**2 * np.eye(12)
    seen = MONTH_DAYS * np.isin(np.arange(1, 13), months)
    excess = seen / seen.sum() - MONTH_DAYS / 365.25
    deviation = sqrt(0.04**2 + DRIFT**2 + excess @ covariance @ excess)
    verdict = analysed(YEAR[YEAR.month.isin(months)]).verdict
    assert verdict.mean_speed_interval_90 == interval(7, deviation)
    assert verdict.interval_90 == interval(1.225 / 2 * 364, 3 * deviation)


def test_the_weather_term_is_the_standard_error_of_a_months_weeks():
    """February 2018 is four whole weeks from a Thursday, and only its weeks differ."""
    times, weeks = hours("2018-01-01", "2018-12-31"), np.array([3.0, 11, 5, 9])
    means = np.full(len(times), 7.0)
    means[times.month == 2] = np.repeat(weeks, 7 * 24)
    weather = 28.25 / 365.25 * stats.sem(weeks) / 7
    verdict = analysed(times, steady(times, means)).verdict
    assert verdict.mean_speed_interval_90 == interval(7, hypot(0.04, DRIFT, weather))


def test_three_years_that_differ_give_their_own_standard_error():
    times, years = hours("2021-01-01", "2023-12-31"), np.array([5.0, 9, 7])
    verdict = analysed(times, steady(times, np.repeat(years, 8760))).verdict
    # The best step follows the first year. Its two later years differ by ln(9/7) in each of 12
    # months, which leaves a residual variance with 36 - 13 degrees of freedom.
    size, noise = log(9 * 7) / 2 - log(5), 12 * log(9 / 7) ** 2 / 2 / 23
    t_squared = size**2 / (noise * (1 / 12 + 1 / 24))
    shift = size / 2 * sqrt(1 - 2.5**2 / t_squared)
    expected = stats.lognorm(hypot(stats.sem(years) / 7, DRIFT, shift), scale=7).interval(0.9)
    # Three Februaries without a leap day are a little less than three mean ones.
    assert verdict.mean_speed_interval_90 == approx(expected, rel=2e-4)


def test_a_clean_step_adds_half_of_its_size_and_the_seasons_add_nothing():
    months = np.arange(36)
    seasons = 7 + np.cos(2 * np.pi * months / 12)
    assert shift_error(months, seasons) == 0
    assert shift_error(months, seasons * np.where(months < 20, 1, 0.8)) == approx(-log(0.8) / 2)


def test_hours_a_year_and_the_exported_climate_count_each_month_once(tmp_path):
    """Two windy Januaries and one of every other month are a year with one windy January."""
    times = hours("2021-01-01", "2022-01-31")
    result = analysed(times, np.where(times.month == 1, 10.5, 2.5) + steady(times, 0) / 100)
    (row,) = (each for each in result.frequency if each.speed_to == 5)
    assert (row.hours_above, row.share_above) == approx((31 * 24, 62 / 396))
    assert result.verdict.running_share == approx(31 / 365.25)
    tab = reporter.render(result, tmp_path, formats="tab")["tab"]
    uppers, per_mille = np.loadtxt(tab, skiprows=4).T
    assert per_mille[uppers > 5].sum() == approx(1000 * 31 / 365.25, abs=0.01)


def test_values_without_dates_have_the_error_of_one_year(read_text):
    table = read_text("speed from (m/s),speed to (m/s),hours\n3,5,3000\n5,7,3000\n7,9,3000\n")
    verdict = reporter.analyse(table).verdict
    assert verdict.mean_speed_interval_90 == interval(6, hypot(0.03, 0.04, DRIFT))
    assert verdict.interval_90 == interval(1.225 / 2 * 264, 3 * hypot(0.03, 0.04, DRIFT))


def at_power(power, times=JANUARY, height=10.0):
    speeds = np.full(len(times), (2 * power / 1.225) ** (1 / 3))
    return analysed(times, speeds, site={"height": height}, turbine=[])


@pytest.mark.parametrize(("chance", "is_borderline"), [(0.149, False), (0.151, True)])
def test_a_verdict_is_borderline_from_a_second_chance_of_15_percent(chance, is_borderline):
    verdict = at_power(300 / stats.lognorm(3 * hypot(0.04, DRIFT)).ppf(chance), YEAR).verdict
    assert verdict.probabilities["grid-suitable"] == approx(chance, abs=1e-6)
    assert verdict.probabilities["excellent"] == approx(1 - chance)
    assert verdict.borderline is is_borderline


@pytest.mark.parametrize("height", [10.0, 50.0])
@pytest.mark.parametrize(
    ("limit", "below", "above"),
    [
        (100, (1, "off-grid-only"), (2, "marginal")),
        (150, (2, "marginal"), (3, "grid-suitable")),
        (200, (3, "grid-suitable"), (4, "grid-suitable")),
        (250, (4, "grid-suitable"), (5, "grid-suitable")),
        (300, (5, "grid-suitable"), (6, "excellent")),
        (400, (6, "excellent"), (7, "excellent")),
    ],
)
def test_both_sides_of_each_class_limit(limit, below, above, height):
    """The Wind Energy Resource Atlas of the United States (1986), with its 1/7 power law."""
    for factor, expected in ((1 - 1e-6, below), (1 + 1e-6, above)):
        result = at_power(factor * limit * (height / 10) ** (3 / 7), height=height)
        assert (result.verdict.wind_class, result.verdict.label) == expected
        assert {(level.wind_class, level.label) for level in result.heights} == {expected}


def with_deviations(read_text, speeds, deviations):
    times = pd.date_range("2021-01-01", periods=len(speeds), freq="10min", name="time")
    table = pd.DataFrame({"Spd80m": speeds, "Spd80mStd": deviations}, times)
    return reporter.analyse(read_text(table.to_csv(), units="m/s")).turbulence


@pytest.mark.parametrize(
    ("reference", "category", "next_category"),
    [(0.12, "C", "B"), (0.14, "B", "A"), (0.16, "A", "A+"), (0.18, "A+", "above A+")],
)
def test_both_sides_of_each_turbulence_limit(read_text, reference, category, next_category):
    """The normal turbulence model of IEC 61400-1: σ = Iref·(0.75·v + 5.6 m/s)."""
    speeds = np.tile([6.0, 10, 15], 60)
    limits = reference * (0.75 * speeds + 5.6)
    for factor, expected in ((0.9999, category), (1.0001, next_category)):
        found = with_deviations(read_text, speeds, factor * limits)
        assert found.category == expected
        assert [each.limits[category] for each in found.by_speed] == approx((limits / speeds)[:3])


def test_representative_turbulence_is_1_28_standard_deviations_above_the_mean(read_text):
    """That is the 90% quantile as IEC 61400-1 takes it."""
    intensities = np.linspace(0.08, 0.16, 60)
    speeds = np.tile([10.0, 15], 60)
    found = with_deviations(read_text, speeds, speeds * np.repeat(intensities, 2))
    assert found.mean_at_15 == approx(0.12)
    assert found.representative_at_15 == approx(0.12 + 1.28 * intensities.std(ddof=1))


@pytest.mark.parametrize(
    ("elevation", "density"), [(None, 1.225), (1000, 1.1116), (2000, 1.0065), (4000, 0.8191)]
)
def test_density_by_elevation_is_the_standard_atmospheres(elevation, density):
    """The table of ISO 2533, by geopotential height."""
    summary = analysed(JANUARY, site={"elevation": elevation}).summary
    assert summary.air_density == approx(density, abs=6e-5)
    assert summary.power_density == approx(density / 2 * 364, rel=1e-4)


@pytest.mark.parametrize(
    ("elevation", "columns", "density"),
    [
        (None, {"temperature": 15, "station_pressure": 1013.25}, 1.225),
        (None, {"temperature": 2, "station_pressure": 794.95}, 1.0065),
        (1000, {"temperature": 8.5, "sea_level_pressure": 1013.25}, 1.1116),
        (2000, {"temperature": 2, "sea_level_pressure": 1013.25}, 1.0065),
    ],
)
def test_density_from_the_standard_atmospheres_weather_is_its_own(elevation, columns, density):
    """The temperatures, pressures and densities of ISO 2533 at 0, 1,000 and 2,000 m."""
    height = 2 if "station_pressure" in columns else 0.5  # at the barometer, or near the ground
    result = analysed(JANUARY, site={"elevation": elevation, "height": height}, columns=columns)
    assert result.settings.air_density_source == "measured"
    assert result.summary.air_density == approx(density, abs=1e-4)
