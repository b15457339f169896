"""The pass itself. A failure in one file, period or site leaves the others to go on."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import Any

from filelock import FileLock, Timeout

from reporter.config import Config, PortfolioConfig, Scheduled, SiteConfig
from reporter.deliver.smtp import Mailer
from reporter.errors import InputError, ReporterError, Stopped
from reporter.pipeline.context import Orders, Visit
from reporter.pipeline.executors.dask import Cluster
from reporter.pipeline.executors.local import Crew, Processes, Work
from reporter.pipeline.steps.alerts import alert_about_ledger, queue_alerts
from reporter.pipeline.steps.index_page import ForeignIndexError, update_index
from reporter.pipeline.steps.mail import mail_alerts, mail_reports
from reporter.pipeline.steps.portfolio_reports import Comparing
from reporter.pipeline.steps.pull import Pull
from reporter.pipeline.steps.site_reports import Reporting
from reporter.schedule.periods import period_labelled
from reporter.sources.web import Web
from reporter.store.ledger import Ledger, LedgerError, open_ledger
from reporter.system.files import remove_drafts


def run_pass(config: Config, orders: Orders, site_id: str | None = None) -> bool:
    """Return whether all went well."""
    listed = config.named(site_id)
    if orders.reissue:
        _require_period(orders.reissue, listed)
    mailer = Mailer(config.smtp) if config.smtp and not orders.is_dry else None
    errors: list[str] = []
    lock = nullcontext() if orders.is_dry else _sole_pass(config, orders)
    with suppress(Stopped), closing(_crew(orders)) as crew, lock:
        try:
            with open_ledger(config.state_dir, as_copy=orders.is_dry) as ledger:
                _Pass(config, orders, ledger, crew, mailer, errors).run(listed)
        except ReporterError as error:
            alert_about_ledger(config, mailer, str(error), orders.say)
            raise
        alert_about_ledger(config, mailer, None, orders.say)
    if orders.stop.is_set():
        orders.say("Stopped. The next pass goes on from here.")
    return not errors


@dataclass
class _Pass:
    config: Config
    orders: Orders
    ledger: Ledger
    crew: Crew
    mailer: Mailer | None
    errors: list[str]

    def run(self, listed: Sequence[Scheduled]) -> None:
        sites, web = (
            [each for each in listed if isinstance(each, SiteConfig)],
            Web(self.orders.stop),
        )
        with self.orders.meter(len(sites), "sites") as advance:
            self.crew.drive((self._work_on(site, web) for site in sites), advance)
        for portfolio in listed:
            if isinstance(portfolio, PortfolioConfig):
                visit = Visit(self.config, self.orders, self.ledger, portfolio)
                Comparing(visit, self.crew).run()
                self._finish(visit)
        if self.orders.keeps_index and not self.orders.is_dry:
            self._index()

    def _work_on(self, site: SiteConfig, web: Web) -> Work:
        visit = Visit(self.config, self.orders, self.ledger, site)
        pull = Pull(visit, web)
        pull.run()
        yield from Reporting(visit, pull, self.crew).run()
        self._finish(visit)

    def _finish(self, visit: Visit[Any]) -> None:
        mail_reports(visit, self.mailer)
        queue_alerts(visit)
        mail_alerts(visit, self.mailer)
        visit.save_state()
        self.errors += visit.errors

    def _index(self) -> None:
        try:
            update_index(self.config, self.ledger)
        except LedgerError:
            raise
        except ForeignIndexError as warning:
            self.orders.say(f"Warning: {warning}")
        except ReporterError as error:
            self.errors.append(str(error))
            self.orders.say(f"Error: {error}")


def _crew(orders: Orders) -> Crew:
    if orders.scheduler:
        return Cluster(orders.stop, orders.scheduler)
    return Processes(orders.stop, orders.workers) if orders.workers > 1 else Crew(orders.stop)


def _require_period(label: str, sites: Sequence[Scheduled]) -> None:
    if len(sites) > 1:
        raise InputError("--reissue mails a report again, so name its site with --site.")
    timetable = sites[0].timetable(None)
    if period_labelled(label, timetable.every, timetable.zone) is None:
        example = timetable.period_at(1_707_825_600).label
        raise InputError(
            f"--reissue cannot be '{label}': this site's periods are named like {example}."
        )


@contextmanager
def _sole_pass(config: Config, orders: Orders) -> Iterator[None]:
    state = config.state_dir
    lock, has_said = FileLock(state / "lock"), False
    while not lock.is_locked:
        try:
            state.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=1)
        except Timeout:
            if orders.stop.is_set():
                raise Stopped from None
            if not has_said:
                orders.say(f"Another pass is using {state}. Waiting for it to end.")
            has_said = True
        except OSError as error:
            raise ReporterError(
                f"{state}: cannot be written ({error.strerror}). Choose another state_dir."
            ) from error
    try:
        remove_drafts(state)
        yield
    finally:
        lock.release()
