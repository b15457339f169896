"""JSON that people can skim: a line for each top-level key, and for each item of its list."""

import json
from collections.abc import Mapping
from typing import Any


def to_json(result: Mapping[str, Any]) -> str:
    """Write plain data as the text of report.json."""
    entries = (f"  {_line(key)}: {_value(value)}" for key, value in result.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _value(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(f"    {_line(item)}" for item in value) + "\n  ]"
    return _line(value)


def _line(value: Any) -> str:
    return json.dumps(value, allow_nan=False)
