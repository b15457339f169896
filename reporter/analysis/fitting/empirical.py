"""The measured distribution of each period, in the forms that fitting and comparing need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.rounding import Histogram, Intervals, Rounding, rounding_intervals
from reporter.analysis.fitting.sample import Calms, Grouping, Sample, count_speeds
from reporter.model.record import Floats, Integers

LEAST_VALUES = 10
_LEAST_DISTINCT = 3


@dataclass(frozen=True, eq=False)
class EmpiricalDistribution:
    """The measured distribution of speeds. Every array has a row for each period."""

    sample: Sample
    intervals: Intervals
    histogram: Histogram
    classes: Histogram  # the finest bins that are given, for a binned likelihood
    calm_share: Floats
    mean_cube: Floats
    power_density: Floats
    is_counted: bool = True  # False for a table of shares, whose number of values is unknown
    is_ranged: bool = False  # True for a table that gives ranges and not speeds
    calm_limit: float = 0.0  # m/s, below which the calms are censored, if they are

    def __len__(self) -> int:
        return len(self.sample)

    @property
    def fittable(self) -> Integers:
        """The rows with enough values, and enough spread, to fit anything to."""
        spread = np.count_nonzero(self.intervals.shares, axis=1)
        distinct = np.minimum(self.sample.distinct, spread)
        return np.flatnonzero((self.sample.count >= LEAST_VALUES) & (distinct >= _LEAST_DISTINCT))

    @property
    def whole(self) -> "EmpiricalDistribution":
        """The first row alone, which is the whole record."""
        return self.take(np.array([0]))

    @property
    def censored_calms(self) -> Calms | None:
        """The calms as an interval of speeds, unless they keep a share of their own."""
        return Calms(self.calm_limit, self.calm_share) if self.calm_limit else None

    def power_error(self, fitted: Fitted) -> Floats:
        """Give a fit's relative error in power density, at the same air density."""
        return fitted.time_share(self.calm_share) * fitted.moment(3) / self.mean_cube - 1

    def take(self, rows: Integers) -> "EmpiricalDistribution":
        """Select some periods."""
        return replace(
            self,
            sample=self.sample.take(rows),
            intervals=self.intervals.take(rows),
            histogram=self.histogram.take(rows),
            classes=self.classes.take(rows),
            calm_share=self.calm_share[rows],
            mean_cube=self.mean_cube[rows],
            power_density=self.power_density[rows],
        )


def empirical_distribution(
    wind: Wind, groupings: Sequence[Grouping], rounding: Rounding, bin_width: float
) -> EmpiricalDistribution:
    """Build the measured distribution, with a row for each period of each grouping, in order."""
    moving = ~wind.is_calm
    above_calm = (
        wind.speeds[moving],
        wind.durations[moving],
        [grouping.only(moving) for grouping in groupings],
    )
    intervals = rounding_intervals(*above_calm, rounding)
    histogram = intervals.binned(bin_width)
    calm_share, mean_cube, power_density = (
        np.concatenate([wind.mean(values, grouping) for grouping in groupings])
        for values in (wind.is_calm, wind.speeds**3, wind.power)
    )
    sample = count_speeds(*above_calm, rounding.step)
    return EmpiricalDistribution(
        sample, intervals, histogram, histogram, calm_share, mean_cube, power_density
    )
