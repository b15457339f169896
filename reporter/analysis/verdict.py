"""The wind class and the verdict. Both rest on measured power density, never on a fit."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from reporter.analysis.measured import THIN_COVERAGE
from reporter.analysis.observed import Observed
from reporter.analysis.periods import DAYS_IN_MONTH
from reporter.analysis.results import Band, Figure, Measured, Verdict
from reporter.record import Floats

# W/m² at 10 m, where classes 2 to 7 start (Wind Energy Resource Atlas of the United States, 1986).
CLASS_LIMITS = (100, 150, 200, 250, 300, 400)
LABEL_LIMITS = {"off-grid-only": 0, "marginal": 100, "grid-suitable": 150, "excellent": 300}
LEAST_DAYS = 30
STARTING_SPEED = 3.0  # m/s, at which a small turbine begins to turn
_IDLE_SHARE = 0.2
_DAYS_FOR_FULL_WEIGHT = 7


def running_share(whole: Observed) -> float:
    below = whole.intervals.below(np.array([STARTING_SPEED]))[0, 0]
    return max(float((1 - whole.calm_share[0]) * (1 - below)), 0.0)


def judge_record(
    calendar_months: Sequence[Measured], days_of_values: Floats, height: float, running: float
) -> Verdict:
    """Each calendar month counts by its length, so two winters and one summer flatter no site.
    A month known from under a week of values counts for less: one storm must not stand for it."""
    thin = tuple((np.flatnonzero(days_of_values < THIN_COVERAGE * DAYS_IN_MONTH) + 1).tolist())
    if days_of_values.sum() < LEAST_DAYS - 1e-9:
        return _no_verdict(height, thin)
    weights = DAYS_IN_MONTH * np.minimum(days_of_values / _DAYS_FOR_FULL_WEIGHT, 1)
    power, mean = np.average(
        [(month.power_density or 0, month.mean_speed or 0) for month in calendar_months],
        axis=0,
        weights=weights,
    )
    return judge(float(power), float(mean), height, running, bool(thin), thin)


def judge_undated(summary: Measured, height: float, running: float) -> Verdict:
    """Values without times are taken as hourly ones, to tell whether they are enough."""
    if (summary.valid or 0) < 24 * LEAST_DAYS:
        return _no_verdict(height, ())
    return judge(summary.power_density or 0, summary.mean_speed, height, running, provisional=True)


def judge(
    power_density: float,
    mean_speed: Figure,
    height: float,
    running: float,
    provisional: bool,
    thin_months: tuple[int, ...] = (),
) -> Verdict:
    bands = _bands(height)
    label = [band.label for band in bands if power_density >= band.low][-1]
    limits = [limit * _height_factor(height) for limit in CLASS_LIMITS]
    return Verdict(
        label=label,
        wind_class=1 + bisect_right(limits, power_density),
        power_density=power_density,
        mean_speed=mean_speed,
        provisional=provisional,
        thin_months=thin_months,
        running_share=running,
        nearly_idle=running < _IDLE_SHARE,
        bands=bands,
    )


def _no_verdict(height: float, thin: tuple[int, ...]) -> Verdict:
    return Verdict("insufficient-data", None, None, None, True, thin, None, False, _bands(height))


def _height_factor(height: float) -> float:
    """Speed grows with the 1/7 power of height, and power density with its cube."""
    return (height / 10) ** (3 / 7)


def _bands(height: float) -> tuple[Band, ...]:
    lows = [limit * _height_factor(height) for limit in LABEL_LIMITS.values()]
    return tuple(map(Band, LABEL_LIMITS, lows, [*lows[1:], None]))
