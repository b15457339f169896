"""Maximum likelihood with censored calms, for every family and all periods at once.

With a share θ of calms below the limit L, the mean log-likelihood is θ·ln F(L) + (1 − θ)·mean(ln f)
over the other speeds (Meeker and Escobar 1998, Statistical Methods for Reliability Data, ch. 2).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from reporter.analysis.fitting.families import gamma, max_entropy, mixture, normal
from reporter.analysis.fitting.families.family import Family, Fitted, Parameters
from reporter.analysis.fitting.sample import Calms, Sample
from reporter.analysis.fitting.solvers import differentiated, maximise, trigamma
from reporter.model.record import Floats, Integers


class _Coordinates(NamedTuple):
    """Unbounded coordinates in which a family's likelihood has no bent ridge.

    `to_parameters` takes the coordinates and then the parameters that are held fixed.
    """

    from_parameters: Callable[..., Parameters]
    to_parameters: Callable[..., Parameters]
    fixed: tuple[int, ...] = ()


def fit_family(
    family: Family, sample: Sample, calms: Calms | None, near: Parameters | None = None
) -> Fitted:
    """Fit a family to every row, with any censored calms. Resamples lie `near` one row's fit."""
    if calms is None:
        values = family.refit(sample, near) if near and family.refit else family.fit(sample)
        return Fitted(family, values)
    own = _OWN_FITS.get(family.name)
    values = own(sample, calms, near) if own else _fit(family, sample, calms)
    return Fitted(family, values, calms.limit)


def mean_log_likelihood(fitted: Fitted, sample: Sample, calm_shares: Floats) -> Floats:
    """Give each period's log-likelihood per value, censored calms included."""
    below = np.maximum(fitted.cdf(np.array([fitted.calm_limit]))[:, 0], 1e-300)
    above = sample.mean(fitted.log_pdf(sample.speeds))
    return calm_shares * np.log(below) + (1 - calm_shares) * above


def _fit(family: Family, sample: Sample, calms: Calms) -> Parameters:
    start = family.fit(sample.with_calms(calms))
    return _search(family, sample, calms, start)[0]


def _search(
    family: Family, sample: Sample, calms: Calms, start: Parameters
) -> tuple[Parameters, Floats]:
    coordinates = _COORDINATES.get(family.name, _LOGARITHMS)

    def parameters(point: Floats, rows: Integers) -> Parameters:
        return coordinates.to_parameters(*point.T, *(start[i][rows] for i in coordinates.fixed))

    def likelihood(point: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        own, shares = sample.take(rows), calms.shares[rows]

        def at(moved: Floats) -> Floats:
            fitted = Fitted(family, parameters(moved, rows), calms.limit)
            return mean_log_likelihood(fitted, own, shares)

        return differentiated(at, point)

    first = np.column_stack(coordinates.from_parameters(*start))
    point, value = maximise(likelihood, first, longest_step=1, tolerance=1e-9)
    return parameters(point, np.arange(len(sample))), value


def _fit_erlang(sample: Sample, calms: Calms, near: Parameters | None) -> Parameters:
    """The better of the whole shapes beside gamma's. Resamples keep theirs."""
    mean = sample.with_calms(calms).moment(1)

    def with_shape(shape: Floats) -> tuple[Parameters, Floats]:
        return _search(gamma.ERLANG, sample, calms, (shape, mean / shape))

    if near:
        return with_shape(np.full(len(sample), near[0][0]))[0]
    below = np.maximum(np.floor(_fit(gamma.GAMMA, sample, calms)[0]), 1)
    (low, at_low), (high, at_high) = with_shape(below), with_shape(below + 1)
    return tuple(np.where(at_high > at_low, high, low))


def _from_generalized(shape: Floats, power: Floats, scale: Floats) -> Parameters:
    """ln(shape), and the mean and the logarithm of the deviation of ln v."""
    mean = np.log(scale) + special.digamma(shape) / power
    return np.log(np.clip(shape, 0.05, 50)), mean, np.log(np.sqrt(trigamma(shape)) / power)


def _to_generalized(log_shape: Floats, mean: Floats, log_deviation: Floats) -> Parameters:
    # A greater shape would need a power so small that the scale underflows.
    greatest = -2 * (np.log(gamma.LEAST_POWER) + log_deviation)
    shape = np.exp(np.minimum(np.maximum(log_shape, -9), greatest))
    power = np.sqrt(trigamma(shape)) / np.exp(log_deviation)
    return shape, power, np.exp(mean - special.digamma(shape) / power)


def _from_pearson_6(a: Floats, b: Floats, scale: Floats) -> Parameters:
    """ln(b/a), the mean of ln v, and the logarithm of roughly its variance."""
    mean = np.log(scale) + special.digamma(a) - special.digamma(b)
    return np.clip(np.log(b / a), -4, 4), mean, np.log(1 / a + 1 / b)


def _to_pearson_6(tilt: Floats, mean: Floats, log_variance: Floats) -> Parameters:
    a, b = ((1 + np.exp(sign * np.clip(tilt, -11, 11))) / np.exp(log_variance) for sign in (-1, 1))
    return a, b, np.exp(mean - special.digamma(a) + special.digamma(b))


def _truncated(lowest_ratio: float) -> _Coordinates:
    """asinh(μ/σ), and the logarithm of the mean."""

    def from_parameters(mu: Floats, sigma: Floats) -> Parameters:
        mean = mu + sigma * normal.mills(mu / sigma)
        return np.arcsinh(np.maximum(mu / sigma, -2)), np.log(mean)

    def to_parameters(position: Floats, log_mean: Floats) -> Parameters:
        ratio = np.maximum(np.sinh(position), lowest_ratio)
        sigma = np.exp(log_mean) / (ratio + normal.mills(ratio))
        return ratio * sigma, sigma

    return _Coordinates(from_parameters, to_parameters)


_LOGARITHMS = _Coordinates(lambda *values: tuple(np.log(values)), lambda *at: tuple(np.exp(at)))
_COORDINATES = {
    "erlang": _Coordinates(
        lambda shape, scale: (np.log(scale),), lambda at, shape: (shape, np.exp(at)), fixed=(0,)
    ),
    "generalized-gamma": _Coordinates(_from_generalized, _to_generalized),
    "lognormal": _Coordinates(
        lambda mu, sigma: (mu, np.log(sigma)), lambda mu, at: (mu, np.exp(at))
    ),
    "pearson-6": _Coordinates(_from_pearson_6, _to_pearson_6),
    "beta": _Coordinates(
        lambda a, b, upper: (np.log(a), np.log(b)),
        lambda a, b, upper: (np.exp(a), np.exp(b), upper),
        fixed=(2,),
    ),
    "truncated-normal": _truncated(normal.LOWEST_RATIO),
    "sqrt-normal": _truncated(normal.LOWEST_ROOT_RATIO),
}
_OWN_FITS: dict[str, Callable[[Sample, Calms, Parameters | None], Parameters]] = {
    "erlang": _fit_erlang,
    "uniform": lambda sample, calms, near: (sample.maximum,),
    "weibull-mixture": mixture.fit_censored,
    "max-entropy": max_entropy.fit_censored,
}
