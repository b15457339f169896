"""The options that several commands share, and their way into validated settings."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

import typer

if TYPE_CHECKING:
    from reporter.options import Options

Model = TypeVar("Model", bound="Options")


def option(metavar: str, purpose: str) -> Any:
    """Declare an option whose help text states its default itself."""
    return typer.Option(metavar=metavar, help=purpose, show_default=False)


class Flag(NamedTuple):
    """An option of the command line. Its key in a group is the name of the setting."""

    kind: Any
    metavar: str
    purpose: str


SOURCE = {
    "source": Flag(
        str,
        "TYPE",
        "Use a service in place of files: ghcnh, iem, dwd, ndbc, open-meteo or nasa-power.",
    ),
    "station": Flag(str, "ID", "The service's station, as 'stations' lists it."),
    "since": Flag(str, "DATE", "The first day to fetch. Default ten years ago."),
    "key_env": Flag(str, "NAME", "The environment variable that holds an Open-Meteo key."),
    "base_url": Flag(str, "URL", "Ask this address in place of the service's own."),
}
READING = {
    "name": Flag(str, "TEXT", "The site's name."),
    "units": Flag(str, "UNIT", "The unit of the file's speeds: m/s, kn, km/h or mph."),
    "height": Flag(
        float, "M", "The anemometer's height above ground. Default the file's, else 10."
    ),
    "height_from": Flag(list[str], "DATE=M", "Its height from that day on, if it was moved."),
    "mast": Flag(Path, "FILE", "An IEA Wind Task 43 description of the mast."),
    "timezone": Flag(str, "ZONE", "The site's time zone, such as Europe/Istanbul or UTC+3."),
    "elevation": Flag(float, "M", "The ground's height above sea level, for the air density."),
    "lat": Flag(float, "DEGREES", "The site's latitude. Below 0 is south."),
    "lon": Flag(float, "DEGREES", "The site's longitude. Below 0 is west."),
    "date_order": Flag(str, "dmy|mdy", "Whether 01/02 is in February or January."),
    "stamps": Flag(str, "start|end", "Which end of its interval a time marks."),
    "step": Flag(float, "MINUTES", "The time step, where it cannot be told."),
    "time_column": Flag(str, "NAME", "The heading or number of the column of times."),
    "speed_column": Flag(str, "NAME", "The same for the speeds."),
    "direction_column": Flag(str, "NAME", "The same for the directions."),
    "select": Flag(list[str], "COLUMN=VALUE", "Keep only these rows."),
}
QUALITY = {
    "air_density": Flag(float, "KG/M3", "A fixed air density, in place of the one worked out."),
    "calm_threshold": Flag(float, "M/S", "Slower speeds are calm. Default 0."),
    "exclude": Flag(list[str], "[SENSOR=]START..END", "Leave these dates out."),
    "skip_checks": Flag(str, "LIST", "Quality checks to turn off, such as spike."),
    "limits": Flag(list[str], "NAME=VALUE", "A check's limit, as max_speed=60."),
}
ANALYSIS = {
    "bin_width": Flag(float, "M/S", "The width of the speed classes. Default 1."),
    "weibull_method": Flag(
        str,
        "METHOD",
        "mle (default), binned-mle, least-squares, moments, justus, lysen, energy-pattern, wasp "
        "or censored-mle.",
    ),
    "calms": Flag(str, "auto|share|censored", "How the fits treat calms. Default auto."),
    "rayleigh_method": Flag(str, "METHOD", "mle (default), mean or least-squares."),
    "rank_by": Flag(str, "RULE", "energy-aic (default), aic, bic, rmse, ks or power-density."),
    "thresholds": Flag(list[str], "LABEL=W/M2", "Where a verdict starts at 10 m, as marginal=120."),
    "hub_height": Flag(float, "M", "The height of the turbines' hubs. Default each one's own."),
    "turbine": Flag(
        list[str],
        "NAME|FILE",
        "Your turbine: a name that 'turbines' lists, or a CSV file with the columns "
        "'speed (m/s)' and 'power (kW)'.",
    ),
    "losses": Flag(str, "SHARE", "The share of the gross yield that is lost. Default 10%."),
    "loss_items": Flag(list[str], "NAME=SHARE", "One loss, as wakes=5%, in place of --losses."),
    "uncertainties": Flag(
        list[str], "NAME=SHARE", "One uncertainty behind P90, as measurement=2%."
    ),
    "rating_limits": Flag(
        list[str], "NAME=SHARE", "The capacity factor at which a rating starts, as home-fair=12%."
    ),
    "load": Flag(
        float,
        "KWH_A_DAY",
        "Your daily use off the grid. The report says how much the first turbine meets.",
    ),
    "battery": Flag(float, "KWH", "The battery's usable capacity, for that load."),
    "cost": Flag(str, "AMOUNT", "The first turbine's installed cost, as 30000."),
    "price": Flag(
        str, "AMOUNT", "What a kWh is worth to you, as 0.25. With --cost, it gives the payback."
    ),
    "currency": Flag(str, "TEXT", "The unit of the cost and the price, such as EUR."),
    "shear": Flag(
        float, "EXPONENT", "How fast the wind rises with height. Default the mast's own, else 1/7."
    ),
    "roughness": Flag(float, "M", "The ground's roughness length, in place of --shear."),
}
REFERENCE = {
    "reference": Flag(list[Path], "FILE", "A long record nearby, to correct to the long term."),
    "reference_source": Flag(str, "TYPE", "The same from a service, such as open-meteo."),
    "reference_station": Flag(str, "ID", "That service's station. Default the site's position."),
}
REPORT = {
    "formats": Flag(str, "LIST", "Any of pdf,html,json (the default) and xlsx,tab."),
    "layout": Flag(
        str, "full|standard|summary", "The report's length: about 20, 8 or 2 pages. Default full."
    ),
    "sections": Flag(str, "LIST", "The sections to show, in order. 'cover,...' adds a cover."),
    "hide": Flag(list[str], "ID", "Leave out a table or figure. 'templates ids' lists them."),
    "vars": Flag(list[str], "NAME=TEXT", "Your own text, as client=Acme for the cover."),
    "language": Flag(str, "CODE", "en (default), tr, or one that your templates add."),
    "paper": Flag(str, "a4|letter", "Default a4."),
    "display_units": Flag(
        str, "LIST", "The units that the report shows, as mph,ft. Default m/s,m."
    ),
    "title": Flag(str, "TEXT", "In place of 'Wind site report'."),
    "organisation": Flag(str, "TEXT", "Your organisation's name, for page 1 and the footer."),
    "footer": Flag(str, "TEXT", "A line at the foot of every page."),
    "note": Flag(str, "TEXT", "A note of your own, after the summary."),
    "logo": Flag(Path, "FILE", "A PNG, JPEG or SVG for page 1."),
    "picture": Flag(Path, "FILE", "A photograph or map for the cover."),
    "colours": Flag(list[str], "ROLE=HEX", "As accent=7a1f3d or highlight=d55e00."),
    "stylesheet": Flag(Path, "FILE", "A CSS file to apply after the built-in one."),
    "templates": Flag(Path, "DIR", "A folder of your own templates."),
}
_ALL = SOURCE | READING | QUALITY | ANALYSIS | REFERENCE | REPORT


def takes(*names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Add the named flags to a command, which reads their values with `options_from`."""

    def add_flags(command: Callable[..., None]) -> Callable[..., None]:
        own = signature(command).parameters

        @wraps(command)
        def with_flags(**values: Any) -> None:
            command(**{name: values[name] for name in own})

        extended = Signature([*own.values(), *map(_parameter, names)])
        with_flags.__signature__ = extended  # type: ignore[attr-defined]
        return with_flags

    return add_flags


def _parameter(name: str) -> Parameter:
    kind, metavar, purpose = _ALL[name]
    hint = Annotated[kind | None, option(metavar, purpose)]  # type: ignore[valid-type]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=hint)


def options_from(context: typer.Context, model: type[Model]) -> Model:
    """Validate the command's flags that belong to the model, and return its settings."""
    from reporter.options import flag, validated

    given = {key: value for key, value in context.params.items() if value not in (None, ())}
    return validated(model, {k: v for k, v in given.items() if k in model.model_fields}, flag)
