"""The first step for a site: bring its store up to date."""

import hashlib
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

import numpy as np

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.files import Intake, take_files, take_url
from reporter.ingest.record import stored_site
from reporter.ingest.service import ServicePull
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Integers
from reporter.pipeline.context import Visit
from reporter.schedule.periods import period_labelled
from reporter.sources import FilesSource, Service, UrlSource
from reporter.sources.files import DroppedFile
from reporter.sources.web import Web
from reporter.store import observations
from reporter.store.observations import Observations
from reporter.system.files import remove_drafts, stamp
from reporter.version import __version__

Offer = list[DroppedFile] | bytes | None  # None from a service, which is asked a stretch at a time

_HOUR = 3600
_FILES_NAMED = 5


@dataclass
class Pull:
    visit: Visit[SiteConfig]
    web: Web
    doubts: list[Finding] = field(default_factory=list)  # for the reports that follow
    has_source_failed: bool = False
    is_under_way: bool = False  # a file seems unfinished
    is_growing: bool = False  # a file is being written at this moment
    is_unchanged: bool = False  # so the store need not be loaded
    _has_future_rows: bool = False

    @cached_property
    def stored(self) -> Observations:
        return observations.load(self._path)

    @property
    def is_loaded(self) -> bool:
        return "stored" in vars(self)

    @property
    def seconds(self) -> Integers:
        """The times of the stored speeds. One with a mistyped year must not pass for fresh data."""
        seconds = self.stored.times_with_speed
        return seconds[seconds <= max(self.visit.now, time.time()) + DAY]

    def run(self) -> None:
        visit = self.visit
        trouble = visit.ledger.troubles(visit.site.id).get("pull")
        if self._is_resting(has_failed=trouble is not None):
            self.has_source_failed = trouble is not None
            self.is_unchanged = not trouble and visit.state.fingerprint == self._fingerprint(None)
            return
        with visit.step("pull"):
            self.has_source_failed = True
            if visit.orders.is_paced and visit.site.source.rest_hours:
                visit.state.pulled_at = visit.now
            known, visit.state.fingerprint = visit.state.fingerprint, None
            try:
                offer = self._offer()
                self.is_unchanged = offer is not None and known == self._fingerprint(offer)
                if not self.is_unchanged:
                    self._store(offer)
            except Exception:
                if not visit.orders.is_dry:
                    vars(self).pop("stored", None)  # reports rest only on what is safely stored
                raise
            finally:
                if not self.is_unchanged:
                    self._note_what_is_stored()
            self.has_source_failed = False
            if not (visit.errors or self.is_under_way or self._has_future_rows):
                visit.state.fingerprint = self._fingerprint(offer)

    @property
    def _path(self) -> Path:
        return self.visit.config.store_of(self.visit.site)

    def _offer(self) -> Offer:
        source = self.visit.site.source
        if isinstance(source, FilesSource):
            return source.files(self.visit.config.folder)
        return source.fetch(self.web) if isinstance(source, UrlSource) else None

    def _fingerprint(self, offer: Offer) -> str:
        """Of all that decides what is stored and what is due, the time aside."""
        visit = self.visit
        facts = (
            __version__,
            visit.site.given(SiteConfig),
            visit.state.watched_since,
            stamp(self._path),
        )
        offered = (
            offer if isinstance(offer, bytes) else repr([f.stamp for f in offer or ()]).encode()
        )
        return hashlib.sha256(repr(facts).encode() + offered).hexdigest()[:32]

    def _store(self, offer: Offer) -> None:
        visit, rows, before = self.visit, len(self.stored.rows), self.stored.times_with_speed
        corrected = self._take(offer)
        added = max(len(self.stored.rows) - rows, 0)
        if added or corrected:
            verb = "would store" if visit.orders.is_dry else "stored"
            more = f" and {corrected:,} corrected speed{'s' * (corrected > 1)}" if corrected else ""
            visit.say(f"{verb} {added:,} new rows{more}.")
        if len(before):
            self._offer_reissues(
                np.setdiff1d(self.stored.times_with_speed, before, assume_unique=True)
            )

    def _offer_reissues(self, new: Integers) -> None:
        visit, timetable = self.visit, self.visit.timetable
        for label, entry in visit.ledger.reports(visit.site.id).items():
            if not entry.is_incomplete:
                continue
            period = period_labelled(label, timetable.every, timetable.zone)
            if period and ((period.start.timestamp() <= new) & (new < entry.ends_at)).any():
                visit.say(
                    f"{label} was reported incomplete, and now has more data. To send it again: "
                    f"wind-reporter run --site {visit.site.id} --reissue {label}"
                )

    def _is_resting(self, has_failed: bool) -> bool:
        visit, last = self.visit, self.visit.state.pulled_at
        if not visit.orders.is_paced or last is None:
            return False
        hours = min(visit.site.source.rest_hours, 1) if has_failed else visit.site.source.rest_hours
        return last <= visit.now < min(last + hours * _HOUR, visit.timetable.next_release(last))

    def _take(self, offer: Offer) -> int:
        site, source = self.visit.site, self.visit.site.source
        if isinstance(source, Service):
            return self._take_service(source)
        if isinstance(source, UrlSource) and isinstance(offer, bytes):
            intake = take_url(source, offer, site, self.stored)
        else:
            intake = self._take_files(offer if isinstance(offer, list) else [])
        if intake.is_unsaved:
            self._save()
        return intake.corrected

    def _take_service(self, source: Service) -> int:
        visit = self.visit
        now = datetime.fromtimestamp(int(visit.real_now), UTC)
        pull = ServicePull(source, visit.site, self.stored, self.web, now)
        for _ in pull.steps(visit.orders.progress):
            self._save()
        if not self.stored.batches:
            raise InputError(
                f"{source.title}: the service answered, but with no rows. Check the source's place "
                "and 'since'; 'wind-reporter stations' finds ids."
            )
        if years := ", ".join(map(str, pull.empty_years)):
            visit.say(f"{source.title} has no rows for {years}. To ask again, change 'since'.")
        return pull.corrected

    def _take_files(self, files: list[DroppedFile]) -> Intake:
        visit = self.visit
        self.is_growing = any(file.is_growing for file in files)
        intake = take_files(files, visit.site, self.stored)
        for message in intake.refused.values():
            visit.fail(message)
        for message in intake.speedless:
            visit.say(f"no rows in {message}")
        for path in dict.fromkeys(intake.unfinished):
            visit.say(f"{path} seems to be still being written. The rest is read next time.")
        if names := ", ".join(file.name for file in list(intake.refused)[:_FILES_NAMED]):
            self.doubts.append(finding("files-unread", files=names))
        self.is_under_way = bool(intake.unfinished)
        return intake

    def _save(self) -> None:
        if not self.visit.orders.is_dry:
            remove_drafts(self._path.parent)
            observations.save(self._path, self.stored)

    def _note_what_is_stored(self) -> None:
        self.visit.state.quiet_until = None
        state, seconds = self.visit.state, self.seconds
        if len(ahead := self.stored.times_with_speed[len(seconds) :]):
            self._has_future_rows = True
            self.visit.orders.say(
                f"Warning: {state.id}: rows dated in the future do not count yet: {len(ahead):,}, "
                f"from {self.visit.clock(ahead[0])}. Check the logger's clock."
            )
        state.newest = float(seconds[-1]) if len(seconds) else None
        state.changed_at = self.stored.last_change
        if self.stored.batches:
            state.timezone = stored_site(self.stored, self.visit.site)[0].timezone
