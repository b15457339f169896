"""The commands that work on files, with no config."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reporter.cli import flags
from reporter.cli.flags import option, options_from
from reporter.cli.stations import SOURCE_KEYS, BaseUrl, read_online
from reporter.cli.terminal import finding_lines, say, show, show_overview, show_report
from reporter.errors import InputError
from reporter.system.files import expanded

if TYPE_CHECKING:
    from reporter.model.record import FrequencyTable, Record


Files = Annotated[
    list[Path] | None, typer.Argument(metavar="FILE...", help="One site's measurements.")
]


def brief(
    context: typer.Context,
    files: Files = None,
    out: Annotated[Path | None, option("DIR", "Where to write. Default output/NAME.")] = None,
    source: Annotated[
        str | None, option("TYPE", "In place of files: ghcnh, iem, open-meteo or nasa-power.")
    ] = None,
    station: Annotated[str | None, option("ID", "The source's, as 'stations' gives it.")] = None,
    since: Annotated[
        str | None, option("DATE", "The source's first day. Default ten years ago.")
    ] = None,
    key_env: Annotated[str | None, option("NAME", "The variable with an Open-Meteo key.")] = None,
    base_url: BaseUrl = None,
    name: flags.Name = None,
    units: flags.Units = None,
    height: flags.Height = None,
    timezone: flags.Timezone = None,
    elevation: flags.Elevation = None,
    lat: flags.Latitude = None,
    lon: flags.Longitude = None,
    date_order: flags.DateOrder = None,
    time_column: flags.Column = None,
    speed_column: flags.Column = None,
    direction_column: flags.Column = None,
    select: flags.Select = None,
    air_density: flags.AirDensity = None,
    calm_threshold: flags.CalmThreshold = None,
    exclude: flags.Exclude = None,
    skip_checks: flags.SkipChecks = None,
    limits: flags.Limits = None,
    bin_width: Annotated[float | None, option("M/S", "Of the speed classes. Default 1.")] = None,
    weibull_method: Annotated[
        str | None,
        option(
            "METHOD",
            "mle (default), binned-mle, least-squares, moments, justus, lysen, "
            "energy-pattern or wasp.",
        ),
    ] = None,
    rayleigh_method: Annotated[
        str | None, option("METHOD", "mle (default), mean or least-squares.")
    ] = None,
    rank_by: Annotated[
        str | None, option("RULE", "energy-aic (default), aic, bic, rmse, ks or power-density.")
    ] = None,
    thresholds: Annotated[
        list[str] | None, option("LABEL=W/M2", "Where a verdict starts at 10 m, as marginal=120.")
    ] = None,
    hub_height: Annotated[float | None, option("M", "Of the turbines. Default their own.")] = None,
    turbine: Annotated[
        list[str] | None, option("NAME|FILE", "One that 'turbines' lists, or a CSV power curve.")
    ] = None,
    losses: Annotated[str | None, option("SHARE", "Of the gross yield. Default 10%.")] = None,
    shear: flags.Shear = None,
    roughness: Annotated[float | None, option("M", "Its length, in place of --shear.")] = None,
    formats: flags.Formats = None,
    layout: flags.Layout = None,
    sections: flags.Sections = None,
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
    """Write a site report now, from files of wind speeds, a frequency table or a service."""
    from reporter.analysis import assess
    from reporter.options import AnalysisOptions, RenderOptions
    from reporter.rendering import render_report

    analysis, rendering = (
        options_from(context, AnalysisOptions),
        options_from(context, RenderOptions),
    )
    assessment = assess(_read(context, files), analysis)
    for line in finding_lines(assessment.findings):
        say(line)
    slug = re.sub(r"\W+", "-", assessment.site.name.lower()).strip("-")[:60] or "site"
    show_report(assessment, render_report(assessment, rendering).write(out or Path("output", slug)))


def inspect(
    context: typer.Context,
    files: Files = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    name: flags.Name = None,
    units: flags.Units = None,
    height: flags.Height = None,
    timezone: flags.Timezone = None,
    elevation: flags.Elevation = None,
    lat: flags.Latitude = None,
    lon: flags.Longitude = None,
    date_order: flags.DateOrder = None,
    time_column: flags.Column = None,
    speed_column: flags.Column = None,
    direction_column: flags.Column = None,
    select: flags.Select = None,
    air_density: flags.AirDensity = None,
    calm_threshold: flags.CalmThreshold = None,
    exclude: flags.Exclude = None,
    skip_checks: flags.SkipChecks = None,
    limits: flags.Limits = None,
) -> None:
    """Show what is read from files, and what is assumed."""
    from reporter.analysis import describe
    from reporter.options import AnalysisOptions
    from reporter.rendering.json_text import to_json

    analysis = options_from(context, AnalysisOptions)
    overview = describe(_read(context, files), analysis)
    if as_json:
        show(to_json(overview.to_dict()).rstrip())
    else:
        show_overview(overview)


def turbines(
    query: Annotated[str, typer.Argument(metavar="[QUERY]", help="Part of a name.")] = "",
) -> None:
    """List the turbines that --turbine knows by name."""
    from reporter.turbines import turbine_named
    from reporter.turbines.library import library

    show(f"{'Name':44}{'kW':>8}{'Rotor, m':>10}{'Hub, m':>8}")
    for name in (each.name for each in sorted(library(), key=lambda each: each.rated_power)):
        if query.lower() in name.lower():
            own = turbine_named(name, Path())
            rotor, hub = (
                f"{size:g}" if size else "" for size in (own.rotor_diameter, own.hub_height)
            )
            show(f"{name:44}{own.rated_power:8g}{rotor:>10}{hub:>8}")


def _read(context: typer.Context, files: list[Path] | None) -> "Record | FrequencyTable":
    from reporter.options import ReadOptions, flag
    from reporter.readers import read_files

    given, options = context.params, options_from(context, ReadOptions)
    if given.get("source") and files:
        raise InputError("Give either files or --source, and not both.")
    if given.get("source"):
        return read_online(given["source"], given, options)
    if key := next((key for key in SOURCE_KEYS if given.get(key)), None):
        raise InputError(f"{flag(key)} needs a service. Name one, as in --source ghcnh.")
    return read_files([path for file in files or () for path in expanded(file)], options)
