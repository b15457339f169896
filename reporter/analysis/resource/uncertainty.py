"""A record's means as estimates of the long-term ones, and how far off they may be.

Errors are those of the mean's logarithm, taken as normal. benchmarks/intervals.py checks them.
"""

from dataclasses import dataclass
from math import hypot, sqrt
from statistics import NormalDist

import numpy as np

from reporter.analysis.climate.calendar import DAYS_IN_MONTH, Calendar
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import Range
from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.quality.step_changes import monthly_means, monthly_step

SPEED, POWER = 1, 3  # the power of the speed that a quantity grows with
Z_90 = NormalDist().inv_cdf(0.95)
# Deviations of ln(mean speed).
_ONE_YEARS_WEATHER = 0.03  # where there are no dates to measure it from
_BETWEEN_YEARS = 0.04  # beyond what one year's weeks show
_BETWEEN_SEASONS = 0.15  # as a yearly wave of unknown phase
_BETWEEN_MONTHS = 0.15  # of a single month about that wave
_DRIFT = 0.015  # of a site's level over decades, which no number of years averages out
_CHANCE_T = 2.5  # that the best step in a steady record often reaches
_WEEK = 7 * DAY
_LEAST_YEARS_TO_COMPARE = 3
_FULL_YEAR = 0.8


def month_weights(days_of_values: Floats) -> Floats:
    """Weight the 12 calendar months for a long-term mean, from the days of values in each.

    Each calendar month counts by its length, so two winters and one summer flatter no site. A month
    known from under a week of values counts for less: one storm must not stand for it.
    """
    weights = DAYS_IN_MONTH * np.minimum(days_of_values / 7, 1)
    return weights / weights.sum()


def interval(value: float, error: float) -> Range:
    """Give the 90% interval value·exp(±1.645·error), with `error` the deviation of ln(value)."""
    return float(value * np.exp(-Z_90 * error)), float(value * np.exp(Z_90 * error))


def shift_error(months: Integers, means: Floats) -> float:
    """Give the deviation of ln(mean speed) that a step or trend in the monthly means leaves.

    Either level of a step of size s may be the lasting one, and each lies about s/2 from the mean.
    The deviation is (s/2)·√(1 − (2.5/t)²), and 0 for a t under 2.5. A trend fits as a step.
    """
    step = monthly_step(months, means)
    if not step or step.t <= _CHANCE_T:
        return 0.0
    return abs(step.size) / 2 * sqrt(1 - (_CHANCE_T / step.t) ** 2)


@dataclass(frozen=True)
class MeanErrors:
    """The standard deviations of ln(long-term mean speed) and ln(long-term power density)."""

    speed: float
    power: float


@dataclass(frozen=True, eq=False)
class LongTermMean:
    """Long-term means of values without dates, which are taken as one whole year's."""

    weights: Floats  # of each value, adding up to 1

    def mean(self, values: Floats | Mask) -> float:
        """Estimate the long-term mean of a quantity that has one value for each speed."""
        return float((self.weights * values).sum())

    def error(self, values: Floats, order: int) -> float:
        """Give the deviation of ln(mean), for a quantity that grows as speed to the `order`."""
        return order * hypot(_ONE_YEARS_WEATHER, _BETWEEN_YEARS, _DRIFT)

    def errors(self, wind: Wind) -> MeanErrors:
        """Estimate the errors of the wind's mean speed and power density."""
        return MeanErrors(speed=self.error(wind.speeds, SPEED), power=self.error(wind.power, POWER))


@dataclass(frozen=True, eq=False)
class DatedLongTermMean(LongTermMean):
    """Long-term means of dated values, in which each calendar month counts by its length."""

    durations: Floats
    calendar: Calendar
    weeks: Grouping  # cut at the ends of months
    shift: float  # the record's `shift_error`

    def error(self, values: Floats, order: int) -> float:
        """Add up the variances of the time measured, of drift and of a shift in the record."""
        if self.mean(values) <= 0:
            return 0.0
        return hypot(self.sampling_error(values, order), order * _DRIFT, order * self.shift)

    def sampling_error(self, values: Floats, order: int) -> float:
        """Add up the variances of the weather, the years and the missing seasons."""
        mean = self.mean(values)
        if mean <= 0:
            return 0.0
        relative = values / mean
        sampled = self._weather(relative) + (order * _BETWEEN_YEARS) ** 2 / self._years()
        unseen = order**2 * self._seasons_missed()
        return float(np.sqrt(max(sampled, self._seen_between_years(relative)) + unseen))

    @property
    def _months(self) -> Grouping:
        return self.calendar.calendar_months.grouping

    def _anomalies(self, values: Floats) -> Floats:
        months = self._months
        means = months.total(self.durations * values) / months.total(self.durations)
        return values - means[months.labels]

    def _weather(self, values: Floats) -> float:
        """The variance that resampling whole weeks within each calendar month converges to."""
        months, weeks = self._months, self.weeks
        month_of = np.zeros(weeks.size, np.int64)
        month_of[weeks.labels] = months.labels
        parts = weeks.total(self.durations) / months.total(self.durations)[month_of]
        # A month's own mean has taken up some of the variance of its few weeks.
        left = 1 - np.bincount(month_of, parts**2, months.size)
        sums = weeks.total(self.weights * self._anomalies(values))
        return float(np.sum(sums**2 / np.maximum(left, 0.25)[month_of]))

    def _years(self) -> float:
        """How many years the typical calendar month has been measured in."""
        times = self._months.total(self.durations) / DAY / DAYS_IN_MONTH
        return 1 / float(self._months.total(self.weights) @ (1 / np.maximum(times, 1)))

    def _seen_between_years(self, values: Floats) -> float:
        """The variance of the mean, from the record's own full years if it has enough."""
        years = self.calendar.years
        times = years.grouping.total(self.durations)
        is_full = times >= _FULL_YEAR * years.possible
        if is_full.sum() < _LEAST_YEARS_TO_COMPARE:
            return 0.0
        means = years.grouping.total(self.durations * self._anomalies(values)) / times
        return float(means[is_full].var(ddof=1) / self._years())

    def _seasons_missed(self) -> float:
        """The variance that missing months leave in the mean speed: 0 for a full year."""
        excess = self._months.total(self.weights) - DAYS_IN_MONTH / DAYS_IN_MONTH.sum()
        wave = abs(excess @ np.exp(2j * np.pi * np.arange(12) / 12)) ** 2
        return float(_BETWEEN_SEASONS**2 * wave + _BETWEEN_MONTHS**2 * excess @ excess)


def dated_long_term(
    seconds: Integers, speeds: Floats, durations: Floats, calendar: Calendar
) -> DatedLongTermMean:
    """Weight each value by its duration and by its calendar month's part of the year."""
    months = calendar.calendar_months.grouping
    times = months.total(durations)
    weights = (month_weights(times / DAY) / times)[months.labels] * durations
    is_new = np.diff(seconds // _WEEK, prepend=0) | np.diff(months.labels, prepend=-1)
    weeks = np.cumsum(is_new != 0) - 1
    shift = shift_error(*monthly_means(seconds, speeds, durations))
    by_week = Grouping(weeks, int(weeks[-1]) + 1)
    return DatedLongTermMean(weights, durations, calendar, by_week, shift)
