"""One file of timed observations to rows in UTC and SI units."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.findings import Finding, finding
from reporter.options import ReadOptions
from reporter.readers import values
from reporter.readers.clock import local_to_utc
from reporter.readers.columns import Columns, choose_columns
from reporter.readers.formats import Format
from reporter.readers.names import height_named, says_utc
from reporter.readers.table import Cells, Table
from reporter.readers.times import Stamps, read_stamps
from reporter.record import COLUMNS, Floats, Integers, Mask, Origin, utc_index
from reporter.text import fold
from reporter.timezones import canonical_zone, offset_name

_MOST_UNTIMED_ROWS = 0.05
_FOOTER_ROWS = 5


@dataclass(frozen=True, eq=False)
class Reading:
    """One file's rows, in file order. Times may repeat."""

    data: pd.DataFrame
    origin: Origin
    findings: tuple[Finding, ...]


def read_series(file: str, table: Table, form: Format, options: ReadOptions) -> Reading:
    columns = choose_columns(table, options)
    cells = _selected(table, table.cells(columns.all()), columns)
    if not cells.line_numbers:
        raise NoSpeedsError("the file has column names but no rows. Give a file with wind speeds.")
    findings = [finding("last-row-cut", file=file)] if cells.last_row_cut else []

    time_cells = {role: cells.columns[column] for role, column in columns.time.items()}
    stamps = read_stamps(time_cells, options.date_order)
    timed = ~np.isnan(stamps.seconds)
    findings += stamps.findings + _untimed_rows(table, cells, columns, timed)
    if not timed.all():
        cells = _rows(cells, timed)
    _refuse_several_stations(table, cells, columns)

    time_heading = " ".join(_heading(table, column) for column in columns.time.values())
    seconds, own_zone, said = _moments(stamps, timed, time_heading, form, options)
    quantities, units, noted = _quantities(table, cells, columns, form, options)
    speed_name = table.names[columns.quantities["speed"]]
    if np.isnan(quantities["speed"]).all():
        raise NoSpeedsError(
            f"the column '{speed_name}' holds no wind speeds. Give a file with measurements, "
            "or choose another column with --speed-column."
        )
    names = {role: table.names[column] for role, column in columns.quantities.items()}
    names = {"time": " + ".join(table.names[c] for c in columns.time.values()), **names}
    origin = Origin(
        file, form.name, len(seconds), units, names, height_named(speed_name), own_zone, form.credit
    )
    data = pd.DataFrame(quantities, index=utc_index(seconds)).reindex(columns=list(COLUMNS))
    return Reading(data, origin, tuple(findings + said + noted))


class NoSpeedsError(InputError):
    """The file is sound, but the station measured nothing."""


def _heading(table: Table, column: int) -> str:
    return f"{table.names[column]} {table.unit_notes[column]}"


def _rows(cells: Cells, keep: Mask) -> Cells:
    kept = np.flatnonzero(keep).tolist()
    return Cells(
        {column: [texts[row] for row in kept] for column, texts in cells.columns.items()},
        [cells.line_numbers[row] for row in kept],
        cells.last_row_cut,
    )


def _selected(table: Table, cells: Cells, columns: Columns) -> Cells:
    for column, wanted in columns.selected.items():
        present = Counter(cells.columns[column])
        matching = {cell for cell in present if fold(cell) == fold(wanted)}
        if present and not matching:
            raise InputError(
                f"no row has '{wanted}' in the column '{table.names[column]}'. Give --select "
                f"one of its values: {', '.join(cell for cell, _ in present.most_common(8))}."
            )
        cells = _rows(cells, np.array([cell in matching for cell in cells.columns[column]]))
    return cells


def _refuse_several_stations(table: Table, cells: Cells, columns: Columns) -> None:
    stations = {
        c: sorted(
            {fold(cell): cell.strip() for cell in set(cells.columns[c]) if cell.strip()}.values()
        )
        for c in columns.stations
    }
    # A station that was renamed keeps its number, so one constant column settles it.
    if stations and all(len(names) > 1 for names in stations.values()):
        column, names = next(iter(stations.items()))
        raise InputError(
            f"the column '{table.names[column]}' names {len(names)} stations "
            f"({', '.join(names[:6])}). Choose one: --select '{table.names[column]}={names[0]}'."
        )


