"""What the ledger keeps about a site's reports: what was sent, and what was begun."""

from collections.abc import Mapping
from typing import Any, Literal

from reporter.analysis.results import Assessment
from reporter.model.request import SentVerdict, Span
from reporter.pipeline.context import SiteContext
from reporter.store.ledger import ReportEntry

# Why a report is being written: it is due, it was asked for, or it is to be written and not mailed.
Intention = Literal["due", "asked", "unmailed"]
_INTENTIONS = "writing"


def last_sent(entry: ReportEntry | None) -> dict[str, Any] | None:
    """Give the `edition` that the clients last got for a period, with the facts of its verdict."""
    if entry is None or "sent" in entry.details:
        return entry.details["sent"] if entry else None
    # Format 1 kept only the label, and counted an edition when it was requested.
    edition = entry.edition - (entry.state != "written")
    return {"edition": edition, "label": entry.verdict} if edition else None


def sent_verdicts(context: SiteContext[Any], period: Span) -> tuple[SentVerdict, ...]:
    """Give the verdicts that the clients last got for this period, and for the last one before."""
    own, earlier = [], []
    for entry in context.reports().values():
        if sent := last_sent(entry):
            facts: dict[str, Any] = {"label": None} | sent
            del facts["edition"]
            if entry.period == period.label:
                own = [SentVerdict(entry.period, entry.ends_at, **facts)]
            elif entry.ends_at < period.end.timestamp():
                earlier = [SentVerdict(entry.period, entry.ends_at, **facts)]
    return (*own, *earlier)


def verdict_facts(assessment: Assessment) -> dict[str, Any]:
    """Give what a later report needs to tell why its verdict differs, as fields of SentVerdict."""
    verdict, summary = assessment.verdict, assessment.summary
    return {
        "label": verdict.label,
        "power_density": verdict.power_density,
        "height": assessment.site.height,
        "limits": [band.low for band in verdict.bands],
        "valid": summary.valid,
        "measured_power": summary.power_density,
    }


def withheld(entries: Mapping[str, ReportEntry]) -> dict[str, float]:
    """Give the periods whose empty reports the clients have not had, and when each goes out."""
    return {k: e.details["withheld_until"] for k, e in entries.items() if e.state == "withheld"}


def intentions(context: SiteContext[Any]) -> dict[str, Intention]:
    """Give the periods whose reports were begun and not finished, each with the reason."""
    return context.ledger.note(context.site.id, _INTENTIONS) or {}


def set_intention(context: SiteContext[Any], label: str, intention: Intention | None) -> None:
    """Note that a period's report is begun, or with None that it is finished."""
    found = {key: why for key, why in (intentions(context) | {label: intention}).items() if why}
    context.ledger.set_note(context.site.id, _INTENTIONS, found or None)
