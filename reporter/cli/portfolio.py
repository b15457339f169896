"""The one-off portfolio."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from reporter.cli import flags
from reporter.cli.flags import option, options_from
from reporter.cli.terminal import finding_lines, meter, say, show_portfolio
from reporter.errors import InputError
from reporter.system.files import expanded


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
    units: flags.Units = None,
    height: flags.Height = None,
    timezone: flags.Timezone = None,
    date_order: flags.DateOrder = None,
    air_density: flags.AirDensity = None,
    shear: flags.Shear = None,
    formats: flags.Formats = None,
    language: flags.Language = None,
    paper: flags.Paper = None,
    display_units: flags.DisplayUnits = None,
    title: flags.Title = None,
    organisation: flags.Organisation = None,
    footer: flags.Footer = None,
    note: flags.OwnNote = None,
    logo: flags.Logo = None,
    colours: flags.Colours = None,
    stylesheet: flags.Stylesheet = None,
    templates: flags.TemplatesFolder = None,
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
    with meter(len(sites), "sites") as advance:
        for site in dict.fromkeys(sites):
            paths = (
                sorted(p for p in site.glob("[!.]*") if p.is_file())
                if site.is_dir()
                else expanded(site)
            )
            if not paths:
                raise InputError(f"{site}: the folder holds no files. Leave it out.")
            named = (
                reading.model_copy(update={"name": site.resolve().name})
                if site.is_dir()
                else reading
            )
            members.append(portfolio_site(str(site), assess(read_files(paths, named), analysis)))
            for line in finding_lines(members[-1].health.warnings):
                say(f"{site}: {line}")
            advance()
    uses = Counter(each.site.name for each in members)
    members = [
        each if uses[each.site.name] == 1 else replace(each, site=replace(each.site, name=each.id))
        for each in members
    ]
    result = ranked(name, members, (), own.common_height)
    show_portfolio(result, render_portfolio(result, own).write(out))
