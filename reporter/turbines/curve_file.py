"""A user's power curve: a small text table of speeds and powers."""

import csv
import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

from reporter.model.units import METRES_PER_SECOND, units_named
from reporter.system.encoding import decode, fold
from reporter.turbines.turbine import Turbine

_FORM = "Give a header such as 'speed (m/s),power (kW)' and a row for each speed."
_KILOWATTS = {
    "k ?w|kilo ?watts?": 1.0,
    "m ?w|mega ?watts?": 1000.0,
    r"(?<!\b[km] )w|(?<!kilo )(?<!mega )watts?": 0.001,
}
_NORMALISED_KW = 1000
_COMMENT = re.compile(r"\s*(#(?!DIV/0|N/A|VALUE|REF|NUM|NAME)|```)")  # and no spreadsheet's error
_MOST_BYTES = 1_000_000
_MOST_KW = 30_000
_MOST_STANDBY = 0.05  # of the highest power
_SPEEDS_AT_FULL_POWER = (6, 32)  # m/s
_TYPO_RATIO = 3  # between a power and both of its neighbours

Point = tuple[float, float]


def read_curve(path: Path) -> Turbine:
    """Read a power curve from a text file. A ValueError gives the cause and the remedy."""
    rows = _rows(path)
    start = next((place for place, (_, row) in enumerate(rows) if _is_data(row)), None)
    if start is None:
        raise ValueError(f"the file has no rows with a speed and a power. {_FORM}")
    if start and _is_damaged_data(rows[start - 1][1]):
        start -= 1
    width = len(rows[start][1])
    above = [row + [""] * width for _, row in rows[max(start - 2, 0) : start] if len(row) > 1]
    headings = [fold(" ".join(row[column] for row in above)) for column in range(width)]
    speed, power = _columns(headings)
    unit = _unit(above, speed, units_named) or "m/s"
    _refuse_thousands_marks(rows[start:], speed, power)
    points = _in_order([_point(line, row, speed, power) for line, row in rows[start:]])
    speeds = tuple(each * METRES_PER_SECOND[unit] for each, _ in points)
    highest = max(each for _, each in points)
    if highest <= 0:
        raise ValueError("the power is never above zero. Check the power column.")
    factor = _KILOWATTS.get(_unit(above, power, _power_units) or "")
    is_normalised = factor is None and bool(
        re.search(r"norm|%|[\[(]-[\])]|p\.?u\b", headings[power])
    )
    scale = _NORMALISED_KW / highest if is_normalised else factor or 1
    powers = tuple(each * scale for _, each in points)
    _require_plausible(speeds, powers)
    return Turbine(
        path.stem,
        max(powers),
        speeds,
        powers,
        is_normalised=is_normalised,
        is_unit_assumed=factor is None and not is_normalised,
    )


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    """Those that are not blank, each with its line number."""
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    text = decode(content)
    if len(content) > _MOST_BYTES or "\0" in text:
        raise ValueError(f"the file is not a small text table. Save the curve as CSV. {_FORM}")
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')}
    lines = {n: line for n, line in lines.items() if not _COMMENT.match(line)}
    middle = list(lines.values())[len(lines) // 2] if lines else ""
    separator = next((each for each in "\t;|," if each in middle), None)

    def cells(line: str) -> list[str]:
        if separator is None:
            return re.split(r"\s+(?![(\[])", line.strip())
        return [cell.strip() for cell in next(csv.reader([line[:10_000]], delimiter=separator))]

    return [(number, cells(line)) for number, line in lines.items()]


def _number(cell: str) -> float | None:
    try:
        value = float(cell.replace("−", "-").replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _is_data(row: Sequence[str]) -> bool:
    return sum(_number(cell) is not None for cell in row) >= 2


def _is_damaged_data(row: Sequence[str]) -> bool:
    """Else a first row with one bad cell would pass for a heading."""
    has_number = any(_number(cell) is not None for cell in row)
    return len(row) > 1 and has_number and not any(_names_speed(fold(cell)) for cell in row)


def _names_speed(heading: str) -> bool:
    return bool(re.search(r"speed|hiz|geschw|^(v|ws|wind)\b", heading) or units_named(heading))


def _columns(headings: Sequence[str]) -> tuple[int, int]:
    speeds = [column for column, heading in enumerate(headings) if _names_speed(heading)]
    powers = [
        column
        for column, heading in enumerate(headings)
        if (re.search(r"power|output|leistung|guc|^p\b", heading) or _power_units(heading))
        and not re.search(r"coef|\bcp\b", heading)
        and column not in speeds[:1]
    ]
    if len(powers) > 1:
        raise ValueError("several columns hold a power. Keep only that for 1.225 kg/m³.")
    if speeds and powers:
        return speeds[0], powers[0]
    if len(headings) == 2 and not re.search(r"coef|\bc[pt]\b|thrust|direction", headings[1]):
        return 0, 1
    raise ValueError(f"the columns of speed and power were not found. {_FORM}")


def _power_units(heading: str) -> set[str]:
    return {unit for unit in _KILOWATTS if re.search(rf"(?<![a-z])({unit})\b", heading)}


def _unit(
    above: Sequence[Sequence[str]], column: int, named: Callable[[str], set[str]]
) -> str | None:
    """The row nearest the data decides, since one above it may be a note, as "Rated,10 kW"."""
    for row in reversed(above):
        if len(units := named(fold(row[column]))) > 1:
            raise ValueError(f"the heading '{row[column]}' names two units. Keep the column's own.")
        if units:
            return units.pop()
    return None


def _refuse_thousands_marks(rows: Sequence[tuple[int, list[str]]], speed: int, power: int) -> None:
    """Such a mark reads as a decimal one, so the curve seems to collapse after its peak."""
    cells = [
        (line, _number(row[speed]) or 0, row[power])
        for line, row in rows
        if len(row) > max(speed, power)
    ]
    peak, peak_speed = max(((_number(cell) or 0, at) for _, at, cell in cells), default=(0, 0))
    for line, at, cell in cells:
        if re.fullmatch(r"[1-9]\d{0,2}[.,'\s]\d{3}", cell):
            value = _number(cell)
            if value is None or cell.endswith(",000") or (at > peak_speed and 50 * value < peak):
                raise ValueError(
                    f"line {line} has '{cell}'. Write powers without a thousands mark."
                )


def _point(line: int, row: Sequence[str], *columns: int) -> Point:
    cells = [row[column] if column < len(row) else "" for column in columns]
    speed, power = map(_number, cells)
    if speed is None or power is None:
        raise ValueError(f"line {line} lacks a number for its speed or its power. Correct it.")
    return speed, power


def _in_order(points: list[Point]) -> list[Point]:
    if len(points) > 1 and points[-1] == (points[-2][0], 0):
        points.pop()  # the drop at the cut-out speed
    if points[0][0] > points[-1][0]:
        points.reverse()
    for (earlier, _), (later, _) in pairwise(points):
        if later <= earlier:
            raise ValueError(
                f"the speed {later:g} follows {earlier:g}. List each speed once, in rising order."
            )
    if len(points) < 3:
        raise ValueError(f"a curve takes at least three points. {_FORM}")
    return points


def _require_plausible(speeds: Sequence[float], powers: Sequence[float]) -> None:
    highest, (slowest, fastest) = max(powers), _SPEEDS_AT_FULL_POWER
    full_from = next(v for v, power in zip(speeds, powers, strict=True) if power >= 0.9 * highest)
    if speeds[0] < 0 or speeds[-1] > 100 or not slowest <= full_from <= fastest:
        raise ValueError(
            f"its speeds run from {speeds[0]:g} to {speeds[-1]:g} m/s with full power from "
            f"{full_from:g}, which fits no turbine. Check the columns and their units."
        )
    running = [place for place, power in enumerate(powers) if power > 0]
    if min(powers) < -_MOST_STANDBY * highest or min(powers[running[0] :]) < 0:
        raise ValueError("a power is below zero, by more than standby use explains. Correct it.")
    if highest > _MOST_KW:
        raise ValueError(
            f"it reaches {highest:,.0f} kW, more than any turbine. Name the unit in the heading, "
            "as in 'power (W)'."
        )
    if min(powers[running[0] : powers.index(highest) + 1]) < 0.001 * highest < powers[running[0]]:
        raise ValueError("the power falls to zero on its way up. Correct or remove that row.")
    for speed, before, power, after in zip(
        speeds[1:], powers, powers[1:], powers[2:], strict=False
    ):
        low, high = sorted([before, after])
        is_odd = power > _TYPO_RATIO * high or _TYPO_RATIO * power < low
        if is_odd and low > 0 and max(power, low) > 0.1 * highest:
            raise ValueError(
                f"the power at {speed:g} m/s is far from both of its neighbours. Correct that row."
            )
