"""Every sensor of a record and every column of its files, as a report lists them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache
from itertools import pairwise

from reporter.messages.findings import Finding, finding
from reporter.model.record import Origin, Record
from reporter.model.sensors import STATISTICS, Sensor, SensorDescription, listing_order
from reporter.model.timezones import zone


@dataclass(frozen=True)
class Instrument:
    """One sensor, with the dates for which the record has it."""

    name: str
    quantity: str
    height: float | None
    boom: float | None
    start: str | None
    end: str | None
    channels: tuple[str, ...]
    earlier_names: tuple[str, ...]


def instruments(record: Record) -> tuple[Instrument, ...]:
    """List the sensors that have values."""

    def listed(sensor: Sensor) -> Instrument:
        own, mountings = sensor.description, sensor.mountings
        ends = (mountings[0].start, max(each.end for each in mountings))
        start, end = (_local(record, at).isoformat() if record.has_dates else None for at in ends)
        names = dict.fromkeys(each.name for each in sensor.descriptions if each.name != own.name)
        channels = tuple(statistic for statistic in STATISTICS if statistic in sensor.channels)
        return Instrument(
            own.name, own.quantity, own.height, own.boom, start, end, channels, tuple(names)
        )

    ordered = sorted(record.sensors, key=lambda sensor: listing_order(sensor.description))
    return tuple(listed(sensor) for sensor in ordered if sensor.mountings)


def identity_findings(record: Record) -> Iterator[Finding]:
    """Say which anemometers and vanes were taken as one, although their files name them apart."""
    for sensor in record.sensors:
        is_wind = sensor.description.quantity in ("speed", "direction") and record.has_dates
        for earlier, later in pairwise(sensor.mountings if is_wind else ()):
            was, now, day = earlier.description, later.description, _local(record, later.start)
            if (was.label, was.height) != (now.label, now.height):
                yield finding(
                    "sensor-renamed", earlier=was.name, later=now.name, date=f"{day:%Y-%m-%d}"
                )


def origins_with_columns(record: Record, used: Sequence[Sensor]) -> tuple[Origin, ...]:
    """Give each file its heading for each role. The plain roles go to the sensors used."""
    ranks = {
        each: rank for rank, own in reversed(list(enumerate(used))) for each in own.descriptions
    }

    @cache
    def roles(layout: tuple[SensorDescription, ...]) -> tuple[dict[str, str], dict[str, float]]:
        columns, heights, seen = {}, {}, Counter[str]()
        for own in sorted(layout, key=lambda s: (listing_order(s)[0], ranks.get(s, len(used)))):
            suffix = f":{own.name}" if seen[own.quantity] else ""
            seen[own.quantity] += 1
            columns[own.quantity + suffix] = own.name
            if own.quantity == "altimeter":  # the key under which reports have always listed it
                columns.setdefault("sea_level_pressure", own.name)
            if own.height:
                heights[own.quantity + suffix] = own.height
            if own.quantity == "speed" and (heading := dict(own.headings).get("std")):
                columns["deviation" + suffix] = heading
        return columns, heights

    return tuple(
        replace(origin, columns=origin.columns | columns, heights=heights)
        for origin in record.origins
        for columns, heights in [roles(origin._sensors)]
    )


def _local(record: Record, moment: int) -> datetime:
    return datetime.fromtimestamp(moment, zone(record.site.timezone))
