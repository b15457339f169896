"""Frequency tables: speed classes with counts or shares, and WAsP .tab files."""

import re
from dataclasses import dataclass, replace

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding, merged
from reporter.model.record import ColumnUse, Floats, FrequencyTable, Integers, Origin
from reporter.model.sensors import SensorDescription, settle_height
from reporter.options import ReadOptions
from reporter.readers.channels.heading_parts import describe_sensor
from reporter.readers.channels.quantities import QUANTITIES, quantity_named
from reporter.readers.channels.speeds import speed_unit
from reporter.readers.headings import TIME_ROLES, height_named, role_of, words
from reporter.readers.site import describe_site
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table
from reporter.system.encoding import fold

_FREQUENCY = re.compile(
    r"\b(freq\w*|frekans\w*|frecuencia|haufigkeit|counts?|n|number|hours|occurrences?|shares?"
    r"|percent\w*|pct|probability|fraction|f|fi|observations|adet|yuzde|anzahl)\b"
)
_COUNTED = re.compile(r"\b(counts?|n|number|hours|occurrences?|observations|adet|anzahl)\b")
_NOT_MEASURED = re.compile(r"\b(cum\w*|weibull|rayleigh|fit\w*|exceed\w*)\b")
_LOWER = re.compile(r"\b(from|low|lower|min|start|alt|von)\b")
_UPPER = re.compile(r"\b(to|high|upper|max|end|ust|bis)\b")
_CLASS = re.compile(r"\b(class|bin|range|interval|v)\b")
_N = r"(\d+(?:[.,]\d+)?)"
_RANGE = re.compile(
    rf"[\[(]?{_N} ?(?:-|–|—|to|\.\.|;|, |<=? ?v ?<=?|≤ ?v ?<|< ?v ?≤) ?{_N}[\])]?\D*"
)
_ABOVE = re.compile(
    rf"(?:>=?|≥|over|above|more than) ?{_N}\D*|[\[(]?{_N} ?(?:\+|and over|or more|<|, ?inf[)\]])"
)
_BELOW = re.compile(rf"(?:<=?|≤|under|below|less than|up to) ?{_N}\D*")
_TAB_START = re.compile(
    r"[^\n]*\n\s*(-?[\d.]+[ \t]+){2}[\d.]+[ \t]*\n\s*\d+([ \t]+-?[\d.]+){2,3}[ \t]*\n"
)
_TOTAL_TOLERANCE = 0.03
_FASTEST = 75.0
_HOURS_IN_A_MONTH = 720


def is_wasp_tab(text: str) -> bool:
    """Tell whether a text has the layout of a WAsP .tab file."""
    if not _TAB_START.match(text):
        return False
    lines = [line.split() for line in text.split("\n")[1:8] if line.strip()]
    return len(lines) > 3 and len(lines[3]) == int(lines[1][0]) + 1 != len(lines[0])


@dataclass(frozen=True, eq=False)
class Sectors:
    """How each row of a frequency table is spread over even sectors, clockwise."""

    first: float  # the first sector's centre, in degrees
    amounts: Floats  # rows by sectors

    def shared_out(self, rows: Integers, shares: Floats) -> Floats:
        """Give the rows' shares as sectors by classes. Calms are spread as all winds are."""
        own = self.amounts[rows]
        own = np.where(own.sum(axis=1, keepdims=True) > 0, own, self.amounts.sum(axis=0))
        return np.asarray(own.T / own.sum(axis=1) * shares)


def is_frequency_table(table: Table) -> bool:
    """Tell whether a table has a column of frequencies and no times."""
    has_time = any(
        role_of(name) in TIME_ROLES - {"minute"} for name in table.names if not _is_frequency(name)
    )
    return not has_time and any(map(_is_frequency, table.names)) and not _has_dates(table)


def is_speed_range(label: str) -> bool:
    """Tell whether a text in lower case is a class with two limits, such as '3-4 m/s'."""
    return _RANGE.fullmatch(label) is not None


