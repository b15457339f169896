"""Telling a row of data from a row of names."""

import csv
import re

from reporter.readers.headings import TIME_ROLES, role_of

WHITESPACE = " "
SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
STARTS_AS_NUMBER = re.compile(r"[-+<>≥≤']?\s*[.,]?\d[^a-zA-Z]*([a-zA-Z/]{1,5}[^a-zA-Z]*){0,2}$")
_SPEED_IN_WORDS = re.compile(r"(calms?|sakin)\b|(under|below|less than|up to) \d", re.IGNORECASE)
_STAMP = re.compile(r"\d:\d\d|\d[-/.]\d+[-/.]\d|^(\w+, )?\d\d? \w{3,9} \d{4}$")
_LOOKED_AT = 60  # cells


def split_line(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        return line.split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return line.split(separator)


def tidy(row: list[str]) -> list[str]:
    names = [" ".join(cell.split()) for cell in row]
    return [names[0].lstrip("# "), *names[1:]] if names else []


def without_trailing_blanks(row: list[str]) -> list[str]:
    return row[: max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)]


def is_data(row: list[str]) -> bool:
    if len(row) < 2 or row[0].startswith("#"):
        return False
    filled = [cell[:100] for cell in map(str.strip, row) if cell][:_LOOKED_AT]
    numbers = sum(bool(STARTS_AS_NUMBER.match(c) or _SPEED_IN_WORDS.match(c)) for c in filled)
    if filled and _STAMP.search(filled[0]) and len(filled[0]) < 40 and not role_of(filled[0]):
        return True
    labels = (c for c in filled[:3] if not STARTS_AS_NUMBER.match(c))
    if not numbers or any(role_of(cell) or cell.endswith(":") for cell in labels):
        return False
    return any(map(_STAMP.search, filled[:3])) or numbers >= max(2, len(filled) / 4)


def names_speed(names: list[str]) -> bool:
    roles = set(map(role_of, names))
    return bool(roles & {"speed", "wind"}) or {"u", "v"} <= roles


def names_time(names: list[str]) -> bool:
    return bool(set(map(role_of, names)) & TIME_ROLES)


def rejoin_stamp(row: list[str]) -> list[str]:
    """A date and its clock time are one cell, though a space stands between them."""
    for index, cell in enumerate(row[1:], start=1):
        if ":" in cell:
            return [*row[: index - 1], f"{row[index - 1]} {cell}", *row[index + 1 :]]
    return row
