"""The wind class and the verdict. Both rest on measured power density, never on a fit."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log
from statistics import NormalDist

import numpy as np

from reporter.analysis.climate.calendar import DAYS_IN_MONTH
from reporter.analysis.climate.statistics import THIN_COVERAGE, Wind
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.resource.uncertainty import MeanErrors, interval, month_weights
from reporter.analysis.results import Band, Measured, Verdict
from reporter.model.record import DAY, Mask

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
        """Each verdict's range of power density, in W/m²."""
        lows = [0.0, *(low * self._factor for low in self.thresholds.values())]
        return tuple(map(Band, ["off-grid-only", *self.thresholds], lows, [*lows[1:], None]))

    def label(self, power_density: float) -> str:
        """Name the verdict for a power density in W/m²."""
        return [band.label for band in self.bands if power_density >= band.low][-1]

    def wind_class(self, power_density: float) -> int:
        """Give the wind class, from 1 to 7, for a power density in W/m²."""
        return 1 + bisect_right([limit * self._factor for limit in CLASS_LIMITS], power_density)

    @property
    def _factor(self) -> float:
        """Speed grows with the 1/7 power of height, and power density with its cube."""
        return (self.height / 10) ** (3 / 7)


def running_share(whole: EmpiricalDistribution) -> float:
    """Give the share of all the time in which the wind reaches 3 m/s."""
    below = whole.intervals.below(np.array([STARTING_SPEED]))[0, 0]
    return max(float((1 - whole.calm_share[0]) * (1 - below)), 0.0)


@dataclass(frozen=True)
class SiteMeans:
    """The long-term means that a verdict rests on. They are None where the data are too few."""

    power_density: float | None = None
    mean_speed: float | None = None
    provisional: bool = True
    thin_months: tuple[int, ...] = ()


def dated_means(wind: Wind, months: Grouping, is_used: Mask | bool = True) -> SiteMeans:
    """Average the calendar months' means of the values used, weighted by `month_weights`."""
    durations = wind.durations * is_used
    seconds = months.total(durations)
    days = seconds / DAY
    thin = tuple((np.flatnonzero(days < THIN_COVERAGE * DAYS_IN_MONTH) + 1).tolist())
    if days.sum() < LEAST_DAYS - 1e-9:
        return SiteMeans(thin_months=thin)
    monthly = [months.total(durations * values) / seconds for values in (wind.power, wind.speeds)]
    power, speed = np.average(np.nan_to_num(np.column_stack(monthly)), 0, month_weights(days))
    return SiteMeans(float(power), float(speed), provisional=bool(thin), thin_months=thin)


def undated_means(summary: Measured) -> SiteMeans:
    """Take the plain means of undated values, if they would be enough as hourly ones."""
    if (summary.valid or 0) < 24 * LEAST_DAYS:
        return SiteMeans()
    return SiteMeans(power_density=summary.power_density or 0, mean_speed=summary.mean_speed)


def site_verdict(
    means: SiteMeans, limits: ClassLimits, running: float, errors: MeanErrors | None = None
) -> Verdict:
    """Classify a site by its power density and, given `errors`, say how sure that is.

    `running` is the share of the time in which a small turbine turns.
    """
    power, thin, bands = means.power_density, means.thin_months, limits.bands
    if power is None:
        return Verdict("insufficient-data", None, None, None, True, thin, None, False, bands)
    speed = means.mean_speed or 0.0
    chances = band_probabilities(power, errors.power, bands) if errors else None
    return Verdict(
        **vars(means),
        label=limits.label(power),
        wind_class=limits.wind_class(power),
        running_share=running,
        nearly_idle=running < _IDLE_SHARE,
        bands=bands,
        interval_90=interval(power, errors.power) if errors else None,
        mean_speed_interval_90=interval(speed, errors.speed) if errors else None,
        probabilities=chances,
        borderline=chances is not None and sorted(chances.values())[-2] >= _BORDERLINE_CHANCE,
        decided=chances is not None and max(chances.values()) > 0.5,
    )


def band_probabilities(power: float, error: float, bands: Sequence[Band]) -> dict[str, float]:
    """Give each band's chance of holding the long-term power density, in W/m².

    Its logarithm is taken as normal, with mean ln(power) and standard deviation `error`.
    """

    def chance_below(limit: float | None) -> float:
        if limit is None or not (limit and power):
            return float(limit is None or power < limit)
        return NormalDist(log(power), error).cdf(log(limit))

    return {band.label: chance_below(band.high) - chance_below(band.low) for band in bands}
