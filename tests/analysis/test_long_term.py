"""The long-term correction, on made-up sites whose long-term wind is known."""

from math import hypot, log, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis.long_term.correction import reference_error, remaining_error
from reporter.analysis.long_term.reference import HourlyReference
from reporter.analysis.long_term.regression import fit_regression
from reporter.analysis.long_term.reweighting import reweighted
from tests.helpers import codes, persistent, record_of, text_of

TIMES = pd.date_range("2014-01-01", "2021-12-31 23:00", freq="h")
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
SEASONS = 1 + 0.2 * np.cos(2 * np.pi * TIMES.day_of_year.to_numpy() / 365)
SPEEDS = SEASONS * persistent(stats.weibull_min(2, scale=6), len(TIMES), 1)
DIRECTIONS = np.random.default_rng(2).uniform(0, 360, len(TIMES))
SUMMER = (TIMES >= "2020-06-01") & (TIMES < "2020-09-01")
YEAR, ALL = TIMES.year == 2020, np.ones(len(TIMES), bool)


def record(speeds=SPEEDS, rows=ALL, name="Mast", late=0, has_vane=True):
    vane = {"direction": DIRECTIONS[rows]} if has_vane else {}
    times = TIMES[rows] + pd.Timedelta(hours=late)
    return record_of(speeds[rows], times=times, site={"name": name}, **vane)


def corrected(speeds=1.2 * SPEEDS, rows=SUMMER, reference=None, **options):
    reference = record(name="Airport") if reference is None else reference
    return reporter.analyse(record(speeds, rows), reference=reference, **options)


def long_term_mean(values):
    return np.average(pd.Series(values).groupby(TIMES.month).mean(), weights=MONTH_DAYS)


@pytest.fixture(scope="module")
def summer():
    return corrected()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("has_vane", "method"), [(True, "sector-regression"), (False, "daily-regression")]
)
def test_a_site_in_proportion_to_its_reference_gets_its_true_means(has_vane, method):
    result = corrected(reference=record(has_vane=has_vane))
    assert result.verdict.mean_speed == approx(1.2 * long_term_mean(SPEEDS), rel=1e-4)
    assert result.verdict.power_density == approx(
        1.225 / 2 * long_term_mean((1.2 * SPEEDS) ** 3), rel=1e-3
    )
    found = result.long_term
    assert (found.applied, found.method, found.years) == (True, method, 8)
    assert (found.correlation, found.concurrent_days) == approx((1, 92), rel=1e-3)


def test_a_sheltered_sector_counts_as_often_as_it_blows_in_the_long_term():
    """The wind came from the sheltered side twice as often while the site was measured."""
    chance = np.random.default_rng(3).random(len(TIMES))
    is_sheltered = chance < np.where(SUMMER, 0.4, 0.2)
    speeds = SPEEDS * np.where(is_sheltered, 0.6, 1.2)
    vane = np.where(is_sheltered, 90, 270) + DIRECTIONS / 18 - 10
    result = corrected(speeds, reference=record_of(SPEEDS, times=TIMES, direction=vane))
    assert result.verdict.mean_speed == approx(long_term_mean(speeds), rel=1e-3)


def test_the_model_keeps_the_scatter_about_its_line():
    """For a normal v, the mean of v³ is μ³ + 3μσ²."""
    others, misses = np.array([8.0, 8, 12, 12]), np.array([-1.0, 1, -1, 1])
    reference = HourlyReference(np.arange(4), others, np.zeros(4, int))
    model = fit_regression(reference, 2 + others + misses, np.ones(4))
    assert model.means(
        reference, np.array([1.0, 1, 0, 0]), lambda v: np.vstack([v, v**2, v**3])
    ) == approx([10, 101, 1030])


@pytest.mark.slow
def test_each_yield_follows_its_own_power_curve(summer):
    truth, plain = reporter.analyse(record(1.2 * SPEEDS)), corrected(reference=[])
    for own, true in zip(summer.energy.turbines, truth.energy.turbines, strict=True):
        assert own.p50_kwh == approx(true.p50_kwh, rel=0.015)
    for own, true in zip(summer.heights, truth.heights, strict=True):
        assert own.power_density == approx(true.power_density, rel=2e-3)
    assert summer.verdict.running_share == approx(truth.verdict.running_share, abs=0.02)
    assert summer.long_term.uncorrected.interval_90 == plain.verdict.interval_90
    factor = summer.verdict.power_density / plain.verdict.power_density
    assert summer.long_term.power_factor == approx(factor) and factor > 1.5
    for key in ("summary", "monthly", "fits", "frequency", "roses"):
        assert summer.to_dict()[key] == plain.to_dict()[key]
    assert plain.long_term is None


