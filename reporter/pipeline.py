"""One pass: store each site's new data, then write the reports that are due."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from pathlib import Path
from threading import Event

from filelock import FileLock, Timeout

from reporter.analysis import assess
from reporter.analysis.results import Assessment
from reporter.config import Config, SiteConfig, with_config_keys
from reporter.errors import ReporterError, unexpected
from reporter.findings import Finding, finding
from reporter.ingest import record_until, stored_site, take_in
from reporter.record import Span
from reporter.rendering import write_report
from reporter.rendering.pdf import NoPangoError, require_pango
from reporter.schedule.periods import ends_early, finished_periods, is_due, midnight, period_on
from reporter.sources.files import matching_files
from reporter.store import observations
from reporter.store.ledger import Ledger
from reporter.store.observations import Observations
from reporter.timezones import zone


@dataclass
class Pass:
    """A failure in one file, period or site is said, and leaves the others to go on."""

    config: Config
    say: Callable[[str], None]
    on_report: Callable[[Assessment, dict[str, Path]], None]
    as_of: date | None = None
    debug: bool = False
    stop: Event = field(default_factory=Event)
    has_failed: bool = False

    def run(self, site_id: str | None = None) -> None:
        sites = self.config.sites_named(site_id)
        with self._sole_pass():
            for site in sites:
                with self._contained(site.id):
                    if not self.stop.is_set():
                        self._run_site(site)

    @property
    def _ledger(self) -> Ledger:
        return Ledger(self.config.state_dir / "ledger.sqlite")

    def _run_site(self, site: SiteConfig) -> None:
        reported = self._ledger.reported(site.id)
        stored, unread = self._pull(site)
        if not stored.batches:
            if not unread:
                where = self.config.folder / site.source.path
                self.say(f"{site.id}: no data yet. Put files where {where} finds them.")
            return
        if any(reported.values()):
            with self._contained(site.id):
                require_pango()
                reported = {label: False for label, lacks_pdf in reported.items() if not lacks_pdf}
        for period in self._due(site, stored, set(reported)):
            with self._contained(f"{site.id} {period.label}"):
                if not self.stop.is_set():
                    self._report(site, stored, period, unread)

    def _pull(self, site: SiteConfig) -> tuple[Observations, list[Finding]]:
        path = self.config.state_dir / "observations" / f"{site.id}.parquet"
        stored = observations.load(path)
        intake = take_in(matching_files(site.source.path, self.config.folder), site, stored)
        if intake.is_changed:
            observations.save(path, stored)
            self.say(f"{site.id}: stored {intake.new_rows:,} new rows.")
        for message in (*intake.refused.values(), *intake.speedless):
            self._fail(site.id, message)
        names = ", ".join(file.name for file in list(intake.refused)[:5])
        return stored, [finding("files-unread", files=names)] if names else []

    def _due(self, site: SiteConfig, stored: Observations, reported: set[str]) -> list[Span]:
        local = zone(stored_site(stored, site)[0].timezone)
        now = midnight(self.as_of, local) if self.as_of else datetime.now(UTC).astimezone(local)
        seconds = stored.times_with_speed
        finished = finished_periods(seconds, site.every, local, now)
        unreported = [
            period
            for period in finished
            if period.label not in reported and period.end.date() > (site.report_from or date.min)
        ]
        due = [period for period in unreported if is_due(period, seconds, now, site.wait_days)]
        current = period_on(now.date(), site.every, local)
        latest = period_on(current.start.date() - timedelta(1), site.every, local)
        newest = f"the newest value is from {_clock(seconds[-1], local)}"
        if len(due) < len(unreported):
            self.say(f"{site.id}: {unreported[-1].label} waits for its last data; {newest}.")
        elif latest not in finished and seconds[0] < latest.start.timestamp():
            self.say(f"{site.id}: no values for {latest.label}, so no report; {newest}.")
        elif not due:
            self.say(f"{site.id}: nothing is due before {current.end:%Y-%m-%d}.")
        if len(due) > 1:
            self.say(f"{site.id}: {len(due)} reports are due, {due[0].label} to {due[-1].label}.")
        return due

    def _report(
        self, site: SiteConfig, stored: Observations, period: Span, unread: list[Finding]
    ) -> None:
        seconds = stored.times_with_speed
        seconds = seconds[seconds < period.end.timestamp()]
        doubts = list(unread)
        if ends_early(period, seconds):
            last = _clock(seconds[-1], period.end.tzinfo)
            doubts.append(finding("period-incomplete", label=period.label, last=last))
        assessment = assess(record_until(stored, site, period, *doubts), site, period)
        notes = (
            replace(note, message=with_config_keys(note.message)) for note in assessment.findings
        )
        assessment = replace(assessment, findings=tuple(notes))
        try:
            paths = write_report(assessment, self.config.output_dir / site.id / period.label, site)
        except NoPangoError:
            self._ledger.enter(site.id, period.label, lacks_pdf=True)
            raise
        # Entered last: after a crash the report is written again, never skipped.
        self._ledger.enter(site.id, period.label)
        self.on_report(assessment, paths)

    @contextmanager
    def _sole_pass(self) -> Iterator[None]:
        state = self.config.state_dir
        lock = FileLock(state / "lock")
        try:
            state.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(blocking=False)
            except Timeout:
                self.say(f"Another pass is using {state}. Waiting for it to end.")
                lock.acquire()
        except OSError as error:
            raise ReporterError(
                f"{state}: cannot be written ({error.strerror}). Choose another state_dir."
            ) from error
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def _contained(self, subject: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self.debug:
                raise
            self._fail(
                subject, str(error) if isinstance(error, ReporterError) else unexpected(error)
            )

    def _fail(self, subject: str, message: str) -> None:
        self.has_failed = True
        self.say(f"Error: {subject}: {with_config_keys(message)}")


def _clock(seconds: int, local: tzinfo | None) -> str:
    return f"{datetime.fromtimestamp(int(seconds), local):%Y-%m-%d %H:%M}"
