"""AQSystem's AQ500 sodars, whose listed fields may each stand for every level."""

import re

import numpy as np

from reporter.errors import InputError
from reporter.readers.formats.description import Format
from reporter.readers.headings import role_of
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.field_list import numbered_fields
from reporter.readers.tables.header import first_lines
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.rows import without_trailing_blanks
from reporter.readers.tables.table import Table

_EVERY_LEVEL = re.compile(r"\s*\(LL to HL\)")


def _table(text: str) -> Table:
    title, _, body = text.partition("[BOD]\n")
    fields, _ = numbered_fields(first_lines(title))
    own = [_EVERY_LEVEL.sub("", name) for name in fields if _EVERY_LEVEL.search(name)]
    # A value that is written times 10 or 100 is left unread.
    shared = ["" if "*" in name else name for name in fields if not _EVERY_LEVEL.search(name)]
    ends = re.findall(r"\([LH]L m\)=([0-9]{1,3})\b", title)
    width = len(without_trailing_blanks(first_lines(body)[0].split(",")))
    levels, left = divmod(width - len(shared), max(len(own), 1))
    if len(ends) != 2 or not own or left or f"Number of levels={levels}\n" not in title:
        raise InputError("the rows do not fit the header's fields and levels. Export it again.")
    heights = np.linspace(int(ends[0]), int(ends[1]), levels)
    orders = (
        [f"{name} at {height:g} m" for height in heights for name in own],
        [f"{name} at {height:g} m" for name in own for height in heights],
    )
    text = re.sub(r"(?m)^\[EO[DF]\].*", "", text)
    start = title.count("\n") + 1
    tables = [Table(text, ",", [*shared, *o], [""] * width, title, start) for o in orders]
    return min(tables, key=_spread_of_speeds)


def _spread_of_speeds(table: Table) -> float:
    """In the wrong order, directions and deviations are among the speeds."""
    speeds = (c for c, name in enumerate(table.names) if role_of(name) == "speed")
    columns = (parse_numbers(cells_of(table.head(column))).values for column in speeds)
    medians = [np.median(valid) for own in columns if len(valid := own[own < 999])]
    return float(np.ptp(medians)) if medians else 0.0


FORMAT = Format(
    "AQ500",
    signature=r"^\[BOH\]\n(?s:.*)\(LL to HL\)",
    table=_table,
    facts=(r"^Station site name=(?P<name>.+)",),
    is_provider=False,
)
