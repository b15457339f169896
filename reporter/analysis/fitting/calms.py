"""How fits treat calms: as a share of their own, or as winds too light to be reported."""

import numpy as np

from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.rounding import Rounding
from reporter.options import AnalysisOptions

CENSORED_METHOD = "censored-mle"
_LEAST_VALUES = 200
_STRAY_SHARE = 0.002  # of the speeds, which may lie within a gap


def lightest_above_gap(wind: Wind, rounding: Rounding) -> float | None:
    """Give the lightest speed that is reported, in m/s, if a gap parts it from many zeros."""
    if len(wind.speeds) < _LEAST_VALUES or wind.is_calm.all():
        return None
    moving = wind.speeds[wind.speeds > 0]
    lightest = float(np.quantile(moving, _STRAY_SHARE, method="lower"))
    # A gap ends abruptly, unlike the thin tail of a windy site.
    is_abrupt = np.mean(moving <= 1.5 * lightest) > 6 * _STRAY_SHARE
    is_gap = np.mean(wind.speeds == 0) > 0.01 and lightest > max(1.6 * rounding.step, 0.7)
    return lightest if is_gap and is_abrupt else None


def calm_limit(wind: Wind, rounding: Rounding, treatment: str) -> float:
    """Give the speed in m/s below which calms are censored, or 0 if they keep their own share.

    It is the lower end of the rounding interval of the lightest speed above calm: 2.5 knots where
    nothing under 3 knots is reported.
    """
    above_gap = lightest_above_gap(wind, rounding)
    if treatment == "share" or wind.is_calm.all() or (treatment == "auto" and not above_gap):
        return 0.0
    lightest = max(above_gap or 0, wind.speeds[~wind.is_calm].min()) if wind.is_calm.any() else 0
    return max(round(lightest / rounding.step) - 0.5, 0.5) * rounding.step


def chosen_methods(options: AnalysisOptions, limit: float, usual: str) -> tuple[str, str]:
    """Name the Weibull and Rayleigh methods that fill the grids.

    With censored calms it is their likelihood, unless the user chose another method.
    """
    weibull, rayleigh = options.weibull_method or CENSORED_METHOD, options.rayleigh_method
    if weibull != CENSORED_METHOD:
        return weibull, rayleigh
    if not limit:
        return usual, rayleigh
    return weibull, weibull if rayleigh == "mle" else rayleigh
