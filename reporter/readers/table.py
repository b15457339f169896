"""Finding the table in delimited text: its separator, header, unit rows and body."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from reporter.errors import InputError
from reporter.readers.names import TIME_ROLES, role_of
from reporter.text import fold

WHITESPACE = " "
_SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
_HEADER_SEARCH_LINES = 400
_LONGEST_CELL_LINES = 10
_STARTS_AS_NUMBER = re.compile(r"[-+<>≥≤']?\s*[.,]?\d[^a-zA-Z]*([a-zA-Z/]{1,5}[^a-zA-Z]*){0,2}$")
_SPEED_IN_WORDS = re.compile(r"(calms?|sakin)\b|(under|below|less than|up to) \d", re.IGNORECASE)


@dataclass(frozen=True)
class Cells:
    """Some columns of a table's body, as text."""

    columns: dict[int, list[str]]
    line_numbers: list[int]
    last_row_cut: bool


@dataclass(frozen=True)
class Table:
    lines: list[str]
    separator: str
    names: list[str]
    unit_notes: list[str]  # what the rows between header and body say of each column
    title: str
    body_start: int

    def head(self, column: int) -> list[str]:
        """The column's first filled cells."""
        rows = islice(_split(self.lines[self.body_start :][:2000], self.separator), 2000)
        return [cell for _, row in rows if column < len(row) and (cell := row[column].strip())]

    def cells(self, wanted: Sequence[int]) -> Cells:
        columns: dict[int, list[str]] = {column: [] for column in wanted}
        line_numbers: list[int] = []
        width = len(self.names)
        usual_width = last_width = 0
        for offset, row in _split(self.lines[self.body_start :], self.separator):
            if not "".join(row).strip() or row[0].startswith("#"):
                continue
            line = self.body_start + offset + 1
            if not _could_be_data(row) and self._is_header(row, line):
                continue
            usual_width, last_width = last_width, len(row)
            if len(row) != width:
                row = self._fitted(row, line, max(wanted), usual_width)
            for column, cells in columns.items():
                cells.append(row[column])
            line_numbers.append(line)
        cut = bool(self.lines[-1].strip()) and last_width < usual_width and _is_data(row)
        if cut:
            line_numbers.pop()
            for cells in columns.values():
                cells.pop()
        return Cells(columns, line_numbers, cut)

    def _is_header(self, row: list[str], line: int) -> bool:
        """Files pasted together repeat their header, which is harmless only if it is the same."""
        names = _tidy(row)
        if _trimmed(names) == _trimmed(self.names):
            return True
        if _names_time_and_speed(names) and not _is_data(row):
            raise InputError(
                f"line {line} starts a second table with other columns. "
                "Save each table as a file of its own and give them all."
            )
        return False

    def _fitted(self, row: list[str], line: int, last_wanted: int, usual_width: int) -> list[str]:
        width = len(self.names)
        if len(row) > width and self.separator == WHITESPACE:
            row = _rejoin_stamp(row)
        shifted = len(row) > width and any(
            _STARTS_AS_NUMBER.match(c) for c in row[width : width + 1]
        )
        if shifted and _is_data(row):
            raise InputError(
                f"line {line} has {len(row)} cells under {width} column names. Name every column; "
                "if numbers have decimal commas, separate the cells with semicolons."
            )
        # Without separators, nothing tells which of a short row's cells is the absent one.
        if self.separator == WHITESPACE and (len(row) <= last_wanted or len(row) < usual_width - 1):
            return [" ".join(row)[:40] + " …", *[""] * width]
        return row + [""] * (width - len(row))


def find_table(text: str, names: Sequence[str] | None = None, hint: str | None = None) -> Table:
    """The table in the text. A format may supply `names`; `hint` is a name in the header."""
    lines = text.split("\n")
    if names is not None:
        return Table(lines, WHITESPACE, list(names), [""] * len(names), "", 0)
    candidates = [found for sep in _SEPARATORS if (found := _best_header(lines, sep, hint))]
    if not candidates:
        return _headless(lines)
    return max(candidates, key=lambda found: found[0])[1]


