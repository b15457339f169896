"""The second step for a site: write the reports that are due, and queue their mail."""

from dataclasses import dataclass, replace
from datetime import date

from reporter.errors import InputError
from reporter.files import remove_drafts
from reporter.findings import Finding, finding
from reporter.ingest.stored import stored_record
from reporter.pipeline.health import days_silent, is_stale
from reporter.pipeline.job import make_report
from reporter.pipeline.pulling import Pull
from reporter.pipeline.visit import Visit
from reporter.record import DAY, Occasion, Record, Span
from reporter.rendering.pdf import NoPangoError, require_pango
from reporter.schedule.due import Agenda
from reporter.schedule.periods import in_earlier_years, period_labelled
from reporter.store.ledger import ReportEntry

# A source that has only just failed probably has the data, so a report waits for it this long.
_GRACE = DAY
_COPY_TIME = 600  # a file that grows for longer is a logger's, and never ends


@dataclass
class Reporting:
    visit: Visit
    pull: Pull

    def run(self) -> None:
        visit = self.visit
        if self.pull.has_source_failed and not self.pull.is_loaded and visit.errors:
            return  # the store itself failed, which has been said
        with visit.step("report"):
            seconds = self.pull.stored.times_with_speed
            if not len(seconds):
                if visit.orders.reissue:
                    raise InputError("nothing can be reissued, since there are no data yet.")
                if not self.pull.has_source_failed:
                    visit.say(f"no data yet from {visit.site.source.title}.")
                return
            agenda = Agenda(visit.timetable, seconds, visit.now)
            if visit.orders.reissue:
                self._request(visit.orders.reissue, agenda)
            due = self._due(agenda)
            if len(due) > 1:
                visit.say(f"{len(due)} reports are due, {due[0].label} to {due[-1].label}.")
            for period in due:
                visit.check_stop()
                with visit.contained(f"{period.label}: "):
                    self._report(period, agenda)

    def _request(self, label: str, agenda: Agenda) -> None:
        """Entered before the work, so that the next pass ends what a killed one began."""
        visit = self.visit
        period = period_labelled(label, visit.site.every, visit.timetable.zone)
        if period is None or not agenda.seconds[0] < period.end.timestamp() <= visit.now:
            raise InputError(f"{label} cannot be issued: it has not ended, or precedes all data.")
        entry = visit.ledger.reports(visit.site.id).get(label)
        edition = entry.edition + (entry.state == "written") if entry else 1
        visit.ledger.put(
            ReportEntry(visit.site.id, label, "requested", edition, period.end.timestamp())
        )

    def _due(self, agenda: Agenda) -> list[Span]:
        visit, timetable = self.visit, self.visit.timetable
        entries = visit.ledger.reports(visit.site.id)
        unfinished = {label for label, entry in entries.items() if entry.state != "written"}
        if any(entry.state == "lacks-pdf" for entry in entries.values()):
            without_pdf = {label for label in unfinished if entries[label].state == "lacks-pdf"}
            unfinished -= without_pdf
            with visit.contained():
                if "pdf" in visit.site.formats:
                    require_pango()
                unfinished |= without_pdf
        again = (period_labelled(label, timetable.every, timetable.zone) for label in unfinished)
        first_day = self._first_day(agenda)
        owed = agenda.owed(first_day, visit.state.watched_since, entries) if first_day else []
        due = [period for period in owed if agenda.is_due(period, self._waited_until())]
        waiting = [period for period in owed if period not in due]
        visit.state.awaited = next(iter(waiting), timetable.period_at(visit.now)).label
        late = [period for period in waiting if timetable.release(period) <= visit.now]
        if late:
            newest = f"the newest value is from {visit.clock(agenda.seconds[-1])}"
            visit.say(f"{late[0].label} waits for its last data; {newest}.")
        elif first_day and not due and not unfinished:
            visit.say(f"nothing is due before {visit.clock(timetable.next_release(visit.now))}.")
        return sorted([*filter(None, again), *due], key=lambda period: period.start.timestamp())

    def _first_day(self, agenda: Agenda) -> date | None:
        """None while a new site's first pull is unfinished: its latest period is not known yet."""
        site, state = self.visit.site, self.visit.state
        if state.every != site.every:
            is_copying = self.pull.is_growing and self.visit.now < state.watched_since + _COPY_TIME
            if self.pull.has_source_failed or is_copying:
                return None
            state.every = site.every
            state.first_day = agenda.first_period().start.date().isoformat()
            state.watched_since = self.visit.now
            self.visit.save_state()
        return site.report_from or date.fromisoformat(str(state.first_day))

    def _waited_until(self) -> float:
        """The moment up to which late data have had their chance."""
        visit, now = self.visit, self.visit.real_now
        trouble = visit.ledger.troubles(visit.site.id).get("pull")
        if self.pull.has_source_failed and trouble and now < trouble.since + _GRACE:
            return -float("inf")
        return now - _GRACE if self.pull.is_under_way else now

    def _report(self, period: Span, agenda: Agenda) -> None:
        visit, site = self.visit, self.visit.site
        known = visit.ledger.reports(site.id).get(period.label)
        edition = known.edition if known else 1
        folder = visit.config.output_dir / site.id / period.label
        if visit.orders.is_dry:
            mail = f", and mail it to {', '.join(site.recipients)}" if site.recipients else ""
            visit.say(f"would write {folder}{mail}.")
            return
        report = make_report(site, *self._subject(period, agenda, edition))
        assessment, letter = report.assessment, report.letter
        is_incomplete = bool(assessment.period and assessment.period.incomplete)
        entry = ReportEntry(
            site.id, period.label, "written", edition, period.end.timestamp(), visit.now,
            is_incomplete,
        )  # fmt: skip
        try:
            remove_drafts(folder)
            paths = report.files.write(folder)
        except NoPangoError:
            visit.ledger.put(replace(entry, state="lacks-pdf"))
            raise
        # Entered last, and with its mail: after a crash a report is made again, never skipped.
        with visit.ledger.together():
            visit.ledger.put(entry)
            if letter:
                visit.ledger.queue(letter, site.id, period.label, site.recipients)
        visit.orders.on_report(assessment, paths)

    def _subject(self, period: Span, agenda: Agenda, edition: int) -> tuple[Record, Occasion]:
        site, timetable = self.visit.site, self.visit.timetable
        named = site.model_copy(update={"name": site.name or site.id})
        record = stored_record(self.pull.stored, named, period, *self._doubts(period, agenda))
        first_year = timetable.local(agenda.seconds[0]).year - 1  # a week can start in the old year
        earlier = in_earlier_years(period, site.every, timetable.zone, first_year)
        return record, Occasion(period, earlier, edition)

    def _doubts(self, period: Span, agenda: Agenda) -> list[Finding]:
        visit, doubts = self.visit, list(self.pull.doubts)
        last = visit.clock(agenda.last_value(period))
        if agenda.ends_early(period):
            code = "period-incomplete" if agenda.has_values(period) else "period-empty"
            doubts.append(finding(code, label=period.label, last=last))
            if self.pull.has_source_failed:
                doubts.append(finding("source-failed"))
        following = visit.timetable.period_at(period.end.timestamp())
        if is_stale(visit.site, visit.state, visit.real_now) and (
            agenda.seconds[-1] < following.end.timestamp() and not agenda.has_arrived(following)
        ):
            days = int(days_silent(visit.state, visit.real_now))
            doubts.append(finding("feed-stopped", last=visit.clock(agenda.seconds[-1]), days=days))
        return doubts
