"""Columns that are described above the table: in a numbered list, or in a key to their names."""

import re
from dataclasses import replace

from reporter.model.units import units_named
from reporter.readers.headings import role_of
from reporter.readers.tables.header_rows import is_clear
from reporter.readers.tables.rows import (
    SEPARATORS,
    is_data,
    names_speed,
    split_line,
    tidy,
    without_trailing_blanks,
)
from reporter.readers.tables.table import Table

_ENTRY = re.compile(
    r'(?i)[\s#"*]*(?:(?:data )?(?:field|col(?:umn)?|spalte|colonne|columna|coluna|s.tun)\.? ?#?)?'
    r"[(\[]?(\d{1,3})(?: ?[-.:)\]=,;]|\s)\s*((?:\d\d? ?-?(?=sec|min))?[^\W\d].*)"
)


def numbered_fields(lines: list[str]) -> tuple[list[str], int]:
    """Give the names in a list that is numbered from 1, and the number of the line after it."""
    names: list[str] = []
    end = 0
    for number, line in enumerate(lines):
        if not (entry := _ENTRY.fullmatch(line[:300])):
            continue
        if int(entry[1]) == 1 and not names_speed(names):
            names = []
        if int(entry[1]) == len(names) + 1 and (not names or number - end < 3):
            names.append(" ".join(entry[2].strip(' ,;\t"').split()))
            end = number + 1
    return names, end


def listed_table(text: str, lines: list[str]) -> Table | None:
    """Name the columns from a numbered list, if the rows below have a cell for each entry."""
    names, end = numbered_fields(lines)
    if not is_clear(names):
        return None
    numbers = [str(column + 1) for column in range(len(names))]
    for number, line in enumerate(lines[end:], end):
        for separator in SEPARATORS:
            row = without_trailing_blanks(split_line(line, separator))
            if len(row) == len(names) and is_clear(tidy(row)):
                return None  # the table has a header of its own
            if len(row) == len(names) and is_data(row) and tidy(row) != numbers:
                title = "\n".join(lines[:number])
                return Table(text, separator, names, [""] * len(names), title, number)
    return None


def key_entries(table: Table) -> dict[int, str]:
    """Find what lines such as 'FF = wind speed (m/s)' say about each column."""
    columns = {name: c for c, name in enumerate(table.names) if name}
    found: dict[int, str] = {}
    for line in table.title.split("\n"):
        cells = re.split(r"\s*[:=,;\t]\s*| +- +| {2,}", line[:300].strip('#*" ,;\t'))
        place = next((p for p, cell in enumerate(cells[:2]) if cell in columns), None)
        if place is not None and sum(cell in columns for cell in cells) < 3:
            found.setdefault(columns[cells[place]], " ".join(cells[place + 1 :]))
    return {column: said for column, said in found.items() if said} if len(found) > 1 else {}


def with_key(table: Table) -> Table:
    """Add what a key above the table says: a unit, or the meaning of names that tell nothing."""
    names, notes = list(table.names), list(table.unit_notes)
    is_cryptic = not names_speed(names)
    for column, said in key_entries(table).items():
        if is_cryptic and not role_of(names[column]):
            names[column] = f"{names[column]} {said}"[:120]
        elif role_of(names[column]) == "speed" and not units_named(table.heading(column)):
            unit = re.search(r"(?i)(0[.,]1 ?|tenths of )?\S+$", said.rstrip(")]. "))
            if unit and units_named(said) == units_named(unit[0]) != set():
                notes[column] = f"{notes[column]} {unit[0]}".strip()
    return replace(table.renamed(names if names_speed(names) else table.names), unit_notes=notes)
