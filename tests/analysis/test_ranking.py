import numpy as np
import pytest

import reporter
from tests.helpers import record_of, sheltered_speeds


def test_two_weibulls_are_told_apart():
    rng = np.random.default_rng(0)
    speeds = (rng.choice([3, 11], 20_000) * rng.weibull(3, 20_000)).round(1)
    best = reporter.analyse(record_of(speeds, step="min")).fits[0]
    assert (best.distribution, best.rank) == ("weibull-mixture", 1)
    assert list(best.parameters.values()) == pytest.approx([0.5, 3, 3, 3, 11], rel=0.04)


def test_the_best_shape_does_not_win_if_it_misses_the_power():
    result = reporter.analyse(record_of(sheltered_speeds()))
    shape = min(result.fits, key=lambda fit: fit.aic)
    assert result.recommendation.best_shape == shape.distribution
    assert shape.status != "ok" and shape.rank > 1
    assert abs(result.fits[0].power_density / result.summary.power_density - 1) <= 0.05


def test_fits_that_keep_the_power_come_first_in_order_of_aic(ohare):
    keys = [(abs(fit.power_density_error or 9) > 0.05, fit.aic) for fit in ohare.fits]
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
