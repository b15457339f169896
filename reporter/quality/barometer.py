"""Barometers that jump or drift. Weather moves the pressure slowly, and brings it back."""

import numpy as np
import pandas as pd

from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.quality.runs import Runs

_JUMP_SECONDS = 3 * 3600
_MONTH = 30 * DAY
# In hPa from the record's median. The stormiest months of the subpolar lows stay within the first.
_FURTHEST_MONTH = 35
_FURTHEST_READING = 110
_LEAST_YEARLY_DRIFT = 8
_LEAST_PAIRS = 6


def faulty_pressures(pressures: Floats, seconds: Integers, jump: float) -> Mask:
    """Mark the pressures, in hPa and without gaps, that are not at the barometer's usual level.

    They lie between jumps of over `jump` and off the level by as much, or in a month that is far
    off it, or are themselves beyond any weather. A jump most of the way back is a recovery, since
    the season has moved the level meanwhile.
    """
    is_jump = (np.abs(np.diff(pressures)) > jump) & (np.diff(seconds) <= _JUMP_SECONDS)
    stretches = np.append(0, np.cumsum(is_jump))
    levels = _medians(pressures, stretches)
    # The level that holds longest, since the median of two levels may be neither.
    usual = np.quantile(levels, 0.5, method="lower")
    distances = np.abs(levels - usual)
    before = _distances_before(distances, stretches, seconds)
    is_off = distances > np.clip(0.6 * before, jump, max(jump, _FURTHEST_MONTH))
    months = _medians(np.where(is_off, np.nan, pressures), (seconds - seconds[0]) // _MONTH)
    is_off |= np.abs(months - usual) > _FURTHEST_MONTH
    return is_off | (np.abs(pressures - usual) > _FURTHEST_READING)


def _distances_before(distances: Floats, stretches: Integers, seconds: Integers) -> Floats:
    """For each row, the distance of the last stretch of a day or more before its own, else 0."""
    runs = Runs.of(stretches.astype(float))
    is_long = seconds[runs.starts + runs.lengths - 1] - seconds[runs.starts] >= DAY
    own = pd.Series(np.where(is_long, distances[runs.starts], np.nan))
    return np.repeat(own.ffill().shift().fillna(0).to_numpy(), runs.lengths)


def yearly_drift(pressures: Floats, seconds: Integers) -> float | None:
    """Give the usual change in hPa from each month to a year later, if it is beyond the weather."""
    months = seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    medians = pd.Series(pressures).groupby(months).median()
    changes = medians.reindex(medians.index + 12).to_numpy() - medians.to_numpy()
    changes = changes[~np.isnan(changes)]
    if len(changes) < _LEAST_PAIRS or abs(usual := np.median(changes)) < _LEAST_YEARLY_DRIFT:
        return None
    return float(usual)


def _medians(values: Floats, groups: Integers) -> Floats:
    """For each row, the median of its group."""
    return pd.Series(values).groupby(groups).transform("median").to_numpy()
