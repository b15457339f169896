"""Choosing the columns that give the time."""

import re
from itertools import pairwise

import numpy as np

from reporter.errors import NotWindDataError
from reporter.options import ReadOptions
from reporter.readers.headings import TIME_ROLES, role_of, says_utc, words
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.parse import are_unix_times
from reporter.readers.vocabulary import has_word

Roles = dict[str, list[int]]

_DATE_PARTS = (("year", "month", "day"), ("year", "doy"))
_YMD = {"year": (1850, 2100), "month": (1, 12), "day": (1, 31)}
_UNNAMED_PARTS = (
    _YMD | {"clock": (0, 24), "minute": (0, 59)},
    _YMD | {"clock": (0, 2400)},
    {"year": _YMD["year"], "doy": (1, 366), "clock": (0, 2400)},
)
_CLOSING = r"end|ende|fin|to|until|bis|hasta"
_ENOUGH_UNTIMED = 720  # rows, which a profile or a summary does not have
_MIDNIGHT = re.compile(r"[ T](00?:00(:00)?|12:00(:00)? AM)$")
# A date that runs on into an hour after midnight, as 202101131400 and '2021 01 13 14' do.
_WITH_HOUR = re.compile(r"((19|20)\d{6}[T_ -]?|\d{4}[-/. ]\d\d[-/. ]\d\d[T_ -])(?!00)\d\d")
_LOOKS_LIKE_DATE = re.compile(
    r"\d{1,4}[-/. ]+\w{1,9}\.?[-/. ]+(de )?\d{2,4}|\d{1,2}, \d{4}|^(19|20)\d{6}"
    r"|^[0-3]\d[0-3]\d(19|20)\d\d$|\d[-/.]\d+[-/.]\d"
)


def time_columns(
    table: Table, roles: Roles, options: ReadOptions, taken: set[int]
) -> dict[str, int]:
    """Choose the columns of the time, by role. A plain list of speeds has none.

    `taken` are the columns of measurements.
    """
    if not options.time_column and _only_counts_rows(table, roles, taken):
        return {}
    parts = {role: columns[0] for role, columns in roles.items() if role in TIME_ROLES and columns}
    if "minute" in parts and role_of(table.names[parts["minute"]]) == "month":
        # "MM" after the hour is the minute. Further on, it is the month of a second clock.
        parts = {k: c for k, c in parts.items() if k != "minute" or c - 1 == parts.get("hour")}
    if "minute" in parts and not _holds_minutes(table, parts["minute"]):
        others = (c for c in roles["minute"] if role_of(table.names[c]) == "minute")
        parts["minute"] = next((c for c in others if _holds_minutes(table, c)), parts["minute"])
    after_hour = parts.get("hour", len(table.names)) + 1
    if any(re.match(r"minutes? ", words(name)) for name in table.names[after_hour:][:1]):
        parts["minute"] = after_hour
    if "minute" in parts and not _holds_minutes(table, parts["minute"]):
        del parts["minute"]
    if not parts and (unnamed := unnamed_time_parts(table)) and not taken & {*unnamed.values()}:
        return unnamed
    date_parts = next((own for own in _DATE_PARTS if set(own) <= parts.keys()), ())
    if options.time_column:
        stamps = [table.column(options.time_column, "--time-column")]
    else:
        stamps = _stamp_columns(table, roles, taken, may_guess=not date_parts)
    for column in stamps:
        if holds_dates(table, column) and _holds_clock_times(table, column):
            return {"date": column} | ({"half": roles["half"][0]} if "half" in roles else {})
    clocks = [c for c in _with_roles(roles, "clock", "hour") if not holds_dates(table, c)]
    unix = [c for c in _with_roles(roles, "date", "clock") if are_unix_times(table.head(c))]
    has_hours = bool(stamps) and any(map(_WITH_HOUR.match, table.head(stamps[0])))
    clocks = [c for c in clocks if c in unix or _may_be_clock(table, c, has_hours)]
    if unix and (stamps[0] in unix if options.time_column else set(clocks) <= set(unix)):
        return {"date": stamps[0] if options.time_column else unix[0]}
    clocks = [c for c in clocks if c not in unix]
    if options.time_column and stamps[0] in clocks and "date" in parts:
        stamps, clocks = [parts["date"]], stamps
    if stamps and not options.time_column and _repeats_clock_alone(table, stamps[0], parts):
        return {}
    chosen = {"date": stamps[0]} if stamps else {part: parts[part] for part in date_parts}
    if not chosen and "day" in parts and clocks:
        chosen = _day_alone(table, parts)
    if not chosen:
        _require_plain_list(table, parts, taken)
        return {}
    clocks = [c for c in clocks if c not in chosen.values()]
    clocks.sort(key=lambda c: _rank_as_clock(table, c, next(iter(chosen.values())), parts))
    if clocks := clocks or _unnamed_clock(table, max(chosen.values()) + 1, taken):
        chosen["clock"] = clocks[0]
        if "minute" in parts:
            chosen["minute"] = parts["minute"]
    return chosen | ({"half": roles["half"][0]} if "half" in roles else {})


