"""The one rule by which files are merged: sensor by sensor, the later file wins."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reporter.messages.findings import Finding, merged
from reporter.model.record import Floats, Integers, Mask
from reporter.model.sensors import (
    SAME_SPEED,
    STATISTICS,
    SUSPECT,
    Mounting,
    Sensor,
    SensorDescription,
)
from reporter.readers.identity import identify
from reporter.readers.reading import Reading


@dataclass(frozen=True, eq=False)
class Overlay:
    """Readings laid over one another, with a row for each of their times."""

    seconds: Integers
    sensors: tuple[Sensor, ...]
    is_special: Mask | None
    is_used: list[bool]  # whether any of each reading's speeds remain
    replaced: Floats  # the earlier speed where a later file has another, else NaN
    replacing: Floats  # and that other speed

    def as_reading(self, like: Reading) -> Reading:
        """Give the merged rows as one reading, with the origin and the findings of `like`."""
        sensors = tuple(replace(sensor, mountings=()) for sensor in self.sensors)
        return replace(like, seconds=self.seconds, sensors=sensors, is_special=self.is_special)


def overlay(readings: Sequence[Reading], set_height: float | None = None) -> Overlay:
    """Merge readings that are each in time order, given from the earliest file to the latest.

    A value replaces an earlier one of the same sensor and time, and a gap replaces nothing.
    """
    numbers = identify((reading.layout for reading in readings), set_height)
    seconds = all_times([reading.seconds for reading in readings])
    layers = {n: _Layers(len(seconds)) for layout in numbers.values() for n in layout}
    replaced, replacing = np.full((2, len(seconds)), np.nan)
    is_special, has_owner = np.zeros((2, len(seconds)), dtype=bool)
    is_used = []
    for reading in reversed(readings):
        rows, has_speed = (
            np.searchsorted(seconds, reading.seconds),
            np.zeros(len(reading.seconds), bool),
        )
        for sensor, number in zip(reading.sensors, numbers[reading.layout], strict=True):
            is_new, is_replaced = layers[number].put_beneath(sensor, rows, reading.seconds)
            if sensor.is_anemometer:
                has_speed |= is_new
                if is_replaced.any():
                    replaced[rows[is_replaced]] = sensor.channels["mean"][is_replaced]
                    replacing[rows[is_replaced]] = layers[number].channels["mean"][
                        rows[is_replaced]
                    ]
        if reading.is_special is not None:
            is_special[rows] |= reading.is_special & has_speed & ~has_owner[rows]
        has_owner[rows] |= has_speed
        is_used.append(bool(has_speed.any()))
    is_labelled = any(reading.is_special is not None for reading in readings)
    sensors = tuple(layers[number].sensor() for number in sorted(layers))
    return Overlay(
        seconds, sensors, is_special if is_labelled else None, is_used[::-1], replaced, replacing
    )


def all_times(parts: Sequence[Integers]) -> Integers:
    """Give each of the times once, in order. Sorting nearly sorted times beats `np.unique`."""
    times = np.sort(np.concatenate(parts), kind="stable")
    return times[np.append(True, np.diff(times) > 0)[: len(times)]]


@dataclass
class _Layers:
    """One sensor, filled from its latest file back to its earliest."""

    size: int
    channels: dict[str, Floats] = field(default_factory=dict)
    spans: dict[SensorDescription, list[int]] = field(default_factory=dict)  # start, end, count
    findings: list[Finding] = field(default_factory=list)

    def put_beneath(self, sensor: Sensor, rows: Integers, seconds: Integers) -> tuple[Mask, Mask]:
        """Fill what is still empty. Mark the rows that were, and those that hold another value."""
        for statistic in sensor.channels.keys() - self.channels.keys():
            self.channels[statistic] = np.full(self.size, np.nan)
        first = next(iter(sensor.channels))
        own, later = sensor.channels[first], self.channels[first][rows]
        is_new, is_replaced = np.isnan(later) & ~np.isnan(own), np.abs(later - own) > SAME_SPEED
        for statistic, values in sensor.channels.items():
            # A flag goes with its mean, and a deviation or gust does not outlive a corrected one.
            is_taken = is_new
            if statistic not in (first, SUSPECT):
                is_taken = np.isnan(self.channels[statistic][rows]) & ~is_replaced
            if len(rows) == self.size:
                np.copyto(self.channels[statistic], values, where=is_taken)
            else:
                self.channels[statistic][rows[is_taken]] = values[is_taken]
        span = self.spans.setdefault(sensor.description, [2**62, -(2**62), 0])
        if len(times := seconds[is_new]):
            span[:] = (
                min(span[0], int(times[0])),
                max(span[1], int(times[-1])),
                span[2] + len(times),
            )
            self.findings[:0] = sensor.findings
        return is_new, is_replaced

    def sensor(self) -> Sensor:
        """It has its latest name, and the height and boom at which it measured most."""
        spans = {each: span for each, span in self.spans.items() if span[2]} or self.spans
        latest = max(spans, key=lambda each: spans[each][1])
        placed = [each for each in reversed(spans) if each.height] or [latest]
        usual = max(
            placed, key=lambda own: sum(spans[e][2] for e in placed if e.height == own.height)
        )
        description = replace(
            latest,
            height=usual.height,
            height_basis=usual.height_basis,
            boom=latest.boom if usual.boom is None else usual.boom,
            is_chosen=any(each.is_chosen for each in self.spans),
        )
        mountings = sorted(
            (Mounting(each, start, end) for each, (start, end, count) in spans.items() if count),
            key=lambda mounting: mounting.start,
        )
        order = sorted(self.channels, key=[*STATISTICS, SUSPECT].index)
        channels = {statistic: self.channels[statistic] for statistic in order}
        return Sensor(description, channels, merged(self.findings), tuple(mountings))
