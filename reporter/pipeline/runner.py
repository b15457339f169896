"""The pass itself. A failure in one file, period or site leaves the others to go on."""

import logging
from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext, suppress
from datetime import UTC
from functools import partial
from typing import Any

from reporter.config import Config, PortfolioConfig, Scheduled, SiteConfig
from reporter.deliver.addresses import parsed
from reporter.deliver.smtp import Mailer
from reporter.errors import InputError, ReporterError, Stopped
from reporter.pipeline.context import RunOptions, SiteContext
from reporter.pipeline.executors.dask import DaskExecutor
from reporter.pipeline.executors.local import Executor, ProcessExecutor, Task
from reporter.pipeline.health import note_pass, send_heartbeat
from reporter.pipeline.lock import state_lock
from reporter.pipeline.recovery import note_restart, warn_of_orphans
from reporter.pipeline.rename import finish_rename
from reporter.pipeline.steps.alerts import alert_about_ledger, queue_alerts
from reporter.pipeline.steps.index_page import update_index
from reporter.pipeline.steps.mail import mail_alerts, mail_reports
from reporter.pipeline.steps.portfolio_reports import report_portfolio
from reporter.pipeline.steps.pull import Pull
from reporter.pipeline.steps.references import note_reference_failures, pull_references
from reporter.pipeline.steps.sensors import watch_sensors
from reporter.pipeline.steps.site_reports import report_site
from reporter.sources import rests
from reporter.sources.web import Web
from reporter.store.ledger import Ledger, LedgerError, open_ledger

log = logging.getLogger(__name__)


def run_pass(config: Config, options: RunOptions, site_id: str | None = None) -> bool:
    """Pull, report and mail for one site or portfolio, or for all. Return whether all went well."""
    listed = config.named(site_id)
    if options.reissue:
        _require_period(options.reissue, listed)
    if options.to is not None:
        _require_address(options.to, config, options)
    is_mailing = not (options.is_dry or options.is_mail_off)
    mailer = (
        Mailer(config.smtp, config.state_dir, options.stop) if config.smtp and is_mailing else None
    )
    sites = [each for each in listed if isinstance(each, SiteConfig)]
    errors: list[str] = []
    lock = nullcontext() if options.is_dry else state_lock(config.state_dir, options.stop)
    connection = closing(mailer) if mailer else nullcontext()
    with suppress(Stopped), closing(_executor(options)) as executor, connection, lock:
        try:
            with open_ledger(config.state_dir, as_copy=options.is_dry) as ledger:
                as_of = options.as_of.replace(tzinfo=UTC).timestamp() if options.as_of else 0
                web = Web(options.stop, rests.Rests(ledger.note(*rests.NOTE) or {}, as_of))
                if not options.is_dry:
                    finish_rename(config, ledger)
                warn_of_orphans(config, ledger)
                context_of = partial(SiteContext[Any], config, options, ledger, executor, mailer)
                tasks = ((s.source.endpoint, _run_site(context_of, s, web, errors)) for s in sites)
                with (
                    options.progress_bar(len(sites), "sites") as advance,
                    closing(executor.downloads),
                ):
                    executor.run_all(tasks, advance)
                for portfolio in (each for each in listed if isinstance(each, PortfolioConfig)):
                    note_restart(context := context_of(portfolio))
                    report_portfolio(context)
                    errors += _finish(context)
                has_index = options.keeps_index and not options.is_dry
                errors += (own_errors := _update_index(config, ledger) if has_index else [])
        except ReporterError as error:
            alert_about_ledger(config, mailer, str(error))
            raise
        alert_about_ledger(config, mailer, None)
        if len(listed) == len(config.named(None)) and not (options.is_dry or options.reissue):
            note_pass(config, options.is_serving, "".join(own_errors))
            if not errors:
                send_heartbeat(config, options.stop)
    if options.stop.is_set():
        log.info("Stopped. The next pass goes on from here.")
    return not errors


def _run_site(
    context_of: Callable[[SiteConfig], SiteContext[SiteConfig]],
    site: SiteConfig,
    web: Web,
    errors: list[str],
) -> Task[None]:
    note_restart(context := context_of(site))
    pull = Pull(context, web)
    yield from pull.run()
    references = yield from pull_references(context, pull)
    yield from report_site(context, pull)
    watch_sensors(context, pull)
    note_reference_failures(context, references)
    errors += _finish(context)


def _finish(context: SiteContext[Any]) -> list[str]:
    if not context.options.is_mail_off:
        mail_reports(context)
    queue_alerts(context)
    if not context.options.is_mail_off:
        mail_alerts(context)
    context.save_state()
    return context.errors


def _update_index(config: Config, ledger: Ledger) -> list[str]:
    try:
        update_index(config, ledger)
    except LedgerError:
        raise
    except ReporterError as error:
        log.error(error)
        return [str(error)]
    return []


def _executor(options: RunOptions) -> Executor:
    if options.scheduler:
        return DaskExecutor(options.stop, options.scheduler)
    if options.workers > 1:
        return ProcessExecutor(options.stop, options.workers)
    return Executor(options.stop)


def _require_address(address: str, config: Config, options: RunOptions) -> None:
    if not options.reissue or options.is_mail_off:
        raise InputError("--to mails one report, so give it with --reissue and without --no-mail.")
    if config.smtp is None:
        raise InputError("--to needs a mail server. Add [smtp] to the config.")
    try:
        parsed(address)
    except ValueError:
        raise InputError(f"--to cannot be {address!r}. Give one mail address.") from None


def _require_period(label: str, sites: Sequence[Scheduled]) -> None:
    if len(sites) > 1:
        raise InputError("--reissue mails a report again, so name its site with --site.")
    timetable = sites[0].timetable(None)
    if timetable.labelled(label) is None:
        example = timetable.period_at(1_707_825_600).label
        raise InputError(
            f"--reissue cannot be '{label}': this site's periods are named like {example}."
        )