def _only_counts_rows(table: Table, roles: Roles, taken: set[int]) -> bool:
    """Whether the first column counts from 0 or 1, or gives the time since the start, and no date.

    A count of days or months is no such column, since its values are daily or monthly means.
    """
    cells, others = table.head(0)[:100], set(range(1, len(table.names))) - taken
    may_count_days = role_of(table.names[0]) in TIME_ROLES - {"clock", "hour"}
    if 0 in taken or len(cells) < 32 or (may_count_days and "stamp" not in words(table.names[0])):
        return False
    if others & {*_with_roles(roles, *TIME_ROLES)} or any(holds_dates(table, c) for c in others):
        return False
    if all(re.fullmatch(r"\d days? \d\d:\d\d:00", cell) for cell in cells):
        return True
    is_count = any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))
    return is_count and not others


def _repeats_clock_alone(table: Table, column: int, parts: dict[str, int]) -> bool:
    """Times of day through several days, whose dates stand nowhere. One day's may be averages."""
    cells = table.head(column)
    if parts.keys() & {"month", "day", "doy"} or _LOOKS_LIKE_DATE.search(table.title):
        return False
    are_clocks = all(re.fullmatch(r"\d\d?:\d\d(:\d\d)?", cell) for cell in cells)
    return are_clocks and len(cells) > max(2 * len(set(cells)), 200)


def unnamed_time_parts(table: Table) -> dict[str, int]:
    """Find the year and the parts that follow it by their values, in a table without a header."""
    if table.names != [str(column + 1) for column in range(len(table.names))]:
        return {}
    heads = [table.head(column) for column in range(min(len(table.names), 8))]
    columns = [
        [int(c) for c in own] if all(re.fullmatch("[0-9]{1,4}", c) for c in own) else []
        for own in heads
    ]
    for start in range(3):
        for layout in _UNNAMED_PARTS:
            own = columns[start : start + len(layout)]
            is_in_range = len(own) == len(layout) < len(table.names) and all(
                values and low <= min(values) and max(values) <= high
                for values, (low, high) in zip(own, layout.values(), strict=True)
            )
            if is_in_range and _are_rising(list(zip(*own, strict=False)), "minute" in layout):
                return {role: start + place for place, role in enumerate(layout)}
    return {}


def _are_rising(times: list[tuple[int, ...]], has_minutes: bool) -> bool:
    """Minutes show by the hours that they divide, or by never changing."""
    if (
        has_minutes
        and len({t[:-1] for t in times}) > 0.9 * len(times)
        and len({t[-1] for t in times}) > 1
    ):
        return False
    return sum(later > time for time, later in pairwise(times)) > 0.9 * (len(times) - 1)


def _rank_as_clock(table: Table, column: int, date: int, parts: dict[str, int]) -> tuple[bool, ...]:
    """Of two clocks, the date's is the one in its zone, and an hour goes with its minute."""
    is_whole = any(":" in cell for cell in table.head(column)[:5])
    return (
        not _keeps_time(table, column),
        "minute" in parts and not is_whole and column != parts.get("hour"),
        says_utc(table.heading(column)) != says_utc(table.heading(date)),
    )


def _may_be_clock(table: Table, column: int, is_spare: bool) -> bool:
    """The values must show it if the date has its own hour, or the name is also a temperature's."""
    is_doubtful = is_spare or has_word("ts|dt", words(table.names[column]))
    return not is_doubtful or _keeps_time(table, column)


