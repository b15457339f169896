import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import reporter
from reporter.analysis.climate.calendar import split_record
from reporter.analysis.resource.uncertainty import POWER, MeanErrors, dated_long_term
from reporter.analysis.resource.verdict import ClassLimits, SiteMeans, site_verdict
from reporter.model.record import Site
from reporter.options import THRESHOLDS
from tests.helpers import persistent, record_of, sheltered_speeds

WEIBULL = stats.weibull_min(2, scale=6)


def width(verdict):
    return np.log(verdict.interval_90[1] / verdict.interval_90[0])


def steps(result):
    return {step.code: step.message for step in result.verdict.next_steps}


def analysed(hours=8760, start="2021-01-01", scale=1, correlation=0.93, **options):
    speeds = (scale * persistent(WEIBULL, hours, 1, correlation)).round(1)
    return reporter.analyse(record_of(speeds, start), **options)


def test_ohare_is_borderline(ohare):
    verdict = ohare.verdict
    assert verdict.borderline and verdict.interval_90[0] < 100 < verdict.interval_90[1]
    assert min(verdict.probabilities["off-grid-only"], verdict.probabilities["marginal"]) >= 0.15
    assert list(steps(ohare)) == ["measure-higher", "measure-longer"]


def test_a_sheltered_site_is_surely_off_grid():
    result = reporter.analyse(record_of(sheltered_speeds()))
    assert result.verdict.probabilities["off-grid-only"] > 0.99 and not result.verdict.borderline
    assert result.verdict.nearly_idle and "check-shelter" in steps(result)


@given(st.floats(0.1, 3000), st.floats(0.01, 1), st.floats(2, 200))
def test_probabilities_are_the_lognormals(power, error, height):
    verdict = site_verdict(
        SiteMeans(power, 5), ClassLimits(height, THRESHOLDS), 1, MeanErrors(0.1, error)
    )
    peer = stats.lognorm(error, scale=power)
    assert verdict.interval_90 == pytest.approx(peer.interval(0.9))
    limits = [*(band.low for band in verdict.bands), np.inf]
    expected = np.diff(peer.cdf(limits)).tolist()
    assert list(verdict.probabilities.values()) == pytest.approx(expected, abs=1e-9)


def test_the_weather_term_is_the_spread_of_simulated_years():
    seconds, hours = 1_609_459_200 + 3600 * np.arange(8760), np.full(8760, 3600.0)
    calendar = split_record(seconds, 3600, Site("", 10, "UTC"))
    long_term = dated_long_term(seconds, np.ones(8760), hours, calendar)
    years = [persistent(WEIBULL, 8760, seed) ** 3 for seed in range(1000)]
    true_spread = np.std([np.log(long_term.mean(year)) for year in years])
    weather = [
        np.sqrt(long_term.sampling_error(year, POWER) ** 2 - 0.12**2) for year in years[:100]
    ]
    assert np.mean(weather) == pytest.approx(true_spread, rel=0.15)


@pytest.mark.slow
def test_persistence_widens_and_more_years_narrow_the_interval():
    one_year = width(analysed().verdict)
    assert width(analysed(correlation=0).verdict) < one_year < width(analysed(24 * 90).verdict)
    assert width(analysed(4 * 8766).verdict) == pytest.approx(0.56 * one_year, rel=0.2)
    assert width(analysed(start="2021-07-01").verdict) == pytest.approx(one_year, rel=0.1)


def test_years_that_differ_widely_widen_the_interval():
    levels = np.repeat([1, 1.25, 0.8, 1.2], 8760)
    speeds, hours = levels * persistent(WEIBULL, len(levels), 2), np.full(len(levels), 3600.0)
    seconds = record_of(speeds).seconds
    calendar = split_record(seconds, 3600, Site("", 10, "UTC"))
    error = dated_long_term(seconds, speeds, hours, calendar).sampling_error(speeds**3, POWER)
    years = (speeds**3).reshape(4, -1).mean(axis=1)
    assert error == pytest.approx(stats.sem(years) / years.mean(), rel=0.05)


@pytest.mark.slow
def test_a_trend_widens_the_interval_until_it_holds_the_latest_level():
    speeds = persistent(WEIBULL, 8 * 8766, 2)
    steady, falling = (
        reporter.analyse(record_of(speeds * np.linspace(1, last, len(speeds))), turbine=[]).verdict
        for last in (1, 0.85)
    )
    low, high = falling.mean_speed_interval_90
    assert low < 0.87 * steady.mean_speed < high and width(falling) > 1.5 * width(steady)


def test_results_repeat():
    assert analysed(2000).to_dict() == analysed(2000).to_dict()


def test_the_next_step_names_the_missing_months():
    assert "November, December" in steps(analysed(24 * 304))["measure-months"]
    assert "July to April" in steps(analysed(24 * 61, "2021-05-01"))["measure-months"]
    assert list(steps(analysed(24 * 20))) == ["keep-measuring"]


def test_the_next_step_names_a_break():
    times = pd.date_range("2018-01-01", "2021-12-31", freq="h")
    speeds = persistent(WEIBULL, len(times), 3, 0.7) * np.where(times.year < 2020, 1, 0.7)
    assert "2020-01" in steps(reporter.analyse(record_of(speeds, times=times)))["resolve-break"]


def test_thresholds_can_be_set_and_leave_the_classes_alone():
    usual, strict = analysed(), analysed(thresholds={"marginal": 250, "grid-suitable": 280})
    assert (usual.verdict.label, strict.verdict.label) == ("grid-suitable", "off-grid-only")
    assert usual.verdict.wind_class == strict.verdict.wind_class
    assert {level.label for level in strict.heights} == {"off-grid-only"}
    with pytest.raises(reporter.InputError, match="must rise"):
        analysed(thresholds="marginal=200")


def test_a_wholly_calm_record_has_no_spread():
    result = reporter.analyse(record_of([0.0] * 24 * 40))
    assert result.verdict.interval_90 == (0, 0)
    assert result.verdict.probabilities["off-grid-only"] == 1
    assert [(each.p90_kwh, each.idle_share) for each in result.energy.turbines] == [
        (0, pytest.approx(1))
    ] * 3
