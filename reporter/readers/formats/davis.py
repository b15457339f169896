"""Davis WeatherLink's text exports, which do not name their units."""

from dataclasses import replace

import numpy as np

from reporter.messages.findings import finding
from reporter.messages.phrases import phrase
from reporter.model.units import METRES_PER_SECOND
from reporter.readers.formats.description import Field, Format
from reporter.readers.reading import Reading
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table

_ENOUGH = 4  # different speeds


def _with_unit(table: Table) -> Table:
    """The logger stores whole mph, so the steps between the speeds show the unit of the export."""
    columns = table.matching("(Wind|Hi) Speed")
    cells = [cell for column in columns for cell in table.head(column)]
    speeds = np.unique(parse_numbers(cells_of(cells)).values)
    speeds = speeds[(speeds > 0) & (speeds < 200)]
    rounding = 0.051 if any("." in cell or "," in cell for cell in cells) else 0.51
    steps = {unit: METRES_PER_SECOND["mph"] / size for unit, size in METRES_PER_SECOND.items()}
    fitting = [
        unit
        for unit, step in steps.items()
        if np.all(np.abs(speeds - np.round(speeds / step) * step) <= rounding)
    ]
    if len(speeds) < _ENOUGH or len(fitting) != 1:
        return table
    notes = [fitting[0] if c in columns else note for c, note in enumerate(table.unit_notes)]
    return replace(table, unit_notes=notes)


def _saying_unit(reading: Reading, _: str) -> list[Reading]:
    cup = reading.sensors[0].description
    if not cup.stated_unit or cup.assumed_unit:
        return [reading]
    what = phrase("speeds in {unit}, as their steps show", unit=cup.stated_unit)
    said = finding("format-assumes", format=FORMAT.name, what=what)
    return [replace(reading, findings=(*reading.findings, said))]


FORMAT = Format(
    "Davis WeatherLink",
    signature=r"\bTemp\s+Hi\s+Low\b.*\bWind\s+Wind\b.*\n\s*Date\s+Time\s+Out\b",
    fields={
        "speed": Field("Wind Speed"),
        "direction": Field("(Wind )?Dir"),
        "temperature": Field("Temp Out"),
        "sea_level_pressure": Field("Bar"),
        "humidity": Field("Out Hum"),
    },
    prepare=_with_unit,
    amend=_saying_unit,
    stamps_end=True,
    is_provider=False,
)
