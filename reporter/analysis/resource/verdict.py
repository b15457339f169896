"""The wind class and the verdict. Both rest on measured power density, never on a fit."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import log
from statistics import NormalDist

import numpy as np

from reporter.analysis.climate.calendar import DAYS_IN_MONTH
from reporter.analysis.climate.statistics import THIN_COVERAGE
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.resource.uncertainty import interval, month_weights
from reporter.analysis.results import Band, Measured, Verdict
from reporter.model.record import Floats

# W/m² at 10 m, where classes 2 to 7 start (Wind Energy Resource Atlas of the United States, 1986).
CLASS_LIMITS = (100, 150, 200, 250, 300, 400)
LEAST_DAYS = 30
STARTING_SPEED = 3.0  # m/s, at which a small turbine begins to turn
_IDLE_SHARE = 0.2
_BORDERLINE_CHANCE = 0.15  # of the second most likely verdict


@dataclass(frozen=True)
class ClassLimits:
    """The limits of the classes and verdicts at one height."""

    height: float
    thresholds: Mapping[str, float]

    @property
    def bands(self) -> tuple[Band, ...]:
        lows = [0.0, *(low * self._factor for low in self.thresholds.values())]
        return tuple(map(Band, ["off-grid-only", *self.thresholds], lows, [*lows[1:], None]))

    def label(self, power_density: float) -> str:
        return [band.label for band in self.bands if power_density >= band.low][-1]

    def wind_class(self, power_density: float) -> int:
        return 1 + bisect_right([limit * self._factor for limit in CLASS_LIMITS], power_density)

    @property
    def _factor(self) -> float:
        """Speed grows with the 1/7 power of height, and power density with its cube."""
        return (self.height / 10) ** (3 / 7)


def running_share(whole: EmpiricalDistribution) -> float:
    below = whole.intervals.below(np.array([STARTING_SPEED]))[0, 0]
    return max(float((1 - whole.calm_share[0]) * (1 - below)), 0.0)


def judge_record(
    calendar_months: Sequence[Measured], days_of_values: Floats, scale: ClassLimits, running: float
) -> Verdict:
    thin = tuple((np.flatnonzero(days_of_values < THIN_COVERAGE * DAYS_IN_MONTH) + 1).tolist())
    if days_of_values.sum() < LEAST_DAYS - 1e-9:
        return _no_verdict(scale, thin)
    power, mean = np.average(
        [(month.power_density or 0, month.mean_speed or 0) for month in calendar_months],
        axis=0,
        weights=month_weights(days_of_values),
    )
    return judge(float(power), float(mean), scale, running, bool(thin), thin)


def judge_undated(summary: Measured, scale: ClassLimits, running: float) -> Verdict:
    """Values without times are taken as hourly ones, to tell whether they are enough."""
    if (summary.valid or 0) < 24 * LEAST_DAYS:
        return _no_verdict(scale, ())
    return judge(summary.power_density or 0, summary.mean_speed, scale, running, provisional=True)


def judge(
    power_density: float,
    mean_speed: float | None,
    scale: ClassLimits,
    running: float,
    provisional: bool,
    thin_months: tuple[int, ...] = (),
) -> Verdict:
    return Verdict(
        label=scale.label(power_density),
        wind_class=scale.wind_class(power_density),
        power_density=power_density,
        mean_speed=mean_speed,
        provisional=provisional,
        thin_months=thin_months,
        running_share=running,
        nearly_idle=running < _IDLE_SHARE,
        bands=scale.bands,
    )


def with_confidence(verdict: Verdict, speed_error: float, power_error: float) -> Verdict:
    power = verdict.power_density or 0.0

    def chance_below(limit: float | None) -> float:
        if limit is None or not (limit and power):
            return float(limit is None or power < limit)
        return NormalDist(log(power), power_error).cdf(log(limit))

    chances = {
        band.label: chance_below(band.high) - chance_below(band.low) for band in verdict.bands
    }
    return replace(
        verdict,
        interval_90=interval(power, power_error),
        mean_speed_interval_90=interval(verdict.mean_speed or 0.0, speed_error),
        probabilities=chances,
        borderline=sorted(chances.values())[-2] >= _BORDERLINE_CHANCE,
    )


def _no_verdict(scale: ClassLimits, thin: tuple[int, ...]) -> Verdict:
    return Verdict("insufficient-data", None, None, None, True, thin, None, False, scale.bands)
