"""Vaisala's (formerly Leosphere's) WindCube lidars: the ten-minute .sta files."""

import re

from reporter.errors import InputError
from reporter.readers.formats.description import Format
from reporter.readers.tables.table import Table

_FIRST_VERSION = {
    "vhm": "wind speed {} m (m/s)",
    "dvh": "wind speed std {} m (m/s)",
    "vhmax": "wind speed max {} m (m/s)",
    "vhmin": "wind speed min {} m (m/s)",
    "azim": "wind direction {} m (deg)",
    "dir": "wind direction {} m (deg)",
    "cnrm": "CNR {} m (dB)",
    "avail": "availability {} m (%)",
}


def _with_heights(table: Table) -> Table:
    """The first version numbers its levels, and lists their heights above the table."""
    listed = re.search(r"(?m)^Altitudes ?\(m\)=(.*)", table.title)
    heights = dict(enumerate(re.findall(r"\d+(?:\.\d+)?", listed[1] if listed else ""), start=1))
    names = []
    for name in table.names:
        if not (found := re.fullmatch(r"([A-Za-z]+)\.? ?([0-9]{1,2})", name)):
            names.append(name)
        elif int(found[2]) in heights:
            names.append(_FIRST_VERSION.get(found[1].lower(), "").format(heights[int(found[2])]))
        else:
            raise InputError(f"the line 'Altitudes' gives no height for '{name}'. Add it there.")
    return table.renamed(names)


FORMATS = (
    Format(
        "WindCube v1",
        signature=r"\bVhm ?1\W+dVh ?1\b",
        renames={"d?CNR(m|max|min)?": ""},  # without a level's number
        prepare=_with_heights,
        facts=(
            r"^Localisation=(?P<name>.+)",
            r"^GPS Localisation=(?P<latitude>\d[^NS\n]*[NS]) +(?P<longitude>\d[^EW\n]*[EW])",
        ),
        date_order="dmy",
        stamps_end=True,
        is_provider=False,
    ),
    Format(
        "WindCube",
        signature=r"\AHeaderSize=|^ID System=WLS",
        facts=(r"^Location=(?P<name>.+)",),
        is_provider=False,
    ),
)
