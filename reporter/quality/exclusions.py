"""The periods that the user leaves out, and the sensors that they are about."""

from collections.abc import Sequence

import numpy as np

from reporter.errors import InputError, did_you_mean
from reporter.model.record import Mask, Record
from reporter.model.sensors import Sensor
from reporter.model.timezones import zone
from reporter.options import Exclusion
from reporter.system.encoding import fold


def excluded_rows(record: Record, exclusions: Sequence[Exclusion]) -> dict[Sensor, Mask]:
    """Mark each sensor's excluded rows. Raises InputError if an exclusion names no sensor."""
    found = dict.fromkeys(record.sensors, np.zeros(len(record.seconds), bool))
    for exclusion in exclusions:
        rows = _rows_within(record, exclusion)
        if not (meant := named_by(exclusion, record.sensors)) and (name := exclusion.sensor):
            hint = did_you_mean(name, (each.description.name for each in record.sensors))
            raise InputError(f"--exclude names '{name}', which is no sensor here. {hint}")
        for sensor in meant:
            found[sensor] = found[sensor] | rows
    return found


def _rows_within(record: Record, exclusion: Exclusion) -> Mask:
    if not record.has_dates:
        raise InputError("--exclude needs times, and the file has none. Delete the rows instead.")
    local = zone(record.site.timezone)
    start, end = (at.replace(tzinfo=local).timestamp() for at in (exclusion.start, exclusion.end))
    return (record.seconds >= start) & (record.seconds <= end)


def named_by(exclusion: Exclusion, sensors: Sequence[Sensor]) -> list[Sensor]:
    """Find the sensors that an exclusion means.

    It names one by any heading that it has had, several by the start of their headings, or all of
    a quantity, such as 'speed'. Without a name it means every anemometer and vane.
    """
    wind = [each for each in sensors if each.description.quantity in ("speed", "direction")]
    if not (wanted := fold(exclusion.sensor or "")):
        return wind
    names = {each: [fold(own.name) for own in each.descriptions] for each in sensors}
    exact = [each for each in sensors if wanted in (*names[each], each.description.quantity)]
    starting = [each for each in sensors if any(name.startswith(wanted) for name in names[each])]
    return exact or [each for each in starting if each in wind] or starting
