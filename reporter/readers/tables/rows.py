"""Telling a row of data from a row of names."""

import csv
import re
from itertools import accumulate

from reporter.readers.headings import TIME_ROLES, role_of

WHITESPACE = " "
SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
STARTS_AS_NUMBER = re.compile(r"[-+<>≥≤']?\s*[.,]?\d[^a-zA-Z]*([a-zA-Z/]{1,5}[^a-zA-Z]*){0,2}$")
_SPEED_IN_WORDS = re.compile(r"(calms?|sakin)\b|(under|below|less than|up to) \d", re.IGNORECASE)
_STAMP = re.compile(r"\d:\d\d|\d[-/.]\d+[-/.]\d|^(\w+, )?\d\d? \w{3,9} \d{4}$")
_FULL_STAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}([ T]\d\d?:\d\d.{0,16})?")
_SERIAL = re.compile(r"[34]\d{4}([.,]\d+)?|1\d{9}(\d{3})?")  # a spreadsheet's or Unix time
_DATE_IN_PARTS = re.compile(r" (19|20)\d\d( \d\d?){3} ")
HEIGHT_LABEL = re.compile(
    r"(?i)((measurement|measuring|sensor) )?(heights?|levels?|h.he|y.kseklik|altura|hauteur)\b"
)
_HEIGHT = re.compile(r"\d{1,3}([.,]\d+)? ?(m|ft)\b[ A-Za-z]{0,6}")
_LOOKED_AT = 60  # cells


def split_line(line: str, separator: str) -> list[str]:
    """Split a line into cells, respecting quotation marks."""
    if separator == WHITESPACE:
        return line.split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return line.split(separator)


def tidy(row: list[str]) -> list[str]:
    """Give a row's cells with single spaces, and without a comment mark at the start."""
    names = [" ".join(cell.split()) for cell in row]
    return [names[0].lstrip("# "), *names[1:]] if names else []


def unquoted_cells(line: str, separator: str) -> list[str]:
    """Split a line into tidy cells that hold no quotation mark."""
    return [cell.replace('"', "") for cell in tidy(split_line(line, separator))]


def spread_headings(upper: list[str], width: int) -> list[str]:
    """Repeat each heading of an upper row over the blank cells that it was merged across."""
    padded = [*upper, *[""] * width][:width]
    return list(accumulate(padded, lambda left, top: top or left, initial=""))[1:]


def without_trailing_blanks(row: list[str]) -> list[str]:
    """Drop the empty cells at the end of a row."""
    return row[: max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)]


def is_data(row: list[str]) -> bool:
    """Tell whether a row holds values, and not names or a title."""
    if len(row) < 2 or row[0].startswith("#"):
        return False
    filled = [cell[:100] for cell in map(str.strip, row) if cell][:_LOOKED_AT]
    numbers = sum(bool(STARTS_AS_NUMBER.match(c) or _SPEED_IN_WORDS.match(c)) for c in filled)
    if filled and _STAMP.search(filled[0]) and len(filled[0]) < 40 and not role_of(filled[0]):
        return True
    labels = [c for c in filled[:3] if not STARTS_AS_NUMBER.match(c)]
    if not numbers or any(cell.endswith(":") for cell in labels) or is_height_row(filled):
        return False
    if roles := set(map(role_of, labels)) - {None}:
        # A long table's rows name their parameter, beside one date and a value.
        stamps = sum(bool(_FULL_STAMP.fullmatch(cell)) for cell in filled)
        stamps = stamps or sum(bool(_SERIAL.fullmatch(cell)) for cell in filled[:1])
        stamps = stamps or bool(_DATE_IN_PARTS.search(" ".join(filled)))
        return not roles & TIME_ROLES and 0 < stamps < min(3, numbers)
    return any(map(_STAMP.search, filled[:3])) or numbers >= max(2, len(filled) / 4)


def is_height_row(row: list[str]) -> bool:
    """Tell whether a row gives heights: each with its unit, or after a label that says so."""
    filled = [cell for cell in row if cell]
    if filled and HEIGHT_LABEL.match(filled[0]):
        return all(re.fullmatch(r"[\d.,]+ ?(m|ft)?|-", cell) for cell in filled[1:])
    return bool(filled) and all(map(_HEIGHT.fullmatch, filled))


def names_speed(names: list[str]) -> bool:
    """Tell whether the headings include a mean wind speed or its components."""
    roles = set(map(role_of, names))
    return bool(roles & {"speed", "wind"}) or {"u", "v"} <= roles


def names_time(names: list[str]) -> bool:
    """Tell whether the headings include a date, a time or a part of one."""
    return bool(set(map(role_of, names)) & TIME_ROLES)


def rejoin_stamp(row: list[str]) -> list[str]:
    """Join a date and its clock time, which a split at spaces has parted."""
    for index, cell in enumerate(row[1:], start=1):
        if ":" in cell:
            return [*row[: index - 1], f"{row[index - 1]} {cell}", *row[index + 1 :]]
    return row
