"""The data that all steps share."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import tzinfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reporter.messages.findings import Finding
from reporter.model.sensors import Sensor, SensorDescription

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

HOUR, DAY = 3600, 86_400  # seconds
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


@dataclass(frozen=True)
class Site:
    """Where a record was measured."""

    name: str
    height: float
    timezone: str
    elevation: float | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class ColumnUse:
    """What one column of a file was taken for. An unused one has no role."""

    number: int  # from 1
    name: str
    role: str | None = None  # a quantity, or "time", "station" or "flag"
    statistic: str | None = None
    unit: str | None = None  # in which the file's values were read
    height: float | None = None
    reason: str | None = None  # where the heading alone did not decide


@dataclass(frozen=True)
class Origin:
    """One file of a record, and how it was understood."""

    file: str
    format: str
    rows: int
    units: str
    columns: dict[str, str]  # the file's heading for each role, such as "time" or "speed"
    heights: dict[str, float] = field(default_factory=dict)
    timezone: str | None = None
    credit: str | None = None
    kind: str = "measured"  # or "model", "typical-year"
    station: str | None = None
    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None
    shares_steps: bool = False  # readings between the routine ones are kept, at a shared weight
    _sensors: tuple[SensorDescription, ...] = ()
    _is_provider: bool = False  # in a provider's format
    _uses: tuple[ColumnUse, ...] = field(default=(), compare=False)  # for `inspect`; not stored
    _identifiers: dict[str, str] = field(default_factory=dict)  # of its station and its logger


@dataclass(frozen=True, eq=False)
class Record:
    """One site's sensors as read and merged, with a row for each time."""

    site: Site  # at the height that the user gave, else that of the highest anemometer
    seconds: Integers  # since 1970 in UTC, sorted and unique
    sensors: tuple[Sensor, ...]
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()
    has_dates: bool = True  # without them, `seconds` only numbers the rows, as hours
    is_special: Mask | None = None  # the provider's special reports, where it labels them
    is_height_set: bool = False  # by the user
    options: dict[str, str] = field(default_factory=dict)  # those set for reading it
    step: float | None = None  # in minutes, if the user has set it
    references: tuple["Reference", ...] = ()

    @property
    def label(self) -> str:
        """What a message calls the record."""
        return ", ".join(origin.file for origin in self.origins[:3]) or self.site.name

    def take(self, rows: Mask) -> "Record":
        """Keep the marked rows."""
        return replace(
            self,
            seconds=self.seconds[rows],
            sensors=tuple(sensor.take(rows) for sensor in self.sensors),
            is_special=None if self.is_special is None else self.is_special[rows],
        )

    def __repr__(self) -> str:
        return f"<Record of {self.site.name!r}: {len(self.seconds):,} rows>"


@dataclass(frozen=True, eq=False)
class FrequencyTable:
    """How often the speed lay in each class. A class of one speed has equal limits."""

    site: Site
    lower: Floats
    upper: Floats
    shares: Floats
    count: int | None
    sector_shares: Floats | None = None  # sectors by classes, adding up to 1
    first_sector: float = 0.0
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()
    options: dict[str, str] = field(default_factory=dict)
    references: tuple["Reference", ...] = ()

    def __repr__(self) -> str:
        return f"<FrequencyTable of {self.site.name!r}: {len(self.shares)} classes>"


@dataclass(frozen=True, eq=False)
class Reference:
    """A long record to correct a site's own against."""

    name: str
    record: Record | FrequencyTable | None  # None if its source has given nothing


def digest(*arrays: Floats | Integers) -> str:
    """Give the SHA-256 of the arrays, one after another, as little-endian 64-bit floats."""
    total = hashlib.sha256()
    for array in arrays:
        total.update(np.nan_to_num(array.astype("<f8"), nan=-1).tobytes())
    return total.hexdigest()


def has_speed(sensors: Iterable[Sensor]) -> Mask:
    """Mark the rows in which any anemometer has a mean speed."""
    means = [each.channels["mean"] for each in sensors if each.is_anemometer]
    return np.logical_or.reduce([~np.isnan(own) for own in means])


def epoch_seconds(index: pd.Index) -> Integers:
    """Convert an index of times with a zone to seconds since 1970."""
    return pd.DatetimeIndex(index).tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)


def utc_index(seconds: Integers) -> pd.DatetimeIndex:
    """Convert seconds since 1970 to an index of times in UTC."""
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"), tz="UTC", name="time")


def local_midnights(days: pd.DatetimeIndex, local: tzinfo | None) -> pd.DatetimeIndex:
    """Give each day's first moment on a local clock, also where that skips or repeats 00:00."""
    earlier = np.ones(len(days), dtype=bool)
    return days.tz_localize(local, ambiguous=earlier, nonexistent="shift_forward")
