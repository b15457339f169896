"""The commands that make passes."""

import shlex
import sys
import tempfile
import time
import traceback
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.terminal import (
    log,
    meter,
    progress,
    say,
    show,
    show_portfolio,
    show_report_and_warnings,
)
from reporter.errors import InputError, explained
from reporter.system.files import write_atomically

CONFIG_NAME = Path("config.toml")

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The config file.")]
Workers = Annotated[
    int, typer.Option(metavar="N", min=1, max=256, help="Render this many sites at once.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Render on this Dask cluster.")
]


def demo(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("output"),
) -> None:
    """Run the scheduled path on a bundled record: Chicago O'Hare, 2015 to 2017."""
    from reporter.demo import AS_OF, demo_config
    from reporter.pipeline.context import RunOptions
    from reporter.pipeline.runner import run_pass

    say("Reading three years of NOAA's hourly measurements at Chicago O'Hare.")
    orders = RunOptions(
        say, show_report_and_warnings, keeps_index=False, as_of=AS_OF, debug=context.obj
    )
    with tempfile.TemporaryDirectory() as state:
        is_well = run_pass(demo_config(out, Path(state)), orders)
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
    show(f"Wrote {path}")
    say(
        f"Describe your site in it, put data files in {folder / 'incoming'}, and run:\n"
        f"  wind-reporter run --config {shlex.quote(str(path))}"
    )


def run(
    context: typer.Context,
    config_file: ConfigFile = CONFIG_NAME,
    site: Annotated[
        str | None, typer.Option(metavar="ID", help="Only this site or portfolio.")
    ] = None,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Act as if it were 2024-03-05 or 2024-03-05T06:00."),
    ] = None,
    reissue: Annotated[
        str | None,
        typer.Option(metavar="PERIOD", help="Write and mail this period again, as 2024-02."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be done. Store and send nothing.")
    ] = False,
    workers: Workers = 1,
    scheduler: Scheduler = None,
) -> None:
    """Make one pass: pull new data, write and mail the reports that are due, and exit."""
    from reporter.config import load_config
    from reporter.pipeline.context import RunOptions
    from reporter.pipeline.runner import run_pass
    from reporter.schedule.loop import stop_on_signals

    stop = stop_on_signals()
    orders = RunOptions(
        say if sys.stderr.isatty() else log,
        show_report_and_warnings,
        progress,
        show_portfolio,
        meter,
        workers,
        scheduler,
        as_of=_moment(as_of) if as_of else None,
        reissue=reissue,
        is_dry=dry_run,
        debug=context.obj,
        stop=stop,
    )
    is_well = run_pass(load_config(config_file), orders, site)
    raise typer.Exit(0 if is_well and not stop.is_set() else 1)


def serve(
    context: typer.Context,
    config_file: ConfigFile = CONFIG_NAME,
    workers: Workers = 1,
    scheduler: Scheduler = None,
) -> None:
    """Keep running, and make that pass every few minutes and whenever a report is due."""
    from reporter.config import load_config
    from reporter.pipeline.context import RunOptions
    from reporter.pipeline.runner import run_pass
    from reporter.pipeline.status import next_release
    from reporter.schedule.loop import repeat, stop_on_signals

    stop, config = stop_on_signals(), load_config(config_file)
    said_last_time: set[str] = set()

    def one_pass() -> float:
        began, known = time.time(), set(said_last_time)
        said_last_time.clear()

        def log_news(message: str) -> None:
            said_last_time.add(message)
            if message not in known:
                log(message)

        orders = RunOptions(
            log_news,
            show_report_and_warnings,
            progress,
            show_portfolio,
            workers=workers,
            scheduler=scheduler,
            is_paced=True,
            debug=context.obj,
            stop=stop,
        )
        release = float("inf")
        try:
            run_pass(config, orders)
            release = next_release(config, began)
        except Exception as error:
            if context.obj:
                log_news(traceback.format_exc())
            log_news(f"Error: {explained(error)}")
        return min(time.time() + 60 * config.poll_minutes, release)

    log(f"Making a pass every {config.poll_minutes:g} minutes. Stop with Ctrl-C.")
    repeat(one_pass, stop)
    log("Stopped.")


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
