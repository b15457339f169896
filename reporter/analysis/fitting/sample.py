"""Speeds counted once per period, so that all periods are fitted together as array operations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reporter.model.record import Floats, Integers, Mask

# With each group at its own mean, this many cost a fit under 1e-5 in log-likelihood per value.
MOST_GROUPS = 400


@dataclass(frozen=True)
class Grouping:
    """A way to split the record: the period, from 0 to size - 1, that each value belongs to."""

    labels: Integers
    size: int

    def only(self, keep: Mask | Integers) -> "Grouping":
        """Keep the labels of some values."""
        return Grouping(self.labels[keep], self.size)

    def total(self, values: Floats | Mask | None = None) -> Floats:
        """Sum the values in each period, or count them if none are given."""
        return np.bincount(self.labels, values, self.size).astype(float)

    def table(self, columns: Integers, width: int, values: Floats | None = None) -> Floats:
        """Sum the values by period and column."""
        cells = np.bincount(self.labels * width + columns, values, self.size * width)
        return cells.reshape(self.size, width).astype(float)


@dataclass(frozen=True, eq=False)
class Calms:
    """Censored calms: each period's share of the time with some speed from 0 to `limit`, in m/s."""

    limit: float
    shares: Floats


@dataclass(frozen=True, eq=False)
class Sample:
    """Speeds above calm: a row for each period, a column for each speed or narrow group of speeds.

    A row's weights add up to 1. A cell without weight holds the row's highest speed.
    """

    speeds: Floats
    weights: Floats
    lowest: Floats  # within each cell
    highest: Floats
    count: Floats  # of values in each row
    step: float = 0.0  # to which the speeds were rounded

    def __len__(self) -> int:
        return len(self.count)

    @cached_property
    def logs(self) -> Floats:
        """The natural logarithms of the speeds."""
        return np.log(self.speeds)

    @cached_property
    def maximum(self) -> Floats:
        """Each period's highest speed."""
        return np.where(self.weights > 0, self.highest, 0).max(axis=1)

    @cached_property
    def distinct(self) -> Integers:
        """Each period's number of filled columns."""
        return np.count_nonzero(self.weights, axis=1)

    def mean(self, values: Floats) -> Floats:
        """Give each period's weighted mean of the values."""
        return np.einsum("pv,pv->p", self.weights, values)

    def moment(self, order: int) -> Floats:
        """Give each period's mean of the speed raised to `order`."""
        return self.mean(self.speeds**order)

    def deviation(self, values: Floats) -> Floats:
        """Give each period's weighted standard deviation of the values."""
        return np.sqrt(self.mean((values - self.mean(values)[:, None]) ** 2))

    def with_calms(self, calms: Calms) -> "Sample":
        """Add the calms at one speed below their limit, for the first guess of a censored fit."""
        column, shares = np.full((len(self), 1), 0.6 * calms.limit), calms.shares[:, None]
        speeds, lowest, highest = (
            np.hstack([column, each]) for each in (self.speeds, self.lowest, self.highest)
        )
        weights = np.hstack([shares, (1 - shares) * self.weights])
        return Sample(speeds, weights, lowest, highest, self.count / (1 - calms.shares), self.step)

    def take(self, rows: Integers | Mask) -> "Sample":
        """Select some periods."""
        arrays = (self.speeds, self.weights, self.lowest, self.highest, self.count)
        speeds, weights, lowest, highest, count = (array[rows] for array in arrays)
        return Sample(speeds, weights, lowest, highest, count, self.step)


def weighted_sample(
    speeds: Floats, weights: Floats, lowest: Floats, highest: Floats, count: Floats, step: float
) -> Sample:
    """Build a sample from raw weights. The speeds may be one row that all periods share."""
    is_held = weights > 0
    filler = np.where(is_held, speeds, 1e-9).max(axis=1, keepdims=True)
    totals = weights.sum(axis=1, keepdims=True)
    speeds, lowest, highest = (np.where(is_held, a, filler) for a in (speeds, lowest, highest))
    return Sample(speeds, weights / np.where(totals > 0, totals, 1), lowest, highest, count, step)


def count_speeds(
    speeds: Floats,
    durations: Floats,
    groupings: Sequence[Grouping],
    step: float = 0.0,
    most_groups: int = MOST_GROUPS,
) -> Sample:
    """Build a sample of speeds above zero, with a row for each period of each grouping."""
    columns, width = speed_groups(speeds, most_groups)
    parts = []
    for grouping in groupings:
        weights = grouping.table(columns, width, durations)
        lowest, highest = np.full(weights.size, np.inf), np.zeros(weights.size)
        cells = grouping.labels * width + columns
        np.minimum.at(lowest, cells, speeds)
        np.maximum.at(highest, cells, speeds)
        limits = lowest.reshape(weights.shape), highest.reshape(weights.shape)
        means = grouping.table(columns, width, durations * speeds) / np.maximum(weights, 1e-300)
        parts.append((np.clip(means, *limits), weights, *limits, grouping.total()))
    means, weights, lowest, highest, count = map(np.concatenate, zip(*parts, strict=True))
    return weighted_sample(means, weights, lowest, highest, count, step)


def speed_groups(speeds: Floats, most: int) -> tuple[Integers, int]:
    """Give each speed's column, in rising order, and the number of columns."""
    distinct, columns = np.unique(speeds, return_inverse=True)
    if len(distinct) > most:
        # Groups narrow towards zero, where the logarithms and reciprocals in a fit change fast.
        position = np.log(distinct + distinct[0] / 2 + 1e-12) + 4 * np.sqrt(
            distinct / speeds.mean()
        )
        scaled = (position - position[0]) / (position[-1] - position[0])
        groups = np.minimum((scaled * most).astype(np.int64), most - 1)
        distinct, renumbered = np.unique(groups, return_inverse=True)
        columns = renumbered[columns]
    return columns, max(len(distinct), 1)