def test_the_interval_adds_what_the_reference_leaves_and_brings():
    assert remaining_error(0.2, 0.8) == approx(0.7 * 0.2 * 0.6)
    assert reference_error(20) == approx(0.02)
    assert reference_error(5) == approx(hypot(0.005, 0.05 * sqrt(0.1)))
    noise = np.repeat(np.random.default_rng(4).lognormal(0, 0.15, len(TIMES) // 24), 24)
    result = corrected(SPEEDS * noise, YEAR)
    days = pd.DataFrame({"site": SPEEDS * noise, "other": SPEEDS}, TIMES)[YEAR].resample("D").mean()
    r, (low, high) = days.site.corr(days.other), result.long_term.uncorrected.interval_90
    uncorrected = log(high / low) / 2 / stats.norm.ppf(0.95)
    left = 0.7**2 * (uncorrected**2 - (3 * 0.015) ** 2) * (1 - r**2)
    deviation = sqrt(left + 9 * (0.008**2 + 0.05**2 * (1 / 8 - 1 / 10)))
    peer = stats.lognorm(deviation, scale=result.verdict.power_density)
    assert result.verdict.interval_90 == approx(peer.interval(0.9), rel=1e-3)


def test_a_step_at_the_site_widens_the_corrected_interval_by_half_its_size():
    speeds = SPEEDS * np.where(TIMES.year < 2021, 1, 0.9)
    low, high = corrected(speeds, TIMES.year >= 2020).verdict.mean_speed_interval_90
    deviation = log(high / low) / 2 / stats.norm.ppf(0.95)
    assert deviation == approx(hypot(log(0.9) / 2, reference_error(8)), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("late", [-24, -7, 12])
def test_a_clock_offset_is_found_and_allowed_for(summer, late):
    result = corrected(reference=record(late=late))
    assert result.long_term.clock_offset_hours == -late and "reference-clock" in codes(result)
    assert result.verdict.power_density == approx(summer.verdict.power_density, rel=1e-3)


def test_steps_of_ten_minutes_and_of_three_hours_are_paired():
    times = pd.date_range("2020-06-01", "2020-08-31 23:50", freq="10min")
    site = record_of(
        1.2 * np.interp(np.arange(len(times)) / 6, np.arange(2208), SPEEDS[SUMMER]), times=times
    )
    result = reporter.analyse(site, reference=record(rows=TIMES.hour % 3 == 0))
    assert (result.long_term.years, result.long_term.concurrent_days) == approx((8, 92), rel=0.01)
    assert result.verdict.mean_speed == approx(1.2 * long_term_mean(SPEEDS), rel=0.02)


def test_only_the_latest_twenty_years_stand_for_the_long_term():
    hours = np.arange(30 * 8766)
    assert HourlyReference(hours, hours * 1.0, hours).latest().hours[0] == 10 * 8766


EVEN = SPEEDS * (SPEEDS.mean() / pd.Series(SPEEDS).groupby(TIMES.year).transform("mean")).to_numpy()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reference", "code", "words"),
    [
        ({"speeds": SPEEDS[::-1]}, "uncorrelated", "correlation of only"),
        ({"speeds": EVEN * np.where(TIMES.year < 2018, 1, 1.07)}, "step", "7% in 2018"),
        ({"speeds": SPEEDS * np.where(TIMES.year < 2021, 1, 0.6)}, "step", "in 2021-01"),
        ({"rows": YEAR}, "short", "1.0 years"),
        ({"rows": TIMES.month > 3}, "short", "every season"),
        ({"rows": TIMES.year < 2019}, "little-overlap", "(0 days)"),
        ({"rows": TIMES.year > 2020}, "little-overlap", "(0 days)"),
        ({"speeds": SPEEDS + 500}, "unusable", "no valid speeds"),
    ],
)
def test_an_unfit_reference_is_refused_with_the_reason(reference, code, words):
    result = corrected(reference=record(**reference), turbine=[])
    (warning,) = (note for note in result.findings if note.code == f"reference-{code}")
    assert warning.level == "warning" and words in result.long_term.reason
    assert not result.long_term.applied
    assert result.verdict == corrected(reference=[], turbine=[]).verdict


def test_a_site_without_a_verdict_or_dates_is_not_corrected(read_text):
    table = read_text("speed from (m/s),speed to (m/s),hours\n3,5,3000\n5,7,3000\n7,9,3000\n")
    for site in (table, record(rows=SUMMER & (TIMES.day < 8))):
        assert "reference-site-unfit" in codes(reporter.analyse(site, reference=record()))
    assert "reference-unusable" in codes(corrected(reference=table))


def test_the_better_correlated_reference_is_used_and_a_disagreement_is_told(summer):
    flat = record(SPEEDS / SEASONS * np.where(TIMES.day % 2, 1.05, 0.95), name="Flat")
    result = corrected(reference=[flat, record(name="Airport")])
    assert result.verdict == summer.verdict and result.long_term.reference == "Airport"
    assert "references-disagree" in codes(result)
    assert "references-disagree" not in codes(corrected(reference=[record(), record(2 * SPEEDS)]))


def test_the_sites_exclusions_leave_the_reference_whole(summer):
    assert corrected(exclude="2014-01-01..2019-12-31").verdict == summer.verdict


def test_the_report_says_whether_it_is_corrected(summer, tmp_path):
    def page(result):
        options = {"formats": "html", "sections": "summary,long-term,method"}
        return text_of(reporter.render(result, tmp_path, **options)["html"].read_text())

    with_it, without = page(summer), page(corrected(reference=[]))
    assert "a reference record of 8 years" in with_it and "not corrected" not in with_it
    assert f"Corrected {summer.verdict.mean_speed:.1f} " in with_it and "calmer there" in with_it
    assert "would narrow them" in without and "Correction to the long term" not in without


@given(st.floats(0.7, 1.3), st.integers(0, 99))
def test_reweighting_meets_its_means_or_gives_up(factor, seed):
    speeds, even = 6 * np.random.default_rng(seed).weibull(2, 2000), np.full(2000, 1 / 2000)
    powers = np.vstack([speeds, speeds**3])
    weights = reweighted(even, powers, np.array([factor, factor**3]))
    assert weights.min() >= 0 and weights.sum() == approx(1)
    assert powers @ weights == approx(((factor * speeds) ** np.array([[1], [3]])).mean(axis=1))
    assert reweighted(even, powers, np.array([9.0, 9**3])) is None
