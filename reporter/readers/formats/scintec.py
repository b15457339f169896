"""Scintec sodars' main data files (.mnd), which have a block of heights for each time."""

import re

from reporter.errors import InputError
from reporter.readers.formats.description import Format
from reporter.readers.tables.table import Table

_BLOCK = re.compile(r"(?m)^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d) \S+ *\n# *(z .*)\n((?: *\d.*\n)*)")
_VARIABLE = re.compile(r"(?m)^[^#\n]+ # (\w+) # ([^#\n]*) # \w+ # \w+ # (\S+)")
_HEADINGS = {"speed": "wind speed", "dir": "wind direction", "sigSpeed": "wind speed std"}


def _table(text: str) -> Table:
    """Rewrite the blocks with a row for each time. Each variable has its own code for a gap."""
    title = text.partition("# beginning of data block")[0][:20_000]
    variables = {symbol: (unit, gap) for symbol, unit, gap in _VARIABLE.findall(title)}
    stand = re.search(r"(?m)^height above ground \[m\] *: *([0-9]+\.?[0-9]*)", title)
    rows: dict[str, dict[str, str]] = {}
    for time, header, lines in _BLOCK.findall(text):
        symbols, row = header.split(), rows.setdefault(time, {})
        for cells in (line.split() for line in lines.splitlines()):
            if len(cells) != len(symbols) or not re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", cells[0]):
                continue
            height = float(cells[0]) + float(stand[1] if stand else 0)
            for symbol, cell in zip(symbols, cells, strict=True):
                if symbol in _HEADINGS and symbol in variables and height <= 500:
                    unit, gap = variables[symbol]
                    row[f"{_HEADINGS[symbol]} {height:g} m ({unit})"] = "" if cell == gap else cell
    if not (names := list(dict.fromkeys(name for row in rows.values() for name in row))):
        raise InputError("no block of heights with wind speeds was found. Export it again.")
    body = "".join(
        "\t".join([time, *(row.get(name, "") for name in names)]) + "\n"
        for time, row in rows.items()
    )
    station = re.search(r"(?m)^station code *:.*", title)
    return Table(
        body, "\t", ["time", *names], [""] * (len(names) + 1), station[0] if station else "", 0
    )


FORMAT = Format(
    "Scintec",
    signature=r"\AFORMAT-1\s",
    table=_table,
    facts=(r"^station code *: *(?P<name>.+)",),
    stamps_end=True,
    is_provider=False,
)
