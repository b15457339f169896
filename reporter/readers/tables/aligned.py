"""Tables laid out with spaces, whose headings have several words or rows."""

import re
from itertools import pairwise

import numpy as np

from reporter.readers.tables.header_rows import is_clear
from reporter.readers.tables.rows import WHITESPACE, is_data, rejoin_stamp
from reporter.readers.tables.table import Table

Span = tuple[int, int]

_MOST_HEADER_ROWS = 4
_SAMPLE_ROWS = 200
_WIDEST = 2000  # characters
_RULE = re.compile(r"[-=_*+|#\s]*")
_PHRASE = re.compile(r"\S+(?: \S+)*")


def aligned_table(text: str, lines: list[str]) -> Table | None:
    """Name each column by the words that stand over it, if that gives a time and a speed."""
    is_values = (len(line) < _WIDEST and is_data(line.split()) for line in lines)
    start = next((n for n, pair in enumerate(pairwise(is_values)) if all(pair)), 0)
    above = [n for n in range(start) if not _RULE.fullmatch(lines[n])][-_MOST_HEADER_ROWS:]
    if not above:
        return None
    rows = [line.expandtabs() for line in lines[start:][:_SAMPLE_ROWS] if is_data(line.split())]
    spans = _spans([row[:_WIDEST] for row in rows])
    found = None
    # Words with single spaces between them stand over their columns only by chance.
    is_spaced = any("  " in lines[number].expandtabs().rstrip() for number in above[-2:])
    if is_spaced and len(spans) == max(len(row.split()) for row in rows) > 1:
        names = [""] * len(spans)
        for number in reversed(above):
            own = _over(spans, re.sub("^#", " ", lines[number].expandtabs()))
            is_apart = number + 1 not in above and any(names)
            if own is None or (found and (is_apart or sum(map(bool, own)) < len(spans) / 3)):
                break
            names = [f"{top} {name}".strip() for top, name in zip(own, names, strict=True)]
            if is_clear(names):
                title, cuts = "\n".join(lines[:number]), [end for _, end in spans]
                found = Table(text, WHITESPACE, names, [""] * len(names), title, start, cuts=cuts)
    return found or _by_phrases(text, lines, above[-1], start)


def _spans(rows: list[str]) -> list[Span]:
    """The stretches of a line that any row writes in."""
    is_used = np.zeros(max(map(len, rows)) + 2, dtype=bool)
    for row in rows:
        is_used[1 : len(row) + 1] |= np.array([letter != " " for letter in row])
    edges = np.flatnonzero(np.diff(is_used)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _over(spans: list[Span], line: str) -> list[str] | None:
    """Each column's words in a line, or None for running text."""
    cells: list[list[str]] = [[] for _ in spans]

    def overlaps(start: int, end: int) -> list[int]:
        return [min(end, right) - max(start, left) for left, right in spans]

    for phrase in _PHRASE.finditer(line):
        covered = [c for c, size in enumerate(overlaps(*phrase.span())) if size > 0]
        if len(covered) == 1:
            cells[covered[0]].append(phrase[0])
            continue
        for word in re.finditer(r"\S+( [(\[]\S*[)\]])?", phrase[0]):
            sizes = overlaps(phrase.start() + word.start(), phrase.start() + word.end())
            if max(sizes) < -8:
                return None
            cells[sizes.index(max(sizes))].append(word[0])
        if len(covered) > 2 and max(len(cells[c]) for c in covered) > 2:
            return None
    return [" ".join(cell) for cell in cells]


def _by_phrases(text: str, lines: list[str], header: int, start: int) -> Table | None:
    """Headings that two spaces part, or that have their units after a space, over ragged rows."""
    row = lines[start].split()
    for pattern in (_PHRASE, r"\S+(?: [(\[][^)\]]*[)\]])?"):
        names = re.findall(pattern, lines[header].lstrip("# "))
        if len(names) in (len(row), len(rejoin_stamp(row))) and is_clear(names):
            title = "\n".join(lines[:header])
            return Table(text, WHITESPACE, names, [""] * len(names), title, start)
    return None
