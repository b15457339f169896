"""Units that a format gives as a code in a column of its own."""

import re
from collections.abc import Mapping
from dataclasses import replace

from reporter.errors import InputError
from reporter.readers.tables.cells import distinct
from reporter.readers.tables.table import Table


def with_coded_units(
    table: Table, column: str, units: Mapping[str, Mapping[str, str]], default: str = ""
) -> Table:
    """Note each column's unit. `units` has, for a pattern of headings, the unit of each code."""
    coded = table.matching(column)[:1]
    cells = [cell for c in coded for cell in distinct(table.body([c]).columns[c])[1]]
    codes = {found[1] for cell in cells if (found := re.fullmatch(r"\s*(\d+)(\.0)?\s*", cell))}
    notes = list(table.unit_notes)
    for pattern, by_code in units.items():
        named = {by_code[code] for code in codes or {default} if code in by_code}
        if len(named) > 1:
            raise InputError(
                f"the column '{column}' changes the unit within the file "
                f"({', '.join(sorted(named))}). Save each part as a file, and give them all."
            )
        for own in table.matching(pattern):
            notes[own] = "".join(named)
    return replace(table, unit_notes=notes)