def read_frequency_table(
    file: str, table: Table, options: ReadOptions, sectors: Sectors | None = None
) -> FrequencyTable:
    """Read a table of speed classes with counts or shares."""
    frequency = _frequency_column(table)
    class_columns = _class_columns(table, frequency, options)
    # A first row with a bad cell has been taken for a row of units.
    first, amount_note = (
        fold(table.unit_notes[class_columns[0]]),
        table.unit_notes[frequency].strip(),
    )
    if amount_note.strip("-–") and (
        _RANGE.fullmatch(first) or re.fullmatch(rf"calms?|{_N}", first)
    ):
        raise InputError(
            f"the frequency '{amount_note[:30]}' of the class '{first}' cannot be read. Write a "
            "count or a share of zero or more."
        )
    if re.fullmatch(rf"{_N} ?%?", amount_note):
        raise InputError(
            f"the class '{table.unit_notes[class_columns[0]]}' of the frequency table cannot be "
            "read. Write each class as 'calm', a speed or a range such as 3-4."
        )
    cells = table.body([*class_columns, frequency])
    labels = [
        fold(" - ".join(filter(None, map(str.strip, row))))
        for row in zip(*(cells.columns[c].to_pylist() for c in class_columns), strict=True)
    ]
    written = without_thousands([text.strip() for text in cells.columns[frequency].to_pylist()])
    amounts = parse_numbers(
        cells_of([text.strip("-–") or "0" if len(text) < 2 else text for text in written])
    )
    classes = []
    for row, label in enumerate(labels):
        if re.match(r"(total|sum|all|toplam|mean|average|source|note)|$", label):
            continue
        limits = _limits(label, open_ended=len(class_columns) == 2)
        if limits is None or not amounts.values[row] >= 0:
            raise InputError(
                f"line {cells.line_numbers[row]} of the frequency table cannot be read. Write each "
                "class as a speed or a range such as 3-4, with a count or share of zero or more."
            )
        classes.append((*limits, amounts.values[row], row))
    if not classes:
        raise InputError(
            "the frequency table has no rows. Give speed classes and their frequencies."
        )
    lower, upper, amount, rows = np.array(sorted(classes)).T
    heading = " ".join(f"{table.names[c]} {table.unit_notes[c]}" for c in class_columns)
    if not re.search("[a-z]/[a-z]|kn|mph", heading):
        heading += " " + re.sub(r"[\d.,]+", " ", labels[len(labels) // 2])
    units, factor_to_si, findings = speed_unit(heading, table.title, options.units)
    lower, upper, said = _closed_classes(lower, upper, amount, factor_to_si)
    count, totalled = _count(
        amount, f"{table.names[frequency]} {cells.columns[frequency][0].as_py()}"
    )
    names = {
        "speed": " + ".join(table.names[c] for c in class_columns),
        "frequency": table.names[frequency],
    }
    height = height_named(names["speed"])
    uses = {
        c: ColumnUse(c + 1, table.names[c], "speed", "class", units, height) for c in class_columns
    }
    uses[frequency] = ColumnUse(frequency + 1, names["frequency"], "frequency")
    origin = Origin(
        file,
        "frequency table",
        len(amount),
        units,
        names,
        {"speed": height} if height else {},
        _uses=tuple(uses.get(c, ColumnUse(c + 1, name)) for c, name in enumerate(table.names)),
    )
    used, about_height = settle_height(describe_sensor("speed", names["speed"], {}), options.height)
    site, assumed = describe_site([origin], options, used, has_times=False)
    shares = amount / amount.sum()
    return FrequencyTable(
        site, lower, upper, shares, count,
        sectors.shared_out(rows.astype(int), shares) if sectors else None,
        sectors.first if sectors else 0.0,
        origins=(origin,), findings=merged([*findings, *said, *totalled, *about_height, *assumed]),
    )  # fmt: skip


def read_wasp_tab(file: str, text: str, options: ReadOptions) -> FrequencyTable:
    """Read a WAsP observed wind climate.

    Its lines hold a title; position and height; sectors, speed factor and offset; the shares of the
    sectors; and for each class its upper limit and its frequency within each sector.
    """
    try:
        lines = [[float(n) for n in line.split()] for line in text.split("\n")[1:] if line.strip()]
        if not all(abs(number) < 1e9 for line in lines for number in line):
            raise ValueError
        (latitude, _, height), (sectors, factor, offset, *kind) = lines[:2]
        sector_totals, body = np.array(lines[2]), np.array(lines[3:])
        upper, within = body[:, 0] * factor, body[:, 1:].T
        is_sound = within.shape[0] == len(sector_totals) == sectors and np.all(np.diff(upper) > 0)
        if not is_sound or any(kind) or not min(within.min(), sector_totals.min(), upper[0]) >= 0:
            raise ValueError
        column_totals = within.sum(axis=1, keepdims=True)
        shares = within / np.where(column_totals > 0, column_totals, 1) * sector_totals[:, None]
        if not 0 < shares.sum() < np.inf:
            raise ValueError
    except (ValueError, IndexError):
        raise InputError(
            "this WAsP .tab file is incomplete or of a kind that is not supported. It needs a "
            "row of sector shares, then rows of a rising speed and a frequency for each sector."
        ) from None
    shares /= shares.sum()
    units, factor_to_si, findings = speed_unit("m/s", "", options.units)
    lower, upper, _ = _closed_classes(
        np.append(0, upper[:-1]), upper, shares.sum(axis=0), factor_to_si
    )
    origin = Origin(file, "WAsP .tab", len(upper), units, {"speed": "upper class limit"})
    known = options.height or (height if 0 < height <= 500 else None)
    used, about_height = settle_height(SensorDescription("speed", ""), known)
    site, assumed = describe_site([origin], options, used, has_times=False)
    if site.latitude is None and 0 < abs(latitude) <= 90:
        site = replace(site, latitude=latitude)
    totals, said = shares.sum(axis=0), merged(findings + about_height + assumed)
    return FrequencyTable(site, lower, upper, totals, None, shares, offset, (origin,), said)


def without_thousands(texts: list[str]) -> list[str]:
    """Among whole numbers, 1,250 and 1.250 are counts, unless as decimals they complete 100%."""
    grouped = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f]\d{3})+").fullmatch
    if any(re.search(r"\d[.,]\d", text) and not grouped(text) for text in texts):
        return texts
    total = np.nansum(parse_numbers(cells_of(texts)).values)
    if min(abs(total - 100), abs(total - 200)) < 0.5:  # 200 with a row for the total
        return texts
    return [re.sub(r"\D", "", text) if grouped(text) else text for text in texts]


