"""The table in which `inspect` shows what each of a file's columns was taken for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reporter.model.record import ColumnUse, Origin

_HEADINGS = ("No.", "Column", "Read as", "Unit", "Height", "")
_WIDEST_NAME = 48


def column_uses(origins: Iterable["Origin"]) -> list[dict[str, Any]]:
    """List each file's columns, as plain data. Of files read alike, the first is given."""
    by_file: dict[str, list[ColumnUse]] = {}
    for origin in origins:  # a file has several, if its mast was changed on the way
        by_file.setdefault(origin.file, []).extend(origin._uses)
    files: dict[tuple[ColumnUse, ...], str] = {}
    for file, own in by_file.items():
        used = {(use.number, use.name) for use in own if use.role}
        kept = (u for u in dict.fromkeys(own) if u.role or (u.number, u.name) not in used)
        files.setdefault(tuple(sorted(kept, key=lambda use: use.number)), file)
    return [{"file": file, **vars(use)} for uses, file in files.items() for use in uses]


def column_table(uses: list[dict[str, Any]]) -> str:
    """Write those uses as aligned text, with a table for each file."""
    lines = []
    for file in dict.fromkeys(use["file"] for use in uses):
        rows = [_HEADINGS, *(_cells(use) for use in uses if use["file"] == file)]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        aligned = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        lines += [f"Columns of {file}", *aligned, ""]
    return "\n".join(lines)


def _cells(use: dict[str, Any]) -> tuple[str, ...]:
    role = (use["role"] or "unused").replace("_", " ")
    return (
        str(use["number"]),
        use["name"][:_WIDEST_NAME],
        role if use["statistic"] in (None, "mean") else f"{role}, {use['statistic']}",
        use["unit"] or "",
        f"{use['height']:g} m" if use["height"] else "",
        use["reason"] or "",
    )
