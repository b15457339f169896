"""Forecasts with which a provider fills a station's gaps."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from reporter.messages.findings import Finding, finding
from reporter.readers.channels.columns import Columns
from reporter.readers.tables.cells import is_blank, where
from reporter.readers.tables.table import Body, Table

_FORECAST = re.compile(r"(?i)mosmix|forecast|\bmodel")


def source_columns(table: Table, columns: Columns) -> dict[int, int]:
    """Find, for each measured column, the one that names its values' source."""
    found = {c: table.matching(re.escape(table.names[c]) + "[ _]source") for c in columns.measured}
    return {column: own[0] for column, own in found.items() if own}


def without_forecasts(
    body: Body, sources: dict[int, int], columns: Columns
) -> tuple[Body, list[Finding]]:
    """Blank the values that are forecasts. If all speeds are, they stay, as model data."""
    marks = {c: where(body.columns[own], _FORECAST.search) for c, own in sources.items()}
    speeds = [s.first for s in columns.sensors if s.quantity == "speed" and s.first in marks]
    filled = {column: ~is_blank(body.columns[column]) for column in speeds}
    count = sum(int((marks[column] & filled[column]).sum()) for column in speeds)
    if count and count == sum(own.sum() for own in filled.values()):
        return body, [finding("model-data")]
    blanked = {c: pc.if_else(marked, "", body.columns[c]) for c, marked in marks.items()}
    said = [finding("forecast-values", count=count)] if count else []
    return replace(body, columns=body.columns | blanked), said