def _is_frequency(name: str) -> bool:
    is_named = _FREQUENCY.search(words(name)) or "%" in name
    is_measured = quantity_named(name) in ("speed", *QUANTITIES) and role_of(name) != "wind"
    return bool(is_named) and not _NOT_MEASURED.search(words(name)) and not is_measured


def _has_dates(table: Table) -> bool:
    cells = (cell for column in range(len(table.names)) for cell in table.head(column)[:5])
    return any(re.search(r"\d:\d\d|\d{4}-\d\d-|\d/\d+/\d|\d\.\d\d?\.\d{4}", cell) for cell in cells)


def _frequency_column(table: Table) -> int:
    found = [column for column, name in enumerate(table.names) if _is_frequency(name)]
    shapes = [np.nan_to_num(parse_numbers(cells_of(table.head(column))).values) for column in found]
    for other in shapes[1:]:
        first = shapes[0]
        if (
            len(other) != len(first)
            or np.abs(other * first.sum() - first * other.sum()).sum()
            > 0.05 * first.sum() * other.sum()
        ):
            names = ", ".join(f"'{table.names[column]}'" for column in found)
            raise InputError(f"the frequency columns {names} disagree. Keep only the one to use.")
    return max(found, key=lambda column: bool(_COUNTED.search(words(table.names[column]))))


