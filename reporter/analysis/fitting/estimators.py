"""The ways to estimate Weibull's k and c, and Rayleigh's c.

All but the censored likelihood use the speeds above calm alone.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from reporter.analysis.fitting.calms import CENSORED_METHOD
from reporter.analysis.fitting.censored import fit_family
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.families import weibull
from reporter.analysis.fitting.families.family import Family, Fitted, Parameters
from reporter.analysis.fitting.goodness_of_fit import binned_measures
from reporter.analysis.fitting.rounding import Histogram
from reporter.analysis.fitting.solvers import bisect, maximise
from reporter.analysis.results import Estimate, finite_or_none
from reporter.model.record import Floats, Integers

Estimator = Callable[[EmpiricalDistribution], Parameters]

_LOG_SHAPE_RANGE = np.log([0.1, 300.0])


def _variation(empirical: EmpiricalDistribution) -> Floats:
    sample = empirical.sample
    deviation = sample.deviation(sample.speeds) * np.sqrt(sample.count / (sample.count - 1))
    return deviation / sample.moment(1)


def _keeping_mean(empirical: EmpiricalDistribution, k: Floats) -> Parameters:
    return k, empirical.sample.moment(1) / special.gamma(1 + 1 / k)


def _solve_shape(rising: Callable[[Floats], Floats], periods: int) -> Floats:
    low, high = np.repeat(_LOG_SHAPE_RANGE[:, None], periods, axis=1)
    log_shape = bisect(lambda at: rising(np.exp(at)), low, high)
    return np.where(np.minimum(log_shape - low, high - log_shape) > 1e-6, np.exp(log_shape), np.nan)


def _moments(empirical: EmpiricalDistribution) -> Parameters:
    """Solve (σ/v̄)² = Γ(1 + 2/k)/Γ²(1 + 1/k) − 1."""
    wanted = np.log1p(_variation(empirical) ** 2)
    k = _solve_shape(
        lambda k: wanted - special.gammaln(1 + 2 / k) + 2 * special.gammaln(1 + 1 / k),
        len(empirical),
    )
    return _keeping_mean(empirical, k)


def _justus(empirical: EmpiricalDistribution) -> Parameters:
    """k = (σ/v̄)^−1.086 (Justus and others 1978)."""
    return _keeping_mean(empirical, _variation(empirical) ** -1.086)


def _lysen(empirical: EmpiricalDistribution) -> Parameters:
    """Justus's k, and c = v̄(0.568 + 0.433/k)^(−1/k) (Lysen 1983)."""
    k, _ = _justus(empirical)
    return k, empirical.sample.moment(1) * (0.568 + 0.433 / k) ** (-1 / k)


def _energy_pattern(empirical: EmpiricalDistribution) -> Parameters:
    """k = 1 + 3.69/E², with E = mean(v³)/v̄³ (Akdağ and Dinler 2009)."""
    pattern = empirical.sample.moment(3) / empirical.sample.moment(1) ** 3
    return _keeping_mean(empirical, 1 + 3.69 / pattern**2)


def _wasp(empirical: EmpiricalDistribution) -> Parameters:
    """Keep mean(v³) and the share of speeds above v̄ (Troen and Petersen 1989)."""
    mean, cube = empirical.sample.moment(1), empirical.sample.moment(3)
    wanted = -np.log1p(-empirical.intervals.below_own(mean))

    def scale(k: Floats) -> Floats:
        return np.cbrt(cube / special.gamma(1 + 3 / k))

    k = _solve_shape(lambda k: wanted - (mean / scale(k)) ** k, len(empirical))
    return k, scale(k)


def _probability_plot(histogram: Histogram) -> tuple[Floats, Floats, Floats]:
    """ln v and ln(−ln(1 − F)) at the upper bin edges, and each point's weight in a mean."""
    below = histogram.shares.cumsum(axis=1)
    is_inside = (below > 1e-12) & (below < 1 - 1e-9)
    heights = np.log(-np.log1p(-np.where(is_inside, below, 0.5)))
    return np.log(histogram.edges[1:]), heights, is_inside / is_inside.sum(axis=1, keepdims=True)


def _least_squares(empirical: EmpiricalDistribution) -> Parameters:
    x, y, weights = _probability_plot(empirical.histogram)
    mean_x, mean_y = weights @ x, np.vecdot(weights, y)
    centred = x - mean_x[:, None]
    k = np.vecdot(weights * centred, y) / np.vecdot(weights * centred, centred)
    k = np.where((np.count_nonzero(weights, axis=1) > 1) & (k > 1e-6), k, np.nan)
    return k, np.exp(mean_x - mean_y / k)


