"""Results as plain data: numbers that may be undefined, and the form of report.json."""

import math
from dataclasses import is_dataclass
from typing import Any

_SIMPLE = (float, type(None), str, int)

Series = tuple[float | None, ...]


def finite_or_none(value: float) -> float | None:
    """Convert to a plain number, or to None where it is undefined."""
    return float(value) if math.isfinite(value) else None


def plain(value: Any) -> Any:
    """Convert a result to dicts, lists, strings and numbers, without its private fields."""
    if is_dataclass(value):
        value = {name: item for name, item in vars(value).items() if name[0] != "_"}
    if isinstance(value, dict):
        return {k: item if isinstance(item, _SIMPLE) else plain(item) for k, item in value.items()}
    return value if isinstance(value, _SIMPLE) else [plain(item) for item in value]
