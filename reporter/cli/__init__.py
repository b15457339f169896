"""The command line: argument parsing and printing only.

Commands import the heavy libraries themselves, so that --help answers at once.
"""

import io
import logging
import sys
from typing import Annotated

import typer

from reporter.cli import brief, files, portfolio, run, stations, status, templates
from reporter.cli.logs import configure_logging
from reporter.errors import InputError, explained
from reporter.system.process import tune_process
from reporter.system.second_core import allow_second_core
from reporter.version import __version__

_app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _command in (
    run.demo,
    brief.brief,
    portfolio.portfolio,
    brief.inspect,
    stations.stations,
    brief.turbines,
    run.init,
    status.check,
    run.run,
    run.serve,
    status.status,
    run.rename,
    files.files,
):
    _app.command()(_command)
_app.add_typer(templates.app, name="templates")


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"wind-reporter {__version__}")
        raise typer.Exit


@_app.callback()
def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show tracebacks.")] = False,
) -> None:
    """Wind site reports from weather-station data. Try: wind-reporter brief FILE"""


def main() -> None:
    """Run the command line. It exits with 2 for bad input, and with 1 for other failures."""
    tune_process()
    allow_second_core()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # cron and old consoles may lack "²"
    # --debug is taken here so that it may stand before or after the command.
    arguments = [argument for argument in sys.argv[1:] if argument != "--debug"]
    debug = "--debug" in sys.argv
    configure_logging(debug)
    try:
        _app(arguments, prog_name="wind-reporter")
    except Exception as error:
        if debug:
            raise
        logging.getLogger(__name__).error(explained(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
