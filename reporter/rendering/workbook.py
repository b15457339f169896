"""A result as a workbook: a sheet of single figures, one for each list, and the monthly grids.

Headings are the keys of the JSON, with their units in the second row.
"""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from reporter.analysis.results import plain
from reporter.model.record import MONTHS
from reporter.rendering.glossary import Term, terms

Row = dict[str, tuple[Any, Term]]

# What tells a row's owner from the other rows of the owner's list.
_NAMING = ("name", "year", "season", "month")
_GRIDS = ("mean_speed", "std_speed", "power_density", "coverage", "weibull_k", "weibull_c")
_LONGEST_NAME = 31
_FORMATS = {"share": "0.00%", "m/s": "0.00", "W/m²": "0.0", "kWh": "#,##0"}


def to_workbook(result: object) -> bytes:
    """Write a result as an Excel workbook, with a summary sheet and sheets for its lists."""
    data, content = plain(result), io.BytesIO()
    lists: dict[str, list[Row]] = defaultdict(list)
    single = dict(_flattened(data, type(result), "", "", {}, lists))
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same input, the same bytes
        sheets = _Sheets(book)
        figures = [[key, value, term.unit, term.meaning] for key, (value, term) in single.items()]
        sheets.add("summary", ["key", "value", "unit", "meaning"], None, figures, width=34)
        for name, rows in sorted(lists.items(), key=lambda each: each[0].count(".")):
            units = {key: term.unit for row in rows for key, (_, term) in row.items()}
            used = [
                key for key in units if any(row.get(key, [None])[0] is not None for row in rows)
            ]
            values = ([row[key][0] if key in row else None for key in used] for row in rows)
            sheets.add(name, used, [units[key] for key in used], values)
        for key in _GRIDS if "monthly" in lists else ():
            unit = lists["monthly"][0][key][1].unit
            sheets.add(f"grid {key}", ["year", *MONTHS], ["", *[unit] * 12], _grid(data, key))
    return content.getvalue()


def _flattened(
    data: Mapping[str, Any],
    kind: type,
    path: str,
    prefix: str,
    owner: Row,
    lists: dict[str, list[Row]],
) -> Iterator[tuple[str, tuple[Any, Term]]]:
    """The cells of one row. Each list of tables inside it adds rows to a sheet of its own."""
    known = terms(kind)
    for key, value in data.items():
        term = known[key]
        if term.kind and term.is_list:
            naming = owner | {
                k: (data[k], known[k]) for k in _NAMING if k in data and k not in owner
            }
            rows = lists[path + key] if value else []
            for item in value:
                rows.append(
                    naming | dict(_flattened(item, term.kind, f"{path}{key}.", "", naming, lists))
                )
        elif term.kind and value:
            yield from _flattened(
                value, term.kind, f"{path}{key}.", f"{prefix}{key}.", owner, lists
            )
        elif isinstance(value, dict | list):
            names = ("low", "high") if key.endswith("interval_90") else range(len(value))
            pairs = value.items() if isinstance(value, dict) else zip(names, value, strict=True)
            yield from ((f"{prefix}{key}.{name}", (item, term)) for name, item in pairs)
        else:
            yield prefix + key, (value, term)


def _grid(data: Mapping[str, Any], key: str) -> list[list[Any]]:
    rows = {period["year"]: [period["year"], *[None] * 12] for period in data["monthly"]}
    for period in data["monthly"]:
        rows[period["year"]][period["month"]] = period[key]
    return list(rows.values())


class _Sheets:
    def __init__(self, book: Workbook) -> None:
        self.book, self.bold = book, book.add_format({"bold": True})
        self.numbers = {unit: book.add_format({"num_format": f}) for unit, f in _FORMATS.items()}

    def add(
        self,
        name: str,
        headings: Sequence[str],
        units: Sequence[str] | None,
        rows: Iterable[Sequence[Any]],
        width: int = 10,
    ) -> None:
        sheet, top = self.book.add_worksheet(name[:_LONGEST_NAME]), 2 if units else 1
        for column, heading in enumerate(headings):
            unit = units[column] if units else ""
            sheet.set_column(column, column, max(len(heading) + 2, width), self.numbers.get(unit))
            sheet.write_string(0, column, heading, self.bold)
            if unit:
                sheet.write_string(1, column, unit)
        for number, row in enumerate(rows, top):
            for column, value in enumerate(row):
                if isinstance(value, str):
                    sheet.write_string(number, column, value)  # and never as a formula or a link
                elif value is not None:
                    sheet.write(number, column, value)
        sheet.freeze_panes(top, 0)
