"""Log-logistic: F(v) = 1 / (1 + (v/scale)^−shape)."""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Sample
from reporter.analysis.fitting.solvers import maximise
from reporter.model.record import Floats, Integers


def _fit(sample: Sample) -> Parameters:
    """The likelihood is concave in the slope and intercept of z = slope·x + intercept."""
    centre, spread = sample.mean(sample.logs), sample.deviation(sample.logs)
    standard = (sample.logs - centre[:, None]) / spread[:, None]

    def likelihood(point: Floats, rows: Integers) -> tuple[Floats, Floats, Floats]:
        x, weights, slope = standard[rows], sample.weights[rows], point[:, 0]
        z = point[:, :1] * x + point[:, 1:]
        pull = -np.tanh(z / 2)
        bend = weights * (1 - pull**2) / 2
        value = np.log(slope) + (weights * _logistic_log_pdf(z)).sum(axis=1)
        gradient = [1 / slope + (weights * pull * x).sum(axis=1), (weights * pull).sum(axis=1)]
        cross = (bend * x).sum(axis=1)
        hessian = [[1 / slope**2 + (bend * x**2).sum(axis=1), cross], [cross, bend.sum(axis=1)]]
        return value, np.array(gradient).T, -np.array(hessian).T

    point, _ = maximise(likelihood, np.tile([np.pi / np.sqrt(3), 0.0], (len(sample), 1)))
    shape = point[:, 0] / spread
    return shape, np.exp(centre - point[:, 1] / shape)


def _logistic_log_pdf(z: Floats) -> Floats:
    return -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z)))


LOG_LOGISTIC = Family(
    "log-logistic",
    "Log-logistic",
    ("shape", "scale"),
    fit=_fit,
    log_pdf=lambda v, shape, scale: (
        np.log(shape / v) + _logistic_log_pdf(shape * np.log(v / scale))
    ),
    cdf=lambda v, shape, scale: special.expit(shape * np.log(v / scale)),
    moment=lambda order, shape, scale: np.where(
        shape > order, scale**order / np.sinc(order / shape), np.nan
    ),
)
