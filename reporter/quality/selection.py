"""Which of a mast's sensors the report rests on."""

from collections.abc import Sequence

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats, Record
from reporter.quality.sensors import FAULTS, Sensor

_ENOUGH_OF_BEST = 0.8
_HOPELESS_SHARE = 0.02


def anemometers(record: Record, sensors: Sequence[Sensor]) -> list[Sensor]:
    """Those of the highest sound height, or as the user chose; the main one first."""
    found = [sensor for sensor in sensors if sensor.quantity == "speed"]
    if record.chosen_by == "column":
        return found[:1]
    levels: dict[float, list[Sensor]] = {}
    for sensor in found:
        levels.setdefault(sensor.height or found[0].height or 0, []).append(sensor)
    counts = {height: _count(combined(own)) for height, own in levels.items()}
    height = max(h for h in levels if counts[h] >= _ENOUGH_OF_BEST * max(counts.values()))
    if record.chosen_by and record.site.height in levels:
        height = record.site.height
    enough = _ENOUGH_OF_BEST * counts[height]
    return sorted(levels[height], key=lambda sensor: _count(sensor.valid) < enough)


def vanes(sensors: Sequence[Sensor], height: float) -> list[Sensor]:
    """Nearest in height first."""
    found = [sensor for sensor in sensors if sensor.quantity == "direction"]
    return sorted(found, key=lambda sensor: abs((sensor.height or height) - height))


def combined(sensors: Sequence[Sensor]) -> Floats:
    """The first sensor's sound values, with its gaps filled from the others in turn."""
    values = sensors[0].valid
    for sensor in sensors[1:]:
        values = np.where(np.isnan(values), sensor.valid, values)
    return values


def gap_filling_findings(sensors: Sequence[Sensor]) -> list[Finding]:
    filled = _count(combined(sensors)) - _count(sensors[0].valid)
    others = "', '".join(sensor.name for sensor in sensors[1:])
    return (
        [finding("gaps-filled", sensor=sensors[0].name, others=others, count=filled)]
        if filled
        else []
    )


def unflag_if_nothing_left(sensors: Sequence[Sensor]) -> bool:
    """If the rules leave next to nothing, take their flags back: a warned result beats none."""
    main = sensors[0]
    flagged = np.logical_or.reduce([main.flagged(rule) for rule in FAULTS])
    if _count(combined(sensors)) >= _HOPELESS_SHARE * flagged.sum():
        return False
    main.reasons[flagged] = 0
    return True


def _count(values: Floats) -> int:
    return int(np.count_nonzero(~np.isnan(values)))
