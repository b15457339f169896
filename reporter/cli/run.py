"""The commands that make passes."""

import logging
import shlex
import sys
import tempfile
import time
import traceback
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reporter.cli import terminal
from reporter.cli.flags import option
from reporter.cli.logs import HANDLER, RepeatFilter
from reporter.errors import InputError, explained
from reporter.system.files import write_atomically

if TYPE_CHECKING:
    from reporter.pipeline.context import RunOptions

log = logging.getLogger(__name__)
CONFIG_NAME = Path("config.toml")

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The config file.")]
Workers = Annotated[
    int, typer.Option(metavar="N", min=1, max=256, help="Render this many sites at once.")
]
Scheduler = Annotated[str | None, option("ADDRESS", "Render on this Dask cluster.")]


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("output"),
) -> None:
    """Run the scheduled path on a bundled record: Chicago O'Hare, 2015 to 2017."""
    from reporter.config import Config
    from reporter.demo import AS_OF, SITE
    from reporter.pipeline.runner import run_pass

    log.info("Reading three years of NOAA's hourly measurements at Chicago O'Hare.")
    options = _run_options(keeps_index=False, overwrites=True, as_of=AS_OF)
    with tempfile.TemporaryDirectory() as state:
        is_well = run_pass(Config(output_dir=out, state_dir=Path(state), sites=(SITE,)), options)
    raise typer.Exit(0 if is_well else 1)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it is missing.")],
) -> None:
    """Write a starter config, and make the folder for incoming files."""
    path = folder / CONFIG_NAME
    if path.exists():
        raise InputError(f"{path}: there is a config already. Edit it, or name another folder.")
    write_atomically(path, Path(__file__).with_name("starter.toml").read_bytes())
    (folder / "incoming").mkdir(exist_ok=True)
    terminal.show(f"Wrote {path}")
    log.info(
        f"Describe your site in it, put data files in {folder / 'incoming'}, and run:\n"
        f"  wind-reporter run --config {shlex.quote(str(path))}"
    )


def run(
    config_file: ConfigFile = CONFIG_NAME,
    site: Annotated[str | None, option("ID", "Only this site or portfolio.")] = None,
    as_of: Annotated[
        str | None, option("DATE", "Act as if it were 2024-03-05 or 2024-03-05T06:00.")
    ] = None,
    reissue: Annotated[
        str | None, option("PERIOD", "Write and mail this period again, as 2024-02.")
    ] = None,
    to: Annotated[str | None, option("ADDRESS", "Mail the reissue to this address only.")] = None,
    no_mail: Annotated[
        bool, typer.Option("--no-mail", help="Write the reports, and never mail them.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be done. Store and send nothing.")
    ] = False,
    workers: Workers = 1,
    scheduler: Scheduler = None,
) -> None:
    """Make one pass: pull new data, write and mail the reports that are due, and exit."""
    from reporter.config import load_config
    from reporter.pipeline.runner import run_pass
    from reporter.schedule.loop import stop_on_signals

    HANDLER.has_timestamps = not sys.stderr.isatty()
    options = _run_options(
        progress_bar=terminal.progress_bar,
        workers=workers,
        scheduler=scheduler,
        stop=stop_on_signals(),
        as_of=_moment(as_of) if as_of else None,
        reissue=reissue,
        to=to,
        is_mail_off=no_mail,
        is_dry=dry_run,
    )
    is_well = run_pass(load_config(config_file), options, site)
    raise typer.Exit(0 if is_well and not options.stop.is_set() else 1)


def serve(
    config_file: ConfigFile = CONFIG_NAME, workers: Workers = 1, scheduler: Scheduler = None
) -> None:
    """Keep running, and make that pass every few minutes and whenever a report is due."""
    from reporter.config import load_config
    from reporter.pipeline.runner import run_pass
    from reporter.pipeline.status import next_release
    from reporter.schedule.loop import repeat, stop_on_signals

    stop, config = stop_on_signals(), load_config(config_file)
    options = _run_options(workers=workers, scheduler=scheduler, is_serving=True, stop=stop)
    HANDLER.has_timestamps = True
    HANDLER.addFilter(repeats := RepeatFilter())

    def one_pass() -> float:
        repeats.start_pass()
        began, release = time.time(), float("inf")
        try:
            run_pass(config, options)
            release = next_release(config, began)
        except Exception as error:
            log.debug(traceback.format_exc())
            log.error(explained(error))
        return min(time.time() + 60 * config.poll_minutes, release)

    log.info(f"Making a pass every {config.poll_minutes:g} minutes. Stop with Ctrl-C.")
    repeat(one_pass, stop)
    log.info("Stopped.")


def rename(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The id that the data have now.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The id that they are to have.")],
    config_file: ConfigFile = CONFIG_NAME,
) -> None:
    """Move the stored data, the ledger's rows and the reports of a site to a new id."""
    from reporter.config import load_config
    from reporter.pipeline.rename import rename

    rename(config := load_config(config_file), old, new)
    if new not in (each.id for each in config.named(None)):
        log.warning(f'{config_file} has no id "{new}" yet. Set it there, and restart any serve.')


def _run_options(**more: Any) -> "RunOptions":
    from reporter.pipeline.context import RunOptions

    show_report = terminal.show_report_and_warnings
    return RunOptions(show_report, terminal.progress, terminal.show_portfolio, **more)


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
        if moment.tzinfo is None and 1800 <= moment.year <= 2200:
            return moment
    except ValueError:
        pass
    raise InputError(
        f"--as-of cannot be {text!r}. Write a date or a time on the site's own clock, as "
        "2024-03-05 or 2024-03-05T06:00."
    )
