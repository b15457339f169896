"""A long-term reference as hourly values, and its comparison with a site's record."""

from dataclasses import dataclass, replace

import numpy as np

from reporter.analysis.climate.calendar import DAYS_IN_MONTH, HOURS_PER_YEAR
from reporter.analysis.climate.sectors import SECTOR_WIDTH, SECTORS
from reporter.model.record import DAY, HOUR, Floats, Integers, Mask, epoch_seconds
from reporter.quality import CheckedRecord

NO_DIRECTION = SECTORS  # the sector of calms, and of winds without a direction
_MOST_YEARS = 20  # longer references predicted worse
_OFFSETS = sorted(range(-24, 25), key=abs)  # hours; of equals, the smallest wins
_LONGEST_STEP = 6 * HOUR
_FULL_YEAR = 0.8


@dataclass(frozen=True, eq=False)
class HourlyReference:
    """A reference's valid hours, in order."""

    hours: Integers  # since 1970
    speeds: Floats
    sectors: Integers

    def take(self, rows: Mask | Integers) -> "HourlyReference":
        """Keep some hours."""
        return HourlyReference(self.hours[rows], self.speeds[rows], self.sectors[rows])

    def latest(self) -> "HourlyReference":
        """Keep the hours that stand for the long term: those of the latest 20 years."""
        return self.take(self.hours > self.hours[-1] - _MOST_YEARS * HOURS_PER_YEAR)

    def delayed(self, hours: int) -> "HourlyReference":
        """Add so many hours to every time."""
        return replace(self, hours=self.hours + hours)

    def at(self, seconds: Integers) -> tuple[Mask, "HourlyReference"]:
        """Mark the moments that the reference covers, and give its hour for each of those."""
        rows = np.minimum(np.searchsorted(self.hours, seconds // HOUR), len(self.hours) - 1)
        is_covered = self.hours[rows] == seconds // HOUR
        return is_covered, self.take(rows[is_covered])

    @property
    def years(self) -> float:
        """The years of values, to a tenth."""
        return round(len(self.hours) / HOURS_PER_YEAR, 1)

    @property
    def months(self) -> Integers:
        """Each hour's month, counted from January 1970."""
        return self.hours.astype("datetime64[h]").astype("datetime64[M]").astype(np.int64)

    @property
    def has_every_month(self) -> bool:
        """Whether each calendar month has a week of values."""
        return bool(np.bincount(self.months % 12, minlength=12).min() >= 7 * 24)

    def weights(self) -> Floats:
        """Weight the hours so that each calendar month counts by its length."""
        months = self.months % 12
        return (DAYS_IN_MONTH / np.bincount(months, minlength=12))[months]

    def yearly_means(self) -> tuple[Integers, Floats]:
        """Give the years with 80% of their hours, and their mean speeds free of missing seasons."""
        years, months = np.divmod(self.months, 12)
        usual = np.bincount(months, self.speeds) / np.bincount(months)
        anomalies = self.speeds - usual[months]
        known, labels, counts = np.unique(years, return_inverse=True, return_counts=True)
        means = np.bincount(labels, anomalies) / counts
        means += np.average(self.speeds, weights=self.weights())
        is_full = counts >= _FULL_YEAR * HOURS_PER_YEAR
        return known[is_full] + 1970, means[is_full]


def hourly_reference(checked: CheckedRecord) -> HourlyReference:
    """Average a record by the hour. Steps of up to six hours are interpolated."""
    rows = checked.valid
    speeds, angles = rows["speed"].to_numpy(), np.radians(rows["direction"].to_numpy())
    hours, labels = np.unique(epoch_seconds(rows.index) // HOUR, return_inverse=True)
    east, north = (np.bincount(labels, np.nan_to_num(speeds * f(angles))) for f in (np.sin, np.cos))
    # Rounding keeps a direction on a sector's border, such as 45°, on one side of it.
    degrees = np.degrees(np.arctan2(east, north)).round(6)
    sectors = np.floor(degrees / SECTOR_WIDTH + 0.5).astype(np.int64) % SECTORS
    sectors[(east == 0) & (north == 0)] = NO_DIRECTION
    step, means = np.zeros(len(hours)), _means(labels, speeds, checked.durations)
    np.maximum.at(step, labels, np.minimum(checked.durations, _LONGEST_STEP) / HOUR)
    every = np.arange(hours[0], hours[-1] + 1)
    nearest = np.searchsorted((hours[1:] + hours[:-1]) / 2, every)
    is_near = np.abs(every - hours[nearest]) <= step[nearest] / 2
    return HourlyReference(every, np.interp(every, hours, means), sectors[nearest]).take(is_near)


def clock_offset(reference: HourlyReference, seconds: Integers, speeds: Floats) -> int:
    """Find the hours, within ±24, to add to the reference's times for the best correlation."""
    hours, labels = np.unique(seconds // HOUR, return_inverse=True)
    own, first = np.bincount(labels, speeds) / np.bincount(labels), hours[0] - max(_OFFSETS)
    near = reference.take((reference.hours >= first) & (reference.hours <= hours[-1] + 24))
    other = np.full(hours[-1] - first + 25, np.nan)
    other[near.hours - first] = near.speeds

    def score(offset: int) -> float:
        paired = other[hours - offset - first]
        return correlation(own[~np.isnan(paired)], paired[~np.isnan(paired)])

    return max(_OFFSETS, key=score)


def daily_means(seconds: Integers, durations: Floats, *series: Floats) -> list[Floats]:
    """Average each series by the day, over the days with half of the usual day's values."""
    _, days = np.unique(seconds // DAY, return_inverse=True)
    times = np.bincount(days, durations)
    return [_means(days, each, durations)[times >= np.median(times) / 2] for each in series]


def correlation(first: Floats, second: Floats) -> float:
    """Give Pearson's r, or 0 where either series is constant."""
    if len(first) < 3 or min(np.ptp(first), np.ptp(second)) < 1e-9:
        return 0.0
    return float(np.corrcoef(first, second)[0, 1])


def _means(labels: Integers, values: Floats, weights: Floats) -> Floats:
    return np.bincount(labels, weights * values) / np.bincount(labels, weights)
