"""The pass itself. A failure in one file, period or site leaves the others to go on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from filelock import FileLock, Timeout

from reporter.config import Config, SiteConfig
from reporter.deliver.smtp import Mailer
from reporter.errors import InputError, ReporterError, Stopped
from reporter.files import remove_drafts
from reporter.pipeline.alerting import alert_about_ledger, queue_alerts
from reporter.pipeline.mailing import mail_alerts, mail_reports
from reporter.pipeline.pulling import Pull
from reporter.pipeline.reporting import Reporting
from reporter.pipeline.visit import Orders, Visit
from reporter.schedule.periods import period_labelled
from reporter.sources.web import Web
from reporter.store.ledger import open_ledger


def run_pass(config: Config, orders: Orders, site_id: str | None = None) -> bool:
    """Return whether all went well."""
    sites = config.sites_named(site_id)
    if orders.reissue:
        _require_period(orders.reissue, sites)
    mailer = Mailer(config.smtp) if config.smtp and not orders.is_dry else None
    visits: list[Visit] = []
    with suppress(Stopped), nullcontext() if orders.is_dry else _sole_pass(config, orders):
        try:
            with open_ledger(config.state_dir, as_copy=orders.is_dry) as ledger:
                web = Web(orders.stop)
                for site in sites:
                    visits.append(Visit(config, orders, ledger, site))
                    _work_on(visits[-1], web, mailer)
        except ReporterError as error:
            alert_about_ledger(config, mailer, str(error), orders.say)
            raise
        alert_about_ledger(config, mailer, None, orders.say)
    if orders.stop.is_set():
        orders.say("Stopped. The next pass goes on from here.")
    return not any(visit.errors for visit in visits)


def _work_on(visit: Visit, web: Web, mailer: Mailer | None) -> None:
    pull = Pull(visit, web)
    pull.run()
    Reporting(visit, pull).run()
    mail_reports(visit, mailer)
    queue_alerts(visit)
    mail_alerts(visit, mailer)
    visit.save_state()


def _require_period(label: str, sites: Sequence[SiteConfig]) -> None:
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
