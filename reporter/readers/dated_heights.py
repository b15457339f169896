"""Heights that hold from a date, for an anemometer that was moved and whose files do not say so."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from reporter.model.record import Integers
from reporter.model.sensors import DEFAULT_HEIGHT, Sensor
from reporter.model.timezones import zone
from reporter.options import ReadOptions
from reporter.readers.reading import Reading


def at_dated_heights(readings: Sequence[Reading], options: ReadOptions) -> list[Reading]:
    """Cut the readings at each date of `height_from`, and give each part's anemometer its height.

    Before the first date, `height` holds. A height that a column's own heading names stays.
    """
    if not options.height_from:
        return list(readings)
    found = []
    for reading in readings:
        places = _places(reading, options)
        is_alone = sum(each.is_anemometer for each in reading.sensors) == 1
        for place in np.unique(places).tolist():
            part, height = reading.take(places == place), _heights(options)[place]
            found.append(
                replace(part, sensors=tuple(_at(s, height, is_alone) for s in part.sensors))
            )
    return found


def height_set_for(readings: Sequence[Reading], options: ReadOptions) -> float | None:
    """Give the height that the user has set for the end of these readings, if any."""
    if not options.height_from:
        return options.height
    return _heights(options)[max(int(_places(each, options).max(initial=0)) for each in readings)]


def _heights(options: ReadOptions) -> list[float]:
    return [options.height or DEFAULT_HEIGHT, *options.height_from.values()]


def _places(reading: Reading, options: ReadOptions) -> Integers:
    """For each row, how many of the dates have passed."""
    local = zone(options.timezone or reading.origin.timezone or "UTC")
    starts = [datetime.combine(day, time(), local).timestamp() for day in options.height_from]
    return np.searchsorted(starts, reading.seconds, side="right")


def _at(sensor: Sensor, height: float, is_alone: bool) -> Sensor:
    own = sensor.description
    is_level = own.height_basis == "mast" and not is_alone
    if own.quantity != "speed" or own.height_basis == "heading" or is_level:
        return sensor
    return replace(sensor, description=replace(own, height=height, height_basis=None))
