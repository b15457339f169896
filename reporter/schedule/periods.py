"""Report periods, which run from midnight to midnight in the site's time zone."""

from datetime import date, datetime, time, timedelta, tzinfo
from typing import Literal

import numpy as np

from reporter.record import Integers, Span

Every = Literal["day", "week", "month", "quarter", "year"]

_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def period_on(day: date, every: Every, zone: tzinfo) -> Span:
    if every == "day":
        label, first, after = day.isoformat(), day, day + timedelta(1)
    elif every == "week":
        year, week, weekday = day.isocalendar()
        first = day - timedelta(weekday - 1)
        label, after = f"{year}-W{week:02}", first + timedelta(7)
    else:
        index = (day.month - 1) // _MONTHS[every]
        start, end = index * _MONTHS[every], (index + 1) * _MONTHS[every]
        first, after = date(day.year, start + 1, 1), date(day.year + end // 12, end % 12 + 1, 1)
        suffix = {"month": f"-{day.month:02}", "quarter": f"-Q{index + 1}", "year": ""}[every]
        label = f"{day.year}{suffix}"
    return Span(label, midnight(first, zone), midnight(after, zone))


def midnight(day: date, zone: tzinfo) -> datetime:
    """The day's first moment, also where the clocks skip 00:00."""
    return datetime.fromtimestamp(datetime.combine(day, time(), zone).timestamp(), zone)


def finished_periods(seconds: Integers, every: Every, zone: tzinfo, now: datetime) -> list[Span]:
    """Oldest first, those that hold any of the sorted times and have ended."""
    periods, row = [], 0
    while row < len(seconds):
        period = period_on(datetime.fromtimestamp(int(seconds[row]), zone).date(), every, zone)
        if period.end.timestamp() > now.timestamp():
            break
        periods.append(period)
        row = max(int(np.searchsorted(seconds, period.end.timestamp())), row + 1)
    return periods


def is_due(period: Span, seconds: Integers, now: datetime, wait_days: float) -> bool:
    """A finished period waits until its data have arrived, but not for ever."""
    end = period.end.timestamp()
    return bool(seconds[-1] + _step(seconds) >= end or now.timestamp() >= end + wait_days * 86_400)


def ends_early(period: Span, seconds: Integers) -> bool:
    """Whether the times stop short of the period's end by more than a fiftieth of it."""
    start, end = period.start.timestamp(), period.end.timestamp()
    return bool(end - seconds[-1] - _step(seconds) > (end - start) / 50)


def _step(seconds: Integers) -> float:
    return float(np.median(np.diff(seconds[-50:]))) if len(seconds) > 1 else 0.0
