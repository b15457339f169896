"""Columns for each time of day, such as '9am speed' and '3pm speed', rewritten as rows."""

import re

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.readers.headings import TIME_ROLES, role_of
from reporter.readers.tables.header import first_lines
from reporter.readers.tables.hour_grid import minute_of
from reporter.readers.tables.rows import (
    SEPARATORS,
    WHITESPACE,
    is_data,
    split_line,
    spread_headings,
    tidy,
    unquoted_cells,
)
from reporter.readers.tables.table import Table

_CLOCK = re.compile(r"(?i)(?<![\d:+-])(\d\d?:\d\d(?::00)?|\d\d? ?[ap]m)(?![a-z\d])")
_SEARCHED_LINES = 20


def hour_columns(text: str) -> tuple[Table, list[Finding]] | None:
    """Rewrite columns for each time of day as rows, or give None for other texts.

    The times may also stand in a row of their own, under merged headings.
    """
    lines = first_lines(text)[:_SEARCHED_LINES]
    for separator in (each for each in SEPARATORS if each != WHITESPACE):
        above: list[str] = []
        for number, line in enumerate(lines):
            row = tidy(split_line(line[:5000], separator))
            clocks = [found[0] if (found := _CLOCK.search(cell)) else "" for cell in row]
            if len(set(clocks) - {""}) > 1 and not any(
                re.search(r"\d[-/.]\d+[-/.]\d", c) for c in row
            ):
                names = _names(row, above)
                timed = [name for name, clock in zip(names, clocks, strict=True) if clock]
                if sum(role_of(name) == "speed" for name in timed) > 1:
                    title = "\n".join(lines[:number])
                    return _melted(text.split("\n")[number + 1 :], separator, names, clocks, title)
            if is_data(row):
                break
            above = row
    return None


def _names(row: list[str], above: list[str]) -> list[str]:
    spread = spread_headings(above, len(row))
    return [_CLOCK.sub("", cell).strip() or top for cell, top in zip(row, spread, strict=True)]


def _melted(
    lines: list[str], separator: str, names: list[str], clocks: list[str], title: str
) -> tuple[Table, list[Finding]]:
    dates = [c for c, name in enumerate(names) if not clocks[c] and role_of(name) in TIME_ROLES]
    places = {(clock, names[c]): c for c, clock in enumerate(clocks) if clock}
    times, quantities = (list(dict.fromkeys(part)) for part in zip(*places, strict=True))
    minutes = [minute_of(time) or 0 for time in times]
    if minutes[:-1] != sorted(minutes[:-1]) or 0 < minutes[-1] < minutes[-2]:
        raise InputError(
            "the columns' times run past midnight, so their day is unclear. Give each day's row "
            "the hours from 00:00 on."
        )
    rows = []
    for line in filter(str.strip, lines):
        cells = unquoted_cells(line, separator)
        cells += [""] * (len(names) + 1 - len(cells))
        for time in times:
            values = (cells[places.get((time, name), -1)] for name in quantities)
            rows.append("\t".join([*(cells[column] for column in dates), time, *values]))
    header = [*(names[column] for column in dates), "time", *quantities]
    table = Table("\n".join(rows) + "\n", "\t", header, [""] * len(header), title, 0)
    return table, [finding("hour-columns")]
