"""The one-off portfolio."""

import logging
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
_FOR_EVERY_SITE = ("units", "height", "timezone", "date_order", "air_density", "shear")


@flags.takes(*_FOR_EVERY_SITE, *(key for key in flags.REPORT if key not in ("layout", "sections")))
def portfolio(
    context: typer.Context,
    sites: Annotated[
        list[Path],
        typer.Argument(metavar="SITE...", help="Each a file, a folder or a quoted pattern."),
    ],
    out: Annotated[Path, option("DIR", "Default output/portfolio.")] = Path("output/portfolio"),
    name: Annotated[str, option("TEXT", "The portfolio's name.")] = "Portfolio",
    common_height: Annotated[
        float | None,
        option("M", "To compare at. Default the sites' own if they share one, else 50."),
    ] = None,
) -> None:
    """Rank several sites in one report. A reading option holds for all of them."""
    from reporter.analysis import assess
    from reporter.analysis.portfolio import portfolio_site, ranked
    from reporter.options import AnalysisOptions, PortfolioOptions, ReadOptions
    from reporter.readers import read_files
    from reporter.rendering.portfolio import render_portfolio

    own, members = options_from(context, PortfolioOptions), []
    reading = options_from(context, ReadOptions).model_copy(update={"name": None})
    analysis = options_from(context, AnalysisOptions)
    analysis = analysis.model_copy(update={"turbine": (), "hub_height": own.common_height})
    with progress_bar(len(sites), "sites") as advance:
        for site in dict.fromkeys(sites):
            paths, named = expanded(site), reading
            if site.is_dir():
                paths = sorted(path for path in site.glob("[!.]*") if path.is_file())
                named = reading.model_copy(update={"name": site.resolve().name})
            if not paths:
                raise InputError(f"{site}: the folder holds no files. Leave it out.")
            members.append(portfolio_site(str(site), assess(read_files(paths, named), analysis)))
            for line in finding_lines(members[-1].health.warnings):
                log.info(f"{site}: {line}")
            advance()
    uses = Counter(each.site.name for each in members)
    for number, each in enumerate(members):
        if uses[each.site.name] > 1:
            members[number] = replace(each, site=replace(each.site, name=each.id))
    result = ranked(name, members, (), own.common_height)
    show_portfolio(result, render_portfolio(result, own).write(out))
