"""Families built on the normal distribution."""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Sample
from reporter.analysis.fitting.solvers import bisect
from reporter.model.record import Floats

LOWEST_RATIO, LOWEST_ROOT_RATIO = -80, -8  # of μ/σ, for v and for √v
_LOG_ROOT_TAU = np.log(2 * np.pi) / 2


def _fit_truncated(sample: Sample, values: Floats, lowest_ratio: float) -> Parameters:
    """The likeliest normal cut off at zero has the data's mean and variance.

    Data more skewed than the exponential drive μ/σ to −∞, so it stops at `lowest_ratio`.
    """
    mean = sample.mean(values)
    variation = sample.deviation(values) / mean

    def excess(ratio: Floats) -> Floats:
        unit_mean = ratio + mills(ratio)
        return variation**2 - (1 - mills(ratio) * unit_mean) / unit_mean**2

    ratio = bisect(excess, np.full(len(sample), lowest_ratio), 1 / variation + 1)
    square = sample.mean(values**2)
    sigma = 2 * square / (ratio * mean + np.sqrt((ratio * mean) ** 2 + 4 * square))
    return ratio * sigma, sigma


def mills(ratio: Floats) -> Floats:
    """Give φ(x)/Φ(x), without underflow."""
    return np.sqrt(2 / np.pi) / special.erfcx(-ratio / np.sqrt(2))


def _truncated_log_pdf(v: Floats, mu: Floats, sigma: Floats) -> Floats:
    log_kept = special.log_ndtr(mu / sigma)
    return -(((v - mu) / sigma) ** 2) / 2 - np.log(sigma) - _LOG_ROOT_TAU - log_kept


def _truncated_cdf(v: Floats, mu: Floats, sigma: Floats) -> Floats:
    return -np.expm1(special.log_ndtr((mu - v) / sigma) - special.log_ndtr(mu / sigma))


def _truncated_moment(order: int, mu: Floats, sigma: Floats) -> Floats:
    """m(n) = μ·m(n − 1) + (n − 1)·σ²·m(n − 2)."""
    before, moment = np.ones_like(mu), mu + sigma * mills(mu / sigma)
    for n in range(2, order + 1):
        before, moment = moment, mu * moment + (n - 1) * sigma**2 * before
    return moment


def _fit_inverse_gaussian(sample: Sample) -> Parameters:
    mean = sample.moment(1)
    return mean, 1 / (sample.mean(1 / sample.speeds) - 1 / mean)


def _inverse_gaussian_cdf(v: Floats, mean: Floats, shape: Floats) -> Floats:
    root = np.sqrt(shape / v)
    tail = np.exp(2 * shape / mean + special.log_ndtr(-root * (v / mean + 1)))
    return special.ndtr(root * (v / mean - 1)) + tail


def _inverse_gaussian_moment(order: int, mean: Floats, shape: Floats) -> Floats:
    ratio = mean / shape
    factors = {1: np.ones_like(ratio), 2: 1 + ratio, 3: 1 + 3 * ratio + 3 * ratio**2}
    return mean**order * factors[order]


LOGNORMAL = Family(
    "lognormal",
    "Lognormal",
    ("mu", "sigma"),
    fit=lambda sample: (sample.mean(sample.logs), sample.deviation(sample.logs)),
    log_pdf=lambda v, mu, sigma: (
        -(((np.log(v) - mu) / sigma) ** 2) / 2 - np.log(sigma * v) - _LOG_ROOT_TAU
    ),
    cdf=lambda v, mu, sigma: special.ndtr((np.log(v) - mu) / sigma),
    moment=lambda order, mu, sigma: np.exp(order * mu + (order * sigma) ** 2 / 2),
)

TRUNCATED_NORMAL = Family(
    "truncated-normal",
    "Truncated normal",
    ("mu", "sigma"),
    fit=lambda sample: _fit_truncated(sample, sample.speeds, LOWEST_RATIO),
    log_pdf=_truncated_log_pdf,
    cdf=_truncated_cdf,
    moment=_truncated_moment,
)

# √v is normal, cut off at zero so that the density integrates to 1.
SQRT_NORMAL = Family(
    "sqrt-normal",
    "Square-root normal",
    ("mu", "sigma"),
    fit=lambda sample: _fit_truncated(sample, np.sqrt(sample.speeds), LOWEST_ROOT_RATIO),
    log_pdf=lambda v, mu, sigma: _truncated_log_pdf(np.sqrt(v), mu, sigma) - np.log(4 * v) / 2,
    cdf=lambda v, mu, sigma: _truncated_cdf(np.sqrt(v), mu, sigma),
    moment=lambda order, mu, sigma: _truncated_moment(2 * order, mu, sigma),
)

INVERSE_GAUSSIAN = Family(
    "inverse-gaussian",
    "Inverse Gaussian",
    ("mean", "shape"),
    fit=_fit_inverse_gaussian,
    log_pdf=lambda v, mean, shape: (
        np.log(shape / v**3) / 2 - _LOG_ROOT_TAU - shape * (v - mean) ** 2 / (2 * mean**2 * v)
    ),
    cdf=_inverse_gaussian_cdf,
    moment=_inverse_gaussian_moment,
)
