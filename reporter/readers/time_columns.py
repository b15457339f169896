"""Choosing the columns that give the time."""

import re

from reporter.errors import NotWindDataError
from reporter.options import ReadOptions
from reporter.readers.names import TIME_ROLES, words
from reporter.readers.table import Table

_LOOKS_LIKE_DATE = re.compile(
    r"\d{1,4}[-/. ]+\w{1,9}\.?[-/. ]+(de )?\d{2,4}|\d{1,2}, \d{4}|^(19|20)\d{6}|\d[-/.]\d+[-/.]\d"
)


def time_columns(
    table: Table, roles: dict[str, list[int]], options: ReadOptions, taken: set[int]
) -> dict[str, int]:
    parts = {role: columns[0] for role, columns in roles.items() if role in TIME_ROLES and columns}
    date_parts = next(
        (own for own in (("year", "month", "day"), ("year", "doy")) if set(own) <= parts.keys()), ()
    )
    if options.time_column:
        stamps = [table.column(options.time_column, "--time-column")]
    else:
        named = sorted(
            roles.get("date", [])
            + roles.get("clock", [])
            + roles.get("day", [])
            + roles.get("hour", [])
        )
        stamps = [c for c in named if holds_dates(table, c) or _holds_serials(table, c)]
        if not stamps and not date_parts:
            free = (c for c, name in enumerate(table.names) if c not in taken and (name or not c))
            stamps = [c for c in free if holds_dates(table, c)]
            stamps = (
                stamps
                or [
                    c
                    for c in named
                    if c in roles.get("date", []) + roles.get("clock", [])
                    or _holds_serials(table, c)
                ][:1]
            )
    with_clock = [c for c in stamps if any(":" in cell for cell in table.head(c))]
    if (
        with_clock
        and holds_dates(table, with_clock[0])
        and not _always_midnight(table, with_clock[0])
    ):
        return {"date": with_clock[0]}
    clocks = [
        c
        for c in roles.get("clock", []) + roles.get("hour", [])
        if c not in stamps[:1] or options.time_column
    ]
    clocks = [
        c for c in clocks if not holds_dates(table, c) or table.head(c)[0][:4] in ("1899", "1900")
    ]
    if stamps and options.time_column and stamps[0] in clocks and "date" in parts:
        stamps, clocks = [parts["date"]], stamps
    if stamps:
        chosen = {"date": stamps[0]}
    elif date_parts:
        chosen = {part: parts[part] for part in date_parts}
    else:
        _require_plain_list(table, parts, taken)
        return {}
    if clocks := [c for c in clocks if c not in chosen.values()]:
        chosen["clock"] = clocks[0]
        if "minute" in parts:
            chosen["minute"] = parts["minute"]
    return chosen


def _require_plain_list(table: Table, parts: dict[str, int], taken: set[int]) -> None:
    """Speeds may come without times, but not beside columns that may be times, or be averages."""
    if parts.keys() & {"year", "month", "day", "doy"} and "hour" not in parts:
        raise NotWindDataError(
            "these look like daily or monthly values. Averaging removes the spread that carries "
            "the energy: give hourly or 10-minute values."
        )
    if any(words(name).startswith("cum") for name in table.names):
        raise NotWindDataError(
            "a cumulative table cannot be read. Give each class's own frequency."
        )
    is_numbering = re.compile(r"|no|nr|n|id|index|row|record|sira( no)?|sample|obs").fullmatch
    if parts or any(
        c not in taken and not is_numbering(words(n)) for c, n in enumerate(table.names)
    ):
        raise NotWindDataError(
            f"no column of dates was found among {table.listed()}. Name it with --time-column, "
            "or give a file with the speeds alone."
        )


def holds_dates(table: Table, column: int) -> bool:
    cells = table.head(column)[:20]
    return (
        sum(bool(len(cell) < 45 and _LOOKS_LIKE_DATE.search(cell)) for cell in cells)
        > len(cells) / 2
    )


def _holds_serials(table: Table, column: int) -> bool:
    return any(re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", cell) for cell in table.head(column)[:3])


def _always_midnight(table: Table, column: int) -> bool:
    """Spreadsheets add 00:00 to a date whose hour stands in another column."""
    midnight = re.compile(r"[ T](00?:00(:00)?|12:00(:00)? AM)$")
    return all(midnight.search(cell) for cell in table.head(column) if ":" in cell)
