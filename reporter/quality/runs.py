"""Stretches in which a sensor's reading does not change."""

from dataclasses import dataclass

import numpy as np

from reporter.model.record import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Runs:
    """A series cut into runs of equal values."""

    starts: Integers
    lengths: Integers

    @classmethod
    def of(cls, values: Floats) -> "Runs":
        """Find the runs in a series."""
        starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
        return cls(starts, np.diff(starts, append=len(values)))

    def total(self, values: Floats | Mask) -> Floats:
        """Add up the values within each run."""
        return np.add.reduceat(values.astype(float), self.starts)

    def mean(self, values: Floats) -> Floats:
        """Average each run's known values. A run without any gives NaN."""
        known = self.total(~np.isnan(values))
        return self.total(np.nan_to_num(values)) / np.where(known > 0, known, np.nan)

    def rows(self, chosen: Mask) -> Mask:
        """Mark the rows of the chosen runs."""
        return np.repeat(chosen, self.lengths)
