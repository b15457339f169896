"""Report periods, which run from midnight to midnight in the site's time zone."""

import re
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Literal

from reporter.model.request import Span

Every = Literal["day", "week", "month", "quarter", "year"]

_MONTHS = {"month": 1, "quarter": 3, "year": 12}


def period_on(day: date, every: Every, zone: tzinfo) -> Span:
    """Return the period that contains the day."""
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


def period_labelled(label: str, every: Every, zone: tzinfo) -> Span | None:
    """Return the period with that label, or None if no period of this length has it."""
    first_day = re.sub(r"Q([1-4])$", lambda quarter: f"{3 * int(quarter[1]) - 2:02}", label)
    first_day += {"day": "", "week": "-1", "year": "-01-01"}.get(every, "-01")
    try:
        period = period_on(date.fromisoformat(first_day), every, zone)
    except (ValueError, OverflowError):
        return None
    return period if period.label == label else None


def in_earlier_years(period: Span, every: Every, zone: tzinfo, first_year: int) -> tuple[Span, ...]:
    """List the same period in each year from `first_year` on that has one, oldest first."""
    year, rest = int(period.label[:4]), period.label[4:]
    found = (period_labelled(f"{each}{rest}", every, zone) for each in range(first_year, year))
    return tuple(span for span in found if span)


def midnight(day: date, zone: tzinfo) -> datetime:
    """Return the day's first moment, also where the clocks skip 00:00."""
    return datetime.fromtimestamp(datetime.combine(day, time(), zone).timestamp(), zone)
