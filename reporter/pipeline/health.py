"""Watching the passes from outside: when the last one ended, what is wrong, and the heartbeat."""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from threading import Event
from typing import Any

from reporter.config import Config
from reporter.errors import ReporterError
from reporter.pipeline.recovery import orphans
from reporter.sources.heartbeat import call_heartbeat
from reporter.system.files import write_atomically

log = logging.getLogger(__name__)

_CRON_MINUTES = 26 * 60  # a daily run, with room for a change of clocks and a long pass
_PASS_MINUTES = 60  # that `serve` is allowed for the pass itself


def note_pass(config: Config, is_serving: bool, error: str = "") -> None:
    """Note that a pass over all sites has ended, with any error that belongs to no site.

    It has a file of its own, whose time tells when, so that an idle pass leaves the ledger alone.
    """
    command = "serve" if is_serving else "run"
    write_atomically(_path(config), f"{command}\n{error}".encode(errors="backslashreplace"))


def last_pass(config: Config) -> float | None:
    """Return when the last pass over all sites ended, or None before the first."""
    return _path(config).stat().st_mtime if _path(config).exists() else None


def send_heartbeat(config: Config, stop: Event) -> None:
    """Call the config's heartbeat address, if it has one. A failure is only a warning."""
    try:
        if address := config.heartbeat_address():
            call_heartbeat(address, stop)
    except ReporterError as error:
        log.warning(f"The heartbeat was not sent: {error}")


def faults(
    config: Config, statuses: Sequence[Mapping[str, Any]], most_minutes: float | None = None
) -> list[str]:
    """Name all that is wrong, given each site's and portfolio's status."""
    return [
        *_of_passes(config, most_minutes),
        *(f"{each['id']}: {fault}" for each in statuses for fault in _of_site(each)),
        *(f"the store of '{name}' belongs to no site" for name in orphans(config)),
    ]


def _path(config: Config) -> Path:
    return config.state_dir / "last-pass"


def _of_passes(config: Config, most_minutes: float | None) -> Iterator[str]:
    if (ended := last_pass(config)) is None:
        yield "no pass over all sites has ended yet"
        return
    command, _, error = _path(config).read_text("utf-8", "replace").partition("\n")
    if most_minutes is None:
        most_minutes = config.poll_minutes + _PASS_MINUTES if command == "serve" else _CRON_MINUTES
    if (minutes := (time.time() - ended) / 60) > most_minutes:
        yield f"the last pass ended {minutes:,.0f} min ago, and the limit is {most_minutes:,g} min"
    if error:
        yield f"the last pass failed: {error}"


def _of_site(status: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"its {step} is failing" for step in status["failing"])
    if status.get("stale"):
        yield "its feed is stale"
    yield from (f"{each['file']} is held back" for each in status.get("held", ()))
    yield from (f"{each['name']} has failed" for each in status.get("failed_sensors", ()))
    yield from (f"{each['period']} is withheld" for each in status["withheld"])
    yield from dict.fromkeys(
        f"mail to {each['recipient']} is unsent" for each in status["unsent"] if each["error"]
    )
