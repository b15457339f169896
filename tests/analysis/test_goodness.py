"""Measures and tests against SciPy and their definitions."""

import numpy as np
import pytest
from scipy import stats

import reporter
from reporter.analysis.fitting import significance
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.ks_bootstrap import adjusted_test, resample
from reporter.analysis.fitting.rounding import detect_rounding
from tests.helpers import KNOT, observed_of, persistent, record_of, weibull_speeds


def weibull_fit(speeds):
    result = reporter.analyse(record_of(speeds, step="min"))
    fit = next(fit for fit in result.fits if fit.distribution == "weibull")
    return fit, stats.weibull_min(fit.parameters["k"], scale=fit.parameters["c"])


@pytest.mark.parametrize(("decimals", "count"), [(1, 2000), (9, 300), (9, 60_000)])
def test_measures_on_the_values(decimals, count):
    speeds = np.random.default_rng(4).gamma(5, 1.2, count).round(decimals)
    fit, model = weibull_fit(speeds)
    total = model.logpdf(speeds).sum()
    assert fit.log_likelihood == pytest.approx(total, abs=1e-4 * count)
    assert (fit.aic, fit.bic) == pytest.approx(
        (4 - 2 * total, 2 * np.log(count) - 2 * total), rel=1e-4
    )
    assert fit.ks == pytest.approx(stats.kstest(speeds, model.cdf).statistic, rel=0.005)
    f, odd = model.cdf(np.sort(speeds)), 2 * np.arange(count) + 1
    assert fit.ad == pytest.approx(-count - np.mean(odd * np.log(f * (1 - f[::-1]))), rel=0.01)
    assert fit.power_density_error == pytest.approx(model.moment(3) / np.mean(speeds**3) - 1)


def test_measures_on_the_bins():
    speeds = np.random.default_rng(4).gamma(5, 1.2, 3000).round(2)
    speeds = speeds[speeds % 1 > 0]  # none on an edge, where it would be shared between two bins
    fit, model = weibull_fit(speeds)
    edges = np.arange(np.ceil(speeds.max()) + 1)
    counts, fitted = np.histogram(speeds, edges)[0], np.diff(model.cdf(edges))
    shares, bins = counts / len(speeds), len(counts)
    error = np.sum((shares - fitted) ** 2)
    assert fit.r2 == pytest.approx(1 - error / (bins * shares.var()))
    assert (fit.rmse, fit.paper_chi2) == pytest.approx((np.sqrt(error / bins), error / (bins - 2)))
    assert fit.correlation == pytest.approx(np.corrcoef(shares, fitted)[0, 1])

    kept = np.flatnonzero(len(speeds) * model.sf(edges) >= 5)[-1]
    pooled = np.append(counts[:kept], counts[kept:].sum())
    expected = len(speeds) * np.append(fitted[:kept], model.sf(edges[kept]))
    assert expected.min() >= 5
    theirs = stats.chisquare(pooled, expected, ddof=2)
    assert (fit.chi2, fit.chi2_p) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert fit.chi2_critical == pytest.approx(stats.chi2.isf(0.05, len(pooled) - 3))


@pytest.mark.parametrize("count", [10, 50, 744, 26_000])
def test_ks_p_is_close_to_the_exact_distribution(count):
    for p in (0.8, 0.3, 0.05, 0.01):
        assert significance.ks_p(stats.kstwo.isf(p, count), count) == pytest.approx(
            p, abs=0.04 / count + 1e-4
        )
    assert significance.ks_critical(count) == pytest.approx(stats.kstwo.isf(0.05, count), rel=0.005)


def test_ad_p_matches_the_published_percentiles():
    # Marsaglia and Marsaglia 2004, section 3: three percentiles, and the values at 9 and 10.
    statistics = np.array([1.933, 2.492, 3.878, 9, 10])
    assert significance.ad_p(statistics) == pytest.approx(
        [0.1, 0.05, 0.01, 3.9534e-5, 1.3815e-5], rel=0.005
    )


@pytest.mark.parametrize(
    ("step", "name"),
    [(KNOT, "whole knots"), (0.44704, "whole mph"), (1 / 3.6, "whole km/h"), (0.1, "0.1 m/s")],
)
def test_rounded_speeds_are_binned_without_a_comb(step, name):
    model = stats.weibull_min(2, scale=7)
    speeds = (np.round(model.ppf(np.linspace(0, 1, 50_002)[1:-1]) / step) * step).round(1)
    assert str(detect_rounding(speeds[speeds > 0]).name) == name
    histogram = observed_of(speeds).histogram
    assert histogram.shares[0] == pytest.approx(np.diff(model.cdf(histogram.edges)), abs=0.002)


def test_unrounded_speeds_have_no_step():
    assert detect_rounding(np.random.default_rng(0).weibull(2, 500)).name is None
    assert detect_rounding(weibull_speeds(500) / 100 + 0.001).name is None


def rejected_share(distribution, step, years):
    rejected = 0
    for seed in range(years):
        speeds = np.round(persistent(distribution, 8760, seed) / step) * step
        hours, speeds = np.flatnonzero(speeds), speeds[speeds > 0]
        weibull = FAMILIES["weibull"]
        fitted = Fitted(weibull, weibull.fit(observed_of(speeds).sample))
        resamples = resample(hours * 3600, speeds, np.ones(len(speeds)), detect_rounding(speeds))
        distance, critical, p = adjusted_test(fitted, resamples)
        assert (p <= 0.05) == (distance > critical)
        rejected += p <= 0.05
    return rejected / years


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.1, KNOT])
def test_the_adjusted_test_keeps_its_level_on_persistent_weibull_years(step):
    assert 0.02 <= rejected_share(stats.weibull_min(2, scale=7), step, 200) <= 0.09


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.1, KNOT])
def test_the_adjusted_test_rejects_lognormal_years(step):
    assert rejected_share(stats.lognorm(0.5, scale=5), step, 200) >= 0.9


def test_the_adjusted_test_runs_for_the_record_and_each_year(ohare):
    for fits in (ohare.fits, *(year.fits for year in ohare.yearly)):
        assert all(0 < fit.ks_p_adjusted <= 1 for fit in fits) and len(fits) == 18
    assert ohare.monthly[0].fits[0].ks_p_adjusted is None
