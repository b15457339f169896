"""The `files` command."""

import logging
import shlex
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated

from reporter.cli.flags import option
from reporter.cli.run import CONFIG_NAME, ConfigFile
from reporter.cli.terminal import show
from reporter.errors import InputError

if TYPE_CHECKING:
    from reporter.pipeline.stored_files import StoredFile

log = logging.getLogger(__name__)


def files(
    config_file: ConfigFile = CONFIG_NAME,
    site: Annotated[str | None, option("ID", "Which site's. Not needed if there is one.")] = None,
    accept: Annotated[list[str] | None, option("NAME", "Let a held or forgotten file in.")] = None,
    forget: Annotated[
        list[str] | None, option("NAME", "Take a file's rows out, and restore what they replaced.")
    ] = None,
) -> None:
    """List the files that a site has read or holds back, or let one in or take one out."""
    from reporter.config import SiteConfig, load_config
    from reporter.pipeline.lock import state_lock
    from reporter.pipeline.stored_files import decide, list_files

    config = load_config(config_file)
    own, *others = config.named(site) if site else config.sites
    if others or not isinstance(own, SiteConfig):
        raise InputError("Name one site, and no portfolio, with --site ID.")
    if not (accept or forget):
        found = list_files(config, own)
        show("\n".join(map(_lines, found)) or f"{own.id} has read no file yet.")
        return
    with state_lock(config.state_dir):
        for name in forget or ():
            _show("Forgot", *decide(config, own, name, "forget"))
        for name in accept or ():
            _show("Accepted", *decide(config, own, name, "accept"))
    where = f"--config {shlex.quote(str(config_file))} --site {own.id}"
    log.info(
        "The next reports follow this. To send an earlier one again:\n"
        f"  wind-reporter run {where} --reissue PERIOD"
    )


def _show(done: str, names: list[str], released: list[str]) -> None:
    show(f"{done} {', '.join(names)}.")
    if released:
        show(f"No longer held: {', '.join(released)}")


def _lines(file: "StoredFile") -> str:
    days = (f"{datetime.fromtimestamp(at, UTC):%Y-%m-%d}" for at in file.span or ())
    rows = f"{file.rows:,} rows, {' to '.join(days)}" if file.rows else ""
    reason = f"\n{'':14}{file.reason}"
    return f"{file.state:14}{file.name}  {rows}".rstrip() + (reason if file.reason else "")
