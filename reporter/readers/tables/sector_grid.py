"""Frequencies by speed class and direction, as a plain frequency table and a rose."""

import re

import numpy as np

from reporter.errors import InputError
from reporter.model.record import Floats
from reporter.readers.channels.directions import is_compass_point, read_directions
from reporter.readers.frequency_table import Sectors, is_speed_range, without_thousands
from reporter.readers.headings import role_of, words
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.rows import split_line, tidy
from reporter.readers.tables.table import Table
from reporter.system.encoding import fold

_LARGEST = 200_000  # characters
_CALM = re.compile(r"calms?\b|sakin|no direction")
_OTHER_ROW = re.compile(r"(sub.?)?total|sum|all|toplam|mean|average|avg|missing|$")
_DEGREES = re.compile(r"[\[(]?(\d{1,3}(?:\.\d+)?) ?°?(?: ?(?:-|–|,|to) ?[\d.]+ ?°?[\])]?)?")


def summed_over_sectors(table: Table) -> tuple[Table, Sectors | None] | None:
    """Give a table of speed classes and their totals, with any rose, or None if it is no such grid.

    The sectors may run across or down.
    """
    if len(table.text) > _LARGEST:
        return None
    lines = table.text.split("\n")[table.body_start :]
    rows = [tidy(split_line(line, table.separator)) for line in lines if line.strip(" ,;\t")]
    width = len(table.names)
    header = table.written or table.names
    if sum(is_speed_range(fold(note)) for note in table.unit_notes) >= 3:
        header = table.unit_notes  # the classes stand under a heading that spans them
    rows = [row for row in rows if "total" not in map(fold, row[1:2])]
    grid = [(row + [""] * width)[:width] for row in [header, *rows]]
    for own in (grid, [list(column) for column in zip(*grid, strict=True)]):
        labels, sectors = [fold(row[0]) for row in own[1:]], _sectors(own[0])
        has_ranges = sum(map(is_speed_range, labels)) >= 3
        has_speeds = own is grid and role_of(own[0][0]) == "speed" and len(sectors) >= 8
        if sectors and (has_ranges or has_speeds):
            corner = own[0][0] if role_of(own[0][0]) != "direction" else ""
            return _summed(table, own, sectors, corner)
    return None


def _sectors(headings: list[str]) -> list[int]:
    """The columns under compass points, or under bearings that go evenly round the compass."""
    points = [c for c, name in enumerate(headings) if c and is_compass_point(name)]
    if len(points) >= 4:
        return points
    starts = {
        c: float(f[1]) for c, name in enumerate(headings) if c and (f := _DEGREES.fullmatch(name))
    }
    steps = np.diff(list(starts.values())) % 360
    is_round = len(starts) >= 4 and np.allclose(steps, 360 / len(starts), atol=1)
    return list(starts) if is_round else []


def _summed(
    table: Table, grid: list[list[str]], sectors: list[int], corner: str
) -> tuple[Table, Sectors | None]:
    rows = [row for row in grid[1:] if not _OTHER_ROW.match(fold(row[0]))]
    cells = without_thousands([cell for row in rows for cell in row[1:]])
    if not cells:
        raise InputError("the table of speeds by direction has no rows. Give speed classes.")
    numbers = parse_numbers(cells_of(cells))
    values, is_bad = (
        each.reshape(len(rows), -1)[:, np.array(sectors) - 1]
        for each in (numbers.values, numbers.unreadable)
    )
    if is_bad.any() or np.any(values < 0):
        raise InputError("a cell of the table of speeds by direction is no frequency. Correct it.")
    totals = np.nansum(values, axis=0)
    if any(np.allclose(totals, whole, rtol=0.02) for whole in (1, 100, 1000)):
        raise InputError(
            "each direction's frequencies add up to a whole by themselves, and cannot be added. "
            "Give shares of all the time, or counts."
        )
    classes = list(zip((row[0] for row in rows), np.nansum(values, axis=1).tolist(), strict=True))
    # Calms have no direction, so their one figure stands wherever there is room.
    whole = numbers.values.reshape(len(rows), -1)
    empty = [
        r for r, (label, amount) in enumerate(classes) if _CALM.match(fold(label)) and not amount
    ]
    calms = [whole[row] for row in empty]
    calms += [
        parse_numbers(cells_of([row[c] for row in grid[1:]])).values
        for c, name in enumerate(grid[0])
        if _CALM.match(fold(name))
    ]
    classes = [each for row, each in enumerate(classes) if row not in empty]
    classes += [("calm", float(np.nanmax(own))) for own in calms if not np.isnan(own).all()]
    is_share = "%" in table.text or "percent" in words(table.title[:200])
    names = [f"speed class {corner}".strip(), "frequency" + " (%)" * is_share]
    text = "".join(f"{label.replace(chr(34), '')}\t{amount:.8g}\n" for label, amount in classes)
    amounts = np.zeros((len(classes), len(sectors)))
    amounts[: len(rows) - len(empty)] = np.nan_to_num(np.delete(values, empty, axis=0))
    rose = _round_the_compass([grid[0][c] for c in sectors], grid[0][0], amounts)
    return Table(text, "\t", names, ["", ""], table.title, 0), rose


def _round_the_compass(headings: list[str], corner: str, amounts: Floats) -> Sectors | None:
    """Put the sectors in clockwise order, if they cover the compass evenly."""
    width = 360 / len(headings)
    if is_compass_point(headings[0]):
        centres = read_directions(cells_of(headings), corner)[0]
    else:
        limits = [re.findall(r"\d+(?:\.\d+)?", heading) for heading in headings]
        centres = np.array([float(own[0]) + width / 2 * (len(own) > 1) for own in limits]) % 360
    order = np.argsort(centres)
    if not amounts.sum() or not np.allclose(np.diff(centres[order]), width, atol=1):
        return None
    return Sectors(float(centres[order[0]]), amounts[:, order])