def _best_header(
    lines: list[str], separator: str, hint: str | None
) -> tuple[tuple[int, ...], Table] | None:
    """The line that reads most like a header with this separator, and how convincing it is."""
    rows = [_split_line(line, separator) for line in lines[:_HEADER_SEARCH_LINES]]
    is_data = [_is_data(row) for row in rows]
    best = None
    for index, row in enumerate(rows):
        names = _tidy(row)
        if is_data[index] or len(_trimmed(names)) < 2:
            continue
        body = next((i for i in range(index + 1, len(rows)) if is_data[i]), None)
        filled = [i for i in range(index + 1, body or len(rows)) if "".join(rows[i]).strip()]
        if body is None and filled:
            continue
        first = rows[body] if body else names
        if separator == WHITESPACE and len(first) > len(names):
            first = _rejoin_stamp(first)
        roles = {role_of(name) for name in names} - {None}
        if separator == WHITESPACE and (not roles or abs(len(first) - len(names)) > 1):
            continue
        score = (
            hint is not None and fold(hint) in map(fold, names),
            _names_time_and_speed(names) and len(_trimmed(first)) <= len(names) + 2,
            body is not None,
            separator != WHITESPACE,
            "speed" in roles,
            len(roles),
            -len(filled),
        )
        if best is None or score > best[0]:
            notes = [_tidy(rows[i]) for i in filled]
            unit_notes = [" ".join(n[c] for n in notes if c < len(n)) for c in range(len(names))]
            title = "\n".join(lines[:index])
            best = score, Table(lines, separator, names, unit_notes, title, body or len(lines))
    return best


def _headless(lines: list[str]) -> Table:
    """Columns without names are called 1, 2, 3 and so on."""
    for separator in _SEPARATORS:
        rows = [_split_line(line, separator) for line in lines[:50]]
        widths = Counter(len(row) for row in rows if _is_data(row))
        if widths:
            width = widths.most_common(1)[0][0]
            return Table(lines, separator, [str(n + 1) for n in range(width)], [""] * width, "", 0)
    raise InputError(
        "no table with a time and a wind speed column was found. Give a CSV file whose first row "
        "names the columns, such as: time,speed (m/s),direction"
    )


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == WHITESPACE:
        yield from enumerate(line.split() for line in lines)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    offset = 0
    try:
        for row in reader:
            if reader.line_num - offset > _LONGEST_CELL_LINES:
                raise csv.Error
            yield offset, row
            offset = reader.line_num
    except csv.Error:
        raise InputError(
            f"a quotation mark in the row '{lines[offset][:60]}' is never closed. Remove it."
        ) from None


def _split_line(line: str, separator: str) -> list[str]:
    return next(_split([line[:20_000]], separator))[1]


def _rejoin_stamp(row: list[str]) -> list[str]:
    """A date and its clock time are one cell, though a space stands between them."""
    for index, cell in enumerate(row[1:], start=1):
        if ":" in cell:
            return [*row[: index - 1], f"{row[index - 1]} {cell}", *row[index + 1 :]]
    return row


def _tidy(row: list[str]) -> list[str]:
    names = [" ".join(cell.split()) for cell in row]
    return [names[0].lstrip("# "), *names[1:]] if names else []


def _trimmed(names: list[str]) -> list[str]:
    return names[: max((i + 1 for i, name in enumerate(names) if name.strip()), default=0)]


def _could_be_data(row: list[str]) -> bool:
    return row[0][:1].isdigit() or row[-1][:1].isdigit()


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in map(str.strip, row) if cell]
    numbers = sum(bool(_STARTS_AS_NUMBER.match(c) or _SPEED_IN_WORDS.match(c)) for c in filled)
    if len(row) < 2 or row[0].startswith("#") or not numbers:
        return False
    is_stamp = any(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d", cell) for cell in filled[:3])
    is_labelled = any(role_of(cell) or cell.endswith(":") for cell in filled[:3])
    return not is_labelled if is_stamp else numbers >= max(2, len(filled) / 4) and not is_labelled


def _names_time_and_speed(names: list[str]) -> bool:
    roles = set(map(role_of, names))
    return bool(roles & {"speed", "wind"}) and bool(roles & TIME_ROLES)
