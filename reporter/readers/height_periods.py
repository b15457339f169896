"""One station's reading as several, where its anemometer has stood at different heights."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.model.heights import HeightPeriod
from reporter.model.record import has_speed
from reporter.model.sensors import Sensor
from reporter.readers.reading import Reading


def split_by_height(reading: Reading, history: Sequence[HeightPeriod]) -> list[Reading]:
    """Give a reading for each height in the history, so that each is a sensor of its own."""
    heights = list(dict.fromkeys(period.height for period in history))
    if heights in ([], [None]):
        return [reading]
    found: list[Reading] = []
    seconds = reading.seconds
    for height in heights:
        spans = (period for period in history if period.height == height)
        own = reading.take(np.any([(p.start <= seconds) & (seconds < p.end) for p in spans], 0))
        if has_speed(own.sensors).any():
            sensors = tuple(_at(height, sensor, len(heights) > 1) for sensor in own.sensors)
            found.append(replace(own, sensors=sensors, findings=() if found else own.findings))
    return found


def _at(height: float | None, sensor: Sensor, has_moved: bool) -> Sensor:
    own = sensor.description
    if own.quantity != "speed":
        return sensor
    name = f"{own.name} ({f'{height:g}' if height else '?'} m)" if has_moved else own.name
    return replace(sensor, description=replace(own, name=name, height=height, height_basis="file"))
