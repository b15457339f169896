"""Maximum entropy: f(v) ∝ v^r·exp(a1·v + a2·v² + a3·v³) up to a bound, for the best r of 0 to 5.

The likeliest coefficients match the data's first three moments, and so its power density.
"""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.beta import UPPER_BOUND_FACTOR
from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Calms, Sample
from reporter.analysis.fitting.solvers import maximise
from reporter.model.record import Floats, Integers

_POWERS = np.arange(6.0)
_ORDERS = np.arange(1, 4)
# Gauss–Legendre on 0 to 1. SciPy's own would load its linear algebra, which is slow.
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(96)
_NODES, _NODE_WEIGHTS = (_ROOTS + 1) / 2, _ROOT_WEIGHTS / 2
_NODE_POWERS = _NODES[:, None] ** np.arange(7)
_CDF_CELLS = 256
_MOMENT_TOLERANCE = 1e-3


def fit_censored(sample: Sample, calms: Calms, near: Parameters | None) -> Parameters:
    """Fit with censored calms, from scratch or from parameters that are near."""
    return _refit(sample, near, calms) if near else _fit(sample, calms)


def _fit(sample: Sample, calms: Calms | None = None) -> Parameters:
    return _best_of(sample, np.repeat(_POWERS[:, None], len(sample), axis=1), None, calms)


def _refit(sample: Sample, near: Parameters, calms: Calms | None = None) -> Parameters:
    powers = np.broadcast_to(near[0], (1, len(sample)))
    return _best_of(sample, powers, np.column_stack(near[1:4]), calms)


def _best_of(
    sample: Sample, powers: Floats, near: Floats | None, calms: Calms | None
) -> Parameters:
    """`powers` holds r by attempt and period. The search is in x = v/upper, from 0 to 1."""
    periods, r = len(sample), powers.ravel()
    upper = UPPER_BOUND_FACTOR * sample.maximum
    units = upper[:, None] ** _ORDERS
    moments = np.tile(
        np.column_stack([sample.moment(n) for n in (1, 2, 3)]) / units, (len(powers), 1)
    )
    mean_log = np.tile(sample.mean(sample.logs) - np.log(upper), len(powers))

    def likelihood(point: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        log_total, own, covariance = _part(r[rows], point, np.ones(len(rows)))
        value = r[rows] * mean_log[rows] + np.vecdot(point, moments[rows])
        if not calms:
            return value - log_total, moments[rows] - own, -covariance
        share = calms.shares[rows % periods]
        log_below, below, spread = _part(r[rows], point, calms.limit / upper[rows % periods])
        return (
            (1 - share) * value + share * log_below - log_total,
            moments[rows] + share[:, None] * (below - moments[rows]) - own,
            share[:, None, None] * spread - covariance,
        )

    start = np.zeros((len(r), 3))
    if near is None:
        start[:, 0] = -(r + 1) / moments[:, 0]  # a gamma with the data's mean
    else:
        start[:] = near * units
    points, values = maximise(likelihood, start)
    mismatch = np.abs(likelihood(points, np.arange(len(r)))[1] / moments).max(axis=1)
    values = np.where(mismatch < _MOMENT_TOLERANCE, values, -np.inf)
    best = values.reshape(-1, periods).argmax(axis=0) * periods + np.arange(periods)
    coefficients = np.where(np.isfinite(values[best, None]), points[best] / units, np.nan)
    return r[best], *coefficients.T, upper


def _part(r: Floats, coefficients: Floats, end: Floats) -> tuple[Floats, Floats, Floats]:
    """From 0 to `end`: the integral's logarithm, and the means and covariances of x, x² and x³."""
    log_total, own = _integrals(r, coefficients * end[:, None] ** _ORDERS)
    own = own * end[:, None] ** np.arange(7)
    covariance = own[:, _ORDERS[:, None] + _ORDERS] - own[:, 1:4, None] * own[:, None, 1:4]
    return log_total + (r + 1) * np.log(end), own[:, 1:4], covariance


def _integrals(r: Floats, coefficients: Floats) -> tuple[Floats, Floats]:
    """ln ∫x^r·exp(cubic) dx from 0 to 1, and the density's moments of order 0 to 6."""
    exponent = r[:, None] * np.log(_NODES) + coefficients @ _NODE_POWERS[:, 1:4].T
    top = exponent.max(axis=1, keepdims=True)
    sums = (np.exp(exponent - top) * _NODE_WEIGHTS) @ _NODE_POWERS
    return top[:, 0] + np.log(sums[:, 0]), sums / sums[:, :1]


def _scaled(r: Floats, a1: Floats, a2: Floats, a3: Floats, upper: Floats) -> tuple[Floats, Floats]:
    return _integrals(r[:, 0], np.hstack([a1, a2, a3]) * upper**_ORDERS)


def _log_pdf(v: Floats, r: Floats, a1: Floats, a2: Floats, a3: Floats, upper: Floats) -> Floats:
    log_total = _scaled(r, a1, a2, a3, upper)[0][:, None] + np.log(upper)
    inside = special.xlogy(r, v / upper) + v * (a1 + v * (a2 + v * a3)) - log_total
    return np.where(v <= upper, inside, -np.inf)


def _cdf(v: Floats, *parameters: Floats) -> Floats:
    """Simpson's rule over equal cells, and the same parabola within the last part of one."""
    upper = parameters[-1]
    density = np.exp(_log_pdf(np.linspace(0, 1, 2 * _CDF_CELLS + 1) * upper, *parameters))
    left, middle, right = density[:, :-1:2], density[:, 1::2], density[:, 2::2]
    areas = (left + 4 * middle + right) / 6
    totals = areas.cumsum(axis=1)
    position = np.nan_to_num(np.minimum(v / upper, 1)) * _CDF_CELLS
    cell = np.minimum(position.astype(np.int64), _CDF_CELLS - 1)
    t = position - cell
    a, m, b, before = (
        np.take_along_axis(x, cell, 1) for x in (left, middle, right, totals - areas)
    )
    part = t * (a + t * ((4 * m - 3 * a - b) / 2 + t * 2 * (a - 2 * m + b) / 3))
    return (before + part) / totals[:, -1:]


MAX_ENTROPY = Family(
    "max-entropy",
    "Maximum entropy",
    ("r", "a1", "a2", "a3", "upper"),
    fit=_fit,
    log_pdf=_log_pdf,
    cdf=_cdf,
    moment=lambda order, *values: _scaled(*values)[1][:, order, None] * values[-1] ** order,
    refit=_refit,
)
