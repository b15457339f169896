"""Finding the step to which speeds were rounded, and binning them without a comb."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reporter.analysis.fitting.sample import Grouping
from reporter.messages.phrases import Phrase, phrase
from reporter.model.record import Floats, Integers
from reporter.model.units import METRES_PER_SECOND

_KNOT, _KMH, _MPH = (METRES_PER_SECOND[unit] for unit in ("kn", "km/h", "mph"))
_FINEST = 0.01
_WHOLE_KNOTS = phrase("whole {unit}", unit=phrase("knots"))
# Coarsest first, with how far a later rounding, to 0.1 m/s or to another unit, moves a value.
_STEPS = (
    (phrase("whole {unit}", unit="m/s"), 1.0, 0.001),
    (phrase("{size} {unit}", size=0.5, unit="m/s"), 0.5, 0.001),
    (_WHOLE_KNOTS, _KNOT, 0.051),
    (_WHOLE_KNOTS, _KNOT, _KMH / 2 + 0.001),
    (_WHOLE_KNOTS, _KNOT, _MPH / 2 + 0.001),
    (phrase("whole {unit}", unit="mph"), _MPH, 0.051),
    (phrase("whole {unit}", unit="km/h"), _KMH, 0.051),
    (phrase("{size} {unit}", size=0.2, unit="m/s"), 0.2, 0.001),
    (phrase("{size} {unit}", size=0.1, unit="m/s"), 0.1, 0.001),
    (phrase("0.1 knots"), _KNOT / 10, 0.001),
    (phrase("{size} {unit}", size=0.1, unit="mph"), _MPH / 10, 0.001),
    (phrase("{size} {unit}", size=0.1, unit="km/h"), _KMH / 10, 0.001),
)
_STRAY_SHARE = 0.15


@dataclass(frozen=True)
class Rounding:
    """The step in m/s to which speeds were rounded, and its name."""

    name: Phrase | None
    step: float

    def index(self, speeds: Floats) -> Integers:
        """Give the multiple of the step that each speed stands for."""
        return np.round(speeds / self.step).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Histogram:
    """Shares of the speeds above calm, by period and bin."""

    edges: Floats
    shares: Floats

    @property
    def used(self) -> Integers:
        """The number of bins up to each period's last filled one."""
        return self.shares.shape[1] - np.argmax(self.shares[:, ::-1] > 1e-12, axis=1)

    def take(self, rows: Integers) -> "Histogram":
        """Select some periods."""
        return Histogram(self.edges, self.shares[rows])


@dataclass(frozen=True, eq=False)
class Intervals:
    """Shares of the speeds above calm, by period and by the interval that a value stands for."""

    lower: Floats
    upper: Floats
    shares: Floats

    def below(self, speeds: Floats) -> Floats:
        """Give the share under each speed, with every value spread evenly over its interval."""
        if not len(self.lower):
            return np.zeros((len(self.shares), len(speeds)))
        own = np.maximum(np.searchsorted(self.lower, speeds, side="right") - 1, 0)
        inside = np.clip((speeds - self.lower[own]) / (self.upper - self.lower)[own], 0, 1)
        return self.shares.cumsum(axis=1)[:, own] - self.shares[:, own] * (1 - inside)

    def below_own(self, speeds: Floats) -> Floats:
        """Give the share under one speed for each period."""
        inside = (speeds[:, None] - self.lower) / (self.upper - self.lower)
        return np.vecdot(self.shares, np.clip(inside, 0, 1))

    def binned(self, width: float) -> Histogram:
        """Share the values out among bins of one width, in m/s."""
        top = self.upper[self.shares.any(axis=0)].max(initial=width)
        edges = (np.arange(np.ceil(top / width - 1e-6) + 1) * width).round(9)
        return self.between(edges)

    def between(self, edges: Floats) -> Histogram:
        """Share the values out among the bins between these edges, in m/s."""
        return Histogram(edges, np.maximum(np.diff(self.below(edges), axis=1), 0))

    def take(self, rows: Integers) -> "Intervals":
        """Select some periods."""
        return Intervals(self.lower, self.upper, self.shares[rows])


def detect_rounding(speeds: Floats) -> Rounding:
    """Find the coarsest step that nearly all speeds above calm are multiples of."""
    distinct, counts = np.unique(speeds, return_counts=True)
    for name, step, slack in _STEPS:
        by_chance = 2 * slack / step
        multiples = np.round(distinct / step)
        strays = counts[np.abs(distinct - multiples * step) > slack].sum()
        held = len(np.unique(multiples[multiples > 0]))
        is_evidence = held > 1 and (by_chance**held < 0.02 or (slack < 0.1 and held > 3))
        if is_evidence and strays <= _STRAY_SHARE * (1 - by_chance) * len(speeds):
            return Rounding(name, step)
    return Rounding(None, _FINEST)


def rounding_intervals(
    speeds: Floats, durations: Floats, groupings: Sequence[Grouping], rounding: Rounding
) -> Intervals:
    """Give each period's share of the time in each interval that a rounded speed stands for."""
    multiples, columns = np.unique(rounding.index(speeds), return_inverse=True)
    totals = np.concatenate([each.table(columns, len(multiples), durations) for each in groupings])
    shares = totals / np.maximum(totals.sum(axis=1, keepdims=True), 1e-300)
    lower = np.maximum(multiples - 0.5, 0) * rounding.step
    return Intervals(lower, (multiples + 0.5) * rounding.step, shares)
