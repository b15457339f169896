"""What the steps of a pass share while they work on one site."""

import logging
import math
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from threading import Event
from typing import Any, Generic, TypeVar

from reporter.analysis.portfolio import Portfolio
from reporter.analysis.results import Assessment
from reporter.config import Config, Scheduled, SiteConfig
from reporter.config.settings import with_config_keys
from reporter.deliver.smtp import Mailer
from reporter.errors import Stopped, explained
from reporter.ingest.service import Progress
from reporter.model.request import Span
from reporter.pipeline.executors.local import Executor
from reporter.schedule.timetable import Timetable
from reporter.store.ledger import (
    Ledger,
    LedgerError,
    ReportEntry,
    SiteState,
    Step,
    Trouble,
    storable,
)

log = logging.getLogger(__name__)
Subject = TypeVar("Subject", bound=Scheduled)
ProgressBar = Callable[[int, str], AbstractContextManager[Callable[[], None]]]


@dataclass(frozen=True)
class RunOptions:
    """How a pass is to run, and what it calls to show progress and results."""

    on_report: Callable[[Assessment, dict[str, Path]], None]
    progress: Progress = lambda stretches, _: stretches
    on_portfolio: Callable[[Portfolio, dict[str, Path]], None] = lambda *_: None
    progress_bar: ProgressBar = lambda *_: nullcontext(lambda: None)
    workers: int = 1
    scheduler: str | None = None  # a Dask cluster's address
    keeps_index: bool = True
    as_of: datetime | None = None  # on each site's own clock
    reissue: str | None = None
    to: str | None = None  # the one address that gets the reissue
    is_mail_off: bool = False
    overwrites: bool = False  # the reports in the output folder that the ledger does not know
    is_dry: bool = False
    is_serving: bool = False  # passes follow each other closely, so servers get a rest between
    stop: Event = field(default_factory=Event)


class _SiteLogger(logging.LoggerAdapter[logging.Logger]):
    def process(self, msg: str, kwargs: Any) -> tuple[str, Any]:
        return storable(f"{(self.extra or {})['site']}: {msg}"), kwargs


@dataclass
class SiteContext(Generic[Subject]):
    """What the steps need for one site or portfolio. Its `log` starts each message with the id."""

    config: Config
    options: RunOptions
    ledger: Ledger
    executor: Executor
    mailer: Mailer | None
    site: Subject  # or a portfolio
    errors: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.log = _SiteLogger(log, {"site": self.site.id})
        self._began = time.time()
        self._saved = self.ledger.site(self.site.id)
        self.state = replace(self._saved) if self._saved else SiteState(self.site.id, math.inf)
        self.state.watched_since = min(self.state.watched_since, self.now)

    @property
    def timetable(self) -> Timetable:
        """The site's timetable, in its data's time zone if the config names none."""
        return self.site.timetable(self.state.timezone)

    def timetable_for(self, member: SiteConfig) -> Timetable:
        """Return a portfolio's timetable on a member's clock, so that their figures agree."""
        state = self.ledger.site(member.id)
        zone = member.timetable(state.timezone if state else None).zone
        return replace(self.timetable, zone=zone)

    @property
    def now(self) -> float:
        """The moment for which the pass acts: that of --as-of, or else its start."""
        as_of = self.options.as_of
        return as_of.replace(tzinfo=self.timetable.zone).timestamp() if as_of else self._began

    @property
    def real_now(self) -> float:
        """`now`, but never in the future, so that --as-of cannot make data overdue."""
        return min(self.now, self._began)

    def clock(self, moment: float) -> str:
        """Write a moment as the site's local time, to the minute."""
        return f"{self.timetable.local(moment):%Y-%m-%d %H:%M}"

    @property
    def as_addressed(self) -> Subject:
        """The site, with the one address of --to in place of its recipients."""
        to = self.options.to
        return self.site.model_copy(update={"recipients": (to,)}) if to else self.site

    def folder(self, period: Span) -> Path:
        """Return the folder of a period's report."""
        return self.config.output_dir / self.site.id / period.label

    def reports(self) -> dict[str, ReportEntry]:
        """Return the site's entries in the ledger by label, oldest first."""
        return self.ledger.reports(self.site.id)

    def fail(self, message: str) -> None:
        """Log an error, keep it for `status`, and make the pass end as failed."""
        self.errors.append(message := with_config_keys(message))
        self.state.last_error, self.state.last_error_at = message, self.now
        self.log.error(message)

    def check_stop(self) -> None:
        """Raise Stopped if the user has asked the pass to stop."""
        if self.options.stop.is_set():
            raise Stopped

    def save_state(self) -> None:
        """Write the site's state to the ledger, if it has changed."""
        if self.state != self._saved:
            self.ledger.put(self.state)
            self._saved = replace(self.state)

    @contextmanager
    def catching_errors(self, subject: str = "") -> Iterator[None]:
        """Pass an error inside to `fail`, so that the pass goes on. A ledger's error ends it."""
        try:
            yield
        except LedgerError:
            raise
        except Exception as error:
            log.debug(traceback.format_exc())
            self.fail(f"{subject}{explained(error)}")

    @contextmanager
    def step(self, step: Step) -> Iterator[None]:
        """Run a step with its errors caught, and count the passes in a row that it has failed."""
        self.check_stop()
        earlier_errors, trouble = len(self.errors), self.ledger.troubles(self.site.id).get(step)
        with self.catching_errors():
            yield
        if own := self.errors[earlier_errors:]:
            since, passes = (trouble.since, trouble.passes) if trouble else (self.real_now, 0)
            self.ledger.put(Trouble(self.site.id, step, since, passes + 1, own[0]))
        elif trouble:
            self.ledger.clear_trouble(self.site.id, step)
        self.save_state()
