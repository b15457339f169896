"""The commands that work on files, with no config."""

import glob
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from reporter.cli.online import SOURCE_KEYS, BaseUrl, read_online
from reporter.cli.terminal import finding_lines, option, say, show, show_overview, show_report
from reporter.errors import InputError

if TYPE_CHECKING:
    from reporter.options import Options
    from reporter.record import FrequencyTable, Record

Model = TypeVar("Model", bound="Options")


Files = Annotated[
    list[Path] | None, typer.Argument(metavar="FILE...", help="One site's measurements.")
]
Name = Annotated[str | None, option("TEXT", "The site's name.")]
Units = Annotated[str | None, option("UNIT", "Of the speeds: m/s, kn, km/h or mph.")]
Timezone = Annotated[str | None, option("ZONE", "The site's, such as Europe/Istanbul or UTC+3.")]
DateOrder = Annotated[str | None, option("dmy|mdy", "Whether 01/02 is in February or January.")]
Column = Annotated[str | None, option("NAME", "Use this column.")]
Select = Annotated[list[str] | None, option("COLUMN=VALUE", "Keep only these rows.")]
Height = Annotated[float | None, option("M", "Of the anemometer above ground. Default 10.")]
Elevation = Annotated[float | None, option("M", "Of the ground above sea level.")]
Latitude = Annotated[
    float | None, option("DEGREES", "The site's. Below 0, the seasons are southern ones.")
]
Longitude = Annotated[float | None, option("DEGREES", "The site's. Below 0 is west.")]
AirDensity = Annotated[float | None, option("KG/M3", "Use this, not the one worked out.")]
CalmThreshold = Annotated[float | None, option("M/S", "Slower speeds are calm. Default 0.")]
Exclude = Annotated[list[str] | None, option("[SENSOR=]START..END", "Leave these dates out.")]
SkipChecks = Annotated[str | None, option("LIST", "Quality checks to turn off, such as spike.")]
Limits = Annotated[list[str] | None, option("NAME=VALUE", "A check's limit, as max_speed=60.")]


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
    name: Name = None,
    units: Units = None,
    height: Height = None,
    timezone: Timezone = None,
    elevation: Elevation = None,
    lat: Latitude = None,
    lon: Longitude = None,
    date_order: DateOrder = None,
    time_column: Column = None,
    speed_column: Column = None,
    direction_column: Column = None,
    select: Select = None,
    air_density: AirDensity = None,
    calm_threshold: CalmThreshold = None,
    exclude: Exclude = None,
    skip_checks: SkipChecks = None,
    limits: Limits = None,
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
    shear: Annotated[float | None, option("EXPONENT", "Default the mast's own, else 1/7.")] = None,
    roughness: Annotated[float | None, option("M", "Its length, in place of --shear.")] = None,
    formats: Annotated[str | None, option("LIST", "Default pdf,html,json.")] = None,
    templates: Annotated[Path | None, option("DIR", "Your own templates.")] = None,
) -> None:
    """Write a site report now, from files of wind speeds, a frequency table or a service."""
    from reporter.analysis import assess
    from reporter.options import AnalysisOptions, RenderOptions
    from reporter.rendering import write_report

    analysis, rendering = _options(context, AnalysisOptions), _options(context, RenderOptions)
    assessment = assess(_read(context, files), analysis)
    for line in finding_lines(assessment.findings):
        say(line)
    slug = re.sub(r"\W+", "-", assessment.site.name.lower()).strip("-")[:60] or "site"
    show_report(assessment, write_report(assessment, out or Path("output", slug), rendering))


def inspect(
    context: typer.Context,
    files: Files = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    name: Name = None,
    units: Units = None,
    height: Height = None,
    timezone: Timezone = None,
    elevation: Elevation = None,
    lat: Latitude = None,
    lon: Longitude = None,
    date_order: DateOrder = None,
    time_column: Column = None,
    speed_column: Column = None,
    direction_column: Column = None,
    select: Select = None,
    air_density: AirDensity = None,
    calm_threshold: CalmThreshold = None,
    exclude: Exclude = None,
    skip_checks: SkipChecks = None,
    limits: Limits = None,
) -> None:
    """Show what is read from files, and what is assumed."""
    from reporter.analysis import describe
    from reporter.options import AnalysisOptions
    from reporter.rendering.json_text import to_json

    analysis = _options(context, AnalysisOptions)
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


def _options(context: typer.Context, model: type[Model]) -> Model:
    from reporter.options import flag, validated

    given = {
        key: value
        for key, value in context.params.items()
        if key in model.model_fields and value != ()
    }
    return validated(model, given, flag)


def _read(context: typer.Context, files: list[Path] | None) -> "Record | FrequencyTable":
    from reporter.options import ReadOptions, flag
    from reporter.readers import read_files

    given, options = context.params, _options(context, ReadOptions)
    if given.get("source") and files:
        raise InputError("Give either files or --source, and not both.")
    if given.get("source"):
        return read_online(given["source"], given, options)
    if key := next((key for key in SOURCE_KEYS if given.get(key)), None):
        raise InputError(f"{flag(key)} needs a service. Name one, as in --source ghcnh.")
    paths = []
    for file in files or ():
        # Windows shells leave patterns such as *.csv to the program.
        matches = [] if file.exists() else sorted(glob.glob(str(file)))  # noqa: PTH207
        paths += [Path(match) for match in matches] or [file]
    return read_files(paths, options)
