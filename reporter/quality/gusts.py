"""Which of an anemometer's maxima are gusts, and not spikes of the signal."""

import numpy as np

from reporter.model.record import Floats
from reporter.model.sensors import Sensor

_HIGHEST_GUST = 115  # m/s, just above the world's record
# A downburst can strike in a moderate hour, but not out of a calm.
_MOST_PER_MEAN, _MARGIN = 3, 12  # the margin in m/s
# One wrong sample among hundreds lies over ten deviations above their mean, and a gust about three.
_MOST_DEVIATIONS = 8


def credible_gusts(sensor: Sensor, means: Floats) -> Floats:
    """Give a sensor's maxima in m/s, with NaN where the valid mean is absent or contradicts one."""
    if (gusts := sensor.channels.get("max")) is None:
        return np.full(len(means), np.nan)
    most = np.minimum(_MOST_PER_MEAN * means + _MARGIN, _HIGHEST_GUST)
    if (deviations := sensor.channels.get("std")) is not None:
        most = np.where(
            deviations > 0, np.minimum(most, means + _MOST_DEVIATIONS * deviations + 1), most
        )
    return np.where((gusts >= means) & (gusts <= most), gusts, np.nan)
