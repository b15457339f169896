"""From the times on a file's clock to moments in UTC."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.model.timezones import canonical_zone, offset_name
from reporter.readers import limits
from reporter.readers.formats.description import Format
from reporter.readers.headings import says_standard_time, says_utc
from reporter.readers.site_metadata import SiteMetadata
from reporter.readers.timestamps.dst import local_to_utc, standard_offset

_YEAR = 366 * DAY
_OFFSET_IN_HEADING = re.compile(r"(?i)(?:utc|gmt) ?[+-](?:1[0-4]|0?\d)(?::?[0-5]\d)?(?!\d)")


@dataclass(frozen=True)
class Clock:
    """The zone in which times were read, because their file named none."""

    timezone: str  # as it was set
    applied: str  # its standard time, where the clock never changes
    is_standard: bool = False  # the file says that its clock never changes


@dataclass(frozen=True, eq=False)
class UtcTimes:
    """The rows' times in seconds since 1970."""

    seconds: Integers
    own_zone: str | None  # of the file's clock, where the file says it
    findings: list[Finding]
    clock: Clock | None = None
    is_typical_year: bool = False
    on_logger: Integers | None = None  # the times as the logger stamped them


def to_utc(
    seconds: Integers,
    offsets: Floats,
    heading: str,
    form: Format,
    facts: SiteMetadata,
    timezone: str | None,
) -> UtcTimes:
    """Convert a file's times to UTC, by its own offsets or zone, else by `timezone`."""
    findings = []
    if typical := form.is_typical_year and _as_one_year(seconds):
        seconds, year = typical
        findings.append(finding("typical-year", year=year))
    own_zone = stated_zone(heading, form, facts)
    stated = ~np.isnan(offsets)
    if stated.any():
        # The smallest offset is that of standard time.
        own_zone = own_zone or offset_name(int(offsets[stated].min()) // 60)
    moments, clock = seconds - np.nan_to_num(offsets).astype(np.int64), None
    if not stated.all():
        name = (timezone or own_zone if stated.any() else own_zone or timezone) or "UTC"
        is_standard = own_zone is None and (form.clock == "standard" or says_standard_time(heading))
        moments[~stated], clock, said = read_on_clock(seconds[~stated], name, is_standard)
        findings += said
    return UtcTimes(moments, own_zone, findings, None if own_zone else clock, bool(typical))


def read_on_clock(
    seconds: Integers, timezone: str, is_standard: bool
) -> tuple[Integers, Clock, list[Finding]]:
    """Convert local times in file order to UTC, and say on which clock they were read."""
    name = offset_name(standard_offset(seconds, timezone) // 60) if is_standard else timezone
    moments, applied = local_to_utc(seconds, name)
    said = [finding("standard-time", timezone=timezone, offset=applied)] if applied != name else []
    return moments, Clock(timezone, applied, is_standard), said


def strays(seconds: Integers) -> Mask:
    """Mark rows with a mistyped year: a few, far from all others or from both neighbours."""
    before, after = np.diff(seconds[:-1]), np.diff(seconds[1:])
    is_stray = np.zeros(len(seconds), dtype=bool)
    is_stray[1:-1] = (np.abs(before) > 300 * DAY) & (np.abs(before + after) < DAY)
    if is_stray.mean() > 0.05 and is_stray.sum() > 1:
        is_stray[:] = False  # rows in no order
    ordered = np.sort(seconds[~is_stray])
    starts = np.flatnonzero(np.diff(ordered) > _YEAR) + 1
    centre = ordered[len(ordered) // 2]
    for cluster in np.split(ordered, starts) if len(starts) else ():
        share, distance = len(cluster) / len(ordered), abs(int(cluster[0] - centre))
        is_brief = cluster[-1] - cluster[0] < 32 * DAY
        if is_brief and (
            share < 0.02
            or (share < 0.34 and distance > 50 * _YEAR)
            or (share < 0.34 and len(cluster) == 1)
        ):
            is_stray |= (seconds >= cluster[0]) & (seconds <= cluster[-1])
    return is_stray


def require_sane_span(seconds: Integers) -> None:
    """Refuse times that span more years than any record does."""
    if len(seconds) and np.ptp(seconds) > limits.MOST_YEARS * _YEAR:
        first, last = (shown(moment) for moment in (seconds.min(), seconds.max()))
        raise InputError(
            f"the times run from {first} to {last}, over the limit of {limits.MOST_YEARS} years. "
            "Correct the years."
        )


def shown(moment: int) -> str:
    """Write a moment for a message."""
    return f"{pd.Timestamp(int(moment), unit='s'):%Y-%m-%d %H:%M}"


def stated_zone(heading: str, form: Format, facts: SiteMetadata) -> str | None:
    """Give the zone of a file's clock, if its format, time heading or title says it."""
    if form.clock == "utc" or says_utc(heading):
        return "UTC"
    if named := _OFFSET_IN_HEADING.search(heading):
        return canonical_zone(named[0])
    if form.clock == "solar" and facts.timezone is None and facts.longitude is not None:
        return offset_name(60 * round(facts.longitude / 15))
    return facts.timezone


def _as_one_year(seconds: Integers) -> tuple[Integers, int] | None:
    """None for a file of one real year."""
    moments = seconds.astype("datetime64[s]")
    months = moments.astype("datetime64[M]")
    if len(np.unique(months.astype("datetime64[Y]"))) == 1 or len(np.unique(months)) > 12:
        return None
    month, within = months.astype(np.int64) % 12, (moments - months).astype(np.int64)
    year = 2000 if np.any((month == 1) & (within >= 28 * DAY)) else 2001
    starts = (np.datetime64(f"{year}-01") + month).astype("datetime64[s]").astype(np.int64)
    return starts + within, year
