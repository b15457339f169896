"""The command line: argument parsing and printing only.

Commands import the heavy libraries themselves, so that --help answers at once.
"""

import io
import logging
import os
import shlex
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
# Each summary fits one line of --help, which would cut a docstring short.
for _command, _summary in (
    (run.demo, "Write a report on a bundled record, offline."),
    (brief.brief, "Write one site's report now, from files or a service."),
    (portfolio.portfolio, "Rank several sites in one report."),
    (brief.inspect, "Show what is read from files, and what is assumed."),
    (stations.stations, "Find a station's id by name, or near a position."),
    (brief.turbines, "List the turbines that --turbine knows by name."),
    (run.init, "Write a starter config for scheduled reports."),
    (status.check, "Validate the config, and show each site's next runs."),
    (run.run, "Pull new data, and write and mail the reports that are due."),
    (run.serve, "Do the same every few minutes, until it is stopped."),
    (status.status, "Show each site's newest data, last report and last error."),
    (run.rename, "Move a site's data and reports to a new id."),
    (files.files, "List a site's stored files, let one in or take one out."),
):
    _app.command(short_help=_summary)(_command)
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


def _require_command(arguments: list[str]) -> None:
    """Raise an InputError that gives the whole command, if a data file stands in its place."""
    if arguments and "." in arguments[0] and os.path.isfile(arguments[0]):  # noqa: PTH113
        command = shlex.join(["wind-reporter", "brief", *arguments])
        raise InputError(f"{arguments[0]} is a file. For a report on it, run: {command}")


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
        _require_command(arguments)
        _app(arguments, prog_name="wind-reporter")
    except Exception as error:
        if debug:
            raise
        logging.getLogger(__name__).error(explained(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
