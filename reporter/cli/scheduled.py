"""The commands of the scheduled path."""

import shlex
import tempfile
from datetime import datetime
from pathlib import Path
from threading import Event
from typing import Annotated

import typer

from reporter.cli.terminal import say, show, show_report_and_warnings
from reporter.errors import InputError, ReporterError
from reporter.files import write_atomically

_CONFIG_NAME = "config.toml"

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The config file.")]


def demo(
    context: typer.Context,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("output"),
) -> None:
    """Run the scheduled path on a bundled record: Chicago O'Hare, 2015 to 2017."""
    from reporter.demo import AS_OF, demo_config
    from reporter.pipeline import Pass

    say("Reading three years of NOAA's hourly measurements at Chicago O'Hare.")
    with tempfile.TemporaryDirectory() as state:
        one_pass = Pass(
            demo_config(out, Path(state)), say, show_report_and_warnings, AS_OF, context.obj
        )
        one_pass.run()
    raise typer.Exit(int(one_pass.has_failed))


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it is missing.")],
) -> None:
    """Write a starter config, and make the folder for incoming files."""
    path = folder / _CONFIG_NAME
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
    config_file: ConfigFile = Path(_CONFIG_NAME),
    site: Annotated[str | None, typer.Option(metavar="ID", help="Only this site.")] = None,
    as_of: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="Act as if this day had just begun."
        ),
    ] = None,
) -> None:
    """Make one pass: store new data, write the reports that are due, and exit."""
    from reporter.config import load_config
    from reporter.pipeline import Pass

    day = as_of.date() if as_of else None
    one_pass = Pass(load_config(config_file), say, show_report_and_warnings, day, context.obj)
    one_pass.run(site)
    raise typer.Exit(int(one_pass.has_failed))


def serve(context: typer.Context, config_file: ConfigFile = Path(_CONFIG_NAME)) -> None:
    """Keep running, and make that pass every few minutes."""
    from reporter.config import load_config
    from reporter.pipeline import Pass
    from reporter.schedule.loop import repeat

    config, stop = load_config(config_file), Event()
    said_last_time: set[str] = set()

    def one_pass() -> None:
        known = set(said_last_time)
        said_last_time.clear()

        def say_news(message: str) -> None:
            said_last_time.add(message)
            if message not in known:
                say(f"{datetime.now():%Y-%m-%d %H:%M:%S} {message}")

        try:
            Pass(config, say_news, show_report_and_warnings, debug=context.obj, stop=stop).run()
        except ReporterError as error:
            say_news(f"Error: {error}")

    say(f"Looking for new data every {config.poll_minutes:g} minutes. Stop with Ctrl-C.")
    repeat(one_pass, config.poll_minutes, stop)
