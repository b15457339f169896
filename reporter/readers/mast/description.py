"""What a description says of a mast, whoever wrote it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from reporter.messages.findings import Finding
from reporter.model.record import Floats, Integers, Mask


@dataclass(frozen=True, order=True)
class Period:
    """A stretch of time on the logger's clock, in seconds since 1970. Its end is not included."""

    start: float = -np.inf
    end: float = np.inf

    @classmethod
    def between(cls, start: datetime | None, end: datetime | None) -> "Period":
        """Make it from two dates. Any zone that they have is the logger's, and is dropped."""
        return cls(
            start.replace(tzinfo=UTC).timestamp() if start else -np.inf,
            end.replace(tzinfo=UTC).timestamp() if end else np.inf,
        )

    def __and__(self, other: "Period") -> "Period":
        return Period(max(self.start, other.start), min(self.end, other.end))

    def __bool__(self) -> bool:
        return self.start < self.end

    def holds(self, seconds: Integers) -> Mask:
        """Mark the times that lie within it."""
        return (seconds >= self.start) & (seconds < self.end)


@dataclass(frozen=True)
class Installation:
    """One sensor for as long as its columns, unit, height and boom stay the same."""

    name: str
    quantity: str | None  # None if it is none that a report uses
    channels: Mapping[str, str]  # the heading of each statistic, the mean first
    period: Period = field(default=Period(), compare=False)
    height: float | None = None
    boom: float | None = None
    unit: str | None = None
    is_ignored: bool = False
    listed_until: float | None = None  # the end of the last of this sensor's installations
    is_unit_set: bool = False  # by the user, so that it wins over a heading's

    @property
    def column(self) -> str:
        """The heading that names the sensor."""
        return next(iter(self.channels.values()))


@dataclass(frozen=True)
class LoggerClock:
    """How a logger stamps its rows."""

    period: Period
    offset: float | None  # seconds ahead of UTC
    stamps_end: bool | None
    step: int | None  # seconds


@dataclass(frozen=True)
class Remark:
    """A finding that holds for the files which have that sensor within that period."""

    sensor: str
    column: str
    period: Period
    finding: Finding


@dataclass(frozen=True)
class MastDescription:
    """A measuring station's sensors, clock and position."""

    installations: tuple[Installation, ...] = ()
    clocks: tuple[LoggerClock, ...] = ()  # in order of time
    remarks: tuple[Remark, ...] = ()
    file: str | None = None  # the name of a Task 43 file, which lists every sensor
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    is_model: bool = False
    is_one_of_several: bool = False  # of the locations in its file

    def hint(self, text: str) -> str | None:
        """Give a heading of the description's that the text has, by which to find its header."""
        start = text[:200_000].lower()
        cups = [each for each in self.installations if each.quantity == "speed"]
        used = [*(each.column for each in cups), *(each.name for each in cups)]
        return next((name for name in used if name.lower() in start), None)

    def clock_setting(self, key: str, seconds: Integers) -> Floats:
        """Give a field of the clock for each time, or NaN. A clock holds until the next starts."""
        values = np.array([getattr(each, key) for each in self.clocks] or [None], dtype=float)
        starts = [each.period.start for each in self.clocks[1:]]
        return values[np.searchsorted(starts, seconds, side="right")]
