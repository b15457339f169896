"""A header of several rows, as one heading for each column."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from reporter.model.units import units_named
from reporter.readers.headings import TIME_ROLES, height_named, role_of, words
from reporter.readers.tables.rows import (
    HEIGHT_LABEL,
    is_height_row,
    names_speed,
    names_time,
    spread_headings,
    without_trailing_blanks,
)
from reporter.readers.tables.table import Table

Rows = list[list[str]]

_NUMBER = re.compile(r"\d{1,3}([.,]\d+)?")
_DATE = re.compile(r"\d+[-/.]\w+[-/.]\d+.*|(19|20)\d{6}")
_CLOCK = re.compile(r"\d\d?:\d\d.*")


def is_clear(names: list[str]) -> bool:
    """Tell whether headings name a time and a speed, and no two speeds alike."""
    speeds = [name for name in names if role_of(name) == "speed"]
    return names_time(names) and names_speed(names) and len(set(speeds)) == len(speeds)


def joined_header(table: Table, above: Rows, below: Rows) -> Table:
    """Complete a table's headings from the rows above them, nearest first, and those below."""
    width, names = len(table.names), table.names
    above = [row for row in above if len(without_trailing_blanks(row)) <= width]
    below = [_padded(row, width) for row in below]
    heights = next((row for row in (*below, *above) if _gives_heights(row, names)), None)
    above, below = ([row for row in rows if row is not heights] for rows in (above, below))
    notes = [" ".join(filter(None, (row[c] for row in below))) for c in range(width)]
    spread = _spread(heights or [], width)
    if not is_clear(_with_heights(names, heights, spread)):
        names = _with_lower_rows(names, notes)
        notes = [
            "" if note and note in name else note for name, note in zip(names, notes, strict=True)
        ]
    merged = names = _with_heights(names, heights, spread)
    groups: list[str] = []
    for upper in above:
        if is_clear(names) or _is_title(upper, merged):
            break
        tops = _spread(upper, width)
        if not groups and names_speed(merged) and not any(map(role_of, upper[1:])):
            groups = tops
        merged = [
            name if names_time([name]) else f"{wide if name else top} {name}".strip()
            for top, wide, name in zip(_padded(upper, width), tops, merged, strict=True)
        ]
        if names_time(merged) and names_speed(merged):
            names = merged
    written = table.names if names != table.names else []
    return replace(table, names=names, unit_notes=notes, written=written, groups=groups)


def has_bare_heights(names: list[str], row: list[str]) -> bool:
    """Tell whether a row of plain numbers, with no time, tells like-named speeds apart."""
    row = _padded(row, len(names))
    speeds = [c for c, name in enumerate(names) if role_of(name) == "speed"]
    own = [row[c] for c in speeds if row[c]]
    return (
        len({names[c] for c in speeds}) < len(speeds)
        and names_time(names)
        and not any(row[c] for c, name in enumerate(names) if role_of(name) in TIME_ROLES)
        and len(set(own)) > 1
        and all(_NUMBER.fullmatch(cell) and height_named(f"{cell} m") for cell in own)
    )


def fitted_to_row(names: list[str], row: list[str]) -> list[str]:
    """Add the heading that a header lacks: of a clock beside its date, or of row numbers."""
    names, row = without_trailing_blanks(names), without_trailing_blanks(row)
    if len(row) != len(names) + 1:
        return []
    for column, name in enumerate(names):
        own, following = row[column].strip(), row[column + 1].strip()
        if not re.search(r"date|time|day|datum|fecha|tarih", words(name)):
            continue
        if _DATE.fullmatch(own) and ":" not in own and _CLOCK.fullmatch(following):
            has_clock = "clock" in map(role_of, names[column + 1 :])
            return (
                []
                if has_clock
                else [*names[:column], f"date ({name})", "time", *names[column + 1 :]]
            )
        if row[0].strip().isdecimal() and not _DATE.fullmatch(own) and _DATE.fullmatch(following):
            return ["", *names]
    return []


def _padded(row: list[str], width: int) -> list[str]:
    return [*row, *[""] * width][:width]


def _spread(row: list[str], width: int) -> list[str]:
    """Who writes a word twice in a row has merged no cells, so a blank there is a blank."""
    is_merged = not any(left and left == right for left, right in pairwise(row))
    return spread_headings(row, width) if is_merged else _padded(row, width)


def _is_title(upper: list[str], names: list[str]) -> bool:
    is_lone = bool(upper[0]) and sum(map(bool, upper)) == 1
    return is_lone or (names_time(upper) and not any(map(role_of, names)))


def _gives_heights(row: list[str], names: list[str]) -> bool:
    if any(map(height_named, names)) or not (is_height_row(row) or has_bare_heights(names, row)):
        return False
    # "Height: 120 m" above a table is a fact about the site, and may be its elevation.
    return sum(bool(re.match(r"\d", cell)) for cell in row) > 1


def _with_heights(names: list[str], row: list[str] | None, spread: list[str]) -> list[str]:
    if row is None:
        return names
    unit = "ft" if HEIGHT_LABEL.match(row[0]) and re.search(r"\b(ft|feet)\b", row[0]) else "m"
    cells = [f"{cell} {unit}" if _NUMBER.fullmatch(cell) else cell for cell in spread]
    return [
        f"{name} {cell}" if name and height_named(cell) and not names_time([name]) else name
        for name, cell in zip(names, cells, strict=True)
    ]


def _with_lower_rows(names: list[str], notes: list[str]) -> list[str]:
    """Tell like-named columns apart by what stands under them."""
    counts = Counter(names)
    bare = {name for name, note in zip(names, notes, strict=True) if not note}
    return [
        name
        if not note or counts[name] == 1 or not name
        # Beside a column with nothing under its name, the others are only about it.
        else note
        if name in bare and not units_named(note)
        else f"{name} {note}"
        for name, note in zip(names, notes, strict=True)
    ]
