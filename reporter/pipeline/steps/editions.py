"""What sites and portfolios do alike: ask the ledger what is owed, and enter what is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from reporter.errors import InputError
from reporter.model.email import Email
from reporter.model.request import ReportRequest, Span
from reporter.pipeline.context import SiteContext
from reporter.rendering import Rendered, by_readability
from reporter.rendering.pdf import NoPangoError, require_pango
from reporter.schedule.due import Agenda
from reporter.schedule.periods import period_labelled
from reporter.store.ledger import ReportEntry
from reporter.system.files import remove_drafts


@dataclass
class Editions:
    context: SiteContext[Any]

    def unfinished(self, agenda: Agenda) -> list[Span]:
        """The periods that are to be reissued, or whose PDF is lacking and can now be made."""
        context, timetable = self.context, self.context.timetable
        if context.options.reissue:
            self._request(context.options.reissue, agenda)
        entries = context.ledger.reports(context.site.id).values()
        labels = [entry.period for entry in entries if entry.state == "requested"]
        if without_pdf := [entry.period for entry in entries if entry.state == "lacks-pdf"]:
            with context.contained():
                if "pdf" in context.site.formats:
                    require_pango()
                labels += without_pdf
        periods = (period_labelled(label, timetable.every, timetable.zone) for label in labels)
        return list(filter(None, periods))

    @property
    def is_watching(self) -> bool:
        return bool(self.context.state.every == self.context.site.every)

    def start_watching(self, agenda: Agenda) -> None:
        """Fixes the first period that is owed a report, unless that is done."""
        context, state = self.context, self.context.state
        if not self.is_watching:
            state.every, state.watched_since = context.site.every, context.now
            state.first_day = agenda.first_period().start.date().isoformat()
            context.save_state()

    def owed(self, agenda: Agenda) -> list[Span]:
        context, state = self.context, self.context.state
        if not self.is_watching:
            return []
        first_day = context.site.report_from or date.fromisoformat(str(state.first_day))
        return agenda.owed(first_day, state.watched_since, context.ledger.reports(context.site.id))

    def await_next(self, waiting: Sequence[Span]) -> None:
        context = self.context
        context.state.awaited = next(iter(waiting), context.timetable.period_at(context.now)).label

    def in_order(self, due: Sequence[Span]) -> Iterator[Span]:
        periods = sorted(due, key=lambda period: period.start.timestamp())
        if len(periods) > 1:
            self.context.say(
                f"{len(due)} reports are due, {periods[0].label} to {periods[-1].label}."
            )
        for period in periods:
            self.context.check_stop()
            yield period

    def only_says(self, period: Span) -> bool:
        """Whether this is a dry run, which has then said what it would do."""
        context, recipients = self.context, self.context.site.recipients
        if context.options.is_dry:
            mail = f", and mail it to {', '.join(recipients)}" if recipients else ""
            context.say(f"would write {self._folder(period)}{mail}.")
        return context.options.is_dry

    def edition(self, period: Span) -> int:
        known = self.context.ledger.reports(self.context.site.id).get(period.label)
        return known.edition if known else 1

    def issue(
        self,
        request: ReportRequest,
        files: Rendered,
        email: Email | None,
        verdict: str | None = None,
        is_incomplete: bool = False,
    ) -> dict[str, Path]:
        context, site, period = self.context, self.context.site, request.period
        entry = ReportEntry(
            site.id, period.label, "written", request.edition, period.end.timestamp(), context.now,
            is_incomplete, verdict, " ".join(by_readability(files.contents)),
        )  # fmt: skip
        try:
            remove_drafts(self._folder(period))
            paths = files.write(self._folder(period))
        except NoPangoError:
            context.ledger.put(replace(entry, state="lacks-pdf"))
            raise
        # Entered last, and with its mail: after a crash a report is made again, never skipped.
        with context.ledger.together():
            context.ledger.put(entry)
            if email:
                context.ledger.queue(email, site.id, period.label, site.recipients)
        return paths

    def _folder(self, period: Span) -> Path:
        return self.context.config.output_dir / self.context.site.id / period.label

    def _request(self, label: str, agenda: Agenda) -> None:
        """Entered before the work, so that the next pass ends what a killed one began."""
        context = self.context
        period = period_labelled(label, context.site.every, context.timetable.zone)
        if period is None or not agenda.seconds[0] < period.end.timestamp() <= context.now:
            raise InputError(f"{label} cannot be issued: it has not ended, or precedes all data.")
        entry = context.ledger.reports(context.site.id).get(label)
        known = entry or ReportEntry(context.site.id, label, "requested", 1, period.end.timestamp())
        edition = known.edition + (known.state == "written")
        context.ledger.put(replace(known, state="requested", edition=edition))
