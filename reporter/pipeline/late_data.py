"""When the data that a report lacked have come, so that a new edition is worth sending."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from reporter.config import SiteConfig
from reporter.model.record import DAY, Integers
from reporter.model.request import Span
from reporter.pipeline.context import SiteContext
from reporter.schedule.extent import DataExtent
from reporter.schedule.timetable import Timetable
from reporter.store.ledger import ReportEntry

_SETTLING = 3 * DAY  # without further data, after which a part is taken for all that will come
_LEAST_GAIN = 0.01  # of a period, if that completes it
_SUBSTANTIAL = 0.1  # of a period, if it stays incomplete


class Arrival(NamedTuple):
    """How much of a period one site's store holds, before any quality check."""

    share: float = 0.0
    reaches_end: bool = False
    is_complete: bool = False

    def adds_much_to(self, earlier: "Arrival") -> bool:
        """Whether this completes the period, ends its emptiness or halves what it lacked."""
        gain = self.share - earlier.share
        if self.is_complete and not earlier.is_complete:
            return gain >= _LEAST_GAIN
        is_halved = gain >= (1 - earlier.share) / 2
        return gain >= _SUBSTANTIAL and (is_halved or earlier.share < _SUBSTANTIAL)


def arrival(site: SiteConfig, timetable: Timetable, seconds: Integers, period: Span) -> Arrival:
    """Measure how much of a period the times of a site's values cover."""
    extent = DataExtent(timetable, seconds)
    if extent.is_empty(period):
        return Arrival()
    share, reaches_end = round(extent.share(period), 4), extent.ends_early_at(period) is None
    return Arrival(share, reaches_end, reaches_end and share >= site.limits.min_recovery)


def awaits_data(entry: ReportEntry) -> bool:
    """Whether a report is ours to write again when more of its data come."""
    is_issued = entry.state in ("written", "withheld")
    return bool(is_issued and entry.is_incomplete and not entry.details.get("is_found"))


def lacked_its_end(entry: ReportEntry | None) -> bool:
    """Whether a site's report was last written on data that stopped before its period did."""
    had = _arrivals(entry.details.get("arrivals", {})) if entry else {}
    return any(not each.reaches_end for each in had.values())


def reissue_time(
    context: SiteContext[Any], entry: ReportEntry, found: Mapping[str, Arrival]
) -> float | None:
    """Give the moment from which a new edition is due, or None if too little has been added.

    `found` is what each of the report's sites holds now. It is due at once if nothing more is
    expected, and otherwise when no more has come for three days. The entry keeps what was seen.
    """
    now, issued = context.real_now, _arrivals(entry.details["arrivals"])
    seen = _arrivals(entry.details.get("seen", issued))
    lacking = {key: found[key] for key in found if key in issued and not issued[key].is_complete}
    has_gained = any(own.adds_much_to(issued[key]) for key, own in lacking.items())
    is_all_here = all(
        own.is_complete or (own.reaches_end and own.adds_much_to(seen[key]))
        for key, own in lacking.items()
    )
    if has_gained and is_all_here:
        return now
    if any(own != seen[key] for key, own in lacking.items()):
        entry = replace(entry, details=entry.details | {"seen": seen | lacking, "seen_at": now})
        context.ledger.put(entry)
    return entry.details.get("seen_at", now) + _SETTLING if has_gained else None


def _arrivals(kept: Mapping[str, Any]) -> dict[str, Arrival]:
    return {key: Arrival(*values) for key, values in kept.items()}
