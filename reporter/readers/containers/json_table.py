"""JSON as tab-separated text: its single values become title lines, and its series columns.

A series is a set of lists of one length (Open-Meteo), a set of objects keyed by time (NASA POWER)
or a list of objects.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from reporter.errors import CutOffError, NotWindDataError

Columns = dict[str, list[Any]]

_DEEPEST = 4


def is_json(text: str) -> bool:
    """Tell whether a text starts as a JSON object or a list of them does."""
    return re.match(r'\s*(\{\s*"|\[\s*\{)', text) is not None


def as_table_text(text: str) -> str:
    """Rewrite a JSON document's longest series as tab-separated text."""
    try:
        if re.match(r"\{.*\}\n\{", text):  # an object on each line
            text = "[" + text.strip().replace("\n", ",") + "]"
        document = json.loads(text)
    except (ValueError, RecursionError):
        raise CutOffError("the JSON is damaged or cut off. Fetch it again.") from None
    if isinstance(document, list) and len(document) == 1:
        document = document[0]
    found = list(_series(document, {}, 0))
    if not found:
        raise NotWindDataError("the JSON holds no series of values. Give times and wind speeds.")
    columns = max(found, key=lambda series: len(next(iter(series.values()))))
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    lines = [*_title(document, 0), *("\t".join(map(_cell, row)) for row in rows)]
    return "\n".join(lines) + "\n"


def _series(node: Any, units: Any, depth: int) -> Iterator[Columns]:
    if isinstance(node, list) and node and all(isinstance(row, dict) and row for row in node):
        rows = [_flat(row) for row in node]
        names = dict.fromkeys(name for row in rows[:100] for name in row)
        yield {name: [row.get(name) for row in rows] for name in names}
    if not isinstance(node, dict) or not node or depth > _DEEPEST:
        return
    parts = list(node.values())
    if len(parts) > 1 and all(isinstance(p, list) and len(p) == len(parts[0]) for p in parts):
        yield {_heading(name, units): part for name, part in node.items()}
    elif all(isinstance(part, dict) and part and all(map(str.isdigit, part)) for part in parts):
        times = list(parts[0])
        values = {
            _heading(name, units): [part.get(t) for t in times] for name, part in node.items()
        }
        yield {"time": times, **values}
    else:
        for name, part in node.items():
            yield from _series(
                part, node.get(f"{name}_units", node.get("parameters", units)), depth + 1
            )


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """{"wind": {"speed": 5}} as {"wind speed": 5}."""
    parts = (
        (name, part if part and isinstance(part, dict) else {"": part})
        for name, part in row.items()
    )
    return {
        f"{name} {inner}".strip(): value for name, part in parts for inner, value in part.items()
    }


def _heading(name: str, units: Any) -> str:
    unit = units.get(name) if isinstance(units, dict) else None
    unit = unit.get("units") if isinstance(unit, dict) else unit
    return f"{name} ({unit})" if unit else name


def _title(node: Any, depth: int) -> Iterator[str]:
    if not isinstance(node, dict) or depth > 1:
        return
    for name, part in node.items():
        if name == "coordinates" and isinstance(part, list):  # GeoJSON
            pairs = zip(("longitude", "latitude", "elevation"), part, strict=False)
            yield from (f"{key}: {_cell(value)}" for key, value in pairs)
        elif isinstance(part, str | int | float):
            yield f"{_cell(name)}: {_cell(part)}"
        elif not name.endswith("_units"):
            yield from _title(part, depth + 1)


def _cell(value: Any) -> str:
    if value is None or isinstance(value, list | dict):
        return ""
    return " ".join(str(value).replace('"', "'").split()).encode(errors="replace").decode()
