"""Gamma and its relatives: f(v) ∝ v^(shape − 1)·exp(−v/scale)."""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Sample
from reporter.analysis.fitting.solvers import gamma_shape, peak
from reporter.model.record import Floats

# The power times the deviation of ln v: from nearly lognormal to nearly a bounded power law.
_POWER_GRID = np.log([0.005, 0.05, 0.2, 0.5, 1, 2, 4, 10, 40, 300, 3e4])
LEAST_POWER = 0.025  # below this the scale underflows


def _fit(sample: Sample) -> Parameters:
    mean = sample.moment(1)
    shape = gamma_shape(np.log(mean) - sample.mean(sample.logs))
    return shape, mean / shape


def _log_pdf(v: Floats, shape: Floats, scale: Floats) -> Floats:
    return shape * np.log(v / scale) - v / scale - np.log(v) - special.gammaln(shape)


def _cdf(v: Floats, shape: Floats, scale: Floats) -> Floats:
    return special.gammainc(shape, v / scale)


def _moment(order: int, shape: Floats, scale: Floats) -> Floats:
    return scale**order * special.poch(shape, order)


def _profile(shape: Floats, spread: Floats) -> Floats:
    """The mean log-density of ln v at the best scale; spread is ln mean(v) − mean(ln v)."""
    return shape * (np.log(shape) - 1 - spread) - special.gammaln(shape)


def _fit_erlang(sample: Sample) -> Parameters:
    mean = sample.moment(1)
    spread = np.log(mean) - sample.mean(sample.logs)
    below = np.maximum(np.floor(gamma_shape(spread)), 1)
    shape = np.where(_profile(below + 1, spread) > _profile(below, spread), below + 1, below)
    return shape, mean / shape


def _refit_erlang(sample: Sample, near: Parameters) -> Parameters:
    """The shape stays: its jumps between whole numbers would swamp the resamples' distances."""
    return np.full(len(sample), near[0][0]), sample.moment(1) / near[0][0]


def _fit_inverse(sample: Sample) -> Parameters:
    mean = sample.mean(1 / sample.speeds)
    shape = gamma_shape(np.log(mean) + sample.mean(sample.logs))
    return shape, shape / mean


def _fit_generalized(sample: Sample) -> Parameters:
    """For a given power p, v^p is gamma; so only p is searched for."""
    top = sample.logs.max(axis=1)
    below_top = sample.logs - top[:, None]
    mean = sample.mean(below_top)

    def spread_at(power: Floats) -> Floats:
        return np.log(sample.mean(np.exp(power[:, None] * below_top))) - power * mean

    def likelihood(log_power: Floats) -> Floats:
        spread = spread_at(np.exp(log_power))
        return log_power + _profile(gamma_shape(spread), spread)

    grid = _POWER_GRID - np.log(sample.deviation(below_top))[:, None]
    power = np.exp(peak(likelihood, np.maximum(grid, np.log(LEAST_POWER))))
    spread = spread_at(power)
    shape = gamma_shape(spread)
    return shape, power, np.exp(top + mean + (spread - np.log(shape)) / power)


def _generalized_log_pdf(v: Floats, shape: Floats, power: Floats, scale: Floats) -> Floats:
    z = power * (np.log(v) - np.log(scale))
    return np.log(power / v) + shape * z - np.exp(z) - special.gammaln(shape)


def _generalized_cdf(v: Floats, shape: Floats, power: Floats, scale: Floats) -> Floats:
    z = power * (np.log(v) - np.log(scale))
    where_exp_underflows = np.exp(shape * z - special.gammaln(shape + 1))
    return np.where(z < -40, where_exp_underflows, special.gammainc(shape, np.exp(z)))


GAMMA = Family("gamma", "Gamma", ("shape", "scale"), _fit, _log_pdf, _cdf, _moment)

# Gamma with a whole-number shape.
ERLANG = Family(
    "erlang", "Erlang", ("shape", "scale"), _fit_erlang, _log_pdf, _cdf, _moment, _refit_erlang
)

EXPONENTIAL = Family(
    "exponential",
    "Exponential",
    ("scale",),
    fit=lambda sample: (sample.moment(1),),
    log_pdf=lambda v, scale: -v / scale - np.log(scale),
    cdf=lambda v, scale: -np.expm1(-v / scale),
    moment=lambda order, scale: scale**order * special.gamma(order + 1),
)

# (v/scale)^power is gamma, with power above zero (Stacy's form).
GENERALIZED_GAMMA = Family(
    "generalized-gamma",
    "Generalized gamma",
    ("shape", "power", "scale"),
    fit=_fit_generalized,
    log_pdf=_generalized_log_pdf,
    cdf=_generalized_cdf,
    moment=lambda order, shape, power, scale: np.exp(
        order * np.log(scale) + special.gammaln(shape + order / power) - special.gammaln(shape)
    ),
)

# 1/v is gamma.
PEARSON_5 = Family(
    "pearson-5",
    "Pearson V",
    ("shape", "scale"),
    fit=_fit_inverse,
    log_pdf=lambda v, shape, scale: _log_pdf(1 / v, shape, 1 / scale) - 2 * np.log(v),
    cdf=lambda v, shape, scale: special.gammaincc(shape, scale / v),
    moment=lambda order, shape, scale: np.where(
        shape > order, scale**order * special.poch(shape, -order), np.nan
    ),
)
