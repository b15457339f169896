"""Weibull and its relatives: F(v) = 1 − exp(−(v/c)^k)."""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Sample
from reporter.model.record import Floats


def _likeliest(sample: Sample, logs: Floats) -> tuple[Floats, Floats]:
    """Solve Σv^k·ln v / Σv^k − 1/k = mean(ln v) for k; then c^k = mean(v^k)."""
    top = np.where(sample.weights > 0, logs, -np.inf).max(axis=1)
    below_top = np.minimum(logs - top[:, None], 0)
    mean, squares = sample.mean(below_top), below_top**2
    k = np.pi / np.sqrt(6) / sample.deviation(logs)
    for _ in range(60):
        powers = np.exp(k[:, None] * below_top)
        total = sample.mean(powers)
        first = sample.mean(powers * below_top) / total
        slope = sample.mean(powers * squares) / total - first**2 + 1 / k**2
        step = np.clip((first - 1 / k - mean) / (k * slope), -0.5, 0.5)
        k = k * np.exp(-step)
        if not np.any(np.abs(step) > 1e-7):
            break
    return k, np.exp(top + np.log(sample.mean(np.exp(k[:, None] * below_top))) / k)


def log_pdf(v: Floats, k: Floats, c: Floats) -> Floats:
    """Give ln f, where f = (k/c)·(v/c)^(k−1)·exp(−(v/c)^k), with v and c in m/s."""
    z = k * np.log(v / c)
    return np.log(np.abs(k) / v) + z - np.exp(z)


def cdf(v: Floats, k: Floats | float, c: Floats) -> Floats:
    """Give the probability of a speed at or below v: 1 − exp(−(v/c)^k), with v and c in m/s."""
    return -np.expm1(-((v / c) ** k))


def moment(order: int, k: Floats | float, c: Floats) -> Floats:
    """Give the mean of v^n: c^n·Γ(1 + n/k). Power density is ½ρ times the third."""
    return c**order * special.gamma(1 + order / k)


def most_probable_speed(k: Floats, c: Floats) -> Floats:
    """Give the mode in m/s: c(1 − 1/k)^(1/k), or 0 for k ≤ 1."""
    return c * np.maximum(1 - 1 / k, 0) ** (1 / k)


def max_energy_speed(k: Floats, c: Floats) -> Floats:
    """Give the speed that carries the most energy, in m/s: c(1 + 2/k)^(1/k)."""
    return c * (1 + 2 / k) ** (1 / k)


def _fit_inverse(sample: Sample) -> Parameters:
    k, c = _likeliest(sample, -sample.logs)
    return k, 1 / c


WEIBULL = Family(
    "weibull",
    "Weibull",
    ("k", "c"),
    fit=lambda sample: _likeliest(sample, sample.logs),
    log_pdf=log_pdf,
    cdf=cdf,
    moment=moment,
)

# Weibull with k = 2, so c is √2 times SciPy's scale.
RAYLEIGH = Family(
    "rayleigh",
    "Rayleigh",
    ("c",),
    fit=lambda sample: (np.sqrt(sample.moment(2)),),
    log_pdf=lambda v, c: np.log(2 * v / c**2) - (v / c) ** 2,
    cdf=lambda v, c: cdf(v, 2, c),
    moment=lambda order, c: moment(order, 2, c),
)

# 1/v is Weibull.
INVERSE_WEIBULL = Family(
    "inverse-weibull",
    "Inverse Weibull",
    ("k", "c"),
    fit=_fit_inverse,
    log_pdf=lambda v, k, c: log_pdf(v, -k, c),
    cdf=lambda v, k, c: np.exp(-((c / v) ** k)),
    moment=lambda order, k, c: np.where(k > order, moment(order, -k, c), np.nan),
)
