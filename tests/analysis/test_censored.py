"""Fits with censored calms, against SciPy's CensoredData and a plain optimiser."""

import warnings
from dataclasses import replace
from math import gamma

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reporter
from reporter.analysis.fitting.censored import fit_family, mean_log_likelihood
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.ks_bootstrap import adjusted_test, resample
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.fitting.sample import Calms
from tests.analysis.test_families import AS_SCIPY
from tests.helpers import KNOT, PUBLISHED, codes, observed_of, persistent, record_of

LIMIT = 2.5 * KNOT
SCIPY_FITS = {
    "weibull": stats.weibull_min,
    "rayleigh": stats.rayleigh,
    "inverse-weibull": stats.invweibull,
    "gamma": stats.gamma,
    "exponential": stats.expon,
    "generalized-gamma": stats.gengamma,
    "lognormal": stats.lognorm,
    "log-logistic": stats.fisk,
    "pearson-5": stats.invgamma,
    "pearson-6": stats.betaprime,
    "inverse-gaussian": stats.invgauss,
}

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def at_an_airport(distribution, hours=8760, seed=0, correlation=0.93):
    """Whole knots, with 2 knots or less reported as calm."""
    knots = np.round(persistent(distribution, hours, seed, correlation) / KNOT)
    return np.where(knots > 2, knots * KNOT, 0)


def censored_fit(name, speeds):
    empirical = replace(observed_of(speeds), calm_limit=LIMIT)
    return fit_family(FAMILIES[name], empirical.sample, empirical.censored_calms), empirical


def likelihood(model, speeds):
    return np.where(speeds > 0, model.logpdf(speeds + (speeds == 0)), model.logcdf(LIMIT)).mean()


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1.7, 5])
@pytest.mark.parametrize("name", SCIPY_FITS)
def test_no_fit_falls_short_of_scipys(name, scale):
    speeds = at_an_airport(stats.weibull_min(1.6, scale=scale), 600, correlation=0)
    data = stats.CensoredData(speeds[speeds > 0], left=np.full(np.sum(speeds == 0), LIMIT))
    with warnings.catch_warnings(action="ignore"):
        theirs = SCIPY_FITS[name](*SCIPY_FITS[name].fit(data, floc=0))
    ours = AS_SCIPY[name](*(each[0] for each in censored_fit(name, speeds)[0].values))
    assert likelihood(ours, speeds) >= likelihood(theirs, speeds) - 1e-5
    assert ours.cdf([LIMIT, 3, 6]) == approx(theirs.cdf([LIMIT, 3, 6]), abs=1e-3)


@pytest.mark.parametrize(
    ("name", "free"),
    [
        ("erlang", [1]),
        ("beta", [0, 1]),
        ("truncated-normal", [0, 1]),
        ("sqrt-normal", [0, 1]),
        ("weibull-mixture", [0, 1, 2, 3, 4]),
        ("max-entropy", [1, 2, 3]),
    ],
)
def test_a_plain_optimiser_cannot_improve_the_other_fits(name, free):
    light, strong = (at_an_airport(stats.weibull_min(2.5, scale=c), 2000, c, 0) for c in (2, 6))
    fitted, empirical = censored_fit(name, np.append(light, strong))

    def loss(factors):
        values = np.array(fitted.values)
        values[free, 0] *= factors
        moved = replace(fitted, values=tuple(values))
        return -mean_log_likelihood(moved, empirical.sample, empirical.calm_share)[0]

    start = np.ones(len(free))
    assert loss(start) - optimize.minimize(loss, start, method="Nelder-Mead").fun < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(("k", "c"), [(2, 3), (1.5, 1.6)])
def test_the_fit_is_unbiased_and_the_adjusted_test_keeps_its_level(k, c):
    pairs, rejected = [], 0
    for seed in range(200):
        speeds = at_an_airport(stats.weibull_min(k, scale=c), seed=seed)
        seconds, rounding = 3600 * np.arange(8760), Rounding(None, KNOT)
        resamples = resample(seconds, speeds, np.ones(8760), rounding, LIMIT)
        calms = Calms(LIMIT, resamples.calms.shares[:1])
        fitted = fit_family(FAMILIES["weibull"], resamples.sample.take([0]), calms)
        pairs.append(np.ravel(fitted.values))
        rejected += adjusted_test(fitted, resamples)[2] <= 0.05
    assert np.mean(pairs, axis=0) == approx([k, c], rel=0.02)
    assert 0.02 <= rejected / len(pairs) <= 0.09


