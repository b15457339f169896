"""Finding the table in a text: its separator, title, header, unit rows and side tables."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from reporter.errors import InputError, NotWindDataError
from reporter.readers import limits
from reporter.readers.headings import role_of
from reporter.readers.tables.rows import (
    SEPARATORS,
    WHITESPACE,
    is_data,
    names_speed,
    names_time,
    rejoin_stamp,
    split_line,
    spread_headings,
    tidy,
    without_trailing_blanks,
)
from reporter.readers.tables.table import Table
from reporter.system.encoding import fold

Score = tuple[int, ...]

_SEARCHED_LINES = 2000
_ENOUGH_DATA_ROWS = 60
_MOST_UNIT_ROWS = 6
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
    candidates = [found for sep in SEPARATORS for found in _candidates(text, lines, sep, hint)]
    if candidates:
        _, header_line, table = max(candidates, key=lambda found: found[0])
        table = replace(table, title="\n".join(lines[:header_line]))
    else:
        table = _headless(text, lines)
    if len(table.names) > limits.MOST_COLUMNS:
        raise InputError(
            f"this is over the limit of {limits.MOST_COLUMNS:,} columns. Keep only those needed."
        )
    return table


def fixed_table(text: str, separator: str, names: Sequence[str], title_lines: int) -> Table:
    """Make the table of a format without a header. Columns beyond its names get none."""
    lines = first_lines(text)
    width = max((len(split_line(line, separator)) for line in lines[title_lines:][:5]), default=0)
    names = [*names, *[""] * (width - len(names))]
    return Table(
        text, separator, names, [""] * len(names), "\n".join(lines[:title_lines]), title_lines
    )


def side_by_side(table: Table) -> list[Table]:
    """Split a table into the tables of times and speeds that stand side by side in it."""
    is_gap = [not name and not table.head(column) for column, name in enumerate(table.names)]
    blocks = [list(own) for gap, own in groupby(range(len(is_gap)), is_gap.__getitem__) if not gap]
    blocks = [part for block in blocks for part in _repeats(block, table.names)]

    def names(block: list[int]) -> list[str]:
        return [table.names[column] for column in block]

    whole = [block for block in blocks if names_time(names(block)) and names_speed(names(block))]
    if len(blocks) < 2 or not whole:
        return [table]
    main = max(whole, key=lambda block: max(len(table.head(column)) for column in block))
    rivals = {c for b in blocks if names_time(names(b)) or names_speed(names(b)) for c in b}
    return [
        replace(
            table, names=["" if c in rivals - set(block) else n for c, n in enumerate(table.names)]
        )
        for block in whole
        if [fold(name) for name in names(block)] == [fold(name) for name in names(main)]
    ]


def _repeats(block: list[int], names: list[str]) -> list[list[int]]:
    """The block, cut wherever its first heading starts the same headings again."""
    starts = [place for place, column in enumerate(block) if names[column] == names[block[0]]]
    parts = [block[start:end] for start, end in pairwise([*starts, len(block)])]
    return parts if len({tuple(names[c] for c in part) for part in parts}) == 1 else [block]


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
        following = filled[place + 1 :][: _MOST_UNIT_ROWS + 1]
        gap = next((i for i, (_, _, found) in enumerate(following) if found), None)
        if gap is None and following:
            continue
        body_start, first, _ = following[gap or 0] if following else (len(lines), names, False)
        if separator == WHITESPACE and len(first) > len(names):
            first = rejoin_stamp(first)
        if place and not filled[place - 1][2] and separator != WHITESPACE:
            names = _with_upper_row(names, tidy(filled[place - 1][1]))
        roles = {role_of(name) for name in names} - {None}
        if separator == WHITESPACE and (not roles or abs(len(first) - len(names)) > 1):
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
        notes = [tidy(note) for _, note, _ in following[: gap or 0]]
        unit_notes = [" ".join(n[c] for n in notes if c < len(n)) for c in range(len(names))]
        yield score, number, Table(text, separator, names, unit_notes, "", body_start)


def _with_upper_row(names: list[str], upper: list[str]) -> list[str]:
    """A header of two rows, such as 'Wind' merged over 'Speed' and 'Direction'."""
    speeds = [name for name in names if role_of(name) == "speed"]
    is_clear = names_time(names) and names_speed(names) and len(set(speeds)) == len(speeds)
    is_title = bool(upper[0]) and sum(map(bool, upper)) == 1
    if (
        is_clear
        or is_title
        or len(upper) > len(names)
        or (names_time(upper) and not any(map(role_of, names)))
    ):
        return names
    upper = [top for top, _ in zip_longest(upper, names, fillvalue="")]
    merged = [
        name if names_time([name]) else f"{wide if name else top} {name}".strip()
        for top, wide, name in zip(upper, spread_headings(upper, len(names)), names, strict=True)
    ]
    return merged if names_time(merged) and names_speed(merged) else names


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


def _headless(text: str, lines: list[str]) -> Table:
    """Columns without names are called 1, 2, 3 and so on."""
    for separator in SEPARATORS:
        rows = [split_line(line, separator) for line in lines[:50]]
        if separator == WHITESPACE:
            rows = [rejoin_stamp(row) for row in rows]
        widths = Counter(len(row) for row in rows if is_data(row))
        if widths:
            width = widths.most_common(1)[0][0]
            return Table(text, separator, [str(n + 1) for n in range(width)], [""] * width, "", 0)
    raise NotWindDataError(
        "no table with a time and a wind speed column was found. Give a file whose first row "
        "names the columns, such as: time,speed (m/s),direction"
    )
