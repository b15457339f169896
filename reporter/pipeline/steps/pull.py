"""The first step for a site: bring its store up to date."""

import hashlib
import shlex
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property, partial
from pathlib import Path
from tempfile import TemporaryDirectory

from reporter.config import SiteConfig
from reporter.config.settings import with_config_keys
from reporter.errors import InputError
from reporter.ingest.file_reader import reader_version
from reporter.ingest.files import PullOutcome, take_files, take_url
from reporter.ingest.record import open_store, stored_timezone
from reporter.ingest.service import ServicePull
from reporter.model.record import DAY, HOUR, Integers
from reporter.pipeline.context import SiteContext
from reporter.pipeline.executors.local import Result, Task
from reporter.pipeline.stored_files import held_files, note_files
from reporter.sources import FilesSource, RemoteSource, Service, UrlSource, rests
from reporter.sources.files import DroppedFile
from reporter.sources.remote.mirror import Mirror, mirror_folder
from reporter.sources.source import SourceError
from reporter.sources.validators import NotModified, Validators
from reporter.sources.web import Web
from reporter.store import observations_file
from reporter.store.observations import Observations
from reporter.system.files import stamp

Offer = list[DroppedFile] | bytes | None  # None from a service, which is asked a stretch at a time

_FILES_NAMED = 5


