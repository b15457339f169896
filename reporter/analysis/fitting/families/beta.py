"""Beta and its relatives: f(x) ∝ x^(a − 1)·(1 − x)^(b − 1)."""

import numpy as np
from scipy import special

from reporter.analysis.fitting.families.family import Family, Parameters
from reporter.analysis.fitting.sample import Sample
from reporter.analysis.fitting.solvers import beta_shapes, peak
from reporter.model.record import Floats

# Bounded families end this far above the highest speed.
UPPER_BOUND_FACTOR = 1.01
# ln(scale / typical speed): from nearly Pearson V to nearly gamma.
_SCALE_GRID = np.array([-11, -6, -3, -1.5, 0, 1.5, 3, 6, 11])


def _fit_beta(sample: Sample) -> Parameters:
    upper = UPPER_BOUND_FACTOR * sample.maximum
    mean_log_rest = sample.mean(np.log1p(-sample.speeds / upper[:, None]))
    return *beta_shapes(sample.mean(sample.logs) - np.log(upper), mean_log_rest), upper


def _beta_log_pdf(v: Floats, a: Floats, b: Floats, upper: Floats) -> Floats:
    inside = (a - 1) * np.log(v / upper) + (b - 1) * np.log1p(-v / upper)
    return np.where(v < upper, inside - special.betaln(a, b) - np.log(upper), -np.inf)


def _fit_pearson_6(sample: Sample) -> Parameters:
    """For a given scale s, v/(v + s) is beta; so only s is searched for."""
    mean_log = sample.mean(sample.logs)

    def solved(log_scale: Floats) -> tuple[Floats, Floats, Floats]:
        rest = -sample.mean(np.log1p(sample.speeds * np.exp(-log_scale)[:, None]))
        own = mean_log - log_scale + rest
        a, b = beta_shapes(own, rest)
        return a, b, a * own + b * rest - special.betaln(a, b)

    log_scale = peak(lambda at: solved(at)[2], mean_log[:, None] + _SCALE_GRID)
    return *solved(log_scale)[:2], np.exp(log_scale)


BETA = Family(
    "beta",
    "Beta",
    ("a", "b", "upper"),
    fit=_fit_beta,
    log_pdf=_beta_log_pdf,
    cdf=lambda v, a, b, upper: special.betainc(a, b, np.minimum(v / upper, 1)),
    moment=lambda order, a, b, upper: (
        upper**order * special.poch(a, order) / special.poch(a + b, order)
    ),
)

UNIFORM = Family(
    "uniform",
    "Uniform",
    ("upper",),
    fit=lambda sample: (sample.maximum,),
    log_pdf=lambda v, upper: np.where(v <= upper, -np.log(upper), -np.inf),
    cdf=lambda v, upper: v / upper,
    moment=lambda order, upper: upper**order / (order + 1),
)

# Scaled beta prime.
PEARSON_6 = Family(
    "pearson-6",
    "Pearson VI",
    ("a", "b", "scale"),
    fit=_fit_pearson_6,
    log_pdf=lambda v, a, b, scale: (
        -a * np.log1p(scale / v) - b * np.log1p(v / scale) - special.betaln(a, b) - np.log(v)
    ),
    cdf=lambda v, a, b, scale: special.betainc(a, b, v / (v + scale)),
    moment=lambda order, a, b, scale: np.where(
        b > order, scale**order * special.poch(a, order) * special.poch(b, -order), np.nan
    ),
)
