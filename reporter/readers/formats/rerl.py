"""Masts of the University of Massachusetts' Wind Energy Center, which lists its sensors."""

import re

from reporter.readers.formats.description import Format
from reporter.readers.tables.table import Table

_SENSOR = re.compile(r"(?m)^Sensor #\d+: *([^,\n]+),([^,\n]+),([^,\n]*), *([\d.]+) *,([^,\n]*)")


def _described(table: Table) -> Table:
    said = {
        name: f"{kind} {height} m {rank.lower()} ({unit.strip()})"
        for name, kind, rank, height, unit in _SENSOR.findall(table.title)
    }
    return table.renamed([said.get(name, name) for name in table.names])


FORMAT = Format("UMass RERL", signature=_SENSOR.pattern[4:], prepare=_described, is_provider=False)
