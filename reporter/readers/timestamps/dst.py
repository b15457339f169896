"""From the file's clock to UTC, through clock changes."""

from datetime import datetime

import numpy as np
import pandas as pd

from reporter.model.record import Integers, epoch_seconds, utc_index
from reporter.model.timezones import offset_name, zone


def local_to_utc(seconds: Integers, timezone: str) -> tuple[Integers, str]:
    """Convert local times to UTC, and name the zone that they proved to be in.

    They must be in file order, oldest or newest first.
    """
    if (fixed := zone(timezone).utcoffset(None)) is not None:
        return seconds - int(fixed.total_seconds()), timezone
    local = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    newest_first = np.sum(np.diff(seconds) < 0) > np.sum(np.diff(seconds) > 0)
    is_repeat = local.duplicated(keep="last" if newest_first else "first")
    tz = zone(timezone)
    placed = local.tz_localize(tz, ambiguous=~is_repeat, nonexistent="NaT")
    if not placed.hasnans:
        return epoch_seconds(placed), timezone
    repeats_an_hour = local[is_repeat].tz_localize(tz, ambiguous="NaT", nonexistent="shift_forward")
    if repeats_an_hour.hasnans:
        shifted = local.tz_localize(tz, ambiguous=~is_repeat, nonexistent="shift_forward")
        return epoch_seconds(shifted), timezone
    # A clock that shows the skipped hour and never the repeated one does not change at all.
    day_before = local[placed.isna()][0].to_pydatetime() - pd.Timedelta(days=1)
    offset = int(pd.Timedelta(tz.utcoffset(day_before) or 0).total_seconds())
    return seconds - offset, offset_name(offset // 60)


def utc_to_local(seconds: Integers, timezone: str) -> Integers:
    """Give the times that the zone's clocks showed."""
    local = utc_index(seconds).tz_convert(zone(timezone)).tz_localize(None)
    return local.to_numpy("datetime64[s]").astype(np.int64)


def standard_offset(seconds: Integers, timezone: str) -> int:
    """Give the zone's offset in seconds outside summer time, in the record's last year."""
    year = pd.Timestamp(int(seconds.max()), unit="s").year
    offsets = (zone(timezone).utcoffset(datetime(year, month, 15)) for month in (1, 7))
    return min(int(offset.total_seconds()) for offset in offsets if offset is not None)
