"""The commands that tell an operator how things stand."""

import json
import logging
import time
from contextlib import closing
from datetime import date, datetime
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reporter.cli.flags import option
from reporter.cli.run import CONFIG_NAME, ConfigFile
from reporter.cli.terminal import show
from reporter.errors import InputError

if TYPE_CHECKING:
    from reporter.config import Config

log = logging.getLogger(__name__)
_RUNS_SHOWN = 3


def check(
    config_file: ConfigFile = CONFIG_NAME,
    send_test: Annotated[str | None, option("ADDRESS", "Also mail a test message.")] = None,
) -> None:
    """Validate the config, its secrets and its templates, and show each site's next runs."""
    from reporter.config import SiteConfig, load_config
    from reporter.demo.template_check import faults, risks, translations
    from reporter.pipeline.status import timetables
    from reporter.sources import FilesSource

    config, now = load_config(config_file), time.time()
    for site, timetable in timetables(config):
        origin = site.source.title if isinstance(site, SiteConfig) else "its sites"
        show(f"{site.id}: every {site.every}, from {origin}")
        show(f"  mail to {', '.join(site.recipients) or 'nobody'}")
        first_day = site.report_from or date.min
        upcoming = (each for each in timetable.upcoming(now) if each.end.date() > first_day)
        for period in islice(upcoming, _RUNS_SHOWN):
            release = timetable.local(timetable.release(period))
            show(f"  {period.label} on {release:%a %Y-%m-%d %H:%M} {timetable.zone}")
    if not config.alert_to and any(each.recipients for each in config.named(None)):
        log.warning("alert_to is not set, so nobody is mailed when a feed or a site fails.")
    _warn_of_orphans(config)
    config.heartbeat_address()
    if found := faults(config):
        raise InputError(f"{config_file}: " + f"\nError: {config_file}: ".join(found))
    for line in translations(config):
        show(line)
    for risk in (*(config.smtp.risks() if config.smtp else ()), *risks(config)):
        log.warning(risk)
    for site in config.sites:
        if isinstance(site.source, FilesSource) and not site.source.matches(config.folder):
            log.warning(f"{site.id}: no file matches '{site.source.path}' yet.")
    log.info(f"{config_file} is sound.")
    if send_test is not None:
        _send_test(config, send_test)


def status(
    config_file: ConfigFile = CONFIG_NAME,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    is_check: Annotated[
        bool,
        typer.Option("--check", help="Exit with 1 if anything is wrong or passes have stopped."),
    ] = False,
    max_age: Annotated[
        float | None,
        typer.Option(metavar="MINUTES", min=0, help="The same, with this limit for the last pass."),
    ] = None,
) -> None:
    """Show each site's newest observation, last report, last error and next run."""
    from reporter.config import load_config
    from reporter.pipeline import health, status

    found = status.status(config := load_config(config_file), time.time())
    _warn_of_orphans(config)
    listed = [*found["sites"], *found["portfolios"]]
    ended = (moment := health.last_pass(config)) and datetime.fromtimestamp(moment).astimezone()
    if as_json:
        last_pass = ended.isoformat(timespec="seconds") if ended else None
        show(json.dumps({**found, "last_pass": last_pass}, indent=2))
    else:
        last_line = f"Last pass: {ended:%Y-%m-%d %H:%M %Z}" if ended else "Last pass: none"
        show("\n\n".join([*map(_lines, listed), last_line]))
    if (is_check or max_age is not None) and (faults := health.faults(config, listed, max_age)):
        for fault in faults:
            log.error(f"{fault.rstrip('.')}.")
        raise typer.Exit(1)


def _warn_of_orphans(config: "Config") -> None:
    from reporter.pipeline.recovery import warn_of_orphans
    from reporter.store.ledger import open_ledger

    with open_ledger(config.state_dir, as_copy=True) as ledger:
        warn_of_orphans(config, ledger)


def _send_test(config: "Config", recipient: str) -> None:
    from reporter.deliver.addresses import parsed
    from reporter.deliver.smtp import Mailer
    from reporter.model.email import Email

    if config.smtp is None:
        raise InputError("--send-test needs a mail server. Add [smtp] to the config.")
    try:
        parsed(recipient)
    except ValueError as error:
        raise InputError(f"--send-test cannot be {recipient!r}: {error}") from None
    text = "This is a test. Wind site reports will come from this address.\n"
    email = Email(f"test/{time.time_ns()}", "Test message from wind-reporter", text)
    with closing(Mailer(config.smtp, config.state_dir)) as mailer:
        mailer.send(email, recipient)
    log.info(f"The mail server accepted a test message for {recipient}.")


def _unsent(mail: dict[str, Any]) -> str:
    outlook = f", given up: {mail['error']}" if mail["given_up"] else ""
    return f"{mail['period'] or 'an alert'} to {mail['recipient']}{outlook}"


def _lines(site: dict[str, Any]) -> str:
    def clock(key: str) -> str:
        return site[key][:16].replace("T", " ") if site[key] else "none"

    report, error = "none", "none"
    if site["last_report"]:
        marked = ", marked incomplete" if site["last_report_incomplete"] else ""
        report = f"{site['last_report']}, written {clock('last_report_at')}{marked}"
    if site["last_error"]:
        state = "still failing" if site["failing"] else "since mended"
        error = f"{clock('last_error_at')}, {state}: {site['last_error']}"
    lines = []
    if "source" in site:
        newest = clock("newest_observation") + (", STALE" if site["stale"] else "")
        lines = [("Source", site["source"]), ("Newest value", newest)]
        lines += [("Held", f"{each['file']}: {each['reason']}") for each in site["held"]]
        lines += [("Unread", each["reason"]) for each in site["unread"]]
        lines += [("Sensor", each["reason"]) for each in site["failed_sensors"]]
    lines += [
        ("Last report", report),
        *(
            ("Withheld", f"{each['period']} has no data, and waits until {each['until'][:10]}")
            for each in site["withheld"]
        ),
        *(("Unsent", _unsent(mail)) for mail in site["unsent"]),
        ("Last error", error),
        ("Next run", f"{clock('next_run')}, for {site['next_period']}"),
    ]
    return "\n".join([site["id"], *(f"  {name:14}{text}" for name, text in lines)])
