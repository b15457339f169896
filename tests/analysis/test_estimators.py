"""Each method against its defining equation, solved here with SciPy."""

import numpy as np
import pytest
from scipy import special, stats

import reporter
from reporter.analysis.fitting.estimators import WEIBULL_METHODS
from tests.helpers import record_of

SPEEDS = 7 * np.random.default_rng(2).weibull(2.1, 20_000)
MEAN, DEVIATION, CUBE = SPEEDS.mean(), SPEEDS.std(ddof=1), np.mean(SPEEDS**3)
EDGES = np.arange(1, np.floor(SPEEDS.max()) + 1)
HEIGHTS = np.log(-np.log(np.mean(SPEEDS[:, None] > EDGES, axis=0)))


@pytest.fixture(scope="module")
def result():
    return reporter.analyse(record_of(SPEEDS, step="min"))


@pytest.fixture(scope="module")
def found(result):
    return {estimate.method: (estimate.k, estimate.c) for estimate in result.weibull_methods}


@pytest.mark.parametrize("method", WEIBULL_METHODS)
def test_every_method_recovers_the_parameters(found, method):
    assert found[method] == pytest.approx((2.1, 7), rel=0.025)


def test_likelihood(found):
    k, _, c = stats.weibull_min.fit(SPEEDS, floc=0)
    assert found["mle"] == pytest.approx((k, c), rel=1e-4)


def test_binned_likelihood(found):
    binned = stats.CensoredData.interval_censored(np.floor(SPEEDS), np.floor(SPEEDS) + 1)
    k, _, c = stats.weibull_min.fit(binned, floc=0)
    assert found["binned-mle"] == pytest.approx((k, c), rel=1e-3)


def test_least_squares(found):
    k, intercept = np.polyfit(np.log(EDGES), HEIGHTS, 1)
    assert found["least-squares"] == pytest.approx((k, np.exp(-intercept / k)), rel=2e-3)


def test_moments_keep_the_mean_and_deviation(found):
    k, c = found["moments"]
    model = stats.weibull_min(k, scale=c)
    assert (model.mean(), model.std()) == pytest.approx((MEAN, DEVIATION), rel=1e-4)


def test_closed_forms(found):
    justus, pattern = (DEVIATION / MEAN) ** -1.086, 1 + 3.69 / (CUBE / MEAN**3) ** 2
    assert [*found["justus"], *found["lysen"], *found["energy-pattern"]] == pytest.approx(
        [
            *(justus, MEAN / special.gamma(1 + 1 / justus)),
            *(justus, MEAN * (0.568 + 0.433 / justus) ** (-1 / justus)),
            *(pattern, MEAN / special.gamma(1 + 1 / pattern)),
        ],
        rel=1e-4,
    )


def test_wasp_keeps_the_energy_and_the_share_above_the_mean(found):
    k, c = found["wasp"]
    model = stats.weibull_min(k, scale=c)
    assert (model.moment(3), model.sf(MEAN)) == pytest.approx(
        (CUBE, np.mean(SPEEDS > MEAN)), rel=1e-3
    )


def test_rayleighs_three_methods(result):
    assert {each.method: each.c for each in result.rayleigh_methods} == pytest.approx(
        {
            "mle": 2**0.5 * stats.rayleigh.fit(SPEEDS, floc=0)[1],
            "mean": 2 * MEAN / np.sqrt(np.pi),
            "least-squares": np.exp(np.mean(np.log(EDGES) - HEIGHTS / 2)),
        },
        rel=1e-3,
    )


def test_the_chosen_method_fills_the_grids():
    result = reporter.analyse(record_of(SPEEDS[:1416]), weibull_method="justus")
    january = SPEEDS[:744]
    expected = (january.std(ddof=1) / january.mean()) ** -1.086
    assert result.monthly[0].weibull_k == pytest.approx(expected, rel=1e-4)
