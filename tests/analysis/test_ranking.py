import numpy as np
import pytest
from scipy import stats

import reporter
from reporter.analysis.fitting.persistence import persistence
from reporter.analysis.fitting.sample import Grouping
from tests.helpers import persistent, record_of, sheltered_speeds


def test_two_weibulls_are_told_apart():
    rng = np.random.default_rng(0)
    speeds = (rng.choice([3, 11], 20_000) * rng.weibull(3, 20_000)).round(1)
    best = reporter.analyse(record_of(speeds, step="min")).fits[0]
    assert (best.distribution, best.rank) == ("weibull-mixture", 1)
    assert list(best.parameters.values()) == pytest.approx([0.5, 3, 3, 3, 11], rel=0.04)


def test_the_best_shape_does_not_win_if_it_misses_the_power():
    result = reporter.analyse(record_of(sheltered_speeds()), calms="share")
    shape = min(result.fits, key=lambda fit: fit.aic)
    assert result.recommendation.best_shape == shape.distribution
    assert shape.status != "ok" and shape.rank > 1
    assert abs(result.fits[0].power_density / result.summary.power_density - 1) <= 0.05


def test_fits_that_keep_the_power_come_first_in_order_of_qaic(ohare):
    factor = ohare.settings.persistence
    keys = [
        (
            abs(fit.power_density_error or 9) > 0.05,
            len(fit.parameters) - fit.log_likelihood / factor,
        )
        for fit in ohare.fits
    ]
    assert keys == sorted(keys)
    assert [fit.rank for fit in ohare.fits] == list(range(1, 19))


@pytest.mark.parametrize("rule", ["aic", "bic", "rmse", "ks"])
def test_another_rule_can_be_chosen(rule):
    fits = reporter.analyse(record_of(sheltered_speeds()[:700]), rank_by=rule).fits
    scores = [getattr(fit, rule) for fit in fits if fit.rank]
    assert scores == sorted(scores)


def test_an_undefined_power_density_is_none(ohare):
    fit = next(fit for fit in ohare.fits if fit.distribution == "inverse-weibull")
    assert fit.parameters["k"] < 3
    assert (fit.power_density, fit.status) == (None, "power-undefined")


def test_every_kind_of_period_gets_every_family(ohare):
    for periods in (ohare.yearly, ohare.seasonal, ohare.monthly, ohare.seasonal_by_year):
        assert all(len(p.fits) == 18 and p.best_fit == p.fits[0].distribution for p in periods)


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_persistence_is_that_of_an_autoregression(correlation):
    """For AR(1) it is (1 + r)/(1 − r). A month's own mean takes up a sixth of the variance."""
    speeds = persistent(stats.norm(10), 20 * 8766, 0, correlation)
    seconds = 3600 * np.arange(len(speeds))
    months = Grouping(np.arange(len(speeds)) // 720, 244)
    expected = max(5 / 6 * (1 + correlation) / (1 - correlation), 1)
    assert persistence(seconds, speeds, months) == pytest.approx(expected, rel=0.12)


def test_a_complex_family_does_not_win_on_persistent_weibull_winds():
    for seed in range(3):
        speeds = persistent(stats.weibull_min(2.4, scale=7), 24 * 59, seed).round(1)
        result = reporter.analyse(record_of(speeds))
        assert len(result.fits[0].parameters) <= 2
