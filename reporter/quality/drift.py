"""Lasting changes in the difference between two sensors, and which of the two has changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.quality.runs import Runs
from reporter.quality.sensors import CheckedSensor

LEAST_VALUES = 30
_LEAST_IN_DAY = 3
LEAST_DAYS = 5
_BASELINE_DAYS = 30

Difference = Callable[[Floats, Floats], Floats]
Witness = tuple[Floats, float]  # a third sensor's values, and the least difference it can judge


@dataclass(frozen=True, eq=False)
class Departure:
    """A stretch in which two sensors differ by `size` more than they should."""

    rows: slice
    size: float
    clearest: Mask  # the compared rows of the days that differ most
    sound: Mask | None  # compared rows in which they agree, or None if they never do


@dataclass(frozen=True, eq=False)
class Dispute:
    """Two sensors that disagree, and the one that a third shows to be wrong, if any."""

    sensors: tuple[CheckedSensor, CheckedSensor]
    departure: Departure
    wrong: CheckedSensor | None


def group_medians(values: Floats, groups: Integers, size: int, least: int = 1) -> Floats:
    """Give the median of each group's known values, or NaN where there are under `least`."""
    known = ~np.isnan(values)
    medians = pd.Series(values[known]).groupby(groups[known]).median().reindex(range(size))
    return np.where(np.bincount(groups[known], minlength=size) >= least, medians, np.nan)


def departures(
    differences: Floats, seconds: Integers, limit: float, least_days: int = LEAST_DAYS
) -> tuple[float, list[Departure]]:
    """Give the usual difference between two sensors, and the stretches that depart from it.

    The usual one is that of the first 30 days on which they agree best. A stretch has
    `least_days` whose running median is over `limit` from it, and lasts while that is over half.
    """
    labels, known = seconds // DAY - seconds[0] // DAY, ~np.isnan(differences)
    daily = group_medians(differences, labels, labels[-1] + 1, _LEAST_IN_DAY)
    if len(days := np.flatnonzero(~np.isnan(daily))) < 2 * least_days:
        return float(np.median(differences[known])) if known.any() else 0.0, []
    level = (
        pd.Series(daily[days]).rolling(least_days, center=True, min_periods=1).median().to_numpy()
    )
    best = np.sort(np.abs(level))[least_days - 1]
    usual = float(np.median(level[np.abs(level) <= best + limit][:_BASELINE_DAYS]))
    off = level - usual
    runs, found = Runs.of(np.sign(off) * (np.abs(off) > limit / 2)), []
    is_lasting = runs.total(np.abs(off) > limit) >= least_days
    sound_days = days[np.abs(off) <= limit / 2]
    for first, length in zip(runs.starts[is_lasting], runs.lengths[is_lasting], strict=True):
        own, sizes = days[first : first + length], off[first : first + length]
        is_clearest = np.abs(sizes) >= np.median(np.abs(sizes))
        # The nearest days are of the same season, and so of much the same shear.
        distances = np.minimum(np.abs(sound_days - own[0]), np.abs(sound_days - own[-1]))
        nearest = sound_days[np.argsort(distances, kind="stable")[:_BASELINE_DAYS]]
        start, stop, reach = 0, len(seconds), least_days // 2
        if first:
            start = _step_row(
                differences - usual, labels, days[max(first - reach, 0)], own[reach], sizes[reach]
            )
        if first + length < len(days):
            after, last = days[min(first + length + reach, len(days)) - 1], sizes[-1 - reach]
            stop = _step_row(usual + last - differences, labels, own[-1 - reach], after, last)
        clearest, sound = (known & np.isin(labels, each) for each in (own[is_clearest], nearest))
        size = float(np.median(sizes[is_clearest]))
        found.append(Departure(slice(start, stop), size, clearest, sound))
    return usual, found


def _step_row(values: Floats, labels: Integers, first_day: int, last_day: int, size: float) -> int:
    """The row within those days at which the values step from 0 to `size`, by least squares."""
    low, high = np.searchsorted(labels, [first_day, last_day + 1])
    rows = low + np.flatnonzero(~np.isnan(values[low:high]))
    sums = np.cumsum(np.append(0, np.clip(values[rows] / size, 0, 1) - 0.5))
    return int(np.append(rows, high)[sums.argmin()])


def throughout(differences: Floats, usual: float) -> Departure:
    """Describe two sensors that differ by `usual` even at their best."""
    return Departure(slice(0, len(differences)), usual, ~np.isnan(differences), None)


def judge(
    pair: tuple[CheckedSensor, CheckedSensor],
    departure: Departure,
    witnesses: Sequence[Witness],
    difference: Difference,
) -> Dispute:
    """Find which of two sensors is wrong, if the other kept its place beside every witness.

    A witness speaks for the sensor that moved against it by under a third of the departure.
    """
    cleared = set()
    for values, least in witnesses:
        for sensor in pair if abs(departure.size) >= least else ():
            if abs(change(difference(sensor.valid, values), departure)) < abs(departure.size) / 3:
                cleared.add(sensor)
    wrong = [sensor for sensor in pair if sensor not in cleared]
    return Dispute(pair, departure, wrong[0] if len(wrong) == 1 else None)


def change(values: Floats, departure: Departure) -> float:
    """Give how far the values' median in a departure lies from that on the sound days, or NaN."""
    before = 0.0 if departure.sound is None else _median(values[departure.sound])
    return _median(values[departure.clearest]) - before


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) >= LEAST_VALUES else np.nan
