"""A logger's clock as its description has it, where the file does not say."""

from dataclasses import dataclass

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import phrase
from reporter.model.record import Floats, Integers, Mask
from reporter.model.timezones import offset_name
from reporter.readers.mast.description import MastDescription
from reporter.readers.timestamps.dst import local_to_utc

_ENDS = {
    True: phrase("the ends of their intervals"),
    False: phrase("the starts of their intervals"),
}


@dataclass(frozen=True, eq=False)
class LoggedTimes:
    """A table's times as written, and what is known of their clock."""

    seconds: Integers
    offsets: Floats  # from UTC in seconds, or NaN
    are_ends: Mask  # for each row, or one value for all
    step: int | None  # the usual one, in seconds


def on_logger_clock(
    times: LoggedTimes, mast: MastDescription, zone: str | None, is_end: bool | None, is_set: bool
) -> tuple[LoggedTimes, list[Finding]]:
    """Fill in what the description says, and give the times as the logger's clock showed them.

    An export may have been converted, so the file's own `zone` and `is_end` win, with a warning.
    `is_set` tells that `is_end` is the user's.
    """
    seconds, offsets, said = times.seconds, times.offsets, []
    described, own = mast.clock_setting("offset", seconds), offsets
    if zone:
        own = np.where(np.isnan(own), seconds - local_to_utc(seconds, zone)[0], own)
    if (differs := np.abs(own - described) > 0).any():
        named, logger = (offset_name(int(each[differs][0]) // 60) for each in (own, described))
        said.append(finding("mast-clock-differs", named=named, described=logger))
        seconds = seconds + np.nan_to_num(described - own).astype(np.int64)
    if (is_open := np.isnan(own) & ~np.isnan(described)).any():
        offsets = np.where(is_open, described, offsets)
        names = (offset_name(int(each) // 60) for each in np.unique(described[is_open]))
        said += [finding("mast-clock", offset=name) for name in names]
    ends = mast.clock_setting("stamps_end", seconds)
    if is_end is not None and not is_set and np.any(ends == (not is_end)):
        said.append(finding("mast-clock-differs", named=_ENDS[is_end], described=_ENDS[not is_end]))
    step = int(np.nan_to_num(mast.clock_setting("step", seconds[:1])).sum()) or times.step
    return LoggedTimes(
        seconds, offsets, ends == 1 if is_end is None else times.are_ends, step
    ), said
