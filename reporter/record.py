"""The data that all steps share."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reporter.findings import Finding

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

# In m/s, degrees from north, °C, hPa and hPa.
COLUMNS = ("speed", "direction", "temperature", "station_pressure", "sea_level_pressure")


@dataclass(frozen=True)
class Site:
    name: str
    height: float
    timezone: str
    elevation: float | None = None
    latitude: float | None = None


@dataclass(frozen=True)
class Origin:
    """One file of a record, and how it was understood."""

    file: str
    format: str
    rows: int
    units: str
    columns: dict[str, str]
    height: float | None = None
    timezone: str | None = None
    credit: str | None = None


@dataclass(frozen=True, eq=False)
class Record:
    """Observations as read: `data` has COLUMNS and a sorted, unique UTC index."""

    site: Site
    data: pd.DataFrame
    origins: tuple[Origin, ...] = ()
    findings: tuple[Finding, ...] = ()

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

    def __repr__(self) -> str:
        return f"<FrequencyTable of {self.site.name!r}: {len(self.shares)} classes>"


def epoch_seconds(index: pd.Index) -> Integers:
    return pd.DatetimeIndex(index).tz_convert(None).to_numpy("datetime64[s]").astype(np.int64)


def utc_index(seconds: Integers) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"), tz="UTC", name="time")


@dataclass(frozen=True)
class Span:
    """A named stretch of time, from `start` up to but not including `end`."""

    label: str
    start: datetime
    end: datetime