@dataclass
class Pull:
    """One site's pull, and what it has found for the steps that follow."""

    context: SiteContext[SiteConfig]
    web: Web
    unread_files: str = ""  # named in the reports that follow
    has_source_failed: bool = False
    is_under_way: bool = False  # a file seems unfinished
    is_growing: bool = False  # a file is being written at this moment
    is_unchanged: bool = False  # so the store need not be loaded
    earlier: Integers | None = None  # the times that were stored before this pull
    _has_future_rows: bool = False
    _refused: dict[str, str] = field(default_factory=dict)  # the reason for each file's name
    _gone: set[str] = field(default_factory=set)  # copies of files that have left their server
    _is_partial: bool = False  # a server failed, and what it gave before is read all the same
    _validators: Validators = field(default_factory=Validators)

    @cached_property
    def stored(self) -> Observations:
        """The site's observations, loaded on first use."""
        stored, converted = open_store(self.context.config.state_dir, self.context.site)
        if converted:
            self.context.log.info(f"converted {converted:,} stored rows to the new unit or zone.")
        return stored

    @property
    def is_loaded(self) -> bool:
        """Whether the store has been opened."""
        return "stored" in vars(self)

    @property
    def seconds(self) -> Integers:
        """The times of the stored speeds. One with a mistyped year must not pass for fresh data."""
        seconds = self.stored.times_with_speed
        return seconds[seconds <= max(self.context.now, time.time()) + DAY]

    def run(self) -> Task[None]:
        """Bring the store up to date, unless nothing has changed or the source is resting."""
        context = self.context
        trouble = context.ledger.troubles(context.site.id).get("pull")
        if self._is_resting(has_failed=trouble is not None):
            self.has_source_failed = trouble is not None
            self.is_unchanged = not trouble and context.state.fingerprint == self._fingerprint(None)
            return
        with context.step("pull"), ExitStack() as cleanup:
            self.has_source_failed = True
            if context.options.is_serving and context.site.source.rest_hours:
                context.state.pulled_at = context.now
            known, context.state.fingerprint = context.state.fingerprint, None
            try:
                offer = yield from self._offer(cleanup, is_up_to_date=known is not None)
                is_same = offer is not None and known == self._fingerprint(offer)
                self.is_unchanged = is_same and not context.errors
                if not self.is_unchanged:
                    yield from self._store(offer)
            except NotModified:
                self.is_unchanged, self.has_source_failed = True, False
                context.state.fingerprint = known
                return
            except Exception:
                if not context.options.is_dry:
                    vars(self).pop("stored", None)  # reports rest only on what is safely stored
                raise
            finally:
                if not self.is_unchanged:
                    self._note_what_is_stored()
            self.has_source_failed = self._is_partial
            if not (context.errors or self._refused or self.is_under_way or self._has_future_rows):
                context.state.fingerprint = self._fingerprint(offer)
                if isinstance(context.site.source, UrlSource):
                    note = {self._validity(context.site.source): self._validators.current}
                    context.ledger.set_note(context.site.id, "validators", note)
        # A file's fault is not the source's, so that each has an alert of its own.
        for message in self._refused.values():
            context.fail(message)

    @property
    def _path(self) -> Path:
        return observations_file.store_path(self.context.config.state_dir, self.context.site.id)

    def _download(self, call: Callable[[], Result]) -> Task[Result]:
        """Let other sites go on while `call` asks the source, and keep any rest of its host."""
        context = self.context
        yield (future := context.executor.downloads.start(context.site.source.endpoint or "", call))
        context.ledger.set_note(*rests.NOTE, dict(self.web.rests.notes) or None)
        return context.executor.downloads.collect(future)

    def _offer(self, cleanup: ExitStack, is_up_to_date: bool) -> Task[Offer]:
        context, source = self.context, self.context.site.source
        if isinstance(source, FilesSource):
            return source.files(context.config.folder)
        if isinstance(source, RemoteSource):
            return (yield from self._mirrored(source, cleanup))
        if isinstance(source, UrlSource):
            note = context.ledger.note(context.site.id, "validators") if is_up_to_date else None
            self._validators = Validators((note or {}).get(self._validity(source), {}))
            return (yield from self._download(partial(source.fetch, self.web, self._validators)))
        return None

    def _mirrored(self, source: RemoteSource, cleanup: ExitStack) -> Task[list[DroppedFile]]:
        context = self.context
        mirror = Mirror(mirror_folder(context.config.state_dir, context.site.id))
        if context.options.is_dry:
            mirror.scratch = Path(cleanup.enter_context(TemporaryDirectory()))
        try:
            yield from self._download(
                partial(source.update, mirror, self.web.rests, context.options.stop)
            )
        except SourceError as error:
            mirror.problems.append(str(error))
            self._is_partial = True
        for remark in mirror.remarks:
            context.log.warning(remark)
        for problem in mirror.problems:
            context.fail(problem)
        files = mirror.files(source.can_be_unfinished)
        self._gone = {file.name for file in files} - source.offered(mirror)
        return files

    def _validity(self, source: UrlSource) -> str:
        """Validators hold only for this address, these settings and the store as it is now."""
        return self._fingerprint(source.url.encode())

    def _fingerprint(self, offer: Offer) -> str:
        """Of all that decides what is stored and what is due, the time aside."""
        context = self.context
        facts = (
            reader_version(),
            context.site.given(SiteConfig),
            context.state.watched_since,
            stamp(self._path),
        )
        offered = (
            offer if isinstance(offer, bytes) else repr([f.stamp for f in offer or ()]).encode()
        )
        return hashlib.sha256(repr(facts).encode() + offered).hexdigest()[:32]

    def _store(self, offer: Offer) -> Task[None]:
        context, before = self.context, self.stored.times_with_speed
        corrected = yield from self._take(offer)
        if self.stored.is_unsaved:
            self._save()
        note_files(context.ledger, context.site.id, self.stored, self._refused)
        self._warn_of_held_files()
        self._warn_of_new_height(len(before))
        after = self.stored.times_with_speed
        added = max(len(after) - len(before), 0)
        if added or corrected:
            verb = "would store" if context.options.is_dry else "stored"
            more = f" and {corrected:,} corrected speed{'s' * (corrected > 1)}" if corrected else ""
            context.log.info(f"{verb} {added:,} new rows{more}.")
        self.earlier = before

    def _warn_of_held_files(self) -> None:
        context = self.context
        for name, reason in held_files(self.stored).items():
            command = f"wind-reporter files --site {context.site.id} --accept {shlex.quote(name)}"
            context.log.warning(
                f"{name} is held back: {reason}. Drop it with --forget, or let it in: {command}"
            )

    def _warn_of_new_height(self, rows: int) -> None:
        """Only the operator knows whether a new `height` is a correction or a raised mast."""
        site, ledger = self.context.site, self.context.ledger
        was = ledger.note(site.id, "height")
        layouts = {each.layout for each in self.stored.readings}
        is_unnamed = any(s.quantity == "speed" and not s.height for own in layouts for s in own)
        if rows and is_unnamed and was and site.height not in (None, was):
            self.context.log.warning(
                f"the height has changed from {was:g} to {site.height:g} m, and now holds for all "
                f"{rows:,} stored rows. If the anemometer was moved, set height = {was:g} and "
                f"height_from = {{ DATE = {site.height:g} }}."
            )
        ledger.set_note(site.id, "height", site.height)

    def _is_resting(self, has_failed: bool) -> bool:
        context, last = self.context, self.context.state.pulled_at
        if not context.options.is_serving or last is None:
            return False
        hours = (
            min(context.site.source.rest_hours, 1) if has_failed else context.site.source.rest_hours
        )
        return last <= context.now < min(last + hours * HOUR, context.timetable.next_release(last))

    def _take(self, offer: Offer) -> Task[int]:
        site, source = self.context.site, self.context.site.source
        if isinstance(source, Service):
            return (yield from self._take_service(source))
        if isinstance(source, UrlSource) and isinstance(offer, bytes):
            outcome = take_url(source, offer, site, self.stored)
        else:
            outcome = self._take_files(offer if isinstance(offer, list) else [])
        return outcome.corrected

    def _take_service(self, source: Service) -> Task[int]:
        context = self.context
        now = datetime.fromtimestamp(int(context.real_now), UTC)
        pull = ServicePull(source, context.site, self.stored, self.web, now)
        steps = pull.steps(context.options.progress)
        while (yield from self._download(lambda: any(True for _ in steps))):  # to its next yield
            self._save()
        if not self.stored.batches:
            raise InputError(
                f"{source.title}: the service answered, but with no rows. Check the source's place "
                "and 'since'; 'wind-reporter stations' finds ids."
            )
        if years := ", ".join(map(str, pull.empty_years)):
            context.log.info(
                f"{source.title} has no rows for {years}. To ask again, change 'since'."
            )
        return pull.corrected

    def _take_files(self, files: list[DroppedFile]) -> PullOutcome:
        context = self.context
        self.is_growing = any(file.is_growing for file in files)
        with context.options.progress_bar(len(files), f"files of {context.site.id}") as advance:
            outcome = take_files(files, context.site, self.stored, advance)
        for name in sorted(self._gone & outcome.refused.keys()):
            del outcome.refused[name]
            context.log.info(f"{name} cannot be read and has left the server. Its copy is kept.")
        self._refused = {name: with_config_keys(why) for name, why in outcome.refused.items()}
        for message in outcome.speedless:
            context.log.info(f"no rows in {message}")
        for path in dict.fromkeys(outcome.unfinished):
            context.log.info(f"{path} seems to be still being written. The rest is read next time.")
        self.unread_files = ", ".join(list(outcome.refused)[:_FILES_NAMED])
        self.is_under_way = bool(outcome.unfinished)
        return outcome

    def _save(self) -> None:
        if not self.context.options.is_dry:
            observations_file.save(self._path, self.stored)

    def _note_what_is_stored(self) -> None:
        self.context.state.quiet_until = None
        state, seconds = self.context.state, self.seconds
        if len(ahead := self.stored.times_with_speed[len(seconds) :]):
            self._has_future_rows = True
            self.context.log.warning(
                f"rows dated in the future do not count yet: {len(ahead):,}, "
                f"from {self.context.clock(ahead[0])}. Check the logger's clock."
            )
        # A file that was forgotten is still in the store, and a corrected zone moves under a day.
        ends = (batch.span[1] for batch in self.stored.batches if batch.readings and batch.span)
        if state.newest and state.newest > max(ends, default=0) + DAY:
            self.context.log.warning(
                f"{self._path} had values up to {self.context.clock(state.newest)}, and now lacks "
                "them. Put back a newer copy of it, or the source files since then."
            )
        state.newest = float(seconds[-1]) if len(seconds) else None
        if self.stored.readings:
            state.timezone = stored_timezone(self.stored, self.context.site)
