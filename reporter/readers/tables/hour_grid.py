"""A grid of days by hours, rewritten with a row for each time."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise, zip_longest

from reporter.errors import InputError, NotWindDataError
from reporter.messages.findings import Finding, finding
from reporter.model.units import units_named
from reporter.readers.headings import TIME_ROLES, height_named, role_of, says_gusts, says_mean
from reporter.readers.tables.header import first_lines
from reporter.readers.tables.rows import SEPARATORS, split_line, tidy, unquoted_cells
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.date_order import month_named
from reporter.system.encoding import fold

_HOUR_LABEL = re.compile(
    r"(?:h|hr|hour|saat|ws)?[ _]?(\d\d?)(?:[:.h]?(\d\d)(?::00)?)? ?(?:h|z|utc|([ap])m)?"
    r"(?: ?- ?\d\d?(?::\d\d)?)?"
)
_WORDED_HOUR = re.compile(r"(\D*)(\d\d?(?::?00)?)(\D*)")
_DAY_MINUTES = 1440
_SEARCHED_LINES = 40


def hour_grid(text: str, sheet: str) -> tuple[Table, list[Finding]] | None:
    """Rewrite a grid of days by hours with a row for each time, or give None for other texts.

    A grid with only day numbers takes its month from the line above it, or the sheet's name.
    """
    lines = first_lines(text)[:_SEARCHED_LINES]
    for number, line in enumerate(lines):
        for separator in SEPARATORS:
            header = tidy(split_line(line, separator))
            below = split_line("".join(lines[number + 1 : number + 2]), separator)
            if hours := _hour_columns(header) or _worded_hours(header, below):
                return _melted(text.split("\n"), number, separator, header, hours, sheet)
            if turned := _turned(text, number, separator, header):
                return hour_grid(turned, sheet)
    return None


def _turned(text: str, start: int, separator: str, header: list[str]) -> str | None:
    """A grid with the days across and the hours down, the other way round."""
    header = [
        found[2] if (found := _WORDED_HOUR.fullmatch(cell)) and role_of(found[1]) == "day" else cell
        for cell in header
    ]
    labels = [cell for cell in header[1:] if cell]
    are_dates = sum(bool(re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", label)) for label in labels) >= 5
    if not are_dates and labels[:28] != [str(day) for day in range(1, 29)]:
        return None
    lines = text.split("\n")
    rows = [row for _, row in _rows(lines[start + 1 :], separator) if minute_of(row[0]) is not None]
    columns = list(zip_longest(["Date", *header[1:]], *rows, fillvalue=""))
    if not _hour_columns(list(columns[0])):
        return None
    return "\n".join(
        [*(line.replace(separator, " ") for line in lines[:start]), *map("\t".join, columns)]
    )


def _hour_columns(header: list[str]) -> dict[int, int]:
    """The minute of the day for each of a run of columns that step evenly through a day."""
    minutes = [minute_of(cell) for cell in header[:200]]
    for is_hour, own in groupby(range(len(minutes)), lambda column: minutes[column] is not None):
        columns = list(own)
        times = [minutes[column] or 0 for column in columns]
        if not is_hour or len(times) < 4 or not columns[0]:
            continue
        times[-1] = times[-1] or _DAY_MINUTES
        steps = {later - time for time, later in pairwise(times)}
        if len(steps) == 1 and steps.pop() * len(times) == _DAY_MINUTES:
            # Plain numbers from 1 to 24 count the day's hours; clock times are what they say.
            is_counted = len(times) == 24 and times[0] == 60 and ":" not in header[columns[0]]
            return {
                column: time - 60 * is_counted for column, time in zip(columns, times, strict=True)
            }
    return {}


def _worded_hours(header: list[str], below: list[str]) -> dict[int, int]:
    """Headings that differ only in their hour, as in 'Speed hour 1', beside dates without times."""
    if len(header) < 5 or any(re.search(r"\d:\d\d", c) and "00:00" not in c for c in below[:6]):
        return {}
    if {"hour", "clock"} & {role_of(name) for name in header if not re.search(r"\d", name)}:
        return {}
    parts = [_WORDED_HOUR.fullmatch(cell[:60]) for cell in header[:400]]
    runs: dict[str, list[int]] = {}
    for column, found in enumerate(parts):
        if found and not height_named(found[0]) and not _is_other_quantity(found[0]):
            runs.setdefault(f"{found[1]} {found[3]}", []).append(column)
    grids = {}
    for label, columns in runs.items():
        numbers = [found[2] for column in columns if (found := parts[column])]
        hours = _hour_columns(["date", *numbers])
        if len(hours) == len(columns) and (role_of(label) or len(hours) == 24) and columns[0]:
            grids[label] = dict(zip(columns, hours.values(), strict=True))
    speeds = [hours for label, hours in grids.items() if role_of(label) in ("speed", "wind")]
    return speeds[0] if len(speeds) == 1 else next(iter(grids.values())) if len(grids) == 1 else {}


def minute_of(label: str) -> int | None:
    """Give the minute of the day that a heading such as '09:30' or '3pm' stands for."""
    found = _HOUR_LABEL.fullmatch(fold(label)) if len(label) < 20 else None
    if not found:
        return None
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return 60 * hour + int(found[2] or 0)


def _melted(
    lines: list[str],
    start: int,
    separator: str,
    header: list[str],
    hours: dict[int, int],
    sheet: str,
) -> tuple[Table, list[Finding]]:
    left = header[: min(hours)]
    unit = "".join(f" ({unit})" for unit in units_named(header[min(hours)]))
    names = [
        name if role_of(name) in TIME_ROLES - {"hour", "clock"} or len(left) > 1 else "date"
        for name in left
    ]
    names = ["" if re.search(r"\d", name) and _is_other_quantity(name) else name for name in names]
    has_month = any(role_of(name) in ("month", "doy") for name in names)
    rows, month = [], month_named(sheet)
    is_speed, kinds = not _is_other_quantity(sheet), set[str]()
    for number, row in _rows(lines, separator):
        labels = row[: len(left)]
        if (
            number <= start
            or row == header
            or not any(c[:1].isdigit() or re.search(r"\d, \d{4}", c) for c in labels)
            or not any(row[len(left) :])
        ):
            words = " ".join(row[: len(left)] if row == header else row)
            month = month_named(sheet) or month_named(words) or month
            if row != header and sum(map(bool, row)) < 4:
                is_speed = role_of(words) == "speed" or (is_speed and not _is_other_quantity(words))
        elif is_speed:
            if (
                not has_month
                and re.fullmatch(r"\d\d?", labels[-1])
                and not any(len(c) > 5 for c in labels)
            ):
                if month is None:
                    raise InputError(
                        "the grid gives day numbers but no month. Write whole dates, or put the "
                        "month above it, as in 'October 2016'."
                    )
                labels[-1], names[-1] = f"{month[0]}-{month[1]}-{labels[-1]}", "date"
            kinds.update(labels)
            cells = [*row, *[""] * len(header)]
            rows += [
                "\t".join([*labels, f"{m // 60:02}:{m % 60:02}", cells[c]])
                for c, m in hours.items()
            ]
    if not rows:
        raise NotWindDataError(
            "the grid of days by hours holds no wind speeds. Give one that does."
        )
    # Where each row names its parameter, the grid becomes a long table.
    is_long = len({role_of(kind) for kind in kinds} & {"speed", "direction", "temperature"}) > 1
    names += ["time", "value" if is_long else f"mean wind speed{unit}"]
    title = "\n".join([sheet, *lines[:start], *left])
    first = min(hours.values())
    is_counted = first == 0 and int(re.findall(r"\d+", header[min(hours)])[0]) in (1, 100)
    text = "\n".join(rows) + "\n"
    table = Table(text, "\t", names, [""] * len(names), title, 0, has_starts=is_counted)
    return table, [finding("hour-grid", first=f"{first // 60:02}:{first % 60:02}")]


def _rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines):
        if any(row := unquoted_cells(line, separator)):
            yield number, row


def _is_other_quantity(words: str) -> bool:
    is_other = role_of(words) not in (None, "speed", "wind", *TIME_ROLES)
    return is_other or (says_gusts(words) and not says_mean(words))
