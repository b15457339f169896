"""The station and the logger that a file names, by which a file of another site is known."""

import re
from collections.abc import Sequence

from reporter.readers.tables.table import Table

_SEPARATOR = r'"?[ \t]*[:=;,\t][ \t;,"]*'
_VALUE = r'([^\s;,"][^\t\n;,"]{0,60})'
# The first match counts: a logger's header lists its sensors' serial numbers after its own.
_PATTERNS = {
    "logger": (
        r'\A"?TOA5"?,[^,\n]*,[^,\n]*,"?([^",\n]+)',
        r"^\W*(?:(?:logger|device|unit|lidar)[ _]?(?:id|sn|s/n|serial(?:[ _]?(?:number|no\.?))?)"
        rf"|serial(?:[ _]?(?:number|no\.?))?|s/n|id system|seriennummer){_SEPARATOR}{_VALUE}",
    ),
    "station": (
        rf"^\W*(?:station|site|mast)(?:[ _]?(?:id|number|no\.?|code))?{_SEPARATOR}{_VALUE}",
    ),
}


def identifiers(table: Table, station_columns: Sequence[int]) -> dict[str, str]:
    """Find the logger's serial number and the station, above the table or in a constant column."""
    found = {}
    for kind, patterns in _PATTERNS.items():
        matches = (re.search(each, table.title, re.IGNORECASE | re.MULTILINE) for each in patterns)
        if match := next(filter(None, matches), None):
            found[kind] = match[1].strip()
    for column in sorted(station_columns, key=table.names.__getitem__):
        if len(values := set(table.head(column))) == 1:
            found.setdefault("station", values.pop()[:60])
    return found
