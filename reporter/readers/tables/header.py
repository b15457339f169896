"""Finding the table in a text: its separator, title, header, unit rows and side tables."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from reporter.errors import InputError, NotWindDataError
from reporter.model.units import units_named, without_units
from reporter.readers import limits
from reporter.readers.headings import role_of, words
from reporter.readers.tables.aligned import aligned_table
from reporter.readers.tables.field_list import listed_table
from reporter.readers.tables.header_rows import (
    fitted_to_row,
    has_bare_heights,
    is_clear,
    joined_header,
)
from reporter.readers.tables.rows import (
    SEPARATORS,
    WHITESPACE,
    is_data,
    names_speed,
    names_time,
    rejoin_stamp,
    split_line,
    tidy,
    without_trailing_blanks,
)
from reporter.readers.tables.table import Table
from reporter.system.encoding import fold

Score = tuple[int, ...]

_SEARCHED_LINES = 2000
_ENOUGH_DATA_ROWS = 60
_MOST_UNIT_ROWS = 6
_MOST_UPPER_ROWS = 3
_LONE_NUMBER = re.compile(r'\s*"?-?\d*(?:[.,]?\d+)"?\s*([a-zA-Z/]{2,5})?[\s,;]*')


def first_lines(text: str) -> list[str]:
    """Give the lines in which a header is looked for, and refuse any that is too long."""
    lines = text[: 20 * limits.LONGEST_LINE].split("\n", _SEARCHED_LINES)[:_SEARCHED_LINES]
    if any(len(line) > limits.LONGEST_LINE for line in lines):
        raise InputError(
            f"a line is over the limit of {limits.LONGEST_LINE:,} characters. Give a table with a "
            "row for each time."
        )
    return lines


def find_table(text: str, hint: str | None = None) -> Table:
    """Find the separator, title and header of a text. `hint` is a name that the header holds."""
    lines = first_lines(text)
    if lone := _single_column(text, lines):
        return lone
    if listed := listed_table(text, lines):
        return listed
    # A header has at least two cells, so most separators need no search.
    separators = [s for s in SEPARATORS if s == WHITESPACE or any(s in line for line in lines)]
    candidates = [found for sep in separators for found in _candidates(text, lines, sep, hint)]
    if candidates:
        _, header_line, table = max(candidates, key=lambda found: found[0])
        table = replace(table, title="\n".join(lines[:header_line]))
    else:
        table = _under_commas(text, lines) or _headless(text, lines)
    if table.separator == WHITESPACE and not _fits_its_rows(table, lines):
        aligned = aligned_table(text, lines)
        # A column that is added on the way shows only in the later rows.
        last = text[-limits.LONGEST_LINE :].rstrip().rpartition("\n")[2].split()
        if aligned and not (len(aligned.names) < len(last) == len(table.names) and is_data(last)):
            table = aligned
    if len(table.names) > limits.MOST_COLUMNS:
        raise InputError(
            f"this is over the limit of {limits.MOST_COLUMNS:,} columns. Keep only those needed."
        )
    return table


def _fits_its_rows(table: Table, lines: list[str]) -> bool:
    """Whether a header, split at its spaces, names a speed and has a word for each cell."""
    rows = [line.split() for line in lines[table.body_start :][:200] if line.strip()]
    widths = {len(row if len(row) <= len(table.names) else rejoin_stamp(row)) for row in rows[:-1]}
    has_loose_unit = any(name.startswith(("(", "[")) for name in table.names)
    return is_clear(table.names) and widths <= {len(table.names)} and not has_loose_unit


def fixed_table(text: str, separator: str, names: Sequence[str], title_lines: int) -> Table:
    """Make the table of a format without a header. Columns beyond its names get none."""
    lines = first_lines(text)
    width = max((len(split_line(line, separator)) for line in lines[title_lines:][:5]), default=0)
    names = [*names, *[""] * (width - len(names))]
    return Table(
        text, separator, names, [""] * len(names), "\n".join(lines[:title_lines]), title_lines
    )


def _candidates(
    text: str, lines: list[str], separator: str, hint: str | None
) -> Iterator[tuple[Score, int, Table]]:
    """Each line that could be the header: how convincing it is, its number and its table."""
    filled, streak = [], 0
    for number, line in enumerate(lines):
        row = split_line(line, separator)
        if "".join(row).strip():
            filled.append((number, row, is_data(row)))
            streak = streak + 1 if filled[-1][2] else 0
            if streak > _ENOUGH_DATA_ROWS:
                break
    seen: set[tuple[str, ...]] = set()
    for place, (number, row, is_values) in enumerate(filled):
        names = tidy(row)
        if tuple(names) in seen:
            continue  # a repeated header: the table starts at the first
        if (
            is_values
            or len(without_trailing_blanks(names)) < 2
            or len(names) > 2 * limits.MOST_COLUMNS
        ):
            continue
        if place and _gives_units(names, tidy(filled[place - 1][1])):
            continue
        following = filled[place + 1 :][: _MOST_UNIT_ROWS + 1]
        gap = next((i for i, (_, _, found) in enumerate(following) if found), None)
        if gap is None and following:
            continue
        if (
            gap is not None
            and following[gap + 1 :]
            and has_bare_heights(names, tidy(following[gap][1]))
        ):
            gap += 1
        body_start, first, _ = following[gap or 0] if following else (len(lines), names, False)
        if separator == WHITESPACE and len(first) > len(names):
            first = rejoin_stamp(first)
        notes = [tidy(note) for _, note, _ in following[: gap or 0]]
        if separator != WHITESPACE and (fitted := fitted_to_row(names, first)):
            names, notes = fitted, [_shifted(note, names, fitted) for note in notes]
        table = Table(text, separator, names, [""] * len(names), "", body_start)
        above = [] if separator == WHITESPACE else filled[max(place - _MOST_UPPER_ROWS, 0) : place]
        table = joined_header(table, _upper_rows(names, above), notes)
        names = table.names
        roles = {role_of(name) for name in names} - {None}
        if separator == WHITESPACE and (not roles or abs(len(first) - len(names)) > 1):
            continue
        if separator == WHITESPACE and _is_delimited(lines[number], " ".join(first)):
            continue
        fits = (
            len(without_trailing_blanks(first)) <= len(names) + 2 or not first[len(names)].strip()
        )
        score = (
            hint is not None and fold(hint) in map(fold, names),
            names_time(names) and names_speed(names) and fits,
            gap is not None,
            separator != WHITESPACE,
            all(found for _, _, found in following[gap or 0 :]),
            "speed" in roles,
            len(roles),
            -(gap or 0),
        )
        seen.add(tuple(tidy(row)))
        yield score, number, table


def _is_delimited(header: str, row: str) -> bool:
    """Whether a mark parts a header and its first row alike, so that their spaces part nothing."""
    return any(0 < header.count(mark) == row.count(mark) for mark in ";|") or (
        0 < len(re.findall(r"[^\W\d],[^\W\d]", header)) == header.count(",") == row.count(",")
    )


def _gives_units(row: list[str], upper: list[str]) -> bool:
    """Whether a row is that of units, under the header."""
    pairs = zip(upper, row, strict=False)
    return names_time(upper) and any(
        role_of(name) == "speed" and units_named(cell) and not words(without_units(cell))
        for name, cell in pairs
    )


def _upper_rows(names: list[str], above: list[tuple[int, list[str], bool]]) -> list[list[str]]:
    """The rows that may belong to a header, nearest first."""
    rows = [(tidy(row), is_values) for _, row, is_values in reversed(above)]
    own = takewhile(lambda each: not each[1] or has_bare_heights(names, each[0]), rows)
    return [row for row, _ in own]


def _shifted(note: list[str], names: list[str], fitted: list[str]) -> list[str]:
    """A unit row that lacks the same cell as its header."""
    added = fitted.index("time") if fitted[0] else 0
    return [*note[:added], "", *note[added:]] if len(note) <= len(names) else note


def _single_column(text: str, lines: list[str]) -> Table | None:
    filled = [(number, line) for number, line in enumerate(lines[:300]) if line.strip(" ,;\t")]
    numbers = [number for number, line in filled if len(line) < 40 and _LONE_NUMBER.fullmatch(line)]
    above = [line for number, line in filled if numbers and number < numbers[0]]
    if not numbers or len(numbers) < 0.7 * (len(filled) - len(above)) or len(above) > 10:
        return None
    name = above[-1].strip(' ,;\t"#') if above else "1"
    commas = [
        lines[number].strip(' ,;"') for number in numbers if "," in lines[number].strip(" ,;")
    ]
    if commas and (
        "," in name or (not above and any(len(n.partition(",")[2]) > 2 for n in commas))
    ):
        return None  # two columns, not decimal commas
    text = re.sub(r"[,;\t]+$", "", text, flags=re.MULTILINE)
    return Table(text, "\t", [name], [""], "\n".join(above[:-1]), numbers[0])


def _under_commas(text: str, lines: list[str]) -> Table | None:
    """Rows parted by spaces, under a header that someone has typed with commas."""
    names = tidy(split_line(lines[0], ","))
    rows = [line.rstrip(", ").split() for line in lines[1:50] if line.strip()]
    if not names_speed(names) or {len(row) for row in rows[:-1]} != {len(names)}:
        return None
    body = "\n".join(line.rstrip(", ") for line in text.split("\n"))
    return Table(body, WHITESPACE, names, [""] * len(names), "", 1)


def _headless(text: str, lines: list[str]) -> Table:
    """Columns without names are called 1, 2, 3 and so on."""
    for separator in SEPARATORS:
        rows = [split_line(line, separator) for line in lines[:50]]
        if separator == WHITESPACE:
            rows = [rejoin_stamp(row) for row in rows]
        widths = Counter(len(row) for row in rows if is_data(row))
        # Tabs between some columns, and spaces between others.
        is_mixed = separator == "\t" and any(re.match(r" *[\d.]+( +[\d.]+){3}", r[0]) for r in rows)
        if widths and not is_mixed:
            width = widths.most_common(1)[0][0]
            return Table(text, separator, [str(n + 1) for n in range(width)], [""] * width, "", 0)
    raise NotWindDataError(
        "no table with a time and a wind speed column was found. Give a file whose first row "
        "names the columns, such as: time,speed (m/s),direction"
    )
