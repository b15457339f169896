"""What sites and portfolios do alike: ask the ledger what is owed, and enter what is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from reporter.errors import InputError
from reporter.model.record import Letter, Occasion, Span
from reporter.pipeline.context import Visit
from reporter.rendering import Rendered, by_readability
from reporter.rendering.pdf import NoPangoError, require_pango
from reporter.schedule.due import Agenda
from reporter.schedule.periods import period_labelled
from reporter.store.ledger import ReportEntry
from reporter.system.files import remove_drafts


@dataclass
class Issuing:
    visit: Visit[Any]

    def unfinished(self, agenda: Agenda) -> list[Span]:
        """The periods that are to be reissued, or whose PDF is lacking and can now be made."""
        visit, timetable = self.visit, self.visit.timetable
        if visit.orders.reissue:
            self._request(visit.orders.reissue, agenda)
        entries = visit.ledger.reports(visit.site.id).values()
        labels = [entry.period for entry in entries if entry.state == "requested"]
        if without_pdf := [entry.period for entry in entries if entry.state == "lacks-pdf"]:
            with visit.contained():
                if "pdf" in visit.site.formats:
                    require_pango()
                labels += without_pdf
        periods = (period_labelled(label, timetable.every, timetable.zone) for label in labels)
        return list(filter(None, periods))

    @property
    def is_watching(self) -> bool:
        return bool(self.visit.state.every == self.visit.site.every)

    def start_watching(self, agenda: Agenda) -> None:
        """Fixes the first period that is owed a report, unless that is done."""
        visit, state = self.visit, self.visit.state
        if not self.is_watching:
            state.every, state.watched_since = visit.site.every, visit.now
            state.first_day = agenda.first_period().start.date().isoformat()
            visit.save_state()

    def owed(self, agenda: Agenda) -> list[Span]:
        visit, state = self.visit, self.visit.state
        if not self.is_watching:
            return []
        first_day = visit.site.report_from or date.fromisoformat(str(state.first_day))
        return agenda.owed(first_day, state.watched_since, visit.ledger.reports(visit.site.id))

    def await_next(self, waiting: Sequence[Span]) -> None:
        visit = self.visit
        visit.state.awaited = next(iter(waiting), visit.timetable.period_at(visit.now)).label

    def in_order(self, due: Sequence[Span]) -> Iterator[Span]:
        periods = sorted(due, key=lambda period: period.start.timestamp())
        if len(periods) > 1:
            self.visit.say(
                f"{len(due)} reports are due, {periods[0].label} to {periods[-1].label}."
            )
        for period in periods:
            self.visit.check_stop()
            yield period

    def only_says(self, period: Span) -> bool:
        """Whether this is a dry run, which has then said what it would do."""
        visit, recipients = self.visit, self.visit.site.recipients
        if visit.orders.is_dry:
            mail = f", and mail it to {', '.join(recipients)}" if recipients else ""
            visit.say(f"would write {self._folder(period)}{mail}.")
        return visit.orders.is_dry

    def edition(self, period: Span) -> int:
        known = self.visit.ledger.reports(self.visit.site.id).get(period.label)
        return known.edition if known else 1

    def issue(
        self,
        occasion: Occasion,
        files: Rendered,
        letter: Letter | None,
        verdict: str | None = None,
        is_incomplete: bool = False,
    ) -> dict[str, Path]:
        visit, site, period = self.visit, self.visit.site, occasion.period
        entry = ReportEntry(
            site.id, period.label, "written", occasion.edition, period.end.timestamp(), visit.now,
            is_incomplete, verdict, " ".join(by_readability(files.contents)),
        )  # fmt: skip
        try:
            remove_drafts(self._folder(period))
            paths = files.write(self._folder(period))
        except NoPangoError:
            visit.ledger.put(replace(entry, state="lacks-pdf"))
            raise
        # Entered last, and with its mail: after a crash a report is made again, never skipped.
        with visit.ledger.together():
            visit.ledger.put(entry)
            if letter:
                visit.ledger.queue(letter, site.id, period.label, site.recipients)
        return paths

    def _folder(self, period: Span) -> Path:
        return self.visit.config.output_dir / self.visit.site.id / period.label

    def _request(self, label: str, agenda: Agenda) -> None:
        """Entered before the work, so that the next pass ends what a killed one began."""
        visit = self.visit
        period = period_labelled(label, visit.site.every, visit.timetable.zone)
        if period is None or not agenda.seconds[0] < period.end.timestamp() <= visit.now:
            raise InputError(f"{label} cannot be issued: it has not ended, or precedes all data.")
        entry = visit.ledger.reports(visit.site.id).get(label)
        known = entry or ReportEntry(visit.site.id, label, "requested", 1, period.end.timestamp())
        edition = known.edition + (known.state == "written")
        visit.ledger.put(replace(known, state="requested", edition=edition))
