"""A table's cells to the record's columns, in its units."""

import re
from dataclasses import dataclass, field

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats
from reporter.model.units import units_named
from reporter.readers.channels.columns import Columns
from reporter.readers.channels.directions import read_directions
from reporter.readers.channels.speeds import read_speeds
from reporter.readers.channels.weather import read_pressures, read_temperatures
from reporter.readers.formats.description import Field, Flag, Format
from reporter.readers.headings import role_of, says_gusts, words
from reporter.readers.tables.cells import Cells, joined, mapped, where
from reporter.readers.tables.table import Body, Table

_POINT_AND_SPEED = re.compile(r"\s*([A-Za-z]{1,3})\s*(\d[\d.,]*.*)|\s*(\d{1,3})°? +(\d[\d.,]*)\s*")
_UNIT_COLUMN = r"(\w+[ _])?(units?|birim|einheit|unité|unidad|unidade)"
_FLAG_NAME = re.compile(r"\b(flag|quality|qc|status)\b")
_FLAG_WORDS = (
    r"(?i)^\s*(bad|invalid|suspect|error|erroneous|fail\w*|reject\w*|faulty?|ic(e|ed|ing))\s*$"
)


@dataclass
class Quantities:
    values: dict[str, Floats] = field(default_factory=dict)
    units: str = ""
    findings: list[Finding] = field(default_factory=list)


def flag_columns(table: Table, form: Format) -> dict[str, tuple[list[int], str]]:
    """The columns and pattern of each of the table's flags. Any table may flag in plain words."""
    flags = dict(form.flags)
    for name in table.names:
        subject = role_of(_FLAG_NAME.sub("", words(name)))
        if _FLAG_NAME.search(words(name)) and (
            subject in ("speed", "wind") or _FLAG_NAME.fullmatch(words(name))
        ):
            flags.setdefault("suspect_speed", Flag((name,), _FLAG_WORDS))
    places = {
        key: [table.matching(re.escape(name)) for name in flag.columns]
        for key, flag in flags.items()
    }
    return {
        key: ([c[0] for c in own], flags[key].pattern) for key, own in places.items() if all(own)
    }


def read_quantities(
    table: Table, body: Body, columns: Columns, form: Format, units: str | None
) -> Quantities:
    found, context = Quantities(), _unit_context(table)
    for key, column in columns.quantities.items():
        role = key.partition(":")[0]
        place = form.fields.get(role)
        if place is None or column not in table.matching(place.column):
            place = Field("")
        cells, heading = (
            _part(body.columns[column], place.part),
            f"{table.heading(column)} {place.unit}",
        )
        if key == "speed" and _holds_both(table.head(column)):
            found.values["direction"] = read_directions(mapped(cells, lambda c: _both(c)[0]), "")[0]
            cells = mapped(cells, lambda cell: _both(cell)[1])
        if key in ("speed", "u", "v"):
            found.values[key], found.units, said = read_speeds(cells, heading, context, units)
            found.findings += said
        elif role in ("speed", "deviation"):
            if role == "deviation" and not units_named(heading):
                heading = table.heading(columns.quantities[key.replace(role, "speed", 1)])
            try:
                found.values[key] = read_speeds(cells, heading, context, units)[0]
            except InputError:
                continue  # an unreadable spare must not stop the main anemometer
        elif role == "direction":
            found.values[key], said = read_directions(cells, heading)
            found.findings += said
        elif role == "temperature":
            found.values[key] = read_temperatures(cells, heading, place.scale)
        else:
            found.values[key] = read_pressures(cells, heading, place.scale)
    if "u" in found.values:
        u, v = found.values.pop("u"), found.values.pop("v")
        found.values |= {
            "speed": np.hypot(u, v),
            "direction": np.degrees(np.arctan2(-u, -v)).round(9) % 360,
        }
        names = {axis: table.names[columns.quantities[axis]] for axis in "uv"}
        found.findings.append(finding("components", **names))
    if "pressure" in found.values and not np.isnan(pressure := found.values.pop("pressure")).all():
        # No sea-level pressure stays this low, so the barometer is at the station's level.
        level = "station" if np.nanmedian(pressure) < 985 else "sea_level"
        found.values.setdefault(f"{level}_pressure", pressure)
    for key, (own, pattern) in flag_columns(table, form).items():
        cells = joined([body.columns[column] for column in own], ":")
        found.values[key] = where(cells, re.compile(pattern).search).astype(float)
    return found


def _unit_context(table: Table) -> str:
    """The text that may name the unit where the heading does not: the nearest that names any."""
    in_column = {cell for c in table.matching(_UNIT_COLUMN) for cell in table.head(c)}
    if len({frozenset(units_named(cell)) for cell in in_column} - {frozenset()}) > 1:
        raise InputError("the unit column names several speed units. Convert the speeds to one.")
    last_lines = table.text[-500:].split("\n")[-5:]
    footer = [line for line in last_lines[1:] if not re.search(r"\d", line)]
    gusts = [table.heading(c) for c, name in enumerate(table.names) if says_gusts(name)]
    places = ("\n".join(in_column), "\n".join(gusts), table.title, "\n".join(footer))
    return next((text for text in places if units_named(text)), table.title)


def _part(cells: Cells, part: int | None) -> Cells:
    return (
        cells
        if part is None
        else mapped(cells, lambda cell: "".join(cell.split(",")[part : part + 1]))
    )


def _holds_both(cells: list[str]) -> bool:
    return sum(bool(_POINT_AND_SPEED.fullmatch(cell[:40])) for cell in cells) > len(cells) / 2


def _both(cell: str) -> tuple[str, str]:
    """The direction and speed in a cell such as 'NE 5.7'."""
    found = _POINT_AND_SPEED.fullmatch(cell[:40])
    return (found[1] or found[3], found[2] or found[4]) if found else ("", cell)
