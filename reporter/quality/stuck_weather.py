"""Thermometers and barometers that no longer follow the weather."""

import numpy as np

from reporter.model.record import Floats, Integers, Mask
from reporter.quality.runs import Runs

_LONGEST_STEP = 3 * 3600
_LEAST_VALUES = 13
_JUMP, _FLICKER = 25, 3  # K


def unchanging(values: Floats, seconds: Integers, stuck_hours: float) -> Mask:
    """Mark the values that stay the same for twice `stuck_hours`, or five times in whole units.

    A column that never changes is a figure that someone has filled in, and stays.
    """
    runs, steps = Runs.of(values), np.diff(np.unique(values))
    if not len(steps):
        return np.zeros(len(values), bool)
    hours = np.minimum(np.diff(seconds, append=seconds[-1]), _LONGEST_STEP) / 3600
    least = stuck_hours * (5 if np.median(steps) > 0.45 else 2)
    return runs.rows((runs.total(hours) >= least) & (runs.lengths >= _LEAST_VALUES))


def pegged_temperatures(temperatures: Floats, seconds: Integers) -> Mask:
    """Mark the temperatures that jump by 25 K and then stay within 3 K, as after a cable breaks."""
    is_jump = (np.abs(np.diff(temperatures)) > _JUMP) & (np.diff(seconds) <= _LONGEST_STEP)
    runs = Runs.of(np.append(0, np.cumsum(is_jump)).astype(float))
    highest, lowest = (
        each.reduceat(temperatures, runs.starts) for each in (np.maximum, np.minimum)
    )
    return runs.rows((highest - lowest < _FLICKER) & is_jump.any())
