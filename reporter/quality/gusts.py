"""Which of an anemometer's maxima are gusts, and not spikes of the signal."""

from collections.abc import Sequence

import numpy as np

from reporter.model.record import Floats
from reporter.model.sensors import Sensor

_HIGHEST_GUST = 115  # m/s, just above the world's record
# A downburst can strike in a moderate hour, but not out of a calm.
_MOST_PER_MEAN, _MARGIN = 3, 12  # the margin in m/s
# One wrong sample among hundreds lies over ten deviations above their mean, and a gust about three.
_MOST_DEVIATIONS = 8
# A gust is wider than a mast, so its other anemometers feel most of the rise above their means.
_MOST_OVER_OTHERS, _OTHERS_MARGIN = 2, 4  # the margin in m/s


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


def confirmed_gusts(cups: Sequence[tuple[Sensor, Floats]]) -> list[Floats]:
    """Give each anemometer's credible gusts, less those that the others at that time did not feel.

    Each comes with its valid means.
    """
    gusts = [credible_gusts(sensor, means) for sensor, means in cups]
    rises = [own - means for own, (_, means) in zip(gusts, cups, strict=True)]
    if len(cups) < 2:
        return gusts
    largest, second = -np.sort(-np.array(rises), axis=0)[:2]
    is_unfelt = largest > _MOST_OVER_OTHERS * second + _OTHERS_MARGIN
    return [
        np.where(is_unfelt & (second > 0) & (rise == largest), np.nan, own)
        for own, rise in zip(gusts, rises, strict=True)
    ]
