"""How well a fitted distribution matches the speeds above calm, for every period at once."""

import numpy as np

from reporter.analysis.fitting import significance
from reporter.analysis.fitting.censored import mean_log_likelihood
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.rounding import Histogram
from reporter.analysis.fitting.sample import Sample
from reporter.model.record import Floats

Measures = dict[str, Floats]

_LEAST_EXPECTED = 5
# A bounded fit puts its highest value at F = 1, where A² has no finite value.
_NEAREST_TO_BOUND = 1e-15


def all_measures(fitted: Fitted, empirical: EmpiricalDistribution) -> Measures:
    """Compute every measure and test of a fit for each period, keyed by the fields of Fit."""
    sample, parameters = empirical.sample, len(fitted.family.parameters)
    at_edges = fitted.cdf_above_calm(empirical.histogram.edges)
    if fitted.calm_limit:
        count = sample.count / (1 - empirical.calm_share)
        log_likelihood = count * mean_log_likelihood(fitted, sample, empirical.calm_share)
    else:
        count = sample.count
        log_likelihood = count * sample.mean(fitted.log_pdf(sample.speeds))
    error = empirical.power_error(fitted)
    measures = {
        "log_likelihood": log_likelihood,
        "aic": 2 * parameters - 2 * log_likelihood,
        "bic": parameters * np.log(count) - 2 * log_likelihood,
        "mean_speed": fitted.time_share(empirical.calm_share) * fitted.moment(1),
        "power_density": empirical.power_density * (1 + error),
        "power_density_error": error,
        **binned_measures(at_edges, empirical.histogram, parameters),
    }
    ks, ad = _distances(fitted, sample)
    measures["ks"] = ks
    if empirical.is_counted:
        chi2, bins = pearson_chi2(at_edges, empirical.histogram, sample.count)
        freedom = np.where(bins - 1 > parameters, bins - 1 - parameters, np.nan)
        measures |= {
            "chi2": np.where(bins > 1, chi2, np.nan),
            "chi2_df": freedom,
            "chi2_critical": significance.chi2_critical(freedom),
            "chi2_p": significance.chi2_p(chi2, freedom),
            "ks_critical": significance.ks_critical(sample.count),
            "ks_p": significance.ks_p(ks, sample.count),
        }
    if empirical.is_counted and not empirical.is_ranged:
        critical = np.full(len(ad), significance.AD_CRITICAL)
        measures |= {"ad": ad, "ad_critical": critical, "ad_p": significance.ad_p(ad)}
    return measures


def binned_measures(at_edges: Floats, histogram: Histogram, parameters: int) -> Measures:
    """Compare the fitted shares of the bins with the measured ones.

    R² = 1 − SSE/SST, RMSE = √(SSE/N), the papers' χ² = SSE/(N − n), and the correlation, over the N
    bins up to each period's last filled one.
    """
    bins = histogram.used
    is_used = np.arange(histogram.shares.shape[1]) < bins[:, None]
    measured, fitted = histogram.shares * is_used, np.diff(at_edges, axis=1) * is_used
    squared_error = ((measured - fitted) ** 2).sum(axis=1)
    measured, fitted = ((x - (x.sum(axis=1) / bins)[:, None]) * is_used for x in (measured, fitted))
    spread, fitted_spread = (
        np.where(total > 1e-20, total, np.nan)
        for total in (np.vecdot(measured, measured), np.vecdot(fitted, fitted))
    )
    return {
        "r2": 1 - squared_error / spread,
        "rmse": np.sqrt(squared_error / bins),
        "paper_chi2": np.where(bins > parameters, squared_error / (bins - parameters), np.nan),
        "correlation": np.vecdot(measured, fitted) / np.sqrt(spread * fitted_spread),
    }


def pearson_chi2(at_edges: Floats, histogram: Histogram, count: Floats) -> tuple[Floats, Floats]:
    """Give Σ(O − E)²/E and the number of bins, once those expecting under 5 join the next."""
    expected_below = at_edges[:, 1:] * count[:, None]
    observed_below = histogram.shares.cumsum(axis=1) * count[:, None]
    statistic, bins, expected_done, observed_done = np.zeros((4, len(count)))
    for expected, empirical in zip(expected_below.T[:-1], observed_below.T[:-1], strict=True):
        held = expected - expected_done
        closes = np.minimum(held, count - expected) >= _LEAST_EXPECTED
        statistic += np.where(closes, (empirical - observed_done - held) ** 2 / held, 0)
        bins += closes
        expected_done = np.where(closes, expected, expected_done)
        observed_done = np.where(closes, empirical, observed_done)
    return statistic + (expected_done - observed_done) ** 2 / (count - expected_done), bins + 1


def _distances(fitted: Fitted, sample: Sample) -> tuple[Floats, Floats]:
    """Kolmogorov-Smirnov's D, and A² = −N − Σ(2i − 1)/N·[ln F(vᵢ) + ln(1 − F(v₍N+1−i₎))]."""
    after = sample.weights.cumsum(axis=1)
    before = after - sample.weights
    low = high = middle = fitted.cdf_above_calm(sample.speeds)
    if not np.array_equal(sample.lowest, sample.highest):
        low, high = fitted.cdf_above_calm(sample.lowest), fitted.cdf_above_calm(sample.highest)
    ks = np.where(sample.weights > 0, np.maximum(after - high, low - before), 0).max(axis=1)

    f = np.clip(middle, _NEAREST_TO_BOUND, 1 - _NEAREST_TO_BOUND)
    terms = (after + before) * np.log(f) + (2 - after - before) * np.log1p(-f)
    # Different speeds that share a cell are not the tie that the sum takes them for.
    false_ties = sample.weights * np.minimum((high - low) / (f * (1 - f)), 1) / 12
    return ks, np.maximum(-sample.count * (1 + sample.mean(terms + false_ties)), 0)
