"""From the file's clock to UTC, through clock changes."""

from datetime import datetime

import numpy as np
import pandas as pd

from reporter.messages.findings import Finding, finding
from reporter.model.record import Integers, epoch_seconds
from reporter.model.timezones import offset_name, zone


def local_to_utc(seconds: Integers, timezone: str) -> tuple[Integers, list[Finding]]:
    """Convert local times to UTC. They must be in file order, oldest or newest first."""
    if (fixed := zone(timezone).utcoffset(None)) is not None:
        return seconds - int(fixed.total_seconds()), []
    local = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    newest_first = np.sum(np.diff(seconds) < 0) > np.sum(np.diff(seconds) > 0)
    is_repeat = local.duplicated(keep="last" if newest_first else "first")
    tz = zone(timezone)
    placed = local.tz_localize(tz, ambiguous=~is_repeat, nonexistent="NaT")
    if not placed.hasnans:
        return epoch_seconds(placed), []
    repeats_an_hour = local[is_repeat].tz_localize(tz, ambiguous="NaT", nonexistent="shift_forward")
    if repeats_an_hour.hasnans:
        shifted = local.tz_localize(tz, ambiguous=~is_repeat, nonexistent="shift_forward")
        return epoch_seconds(shifted), []
    # A clock that shows the skipped hour and never the repeated one does not change at all.
    day_before = local[placed.isna()][0].to_pydatetime() - pd.Timedelta(days=1)
    offset = int(pd.Timedelta(tz.utcoffset(day_before) or 0).total_seconds())
    said = finding("standard-time", timezone=timezone, offset=offset_name(offset // 60))
    return seconds - offset, [said]


def standard_offset(seconds: Integers, timezone: str) -> int:
    """Give the zone's offset in seconds outside summer time, in the record's last year."""
    year = pd.Timestamp(int(seconds.max()), unit="s").year
    offsets = (zone(timezone).utcoffset(datetime(year, month, 15)) for month in (1, 7))
    return min(int(offset.total_seconds()) for offset in offsets if offset is not None)