@pytest.fixture(scope="module")
def airport():
    speeds = at_an_airport(stats.weibull_min(2, scale=3), 24 * 70)
    record = record_of(speeds, direction=np.resize(np.arange(0, 360, 10), len(speeds)))
    return speeds, reporter.analyse(record), reporter.analyse(record, calms="share")


def test_a_gap_adds_a_ninth_method_that_fills_the_grids(airport):
    speeds, found, shared = airport
    data = stats.CensoredData(speeds[speeds > 0], left=np.full(np.sum(speeds == 0), LIMIT))
    k, _, c = stats.weibull_min.fit(data, floc=0)
    assert (found.settings.calms, found.settings.calm_limit) == ("censored", approx(LIMIT))
    assert (found.weibull.k, found.weibull.c) == approx((k, c), rel=1e-4)
    assert found.weibull.mean_speed == approx(c * gamma(1 + 1 / k), rel=1e-4)
    assert {month.weibull.method for month in found.monthly} == {"censored-mle"}
    assert found.weibull_methods == (*shared.weibull_methods, found.weibull)
    assert found.roses == shared.roses

    fit = next(fit for fit in found.fits if fit.distribution == "weibull")
    model = stats.weibull_min(k, scale=c)
    assert fit.log_likelihood == approx(len(speeds) * likelihood(model, speeds))
    assert fit.power_density == approx(1.225 / 2 * model.moment(3), rel=1e-3)
    below = model.cdf([LIMIT, LIMIT, 2, 3])
    assert [row.weibull for row in found.frequency[:4]] == approx(
        np.diff(below, prepend=0), abs=1e-4
    )


def test_a_share_of_calms_is_scipys_fit_to_the_other_speeds(airport):
    speeds, _, shared = airport
    k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    assert (shared.weibull.k, shared.weibull.c) == approx((k, c), rel=1e-4)
    assert (shared.settings.calm_limit, shared.settings.persistence) == (None, 1)


def test_the_pair_for_other_software_keeps_the_mean_and_the_power(airport, ohare):
    for result in (airport[2], ohare):
        advice = result.recommendation
        model = stats.weibull_min(advice.weibull_k, scale=advice.weibull_c)
        assert model.mean() == approx(result.summary.mean_speed)
        power = result.summary.air_density / 2 * model.moment(3)
        assert power == approx(result.summary.power_density, rel=0.02)


def test_page_one_shows_no_pair_that_implies_another_mean(airport, tmp_path):
    """With 17% of the time read as zero, the true pair is the one to pass on."""
    _, found, shared = airport
    assert found.recommendation.weibull_k == found.weibull.k
    for result, is_shown in ((found, False), (shared, True)):
        page = reporter.render(result, tmp_path, formats="html", sections="summary")["html"]
        assert ("Weibull k and c" in page.read_text()) == is_shown


def test_the_thin_tail_of_a_windy_site_is_no_gap():
    speeds = np.append(persistent(stats.weibull_min(3, scale=9), 2000, 1, 0), np.zeros(60))
    result = reporter.analyse(record_of(np.random.default_rng(0).permutation(speeds), step="min"))
    assert result.settings.calms == "share" and "calm-gap" not in codes(result)


def test_without_a_gap_calms_are_censored_only_on_request():
    record = record_of(persistent(stats.weibull_min(2, scale=3), 500, 1).round(1))
    usual = reporter.analyse(record)
    assert (usual.settings.calms, usual.recommendation.weibull_method) == ("share", "mle")
    asked = reporter.analyse(record, calms="censored", calm_threshold=1)
    assert asked.settings.calm_limit == approx(0.95)
    assert (asked.weibull.k, asked.weibull.c) == approx(
        (usual.weibull.k, usual.weibull.c), rel=0.05
    )
    table = reporter.analyse(reporter.read(PUBLISHED / "sinop-frequency.csv"), calms="censored")
    assert "table-not-censored" in codes(table) and table.weibull.method == "binned-mle"
    with pytest.raises(reporter.InputError, match="needs censored calms"):
        reporter.analyse(record, calms="share", weibull_method="censored-mle")
