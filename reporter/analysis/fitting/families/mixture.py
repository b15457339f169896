"""Two Weibulls: f = weight·W(k1, c1) + (1 − weight)·W(k2, c2), with c1 ≤ c2.

Left free, one part shrinks onto a single rounded value and the likelihood grows without end.
So each part keeps a least weight, a greatest k, and a peak no narrower than two rounding steps.
"""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families import weibull
from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Calms, Sample
from reporter.analysis.fitting.solvers import differentiated, maximise
from reporter.model.record import Floats, Integers

_LEAST_WEIGHT = 0.02
_SHAPE_RANGE = (0.7, 12.0)
_STIFFNESS = 100.0
# Weight, then k1, c1, k2 and c2 as multiples of the single Weibull's k and c.
_STARTS = np.array(
    [
        [0.5, 1.5, 0.65, 1.5, 1.25],  # light and strong winds
        [0.3, 2.0, 0.95, 0.85, 1.02],  # a sharp peak on a broad base
        [0.3, 2.0, 0.55, 1.1, 1.15],  # a crowd of light winds
    ]
)
# The search runs over logit(weight), ln k1, ln c1, ln k2 and ln c2. Each row is a bounded sum.
_BOUNDED = np.array(
    [
        [1, 0, 0, 0, 0], [-1, 0, 0, 0, 0],
        [0, 1, 0, 0, 0], [0, 0, 0, 1, 0],
        [0, -1, 0, 0, 0], [0, 0, 0, -1, 0],
        [0, 1, -1, 0, 0], [0, 0, 0, 1, -1],
    ],
    dtype=float,
)  # fmt: skip


def fit_censored(sample: Sample, calms: Calms, near: Parameters | None) -> Parameters:
    """Fit the mixture with censored calms, from scratch or from parameters that are near."""
    return _refit(sample, near, calms) if near else _fit(sample, calms)


def _fit(sample: Sample, calms: Calms | None = None) -> Parameters:
    k, c = weibull.WEIBULL.fit(sample.with_calms(calms) if calms else sample)
    single = np.column_stack([np.ones_like(k), k, c, k, c])
    return _best_of(sample, _STARTS[:, None, :] * single, calms)


def _refit(sample: Sample, near: Parameters, calms: Calms | None = None) -> Parameters:
    return _best_of(sample, np.broadcast_to(np.column_stack(near), (1, len(sample), 5)), calms)


def _best_of(sample: Sample, starts: Floats, calms: Calms | None) -> Parameters:
    """`starts` holds parameters by attempt and period."""
    periods = len(sample)
    # A Weibull's peak density is about k/(e·c); on one rounding step it may put half its weight.
    sharpest = np.log(np.e / 2 / max(sample.step, 1e-6))
    limits = np.repeat(
        [
            -special.logit(_LEAST_WEIGHT),
            np.log(_SHAPE_RANGE[1]),
            -np.log(_SHAPE_RANGE[0]),
            sharpest,
        ],
        2,
    )

    def penalised(point: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        own = rows % periods
        value, gradient, hessian = _likelihood(point, sample.logs[own], sample.weights[own])
        if calms:
            share = calms.shares[own]
            below = differentiated(lambda at: share * _log_below(at, calms.limit), point)
            value = below[0] + (1 - share) * value
            gradient = below[1] + (1 - share)[:, None] * gradient
            hessian = below[2] + (1 - share)[:, None, None] * hessian
        excess = np.maximum(point @ _BOUNDED.T - limits, 0)
        return (
            value - _STIFFNESS * (excess**2).sum(axis=1),
            gradient - 2 * _STIFFNESS * excess @ _BOUNDED,
            hessian - 2 * _STIFFNESS * np.einsum("pb,bi,bj->pij", excess > 0, _BOUNDED, _BOUNDED),
        )

    flat = starts.reshape(-1, 5)
    start = np.column_stack([special.logit(flat[:, 0]), np.log(flat[:, 1:])])
    points, values = maximise(penalised, start, longest_step=0.6, tolerance=1e-7)
    winner = np.nan_to_num(values, nan=-np.inf).reshape(-1, periods).argmax(axis=0)
    best = points[winner * periods + np.arange(periods)]
    best = np.where(best[:, 2:3] <= best[:, 4:], best, best[:, [0, 3, 4, 1, 2]] * [-1, 1, 1, 1, 1])
    return special.expit(best[:, 0]), *np.exp(best[:, 1:]).T


def _log_below(point: Floats, speed: float) -> Floats:
    """ln F at one speed."""
    share, parts = special.expit(point[:, 0]), np.exp(point[:, 1:])
    first, second = weibull.cdf(np.array(speed), parts[:, ::2], parts[:, 1::2]).T
    return np.log(np.maximum(share * first + (1 - share) * second, 1e-300))


def _likelihood(point: Floats, logs: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean log-density of ln v, with its gradient and Hessian."""
    share = special.expit(point[:, :1])
    parts = []
    for column, prior in ((1, share), (3, 1 - share)):
        k = np.exp(point[:, column, None])
        z = np.clip(k * (logs - point[:, column + 1, None]), -300, 6)
        power = np.exp(z)
        parts.append((k, z, power, prior * k * np.exp(z - power)))
    density = parts[0][3] + parts[1][3]
    first = parts[0][3] / density

    gradient, hessian = np.empty((len(point), 5)), np.zeros((len(point), 5, 5))
    contrast = np.ones((len(point), 5, logs.shape[1]))
    owned_by_first = weights * first
    gradient[:, 0] = owned_by_first.sum(axis=1) - share[:, 0]
    hessian[:, 0, 0] = -(share * (1 - share))[:, 0]
    owners = ((1, owned_by_first, 1), (3, weights - owned_by_first, -1))
    for (at, owned, sign), (k, z, power, _) in zip(owners, parts, strict=True):
        by_shape, by_scale = 1 + z * (1 - power), k * (power - 1)
        contrast[:, at], contrast[:, at + 1] = sign * by_shape, sign * by_scale
        gradient[:, at], gradient[:, at + 1] = (
            np.vecdot(owned, by_shape),
            np.vecdot(owned, by_scale),
        )
        tilted = owned * power
        hessian[:, at, at] = gradient[:, at] - owned.sum(axis=1) - np.vecdot(tilted * z, z)
        cross = gradient[:, at + 1] + k[:, 0] * np.vecdot(tilted, z)
        hessian[:, at, at + 1] = hessian[:, at + 1, at] = cross
        hessian[:, at + 1, at + 1] = -(k[:, 0] ** 2) * tilted.sum(axis=1)
    doubt = owned_by_first * (1 - first)
    hessian += (contrast * doubt[:, None, :]) @ contrast.transpose(0, 2, 1)
    return np.vecdot(weights, np.log(density)), gradient, hessian


WEIBULL_MIXTURE = Family(
    "weibull-mixture",
    "Weibull mixture",
    ("weight", "k1", "c1", "k2", "c2"),
    fit=_fit,
    log_pdf=lambda v, weight, k1, c1, k2, c2: np.logaddexp(
        np.log(weight) + weibull.log_pdf(v, k1, c1), np.log1p(-weight) + weibull.log_pdf(v, k2, c2)
    ),
    cdf=lambda v, weight, k1, c1, k2, c2: (
        weight * weibull.cdf(v, k1, c1) + (1 - weight) * weibull.cdf(v, k2, c2)
    ),
    moment=lambda order, weight, k1, c1, k2, c2: (
        weight * weibull.moment(order, k1, c1) + (1 - weight) * weibull.moment(order, k2, c2)
    ),
    refit=_refit,
)
