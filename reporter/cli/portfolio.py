"""The one-off portfolio."""

import logging
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from reporter.cli import flags
from reporter.cli.flags import option, options_from
from reporter.cli.terminal import finding_lines, progress_bar, show_portfolio
from reporter.errors import InputError
from reporter.system.files import expanded

log = logging.getLogger(__name__)
_LONGEST_NAME = 200
_FOR_EVERY_SITE = (
    "units",
    "height",
    "timezone",
    "date_order",
    "air_density",
    "shear",
    "turbine",
    "hub_height",
    "losses",
)


@flags.takes(*_FOR_EVERY_SITE, *(key for key in flags.REPORT if key != "layout"))
def portfolio(
    context: typer.Context,
    sites: Annotated[
        list[str],
        typer.Argument(metavar="[NAME=]SITE...", help="Each a file, a folder or a quoted pattern."),
    ],
    out: Annotated[Path, option("DIR", "Default output/portfolio.")] = Path("output/portfolio"),
    name: Annotated[str, option("TEXT", "The portfolio's name.")] = "Portfolio",
    common_height: Annotated[
        float | None,
        option("M", "To compare at. Default the sites' own if they share one, else 50."),
    ] = None,
) -> None:
    """Rank several sites in one report. A reading or turbine option holds for all of them."""
    from reporter.analysis import assess
    from reporter.analysis.portfolio import portfolio_site, ranked
    from reporter.options import AnalysisOptions, PortfolioOptions, ReadOptions
    from reporter.readers import read_files
    from reporter.rendering.portfolio import render_portfolio

    own, members = options_from(context, PortfolioOptions), []
    reading = options_from(context, ReadOptions)
    analysis = options_from(context, AnalysisOptions)
    names = _site_names(sites)
    with progress_bar(len(names), "sites") as advance:
        for site, given in names.items():
            paths = expanded(site)
            if site.is_dir():
                paths = sorted(path for path in site.glob("[!.]*") if path.is_file())
            if not paths:
                raise InputError(f"{site}: the folder holds no files. Leave it out.")
            own_name = given or (site.resolve().name if site.is_dir() else None)
            record = read_files(paths, reading.model_copy(update={"name": own_name}))
            members.append(
                portfolio_site(str(site), assess(record, analysis, None, own.common_height))
            )
            for line in finding_lines(members[-1].health.warnings):
                log.info(f"{site}: {line}")
            advance()
    uses = Counter(each.site.name for each in members)
    for number, each in enumerate(members):
        if uses[each.site.name] > 1 and not names[Path(each.id)]:
            members[number] = replace(each, site=replace(each.site, name=each.id))
    result = ranked(name, members, (), own.common_height)
    show_portfolio(result, render_portfolio(result, own).write(out))


def _site_names(arguments: list[str]) -> dict[Path, str | None]:
    """Split each NAME=PATH. A path that holds '=' itself is taken whole."""
    names: dict[Path, str | None] = {}
    for argument in dict.fromkeys(arguments):
        name, _, path = argument.partition("=")
        if not path or any(map(os.path.exists, expanded(Path(argument)))):
            name, path = "", argument
        name = " ".join(name.split())
        if len(name) > _LONGEST_NAME:
            raise InputError(f"{path}: its name has over {_LONGEST_NAME} letters. Shorten it.")
        if name and name in names.values():
            raise InputError(
                f"Two sites are named '{name}'. Rename one, or give one site's files as a folder "
                "or a quoted pattern."
            )
        if names.setdefault(Path(path), name or None) != (name or None):
            raise InputError(f"{path}: this is given under two names. Leave one out.")
    return names
