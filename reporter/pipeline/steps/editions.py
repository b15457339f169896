"""What sites and portfolios do alike: request each due report, and issue it once it is made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from reporter.model.email import Email
from reporter.model.request import ReportRequest, Span
from reporter.pipeline.context import SiteContext
from reporter.rendering import Rendered, by_readability
from reporter.rendering.pdf import NoPangoError
from reporter.store.ledger import ReportEntry
from reporter.system.files import remove_drafts


def report_requests(context: SiteContext[Any], due: Sequence[Span]) -> Iterator[ReportRequest]:
    """Give a request for each due period, oldest first. A dry run logs them and gives none."""
    periods, recipients = sorted(due, key=lambda p: p.start.timestamp()), context.site.recipients
    if len(periods) > 1:
        context.log.info(f"{len(due)} reports are due, {periods[0].label} to {periods[-1].label}.")
    for period in periods:
        context.check_stop()
        if context.options.is_dry:
            mail = f", and mail it to {', '.join(recipients)}" if recipients else ""
            context.log.info(f"would write {_folder(context, period)}{mail}.")
        else:
            known = context.reports().get(period.label)
            yield ReportRequest(period, edition=known.edition if known else 1)


def issue(
    context: SiteContext[Any],
    request: ReportRequest,
    files: Rendered,
    email: Email | None,
    verdict: str | None = None,
    is_incomplete: bool = False,
) -> dict[str, Path]:
    """Write a report's files, enter it in the ledger and queue its mail. Return paths by format."""
    site, period = context.site, request.period
    entry = ReportEntry(
        site.id, period.label, "written", request.edition, period.end.timestamp(), context.now,
        is_incomplete, verdict, " ".join(by_readability(files.contents)),
    )  # fmt: skip
    try:
        remove_drafts(_folder(context, period))
        paths = files.write(_folder(context, period))
    except NoPangoError:
        context.ledger.put(replace(entry, state="lacks-pdf"))
        raise
    # Entered last, and with its mail: after a crash a report is made again, never skipped.
    with context.ledger.together():
        context.ledger.put(entry)
        if email:
            context.ledger.queue(email, site.id, period.label, site.recipients, request.edition)
    return paths


def _folder(context: SiteContext[Any], period: Span) -> Path:
    return context.config.output_dir / context.site.id / period.label