def _binned_likelihood(empirical: EmpiricalDistribution) -> Parameters:
    """Maximise Σ share·ln P(bin) over ln k and ln c, by scoring."""
    shares, log_edges = (
        empirical.classes.shares,
        np.log(np.maximum(empirical.classes.edges, 1e-300)),
    )

    def likelihood(point: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        k = np.exp(point[:, :1])
        z = np.clip(k * (log_edges - point[:, 1:]), -700, 6.5)
        power = np.exp(z)
        chances = np.maximum(np.exp(-power[:, :-1]) * -np.expm1(-np.diff(power, axis=1)), 1e-300)
        density = np.exp(z - power)
        scores = np.diff(np.stack([density * z, -density * k], axis=1), axis=2) / chances[:, None]
        weighted = scores * shares[rows, None]
        value = np.vecdot(shares[rows], np.log(chances))
        return value, weighted.sum(axis=2), -weighted @ scores.transpose(0, 2, 1)

    start = np.log(np.column_stack(weibull.WEIBULL.fit(empirical.sample)))
    point, _ = maximise(likelihood, start, longest_step=0.5)
    is_settled = np.count_nonzero(shares > 1e-12, axis=1) >= 3
    return tuple(np.where(is_settled, np.exp(point.T), np.nan))


def _rayleigh_least_squares(empirical: EmpiricalDistribution) -> Floats:
    x, y, weights = _probability_plot(empirical.histogram)
    return np.exp(np.vecdot(weights, x - y / 2))


WEIBULL_METHODS: dict[str, Estimator] = {
    "mle": lambda empirical: weibull.WEIBULL.fit(empirical.sample),
    "binned-mle": _binned_likelihood,
    "least-squares": _least_squares,
    "moments": _moments,
    "justus": _justus,
    "lysen": _lysen,
    "energy-pattern": _energy_pattern,
    "wasp": _wasp,
}
RAYLEIGH_METHODS: dict[str, Callable[[EmpiricalDistribution], Floats]] = {
    "mle": lambda empirical: np.sqrt(empirical.sample.moment(2)),
    "mean": lambda empirical: 2 * empirical.sample.moment(1) / np.sqrt(np.pi),
    "least-squares": _rayleigh_least_squares,
}


def estimates_by_method(
    whole: EmpiricalDistribution,
) -> tuple[tuple[Estimate, ...], tuple[Estimate, ...]]:
    """Estimate one period's Weibull by every method, and its Rayleigh by every method."""
    more = [CENSORED_METHOD] if whole.calm_limit else []
    weibulls = tuple(estimate_weibull(whole, method)[0] for method in [*WEIBULL_METHODS, *more])
    return weibulls, tuple(estimate_rayleigh(whole, each)[0] for each in [*RAYLEIGH_METHODS, *more])


def estimate_weibull(empirical: EmpiricalDistribution, method: str) -> list[Estimate]:
    """Estimate each period's Weibull shape k and scale c (m/s) by the named method."""
    is_censored = method == CENSORED_METHOD
    k, c = (
        _censored(weibull.WEIBULL, empirical) if is_censored else WEIBULL_METHODS[method](empirical)
    )
    return _estimates(empirical, method, k, c, parameters=2)


def estimate_rayleigh(empirical: EmpiricalDistribution, method: str) -> list[Estimate]:
    """Estimate each period's Rayleigh, a Weibull with k = 2, by the named method."""
    is_censored = method == CENSORED_METHOD
    c = (
        _censored(weibull.RAYLEIGH, empirical)[0]
        if is_censored
        else RAYLEIGH_METHODS[method](empirical)
    )
    return _estimates(empirical, method, np.where(np.isnan(c), np.nan, 2.0), c, parameters=1)


def _censored(family: Family, empirical: EmpiricalDistribution) -> Parameters:
    return fit_family(family, empirical.sample, empirical.censored_calms).values


def keeping_mean_and_power(mean: float, mean_cube: float) -> tuple[float, float]:
    """Find the k and c (m/s) that keep v̄ and mean(v³): Γ(1 + 3/k)/Γ³(1 + 1/k) = mean(v³)/v̄³."""
    wanted = np.log(mean_cube / mean**3)
    (k,) = _solve_shape(
        lambda k: wanted - special.gammaln(1 + 3 / k) + 3 * special.gammaln(1 + 1 / k), 1
    )
    return float(k), float(mean / special.gamma(1 + 1 / k))


def derived_speeds(k: Floats, c: Floats, calm_share: Floats) -> dict[str, Floats]:
    """Give a Weibull's mean, standard deviation, mode and speed of most energy, in m/s.

    The first two are over all of the time, so their moments carry the factor 1 − calm_share.
    """
    mean, square = ((1 - calm_share) * weibull.moment(order, k, c) for order in (1, 2))
    return {
        "mean_speed": mean,
        "std_speed": np.sqrt(square - mean**2),
        "most_probable_speed": weibull.most_probable_speed(k, c),
        "max_energy_speed": weibull.max_energy_speed(k, c),
    }


def _estimates(
    empirical: EmpiricalDistribution, method: str, k: Floats, c: Floats, parameters: int
) -> list[Estimate]:
    limit = empirical.calm_limit if method == CENSORED_METHOD else 0.0
    fitted = Fitted(weibull.WEIBULL, (k, c), limit)
    error, at_edges = (
        empirical.power_error(fitted),
        fitted.cdf_above_calm(empirical.histogram.edges),
    )
    columns = {
        "k": k,
        "c": c,
        **derived_speeds(k, c, empirical.calm_share * (not limit)),
        "power_density": empirical.power_density * (1 + error),
        "power_density_error": error,
        **binned_measures(at_edges, empirical.histogram, parameters),
    }
    return [
        Estimate(
            method,
            **{name: finite_or_none(values[row]) for name, values in columns.items()},
            _calm_limit=limit,
        )
        for row in range(len(empirical))
    ]