def _keeps_time(table: Table, column: int) -> bool:
    """Clock times, or numbers that mostly change by one step, as no measurement does."""
    cells = table.head(column)
    if any(":" in cell for cell in cells[:20]):
        return True
    values = parse_numbers(cells_of(cells)).values
    steps = np.diff(values[values >= 0])
    steps = steps[steps != 0]
    if not len(steps) or np.mean(values < 0) > 0.05:
        return False
    is_even = np.mean(np.isclose(steps, np.sort(steps)[len(steps) // 2], rtol=0.1)) >= 0.6
    # Written as HHMM, half hours take steps of 30 and 70.
    return bool(is_even or (not np.any(steps % 1) and abs(np.mean(np.sign(steps))) > 0.8))


def _holds_minutes(table: Table, column: int) -> bool:
    """Tell minutes from a minimum, which 'min' also names, and from a rainfall in 'mm'.

    Minutes are whole, and stay put, count one way or leap about the hour. A measurement wanders.
    """
    values = parse_numbers(cells_of(table.head(column))).values
    if np.any(values % 1 > 0):
        return False
    values = values[np.abs(values) <= 60]
    changes = (steps := np.diff(values))[steps != 0]
    if not len(changes) or not re.fullmatch(r"mi?n\b.*", words(table.names[column])):
        return True
    is_counting = abs(np.mean(np.sign(changes))) > 0.5 and len(changes) >= min(6, len(steps) / 2)
    is_leaping = np.median(np.abs(changes)) >= 8 and np.quantile(values[values != 0], 0.75) >= 25
    return bool(is_counting or is_leaping)


def _day_alone(table: Table, parts: dict[str, int]) -> dict[str, int]:
    """Beside a year it counts through the year. Else the title must name the month."""
    if "year" in parts:
        return {"year": parts["year"], "doy": parts["day"]}
    return {role: parts[role] for role in ("month", "day") if role in parts}


def _unnamed_clock(table: Table, column: int, taken: set[int]) -> list[int]:
    """The column after the date, if it holds clock times or all the hours of a day."""
    cells = table.head(column) if column < len(table.names) and column not in taken else []
    are_hours = all(re.fullmatch(r"\d\d?", c) for c in cells) and len(set(cells)) == 24
    are_clocks = all(re.match(r"\d\d?:\d\d", cell) for cell in cells[:20])
    if cells and re.fullmatch("[ECMPH]ST|AKST|LST|CET|MEZ", table.names[column]):
        return [column]  # a clock under its zone's name
    return [column] if cells and (are_clocks or (are_hours and max(map(int, cells)) <= 24)) else []


def _with_roles(roles: Roles, *wanted: str) -> list[int]:
    return [column for role in wanted for column in roles.get(role, [])]


def _stamp_columns(table: Table, roles: Roles, taken: set[int], may_guess: bool) -> list[int]:
    """Those named as times that hold dates; else any that hold dates; else the first so named."""
    named = sorted(_with_roles(roles, "date", "clock", "day", "hour"))
    found = [c for c in named if holds_dates(table, c) or _holds_serials(table, c)]
    # Of an interval's two ends, the start is read.
    found.sort(key=lambda column: has_word(_CLOSING, words(table.names[column])))
    if found or not may_guess:
        return found
    free = (c for c, name in enumerate(table.names) if c not in taken and (name or not c))
    found = [column for column in free if holds_dates(table, column)]
    return found or sorted(_with_roles(roles, "date", *(() if "day" in roles else ("clock",))))[:1]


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
        c not in taken and not is_numbering(words(n)) and not _is_measurement(table, c)
        for c, n in enumerate(table.names)
    ):
        raise NotWindDataError(
            f"no column of dates was found among {table.listed()}. Name it with --time-column, "
            "or give a file with the speeds alone."
        )


def _is_measurement(table: Table, column: int) -> bool:
    """Numbers that rise and fall all the time, as no time, station or height does."""
    cells = table.head(column)
    steps = np.diff(parse_numbers(cells_of(cells)).values)
    if len(cells) < _ENOUGH_UNTIMED or np.isnan(steps).mean() > 0.2 or len(set(cells)) < 32:
        return False
    return bool(min(np.mean(steps > 0), np.mean(steps < 0)) > 0.2)


def holds_dates(table: Table, column: int) -> bool:
    """Tell whether most of a column's first cells look like dates."""
    # A spreadsheet may give a time of day the date at which its calendar starts.
    cells = [
        cell for cell in table.head(column)[:20] if not cell.startswith(("1899-", "1900-01-0"))
    ]
    return (
        sum(bool(len(cell) < 45 and _LOOKS_LIKE_DATE.search(cell)) for cell in cells)
        > len(cells) / 2
    )


def _holds_serials(table: Table, column: int) -> bool:
    return any(re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", cell) for cell in table.head(column)[:3])


def _holds_clock_times(table: Table, column: int) -> bool:
    """Spreadsheets add 00:00 to a date whose hour stands in another column."""
    return any(":" in cell and not _MIDNIGHT.search(cell) for cell in table.head(column))
