"""Optimisers that solve one small problem for each period, all at once.

SciPy's take one problem a call, and their overhead would dwarf the arithmetic.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy import special

from reporter.model.record import Floats, Integers

# Given points and the rows they belong to: the value, gradient and Hessian at each.
Objective = Callable[[Floats, Integers], tuple[Floats, Floats, Floats]]

_GOLDEN = (3 - 5**0.5) / 2


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Find where a rising function crosses zero, or the bound nearest to that."""
    for _ in range(48):
        middle = (low + high) / 2
        is_below = rising(middle) < 0
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return (low + high) / 2


def peak(function: Callable[[Floats], Floats], grid: Floats, refinements: int = 9) -> Floats:
    """Find the best of each row's grid points, refined between its neighbours."""
    values = np.nan_to_num(np.column_stack([function(points) for points in grid.T]), nan=-np.inf)
    rows, best = np.arange(len(grid)), values.argmax(axis=1)
    sides = np.maximum(best - 1, 0), best, np.minimum(best + 1, grid.shape[1] - 1)
    (low, at_low), (point, at_point), (high, at_high) = (
        (grid[rows, side], values[rows, side]) for side in sides
    )
    for turn in range(refinements):
        trial = point + _GOLDEN * np.where(high - point > point - low, high - point, low - point)
        if turn % 3 != 1:
            left, right = (point - low) * (at_point - at_high), (point - high) * (at_point - at_low)
            vertex = point - ((point - low) * left - (point - high) * right) / (2 * (left - right))
            trial = np.where((vertex > low) & (vertex < high) & (vertex != point), vertex, trial)
        at_trial = function(trial)
        is_better = at_trial > at_point
        loser, at_loser = np.where(is_better, point, trial), np.where(is_better, at_point, at_trial)
        point, at_point = np.where(is_better, trial, point), np.where(is_better, at_trial, at_point)
        is_left = loser < point
        low, at_low = np.where(is_left, loser, low), np.where(is_left, at_loser, at_low)
        high, at_high = np.where(is_left, high, loser), np.where(is_left, at_high, at_loser)
    return point


def maximise(
    objective: Objective, start: Floats, longest_step: float = np.inf, tolerance: float = 1e-11
) -> tuple[Floats, Floats]:
    """Maximise an objective for many periods at once.

    The local maximum from each row's start, and its value, by damped Newton steps.
    """
    point, rows = start.copy(), np.arange(len(start))
    value, gradient, hessian = objective(point, rows)
    reach = np.ones(len(start))
    for _ in range(150):
        rows = rows[np.isfinite(hessian[rows]).all(axis=(1, 2)) & (reach[rows] > 1e-7)]
        # Absolute curvatures turn a saddle or a valley into a way up.
        curvature, axes = np.linalg.eigh(-hessian[rows])
        curvature = (
            np.abs(curvature) + 1e-13 * np.abs(curvature).max(axis=1, keepdims=True) + 1e-300
        )
        along = np.einsum("pji,pj->pi", axes, gradient[rows])
        step = np.einsum(
            "pij,pj->pi", axes, np.clip(along / curvature, -longest_step, longest_step)
        )
        is_open = np.einsum("pi,pi->p", step, gradient[rows]) > tolerance
        rows = rows[is_open]
        if not len(rows):
            break
        trial = point[rows] + step[is_open] * reach[rows, None]
        found = objective(trial, rows)
        is_better = found[0] > value[rows]
        for known, new in zip((point, value, gradient, hessian), (trial, *found), strict=True):
            known[rows[is_better]] = new[is_better]
        reach[rows] = np.where(is_better, np.minimum(reach[rows] * 3, 1), reach[rows] / 4)
    return point, value


def differentiated(
    function: Callable[[Floats], Floats], point: Floats, step: float = 2e-4
) -> tuple[Floats, Floats, Floats]:
    """Give a function's value, gradient and Hessian at each row's point, by central differences."""
    size, value = point.shape[1], function(point)
    moves = step * np.eye(size)
    gradient, hessian = np.empty_like(point), np.empty((len(point), size, size))
    for i, move in enumerate(moves):
        up, down = function(point + move), function(point - move)
        gradient[:, i] = (up - down) / (2 * step)
        hessian[:, i, i] = (up + down - 2 * value) / step**2
    for i, j in combinations(range(size), 2):
        both = moves[i] + moves[j]
        along = (function(point + both) + function(point - both) - 2 * value) / step**2
        hessian[:, i, j] = hessian[:, j, i] = (along - hessian[:, i, i] - hessian[:, j, j]) / 2
    return value, gradient, hessian


def gamma_shape(spread: Floats) -> Floats:
    """Solve ln a − ψ(a) = spread, the gamma likelihood equation (Minka 2002, Estimating a Gamma
    distribution)."""
    shape = (3 - spread + np.sqrt((spread - 3) ** 2 + 24 * spread)) / (12 * spread)
    for _ in range(3):
        error = np.log(shape) - special.digamma(shape) - spread
        improved = 1 / (1 / shape + error / (shape - shape**2 * trigamma(shape)))
        # The first guess is exact to rounding for large shapes, where the step is only noise.
        shape = np.where(shape > 1e4, shape, improved)
    return shape


def beta_shapes(mean_log: Floats, mean_log_rest: Floats) -> tuple[Floats, Floats]:
    """Find the likeliest beta shapes, from the means of ln x and ln(1 − x)."""
    gap = -np.expm1(np.maximum(mean_log, mean_log_rest)) - np.exp(
        np.minimum(mean_log, mean_log_rest)
    )
    a, b = 0.5 + np.exp(mean_log) / (2 * gap), 0.5 + np.exp(mean_log_rest) / (2 * gap)
    for _ in range(12):
        both, shared = special.digamma(a + b), trigamma(a + b)
        slope_a = mean_log - special.digamma(a) + both
        slope_b = mean_log_rest - special.digamma(b) + both
        curve_a, curve_b = trigamma(a) - shared, trigamma(b) - shared
        determinant = curve_a * curve_b - shared**2
        step_a = (curve_b * slope_a + shared * slope_b) / determinant
        step_b = (curve_a * slope_b + shared * slope_a) / determinant
        a, b = np.maximum(a + step_a, a / 3), np.maximum(b + step_b, b / 3)
        if not np.any(step_a * slope_a + step_b * slope_b > 1e-8):
            break
    return a, b


def trigamma(x: Floats) -> Floats:
    """Give ψ′(x) by recurrence and the asymptotic series, many times faster than SciPy does."""
    inverse = 1 / (x + 4)
    square = inverse**2
    series = inverse + square / 2 + inverse * square * (1 / 6 - square * (1 / 30 - square / 42))
    return series + 1 / x**2 + 1 / (x + 1) ** 2 + 1 / (x + 2) ** 2 + 1 / (x + 3) ** 2