def _untimed_rows(table: Table, cells: Cells, columns: Columns, timed: Mask) -> list[Finding]:
    if timed.all():
        return []
    row = int(np.argmin(timed))
    line = cells.line_numbers[row]
    amid = int(np.sum(~timed[: len(timed) - int(np.argmax(timed[::-1]))]))
    count = int(np.sum(~timed))
    if (
        not timed.any()
        or amid > _MOST_UNTIMED_ROWS * len(timed) + _FOOTER_ROWS
        or count > len(timed) / 2 + _FOOTER_ROWS
    ):
        shown = " ".join(cells.columns[column][row].strip() for column in columns.time.values())
        raise InputError(
            f"{count:,} of {len(timed):,} rows have no readable time, such as '{shown[:40]}' on "
            f"line {line}. Write times as 2024-02-13 14:00, or name the column with --time-column."
        )
    return [finding("rows-skipped", count=count, example=table.lines[line - 1].strip()[:40])]


def _moments(
    stamps: Stamps, timed: Mask, heading: str, form: Format, options: ReadOptions
) -> tuple[Integers, str | None, list[Finding]]:
    """UTC seconds, and the zone of the file's clock where the file says it."""
    seconds, offsets = stamps.seconds[timed].astype(np.int64), stamps.offsets[timed]
    if form.is_utc or says_utc(heading):
        offsets = np.nan_to_num(offsets)
    elif named := re.search(r"(?i)(?:utc|gmt) ?[+-](?:0?\d|1[0-4])(?::?[0-5]\d)?(?!\d)", heading):
        plain, _ = local_to_utc(seconds, canonical_zone(named[0]))
        offsets = np.where(np.isnan(offsets), seconds - plain, offsets)
    stated = ~np.isnan(offsets)
    # The smallest offset is that of standard time.
    own_zone = offset_name(int(offsets[stated].min()) // 60) if stated.any() else None
    findings: list[Finding] = []
    moments = seconds - np.nan_to_num(offsets).astype(np.int64)
    if not stated.all():
        clock = options.timezone or own_zone or "UTC"
        moments[~stated], findings = local_to_utc(seconds[~stated], clock)
    return moments, own_zone, findings


def _quantities(
    table: Table, cells: Cells, columns: Columns, form: Format, options: ReadOptions
) -> tuple[dict[str, Floats], str, list[Finding]]:
    found: dict[str, Floats] = {}
    findings: list[Finding] = []
    for role, column in columns.quantities.items():
        texts, heading = _in_plain_units(cells.columns[column], role, form), _heading(table, column)
        if role == "speed":
            found[role], units, said = values.read_speeds(
                texts, f"{heading} {form.units or ''}", table.title, options.units
            )
            findings += said
        elif role == "direction":
            found[role], said = values.read_directions(texts, heading)
            findings += said
        elif role == "temperature":
            found[role] = values.read_temperatures(texts, heading)
        else:
            found[role] = values.read_pressures(texts, heading)
    if "pressure" in found and not np.isnan(pressure := found.pop("pressure")).all():
        # No sea-level pressure stays this low, so the barometer is at the station's level.
        level = "station" if np.nanmedian(pressure) < 985 else "sea_level"
        found.setdefault(f"{level}_pressure", pressure)
    return found, units, findings


def _in_plain_units(cells: list[str], role: str, form: Format) -> list[str]:
    if form.missing is None and role not in form.scale:
        return cells
    distinct = sorted(set(cells))
    numbers = values.parse_numbers(distinct).values / form.scale.get(role, 1)
    plain = {c: "" if c == form.missing else str(n) for c, n in zip(distinct, numbers, strict=True)}
    return [plain[cell] for cell in cells]
