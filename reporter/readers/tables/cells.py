"""Columns of text. They are Arrow arrays, and Python looks only at their distinct values."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reporter.model.record import Integers, Mask

Cells = Any  # a pyarrow.StringArray; the library has no type hints

_DIGITS_AS_ZERO = np.arange(256, dtype=np.uint8)
_DIGITS_AS_ZERO[ord("0") : ord("9") + 1] = ord("0")
_MOST_SHAPES = 2000


def cells_of(texts: Sequence[str]) -> Cells:
    """Make a column from texts."""
    return pa.array(texts, pa.string())


def distinct(cells: Cells) -> tuple[Integers, list[str]]:
    """Give each cell's place among the column's distinct texts, and those texts."""
    encoded = pc.dictionary_encode(cells)
    return encoded.indices.to_numpy().astype(np.int64), encoded.dictionary.to_pylist()


def mapped(cells: Cells, change: Callable[[str], str]) -> Cells:
    """Change every cell, calling `change` once for each distinct text."""
    codes, texts = distinct(cells)
    return cells_of([change(text) for text in texts]).take(codes)


def where(cells: Cells, test: Callable[[str], object]) -> Mask:
    """Mark the cells that pass a test."""
    codes, texts = distinct(cells)
    return np.array([bool(test(text)) for text in texts], dtype=bool)[codes]


def joined(columns: Sequence[Cells], separator: str) -> Cells:
    """Join each row's cells into one text."""
    return pc.binary_join_element_wise(*columns, separator)


def trimmed(cells: Cells) -> Cells:
    """Strip spaces, and the apostrophe with which spreadsheets mark text."""
    return pc.utf8_trim(cells, " \t\u00a0'")


def is_blank(cells: Cells) -> Mask:
    """Mark the cells that hold nothing but spaces."""
    return pc.binary_length(trimmed(cells)).to_numpy() == 0


def filled_down(cells: Cells) -> Cells:
    """Fill each blank cell or ditto mark from the cell above it."""
    blank = pc.is_in(trimmed(cells), cells_of(["", "-", '"', "〃"])).to_numpy(zero_copy_only=False)
    if not blank.any():
        return cells
    return cells.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(cells)))))


def by_shape(cells: Cells) -> Iterator[tuple[Integers, Cells]]:
    """Group the cells that differ only in their digits, and give each group's rows and cells.

    Every timestamp is distinct, but few shapes are, so each shape need be understood only once. The
    largest group comes first.
    """
    _, offsets, content = cells.buffers()
    letters = _DIGITS_AS_ZERO[np.frombuffer(content or b"", np.uint8)]
    shapes = pa.StringArray.from_buffers(
        len(cells), offsets, pa.py_buffer(letters), offset=cells.offset
    )
    codes = pc.dictionary_encode(shapes).indices.to_numpy()
    counts = np.bincount(codes)
    if len(counts) == 1:
        yield np.arange(len(cells)), cells
        return
    order, ends = np.argsort(codes, kind="stable"), counts.cumsum()
    for shape in np.argsort(-counts, kind="stable")[:_MOST_SHAPES]:
        rows = order[ends[shape] - counts[shape] : ends[shape]]
        yield rows, cells.take(rows)


def sliced(cells: Cells, part: slice) -> Cells:
    """Take the same characters from every cell."""
    return pc.utf8_slice_codeunits(cells, part.start, part.stop)
