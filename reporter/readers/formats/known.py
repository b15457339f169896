"""The known formats, which are told apart by content."""

import re  # noqa: I001

from reporter.readers.formats import (
    campbell, dwd, eccc, epw, iem, inmet, knmi, meteostat, mgm, nasa_power, noaa, nrg, open_meteo,
    surfrad, tmy3, windographer,
)  # fmt: skip
from reporter.readers.formats import (
    aq500, bom, davis, midas, nrel, reanalysis, rerl, rp5, scintec, suews, triton, vortex,
    weewx, windcube, zephir,
)  # fmt: skip
from reporter.readers.formats.description import Format
from reporter.readers.tables.header import find_table, fixed_table
from reporter.readers.tables.table import Table

PLAIN_TABLE = Format(
    "table",
    is_provider=False,
    # A mast's title may name the model that it was compared with, or filled from.
    model_if=r"(?im)^(?!.*(correlat|compar|reference|fill|\bMCP\b|\bvs\b))"
    r".*(?<![a-z])(ERA[- ]?(5|Interim)|MERRA|CFSR|CERRA|WRF|reanalysis)(?![a-z])",
)

# The first that fits a text is taken.
_KNOWN = (
    *reanalysis.FORMATS, *nrel.FORMATS, vortex.FORMAT, bom.FORMAT, midas.FORMAT,
    *windcube.FORMATS, zephir.FORMAT, triton.FORMAT, aq500.FORMAT, nrg.LOGR, rerl.FORMAT,
    scintec.FORMAT, davis.FORMAT, weewx.FORMAT, rp5.FORMAT, suews.FORMAT,
    *noaa.FORMATS, surfrad.FORMAT,
    iem.FORMAT, dwd.FORMAT, knmi.FORMAT, eccc.FORMAT, inmet.FORMAT, mgm.FORMAT, nasa_power.FORMAT,
    open_meteo.FORMAT, meteostat.FORMAT, campbell.FORMAT, nrg.FORMAT, windographer.FORMAT,
    epw.FORMAT, tmy3.FORMAT,
)  # fmt: skip


def format_and_table(text: str, hint: str | None) -> tuple[Format, Table]:
    """Recognise a text's format and find its table. `hint` is a name that the header holds."""
    start = text[:60_000]
    matches = [known for known in _KNOWN if re.search(known.signature, start, re.MULTILINE)]
    if matches and (first := matches[0]).header:
        return first, fixed_table(text, first.separator, first.header, first.title_lines)
    if matches and (own_table := matches[0].table):
        return matches[0], own_table(text)
    table = find_table(text, hint)
    for known in matches:
        if _fits(known, prepared := _prepared(known, table)):
            return known, prepared
    return PLAIN_TABLE, table


def _prepared(known: Format, table: Table) -> Table:
    names = list(table.names)
    for pattern, plain in known.renames.items():
        for column in table.matching(pattern):
            names[column] = re.sub(f"(?i)^(?:{pattern})$", plain, names[column])
    table = table.renamed(names)
    return known.prepare(table) if known.prepare else table


def _fits(known: Format, table: Table) -> bool:
    for name, pattern in known.cells_match.items():
        cells = [cell for column in table.matching(name) for cell in table.head(column)]
        if sum(bool(re.match(pattern, cell)) for cell in cells) <= len(cells) / 2:
            return False
    speed = known.fields.get("speed")
    return speed is None or bool(table.matching(speed.column))
