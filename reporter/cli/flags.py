"""The options that several commands share, and their way into validated settings."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

if TYPE_CHECKING:
    from reporter.options import Options

Model = TypeVar("Model", bound="Options")


def option(metavar: str, purpose: str) -> Any:
    return typer.Option(metavar=metavar, help=purpose, show_default=False)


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
Shear = Annotated[float | None, option("EXPONENT", "Default the mast's own, else 1/7.")]

Formats = Annotated[str | None, option("LIST", "Of pdf,html,json (the default) and xlsx,tab.")]
Layout = Annotated[str | None, option("full|summary", "A summary has two pages.")]
Sections = Annotated[str | None, option("LIST", "Which, in order, as summary,energy,method.")]
Language = Annotated[str | None, option("CODE", "en (default) or tr.")]
Paper = Annotated[str | None, option("a4|letter", "Default a4.")]
DisplayUnits = Annotated[str | None, option("LIST", "To show, as mph,ft. Default m/s,m.")]
Title = Annotated[str | None, option("TEXT", "In place of 'Wind site report'.")]
Organisation = Annotated[str | None, option("TEXT", "Yours, for page 1 and the footer.")]
Footer = Annotated[str | None, option("TEXT", "For every page.")]
OwnNote = Annotated[str | None, option("TEXT", "Your own, after the summary.")]
Logo = Annotated[Path | None, option("FILE", "A PNG, JPEG or SVG for page 1.")]
Colours = Annotated[list[str] | None, option("ROLE=HEX", "As accent=7a1f3d or highlight=d55e00.")]
Stylesheet = Annotated[Path | None, option("FILE", "CSS to apply after the built-in.")]
TemplatesFolder = Annotated[Path | None, option("DIR", "Your own templates.")]


def given(context: typer.Context, model: type["Options"]) -> dict[str, Any]:
    pairs = context.params.items()
    return {k: value for k, value in pairs if k in model.model_fields and value not in (None, ())}


def options_from(context: typer.Context, model: type[Model]) -> Model:
    from reporter.options import flag, validated

    return validated(model, given(context, model), flag)
