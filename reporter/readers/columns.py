"""Choosing the columns to read."""

import re
from dataclasses import dataclass

from reporter.errors import InputError, did_you_mean
from reporter.options import ReadOptions
from reporter.readers.names import TIME_ROLES, height_named, is_other_statistic, role_of, words
from reporter.readers.table import Table
from reporter.readers.values import is_compass_point
from reporter.text import fold

_LOOKS_LIKE_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}|\d{1,2}, \d{4}|^(19|20)\d{6}")
_STATION = re.compile(r"\b(station|stations|stn|site|origin|istasyon|icao|mast|location)\b")


@dataclass(frozen=True)
class Columns:
    """Positions in the table, by role."""

    quantities: dict[str, int]
    time: dict[str, int]
    selected: dict[int, str]
    stations: list[int]

    def all(self) -> list[int]:
        return sorted(
            {*self.quantities.values(), *self.time.values(), *self.selected, *self.stations}
        )


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    roles = _roles(table)
    speed = speed_column(table, options)
    quantities = {"speed": speed}
    directions = [c for c in roles.get("direction", []) if c != speed]
    if options.direction_column:
        quantities["direction"] = named_column(
            table, options.direction_column, "--direction-column"
        )
    elif directions:
        quantities["direction"] = _nearest_in_height(table, directions, speed)
    for role in ("temperature", "station_pressure", "sea_level_pressure", "pressure"):
        if found := [c for c in roles.get(role, []) if c != speed]:
            quantities[role] = found[0]
    return Columns(
        quantities,
        _time_columns(table, roles, options),
        {named_column(table, name, "--select"): value for name, value in options.select.items()},
        [
            c
            for c, name in enumerate(table.names)
            if _STATION.search(words(name)) and not role_of(name)
        ],
    )


def named_column(table: Table, name: str, option: str) -> int:
    for spell in (str, fold, words, lambda text: words(re.split(r"[(\[]", text)[0])):
        matches = [c for c, known in enumerate(table.names) if spell(known) == spell(name)]
        if len(matches) == 1:
            return matches[0]
    if name.isdecimal() and 1 <= int(name) <= len(table.names):
        return int(name) - 1
    hint = did_you_mean(name, filter(None, table.names))
    raise InputError(f"no single column is called '{name}' ({option}). {hint}")


def speed_column(table: Table, options: ReadOptions) -> int:
    if options.speed_column:
        return named_column(table, options.speed_column, "--speed-column")
    roles = _roles(table)
    found = roles.get("speed") or roles.get("wind", [])
    if len(found) > 1:
        found = [column for column in found if table.head(column)] or found
    if len(found) > 1 and options.height is not None:
        found = [c for c in found if height_named(table.names[c]) == options.height] or found
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"several columns hold a wind speed: {_listed(table, found)}. "
            "Choose one with --speed-column."
        )
    everything = _listed(table, list(range(len(table.names))))
    has_gusts = any(re.search("gust|max|peak", fold(name)) for name in table.names)
    raise InputError(
        f"no column of mean wind speed was found among {everything}. "
        + ("Gusts and daily maxima overstate the wind and cannot stand in. " if has_gusts else "")
        + "Name the column with --speed-column, by its heading or its number."
    )


def _roles(table: Table) -> dict[str, list[int]]:
    roles: dict[str, list[int]] = {}
    for column, name in enumerate(table.names):
        role = role_of(name)
        if role == "month" and "month" in roles and "hour" in roles:
            role = "minute"  # "MM DD hh mm"
        if role == "day" and fold(name) == "dd" and "month" not in roles:
            role = "direction"  # the synoptic code's name, beside "ff"
        if role == "wind":
            cells = table.head(column)
            in_degrees = re.search(r"°|deg", fold(f"{name} {table.unit_notes[column]}"))
            if in_degrees or sum(map(is_compass_point, cells)) > len(cells) / 4:
                role = "direction"
        if role in ("speed", "wind") and is_other_statistic(table.unit_notes[column]):
            continue
        if role:
            roles.setdefault(role, []).append(column)
    return roles


def _nearest_in_height(table: Table, columns: list[int], speed: int) -> int:
    height = height_named(table.names[speed]) or 0
    return min(columns, key=lambda c: abs((height_named(table.names[c]) or height) - height))


def _time_columns(
    table: Table, roles: dict[str, list[int]], options: ReadOptions
) -> dict[str, int]:
    parts = {role: columns[0] for role, columns in roles.items() if role in TIME_ROLES}
    if options.time_column:
        stamps = [named_column(table, options.time_column, "--time-column")]
    else:
        named = sorted(roles.get("date", []) + roles.get("clock", []) + roles.get("day", []))
        stamps = [c for c in named if _holds_dates(table, c)]
        if not stamps and not {"year", "month", "day"} <= parts.keys():
            stamps = [c for c in range(len(table.names)) if _holds_dates(table, c)]
            stamps = stamps or [c for c in named if c not in roles.get("day", [])][:1]
    with_clock = [c for c in stamps if any(":" in cell for cell in table.head(c))]
    if (
        with_clock
        and _holds_dates(table, with_clock[0])
        and not _always_midnight(table, with_clock[0])
    ):
        return {"date": with_clock[0]}
    clocks = [
        c for c in roles.get("clock", []) + roles.get("hour", []) if not _holds_dates(table, c)
    ]
    if stamps and options.time_column and stamps[0] in clocks and "date" in parts:
        stamps, clocks = [parts["date"]], stamps
    if stamps:
        chosen = {"date": stamps[0]}
    elif {"year", "month", "day"} <= parts.keys():
        chosen = {part: parts[part] for part in ("year", "month", "day")}
    else:
        raise InputError(
            f"no column of dates was found among {_listed(table, list(range(len(table.names))))}. "
            "Name it with --time-column."
        )
    if clocks := [c for c in clocks if c not in chosen.values()]:
        chosen["clock"] = clocks[0]
        if "minute" in parts:
            chosen["minute"] = parts["minute"]
    return chosen


def _holds_dates(table: Table, column: int) -> bool:
    cells = table.head(column)[:20]
    return sum(bool(_LOOKS_LIKE_DATE.search(cell)) for cell in cells) > len(cells) / 2


def _always_midnight(table: Table, column: int) -> bool:
    """Spreadsheets add 00:00 to a date whose hour stands in another column."""
    return all(
        re.search(r"[ T](00?:00(:00)?|12:00(:00)? AM)$", cell) for cell in table.head(column)
    )


def _listed(table: Table, columns: list[int]) -> str:
    names = [f"'{table.names[column][:40]}'" for column in columns if table.names[column]]
    return ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")
