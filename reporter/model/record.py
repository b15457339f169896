"""The data that all steps share."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reporter.messages.findings import Finding

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

DAY = 86_400  # seconds
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

# In m/s, degrees from north, °C, hPa and hPa.
COLUMNS = ("speed", "direction", "temperature", "station_pressure", "sea_level_pressure")
# A record may have more columns. "speed:NAME" and "direction:NAME" are a mast's other sensors.
# "deviation" and "deviation:NAME" are the standard deviations within each mean speed.
# These are 1 where the provider doubts the value or calls the report a special one, else 0.
FLAGS = ("suspect_speed", "suspect_direction", "special")


@dataclass(frozen=True)
class Site:
    name: str
    height: float
    timezone: str
    elevation: float | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class Origin:
    """One file of a record, and how it was understood."""

    file: str
    format: str
    rows: int
    units: str
    columns: dict[str, str]  # the file's heading for each of the record's columns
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


@dataclass(frozen=True, eq=False)
class Record:
    """Observations as read: `data` has COLUMNS and a sorted, unique UTC index."""

    site: Site
    data: pd.DataFrame
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()
    has_dates: bool = True  # without them, the index only numbers the rows, as hours
    chosen_by: Literal["column", "height"] | None = None  # how the user picked the anemometer
    options: dict[str, str] = field(default_factory=dict)  # those set for reading it

    @property
    def label(self) -> str:
        """What a message calls the record."""
        return ", ".join(origin.file for origin in self.origins[:3]) or self.site.name

    def __repr__(self) -> str:
        return f"<Record of {self.site.name!r}: {len(self.data):,} rows>"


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

    def __repr__(self) -> str:
        return f"<FrequencyTable of {self.site.name!r}: {len(self.shares)} classes>"


def sensor_keys(columns: Iterable[str], quantity: str) -> list[str]:
    """The columns of all anemometers ("speed") or all vanes ("direction")."""
    return [key for key in columns if key.partition(":")[0] == quantity]


def digest(*arrays: Floats | Integers) -> str:
    """The SHA-256 of the arrays, one after another, as little-endian 64-bit floats."""
    total = hashlib.sha256()
    for array in arrays:
        total.update(np.nan_to_num(array.astype("<f8"), nan=-1).tobytes())
    return total.hexdigest()


def deviation_key(speed_key: str) -> str:
    return speed_key.replace("speed", "deviation", 1)


def has_speed(data: pd.DataFrame) -> Mask:
    return np.logical_or.reduce(
        [data[key].notna().to_numpy() for key in sensor_keys(data.columns, "speed")]
    )


def epoch_seconds(index: pd.Index) -> Integers:
    return pd.DatetimeIndex(index).tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)


def utc_index(seconds: Integers) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"), tz="UTC", name="time")
