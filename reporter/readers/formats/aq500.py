"""AQSystem's AQ500 sodars, whose listed fields may each stand for every level."""

import re
from itertools import chain

import numpy as np

from reporter.errors import InputError
from reporter.readers.formats.description import Format
from reporter.readers.headings import role_of
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.rows import without_trailing_blanks
from reporter.readers.tables.table import Table

_EVERY_LEVEL = re.compile(r"\s*\(LL to HL\)")
_ENTRY = re.compile(r"(?m)^Data field ([0-9]{1,4}(?:, ?[0-9]{1,4})*): *(.*)")
_MISFIT = "the rows do not fit the header's fields and levels. Export it again."


def _table(text: str) -> Table:
    title, _, body = text.partition("[BOD]\n")
    width = len(without_trailing_blanks(body.partition("\n")[0].split(",")))
    ends = re.findall(r"\([LH]L m\)=([0-9]{1,3})\b", title)
    levels = re.search(r"Number of levels=([0-9]{1,3})\b", title)
    if len(ends) != 2 or not levels:
        raise InputError(_MISFIT)
    heights = np.linspace(int(ends[0]), int(ends[1]), int(levels[1])).tolist()
    orders = [names for names in _orders(title, heights) if len(names) == width]
    if not orders:
        raise InputError(_MISFIT)
    text = re.sub(r"(?m)^\[EO[DF]\].*", "", text)
    start = title.count("\n") + 1
    tables = [Table(text, ",", names, [""] * width, title, start) for names in orders]
    return min(tables, key=_spread_of_speeds)


def _orders(title: str, heights: list[float]) -> list[list[str]]:
    """The possible rows of headings: one if each level's fields are numbered, else two."""
    entries = [(numbers.split(","), _names(n, heights)) for numbers, n in _ENTRY.findall(title)]
    if all(len(numbers) == len(names) for numbers, names in entries):
        named = {int(n): name for entry in entries for n, name in zip(*entry, strict=True)}
        return [[named.get(number + 1, "") for number in range(max(named, default=0))]]
    shared = [names[0] for _, names in entries if len(names) == 1]
    own = [names for _, names in entries if len(names) > 1]
    return [[*shared, *chain(*zip(*own, strict=True))], [*shared, *chain(*own)]]


def _names(field: str, heights: list[float]) -> list[str]:
    """A sensor that is not fitted, or a value that is written times 10 or 100, is left unread."""
    name = _EVERY_LEVEL.sub("", field).strip().removesuffix("=True")
    is_read = "*" not in name and not name.endswith("=False")
    names = [f"{name} at {h:g} m" for h in heights] if _EVERY_LEVEL.search(field) else [name]
    return names if is_read else [""] * len(names)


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
