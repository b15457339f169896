"""A table within a text, and the splitting of its body into columns."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from reporter.errors import InputError, NoSuchColumnError, did_you_mean
from reporter.messages.findings import Finding
from reporter.model.record import Integers, Mask
from reporter.readers import limits
from reporter.readers.headings import words
from reporter.readers.tables.cells import Cells, cells_of
from reporter.readers.tables.rows import (
    STARTS_AS_NUMBER,
    WHITESPACE,
    is_data,
    rejoin_stamp,
    split_line,
)
from reporter.system.encoding import fold

_CHUNK = 1 << 21  # characters
_MANY_CHUNKS = 10
_HEAD_ROWS = 2000
_LONGEST_CELL_LINES = 10


@dataclass(frozen=True, eq=False)
class Body:
    """Some columns of a table, as text."""

    columns: dict[int, Cells]
    line_numbers: Integers
    last_row_cut: bool = False

    def __len__(self) -> int:
        return len(self.line_numbers)

    def only(self, keep: Mask) -> "Body":
        """Keep the marked rows."""
        if keep.all():
            return self
        columns = {column: cells.filter(keep) for column, cells in self.columns.items()}
        return Body(columns, self.line_numbers[keep], self.last_row_cut)


@dataclass(frozen=True, eq=False)
class Table:
    """A text, with the place and the headings of the table in it."""

    text: str
    separator: str
    names: list[str]
    unit_notes: list[str]  # what the rows between header and body say of each column
    title: str
    body_start: int  # in lines
    written: list[str] = field(default_factory=list)  # the file's own names, if `names` differ
    groups: list[str] = field(default_factory=list)  # what spans each column, in a row above
    cuts: list[int] = field(default_factory=list)  # where each column ends, if spaces align them
    has_starts: bool = False  # its times were made to be those at which intervals start
    findings: tuple[Finding, ...] = ()  # from rewriting it
    file: str = ""  # whose name may say what a lone column holds

    def renamed(self, names: list[str]) -> "Table":
        """Give the columns other names. An option may still use the file's own."""
        if names == self.names:
            return self
        return replace(self, names=names, written=self.written or self.names)

    def without(self, columns: set[int]) -> "Table":
        """Take the names from these columns, so that they are not read."""
        names, written = (
            ["" if column in columns else name for column, name in enumerate(own)]
            for own in (self.names, self.written)
        )
        return replace(self, names=names, written=written)

    def heading(self, column: int) -> str:
        """Give a column's name, followed by what its unit rows say."""
        return f"{self.names[column]} {self.unit_notes[column]}".strip()

    def column(self, name: str, option: str) -> int:
        """Find the column that the user means by a heading or a number."""
        for spell in (str, fold, words, lambda text: words(re.split(r"[(\[]", text)[0])):
            for names in (self.names, self.written):
                matches = [c for c, known in enumerate(names) if spell(known) == spell(name)]
                if len(matches) == 1:
                    return matches[0]
        if name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        hint = did_you_mean(name, filter(None, self.names))[:400]
        error = NoSuchColumnError(f"no single column is called '{name}' ({option}). {hint}")
        error.key = option.removeprefix("--").replace("-", "_")
        raise error

    def matching(self, pattern: str) -> list[int]:
        """Find the columns whose whole name fits a pattern, in any letter case."""
        return [
            c for c, name in enumerate(self.names) if re.fullmatch(pattern, name, re.IGNORECASE)
        ]

    def listed(self, columns: Sequence[int] = ()) -> str:
        """Quote the names of these columns, or of all, for a message."""
        names = [f"'{n[:40]}'" for c, n in enumerate(self.names) if n and c in (columns or [c])]
        return ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")

    def head(self, column: int) -> list[str]:
        """Give the column's first filled cells."""
        return [cell for row in self._head if column < len(row) and (cell := row[column].strip())]

    def lines(self, numbers: Sequence[int]) -> Iterator[str]:
        """Give the lines with these rising numbers, counted from 1."""
        wanted, first = list(numbers)[::-1], 1
        for chunk in self._chunks(0):
            after = first + chunk.count("\n") + (not chunk.endswith("\n"))
            own = chunk.split("\n") if wanted and wanted[-1] < after else []
            while wanted and wanted[-1] < after:
                yield own[wanted.pop() - first]
            first = after

    def body(self, wanted: Sequence[int]) -> Body:
        """Split the rows into the wanted columns: regular stretches by Arrow, others by Python."""
        parts, line = [self._split_slowly("", wanted, 1)], self.body_start + 1
        for chunk in self._chunks(self._body_offset):
            count = chunk.count("\n") + (not chunk.endswith("\n"))
            parts.append(
                self._split_quickly(chunk, wanted, line, count)
                or self._split_slowly(chunk, wanted, line)
            )
            line += count
            if line > limits.MOST_ROWS:
                raise InputError(f"this is over the limit of {limits.MOST_ROWS:,} rows. Split it.")
        columns = {}
        for column in dict.fromkeys(wanted):
            columns[column] = pa.concat_arrays([part.columns.pop(column) for part in parts])
            if len(parts) > _MANY_CHUNKS:  # or Arrow would keep the room of every cell twice
                pa.default_memory_pool().release_unused()
        return Body(
            columns,
            np.concatenate([part.line_numbers for part in parts]),
            parts[-1].last_row_cut,
        )

    @cached_property
    def _body_offset(self) -> int:
        offset = 0
        for _ in range(self.body_start):
            offset = self.text.find("\n", offset) + 1 or len(self.text)
        return offset

    @cached_property
    def _head(self) -> list[list[str]]:
        lines = self.text[self._body_offset :][:_CHUNK].split("\n", _HEAD_ROWS)[:_HEAD_ROWS]
        return [self._rejoined(self._split(line)) for line in lines if not line.startswith("#")]

    def _split(self, line: str) -> list[str]:
        """In aligned columns, the place of a short row's cells shows which are absent."""
        row = split_line(line, self.separator)
        if not 0 < len(row) < len(self.cuts):
            return row
        cells = [line[start:end].strip() for start, end in pairwise([0, *self.cuts])]
        return cells if list(filter(None, cells)) == row else row

    def _rejoined(self, row: list[str]) -> list[str]:
        is_split = self.separator == WHITESPACE and len(row) > len(self.names)
        return rejoin_stamp(row) if is_split else row

    def _chunks(self, start: int) -> Iterator[str]:
        while start < len(self.text):
            end = start + _CHUNK
            for _ in range(_LONGEST_CELL_LINES):
                end = self.text.find("\n", end) + 1 or len(self.text)
                if self.text.count('"', start, end) % 2 == 0:
                    break
            yield self.text[start:end]
            start = end

    def _split_quickly(
        self, chunk: str, wanted: Sequence[int], line: int, count: int
    ) -> Body | None:
        if self.separator == WHITESPACE or "#" in chunk or ' "' in chunk:
            return None
        names = [str(column) for column in range(len(self.names))]
        try:
            table = arrow_csv.read_csv(
                io.BytesIO(chunk.encode()),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=8 * _CHUNK),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    include_columns=[names[column] for column in wanted],
                    column_types={names[column]: pa.string() for column in wanted},
                ),
            )
        except pa.ArrowException:
            return None
        if table.num_rows != count:
            return None
        columns = {column: table[names[column]].combine_chunks() for column in wanted}
        return Body(columns, np.arange(line, line + count))

    def _split_slowly(self, chunk: str, wanted: Sequence[int], first_line: int) -> Body:
        rows, line_numbers, width = [], [], len(self.names)
        usual_width = last_width = 0
        row: list[str] = []
        for offset, row in self._rows(chunk.split("\n")):
            if not row or row[0].startswith("#") or not "".join(row).strip():
                continue
            usual_width, last_width = last_width, len(row)
            if len(row) != width:
                row = self._fitted(row, first_line + offset, max(wanted), usual_width)
            rows.append(row)
            line_numbers.append(first_line + offset)
        is_cut = not chunk.endswith("\n") and last_width < usual_width and is_data(row)
        if is_cut:
            del rows[-1], line_numbers[-1]
        columns = {column: cells_of([row[column] for row in rows]) for column in wanted}
        return Body(columns, np.array(line_numbers, dtype=np.int64), is_cut)

    def _rows(self, lines: list[str]) -> Iterator[tuple[int, list[str]]]:
        if self.separator == WHITESPACE:
            yield from enumerate(map(self._split if self.cuts else str.split, lines))
            return
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        offset = 0
        try:
            for row in reader:
                swallowed = lines[offset + 1 : reader.line_num]
                if swallowed and _hides_rows(lines[offset], swallowed):
                    raise csv.Error
                yield offset, row
                offset = reader.line_num
        except csv.Error:
            raise InputError(
                f"a quotation mark in the row '{lines[offset][:60]}' is never closed, or a cell is "
                "far too long. Correct that row."
            ) from None

    def _fitted(self, row: list[str], line: int, last_wanted: int, usual_width: int) -> list[str]:
        width, row = len(self.names), self._rejoined(row)
        if len(row) > width and STARTS_AS_NUMBER.match(row[width][:100]) and is_data(row):
            raise InputError(
                f"line {line} has {len(row)} cells under {width} column names. Name every column; "
                "if numbers have decimal commas, separate the cells with semicolons."
            )
        # Without separators, nothing tells which of a short row's cells is the absent one.
        if self.separator == WHITESPACE and (len(row) <= last_wanted or len(row) < usual_width - 1):
            return [" ".join(row)[:40] + " …", *[""] * width]
        return row + [""] * (width - len(row))


def _hides_rows(first: str, swallowed: list[str]) -> bool:
    """A cell may run over a few lines, but not over lines that start as its own row does."""
    shapes = [re.sub(r"\d", "0", line[:8]) for line in (first, *swallowed)]
    return len(swallowed) > _LONGEST_CELL_LINES or shapes[0] in shapes[1:]
