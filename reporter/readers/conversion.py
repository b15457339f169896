"""A reading under another unit or time zone than it was read with, without its file."""

from dataclasses import replace

from reporter.messages.findings import finding
from reporter.model.sensors import SUSPECT, Sensor
from reporter.model.units import METRES_PER_SECOND
from reporter.readers.reading import Reading
from reporter.readers.timestamps.dst import utc_to_local
from reporter.readers.timestamps.to_utc import read_on_clock

_ABOUT_UNITS = ("units-assumed", "units-doubtful", "units-overridden")


def converted(reading: Reading, units: str | None, timezone: str | None) -> Reading:
    """Give what reading the file with these settings would give, or `reading` itself if the same.

    Only what rested on a default or a setting changes. A unit or zone that the file gave stays.
    """
    sensors = tuple(_in_unit(sensor, units) for sensor in reading.sensors)
    if changed := [own for own in sensors if own not in reading.sensors]:
        unit = units or changed[0].description.stated_unit or "m/s"
        origin = replace(
            reading.origin, units="0.1 " * reading.origin.units.startswith("0.1") + unit
        )
        reading = replace(reading, sensors=sensors, origin=origin)
    if (was := reading.clock) is None or was.timezone == (timezone or "UTC"):
        return reading
    local = utc_to_local(reading.seconds, was.applied)
    seconds, clock, said = read_on_clock(local, timezone or "UTC", was.is_standard)
    kept = (item for item in reading.findings if item.code != "standard-time")
    return replace(reading, seconds=seconds, clock=clock, findings=(*kept, *said))


def _in_unit(sensor: Sensor, chosen: str | None) -> Sensor:
    was, stated = sensor.description.assumed_unit, sensor.description.stated_unit
    if was is None:
        return sensor
    unit = chosen or stated or "m/s"
    is_settled = not any(item.code == "units-assumed" for item in sensor.findings)
    if unit == was and is_settled == bool(chosen):
        return sensor
    findings = [item for item in sensor.findings if item.code not in _ABOUT_UNITS]
    if stated and unit != stated:
        findings.append(finding("units-overridden", chosen=unit, named=stated))
    elif not (stated or chosen):
        findings.append(finding("units-assumed"))
    factor = METRES_PER_SECOND[unit] / METRES_PER_SECOND[was]
    channels = {
        statistic: values if statistic == SUSPECT else (values * factor).round(12)
        for statistic, values in sensor.channels.items()
    }
    description = replace(sensor.description, assumed_unit=None if unit == stated else unit)
    return Sensor(description, channels, tuple(findings))
