"""What sites and portfolios do alike: request each due report, and issue it once it is made."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from reporter.model.email import Email
from reporter.model.request import ReportRequest
from reporter.pipeline.context import SiteContext
from reporter.pipeline.due import WITHHOLDING, Decision
from reporter.pipeline.history import (
    Intention,
    intentions,
    last_sent,
    sent_verdicts,
    set_intention,
    withheld,
)
from reporter.pipeline.late_data import Arrival
from reporter.pipeline.problems import missing_data_remedy
from reporter.pipeline.recovery import digest
from reporter.rendering import Rendered, by_readability
from reporter.rendering.pdf import NoPangoError
from reporter.store.ledger import Delivery, ReportEntry
from reporter.system.files import remove_drafts


@dataclass(frozen=True)
class Edition:
    """A finished report, with what the ledger keeps about it."""

    request: ReportRequest
    files: Rendered
    email: Email | None
    is_incomplete: bool
    is_empty: bool
    arrivals: Mapping[str, Arrival]  # by site, under "" for a site's own report
    verdict: Mapping[str, Any] = field(default_factory=dict)
    index: Mapping[str, Any] = field(default_factory=dict)  # what the index page says of it


def report_requests(context: SiteContext[Any], decision: Decision) -> Iterator[ReportRequest]:
    """Give a request for each due period, oldest first. A dry run logs them and gives none."""
    periods, options = sorted(set(decision.due), key=lambda p: p.start.timestamp()), context.options
    if len(periods) > 1:
        first, last = periods[0].label, periods[-1].label
        context.log.info(f"{len(periods)} reports are due, {first} to {last}.")
    for period in periods:
        context.check_stop()
        is_unmailed = options.is_mail_off or period in decision.unmailed
        if options.is_dry:
            to = "" if is_unmailed else ", ".join(context.as_addressed.recipients)
            write = f"write {context.folder(period)}{', and mail it to ' * bool(to)}"
            context.log.info(f"would {f'mail {period.label} to ' if options.to else write}{to}.")
            continue
        if is_unmailed:
            set_intention(context, period.label, "unmailed")
        edition = (last_sent(context.reports().get(period.label)) or {}).get("edition", 0)
        # One more copy is no new edition.
        edition = max(edition, 1) if options.to else edition + 1
        yield ReportRequest(period, edition=edition, sent=sent_verdicts(context, period))


def issue(context: SiteContext[Any], edition: Edition) -> dict[str, Path]:
    """Write a report's files, enter it in the ledger and queue its mail. Return paths by format.

    A report for one address is only mailed, so that the clients' edition stays as it is.
    """
    ledger, period = context.ledger, edition.request.period
    if context.options.to and edition.email:
        _queue_copy(context, edition.email, context.options.to, edition.request)
        return {}
    known = context.reports().get(period.label)
    intention = intentions(context).get(period.label, "due")
    entry = _entry(context, edition, known)
    # Entered first, so that the next pass takes the files of a killed one for its own.
    set_intention(context, period.label, intention)
    try:
        remove_drafts(context.folder(period))
        paths = edition.files.write(context.folder(period))
    except NoPangoError:
        ledger.put(replace(entry, state="lacks-pdf"))
        raise
    # Entered last, and with its mail: after a crash a report is made again, never skipped.
    with ledger.transaction():
        ledger.put(_dispatched(context, edition, entry, intention))
        set_intention(context, period.label, None)
    return paths


def _entry(context: SiteContext[Any], edition: Edition, known: ReportEntry | None) -> ReportEntry:
    request, contents = edition.request, edition.files.contents
    details: dict[str, Any] = {"sent": last_sent(known), "index": dict(edition.index)}
    if edition.is_incomplete:
        details["arrivals"] = dict(edition.arrivals)
        details["digests"] = {kind: digest(content) for kind, content in contents.items()}
    if known and "withheld_until" in known.details:
        details["withheld_until"] = known.details["withheld_until"]
    return ReportEntry(
        context.site.id, request.period.label, "written", request.edition,
        request.period.end.timestamp(), context.now, edition.is_incomplete,
        edition.verdict.get("label"), " ".join(by_readability(contents)), details,
    )  # fmt: skip


def _dispatched(
    context: SiteContext[Any], edition: Edition, entry: ReportEntry, intention: Intention
) -> ReportEntry:
    """Queue a report for its clients, or keep it from them, and give the entry that says which."""
    site, email, label = context.site, edition.email, entry.period
    if intention == "unmailed":
        if email:
            context.log.info(f"{label} is not mailed. To send it: {_command(context, label)}")
        return entry
    if email and edition.is_empty and intention == "due":
        if entry.details["sent"]:
            return entry  # the clients know that there is nothing
        until = entry.details.get("withheld_until", context.real_now + WITHHOLDING)
        if context.real_now < until:
            if "withheld_until" not in entry.details:
                _tell_operator(context, email, label, until)
            details = entry.details | {"withheld_until": until}
            return replace(entry, state="withheld", details=details)
    if email:
        context.ledger.queue(email, site.id, label, site.recipients, entry.edition)
    sent = {"edition": entry.edition, **edition.verdict}
    return replace(entry, details=entry.details | {"sent": sent})


def _tell_operator(context: SiteContext[Any], email: Email, label: str, until: float) -> None:
    site = context.site.id
    text = (
        f"{label} has no data, so its report is withheld from the clients. They get it when the "
        f"data come, or else as it is on {context.clock(until)[:10]}. To send it now: "
        f"{_command(context, label)}"
    )
    context.log.warning(text)
    # A dead feed with daily reports gives one notice, and not one a day.
    if not withheld(context.reports()):
        notice = replace(
            email,
            key=f"alert/{site}/withheld/{label}/{time.time_ns()}",
            subject=f"[wind-reporter] No data for {site}, {label}: the report is withheld",
            text=f"{site}: {text}\n\n{missing_data_remedy(context.ledger, context.site)}\n\n"
            "'wind-reporter status' lists all reports that are withheld.\n",
            html=None,
        )
        context.ledger.queue(notice, site, None, context.config.alert_to)


def _queue_copy(context: SiteContext[Any], email: Email, to: str, request: ReportRequest) -> None:
    site, label = context.site.id, request.period.label
    email = replace(email, key=f"copy/{site}/{label}/{time.time_ns()}")
    with context.ledger.transaction():
        context.ledger.queue(email, site, label, [to], request.edition)
        extra = {"is_extra": True}
        context.ledger.put(
            Delivery(email.key, to, site, label, edition=request.edition, details=extra)
        )


def _command(context: SiteContext[Any], label: str) -> str:
    return f"wind-reporter run --site {context.site.id} --reissue {label}"