def _class_columns(table: Table, frequency: int, options: ReadOptions) -> list[int]:
    others = {c: words(name) for c, name in enumerate(table.names) if not _is_frequency(name)}
    if options.speed_column:
        return [table.column(options.speed_column, "--speed-column")]
    lower = [column for column, name in others.items() if _LOWER.search(name)]
    upper = [column for column, name in others.items() if _UPPER.search(name)]
    if lower and upper and lower[0] != upper[0]:
        return [lower[0], upper[0]]
    speeds = [c for c in others if role_of(table.names[c]) in ("speed", "wind")]
    speeds += [c for c, name in others.items() if _CLASS.search(name) and c not in speeds]
    ranges = [c for c in speeds if any(_RANGE.fullmatch(fold(cell)) for cell in table.head(c))]
    if not ranges and (lower or upper):
        raise InputError(
            "the frequency table gives only one limit of each speed class. Add the other, in "
            "columns called 'speed from' and 'speed to'."
        )
    if not speeds:
        raise InputError(
            f"no column of wind speeds stands beside '{table.names[frequency]}'. "
            "Name it with --speed-column."
        )
    return (ranges or speeds)[:1]


def _limits(label: str, open_ended: bool) -> tuple[float, float] | None:
    def number(text: str) -> float:
        return float(text.replace(",", "."))

    if re.fullmatch(r"calms?|sakin", label):
        return 0, 0
    if found := _RANGE.fullmatch(label):
        return (
            (number(found[1]), number(found[2])) if number(found[1]) <= number(found[2]) else None
        )
    if found := _ABOVE.fullmatch(label):
        return number(found[1] or found[2]), np.inf
    if found := _BELOW.fullmatch(label):
        return 0, number(found[1])
    if found := re.fullmatch(rf"{_N}\D*", label):
        return number(found[1]), np.inf if open_ended else number(found[1])
    return None


def _closed_classes(
    lower: Floats, upper: Floats, amount: Floats, factor: float
) -> tuple[Floats, Floats, list[Finding]]:
    """Limits in m/s, with the top class closed and gaps such as that in 1-3, 4-6 shared out."""
    if amount.sum() <= 0:
        raise InputError("every frequency in the table is zero. Give the measured frequencies.")
    lower, upper, findings = lower.copy(), upper.copy(), []
    if np.isinf(upper[-1]) and len(upper) > 1:
        upper[-1] = lower[-1] + max(upper[-2] - lower[-2], lower[-1] - lower[-2])
        if amount[-1] > 0:
            findings.append(finding("table-open-class", speed=float(upper[-1] * factor)))
    gaps = lower[1:] - upper[:-1]
    if np.any(gaps < -1e-9) or np.any((np.diff(lower) == 0) & (np.diff(upper) == 0)):
        raise InputError(
            "the speed classes overlap or repeat. Give one table, with each class once."
        )
    if not np.all(upper[amount > 0] * factor <= _FASTEST):
        raise InputError(f"the table has speeds above {_FASTEST:g} m/s. Check the unit (--units).")
    is_range = upper > lower
    between = gaps[is_range[1:] & is_range[:-1]]
    usual = float(np.median(between)) if len(between) else 0.0
    if 0 < usual <= 1 and np.all(np.isclose(between, usual) | (between < 1e-9)):
        reach = np.where(np.isclose(gaps, usual), usual / 2, 0)
        lower = np.maximum(lower - np.append(usual / 2, reach) * is_range, 0)
        upper = upper + np.append(reach, usual / 2) * is_range
    return lower * factor, upper * factor, findings


def _count(amount: Floats, heading: str) -> tuple[int | None, list[Finding]]:
    """How many values the table stands for, if it holds counts and not shares."""
    total = float(amount.sum())
    is_share = re.search(r"%|‰|percent|pct|share|probab|fraction|relative|mille", fold(heading))
    few = [finding("table-few-values", total=round(total))] if total < _HOURS_IN_A_MONTH else []
    if _COUNTED.search(words(heading)) and not is_share and total > 2:
        return round(total), few
    is_whole = bool(np.all(amount % 1 == 0))
    for whole in (1, 100, 1000):
        if abs(total / whole - 1) <= _TOTAL_TOLERANCE and (
            whole < 1000 or is_share or not is_whole
        ):
            is_off = abs(total / whole - 1) > 0.005
            return None, [finding("table-total", total=total / whole)] if is_off else []
    if is_whole and not is_share:
        return round(total), few
    raise InputError(
        f"the frequencies add up to {total:.4g}, not to 1 or 100%. Add the missing classes "
        "(calms as a class of speed 0), or head the column 'count' if these are counts."
    )
