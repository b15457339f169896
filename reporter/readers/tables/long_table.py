"""Long tables, with a row for each parameter or height, rewritten with a row for each time."""

import re
from collections.abc import Callable
from difflib import get_close_matches

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Integers
from reporter.options import ReadOptions
from reporter.readers import limits
from reporter.readers.headings import height_named, is_other_statistic, role_of, words
from reporter.readers.tables.cells import cells_of, distinct, joined, mapped
from reporter.readers.tables.rows import names_speed, names_time
from reporter.readers.tables.table import Body, Table
from reporter.readers.timestamps.columns import holds_dates
from reporter.system.encoding import fold

_MOST_COMPARED = 50  # labels
_VALUE = re.compile(
    r"((obs|observed|measured|data|mean|avg|result|sample) )?"
    r"(value|val|reading|result|wert|messwert|valor|valeur|valore|waarde|deger|verdi|varde|state"
    r"|measurement)( (observado|medido|mesuree|misurato))?"
)
_UNIT = re.compile(
    r"(\w+ )?(units?|uom|birim|einheit|unite|unidad|unidade)( of \w+|( de)? medida)?"
)
_HEIGHT = re.compile(
    r"((measurement|measuring|sensor) )?"
    r"(height|level|altitude|range|z|hohe|yukseklik|altura|hauteur)( agl)?( m| ft)?( agl)?"
)
_NESTED = re.compile(r"^\{.*\bvalue'?: ?([\d.]+)\}$")  # a JSON object, saved as a cell
_FLAG = re.compile(r"\b(flag|quality|qc|status)\b")
_PLACE = re.compile(
    r"\b(stations?|stn|site|location|mast|istasyon|estacion|estacao|lat|latitude|lon|longitude"
    r"|elevation|source id)\b"
)


def widened(table: Table, options: ReadOptions) -> Table:
    """Give each parameter and height of a long table its own column. Other tables are unchanged.

    A column by which the user selects rows stays as it is.
    """
    selected = {table.column(name, "--select") for name in options.select}

    def named(test: Callable[[str], object]) -> list[int]:
        return [c for c, name in enumerate(table.names) if c not in selected and test(words(name))]

    values = [] if names_speed(table.names) else named(_VALUE.fullmatch)[:1]
    heights = named(_HEIGHT.fullmatch)[:1]
    if not (values or heights):
        return table
    free = [c for c in named(bool) if c not in values]
    times = [c for c in free if names_time([table.names[c]]) or holds_dates(table, c)]
    parameter = (
        _parameter_column(table, [c for c in free if c not in times], options) if values else []
    )
    heights = [c for c in heights if _holds_levels(table, c, times, bool(parameter))]
    if not times or not (parameter or (heights and names_speed(table.names))):
        return table
    keys = sorted(
        {*times, *selected, *(c for c in named(_PLACE.search) if not role_of(table.names[c]))}
        - {*parameter}
    )
    if parameter:
        units = named(_UNIT.fullmatch)[:1]
        # Numbers in a long table's quality column are codes of unknown meaning; words are not.
        values += [c for c in named(_FLAG.search) if any(map(str.isalpha, table.head(c)))]
    else:
        units, values = [], [c for c in free if c not in (*keys, *heights)]
    body = table.body(sorted({*keys, *values, *parameter, *heights, *units}))
    parts = [mapped(body.columns[c], _plain) for c in parameter]
    parts += [mapped(body.columns[c], _height_writer(table.heading(c))) for c in heights]
    parts += [
        mapped(body.columns[c], lambda unit: f"({_plain(unit)})".replace("()", "")) for c in units
    ]
    codes, labels = distinct(joined(parts, " "))
    own = ["" if parameter and c == values[0] else table.names[c] for c in values]
    names = [f"{label} {name}".strip() for name in own for label in labels]
    notes = [table.unit_notes[c] for c in keys] + [
        table.unit_notes[c] for c in values for _ in labels
    ]
    text = _rows(body, keys, values, codes, len(labels))
    names = [table.names[column] for column in keys] + names
    said = _misspelt(labels, codes)
    return Table(
        text, "\t", names, notes, table.title, 0, findings=said, has_starts=table.has_starts
    )


def _misspelt(labels: list[str], codes: Integers) -> tuple[Finding, ...]:
    """Name the rare labels that are nearly a wind's, since their rows are lost to it."""
    counts = np.bincount(codes, minlength=len(labels)).tolist()
    winds = [
        n for n, label in enumerate(labels) if role_of(label) in ("speed", "direction", "wind")
    ]
    found = []
    for wind in winds[:_MOST_COMPARED]:
        rare = {fold(labels[n]): n for n, count in enumerate(counts) if count < counts[wind] / 10}
        for near in get_close_matches(fold(labels[wind]), rare, cutoff=0.85):
            label, meant = labels[rare[near]], labels[wind]
            if height_named(label) == height_named(meant) and not is_other_statistic(label):
                found.append(finding("label-misspelt", label=label, meant=meant))
    return tuple(found)


def _plain(cell: str) -> str:
    return " ".join(cell.replace('"', "").split())


def _height_writer(heading: str) -> Callable[[str], str]:
    unit = "ft" if "ft" in words(heading).split() else "m"
    return lambda cell: re.sub(r"(?<=\d)$", f" {unit}", _NESTED.sub(r"\1", _plain(cell)))


def _parameter_column(table: Table, columns: list[int], options: ReadOptions) -> list[int]:
    """The column whose cells name a wind speed, and that has the most different names."""
    texts = [c for c in columns if any(re.search(r"[^\W\d]", cell) for cell in table.head(c)[:5])]
    if not texts:
        return []
    body = table.body(texts)
    scores = {}
    for column in texts:
        labels = [label.strip() for label in distinct(body.columns[column])[1]]
        if len(labels) > limits.MOST_COLUMNS or _UNIT.fullmatch(words(table.names[column])):
            continue
        if options.speed_column in labels or names_speed(labels):
            scores[column] = (
                options.speed_column in labels,
                "speed" in map(role_of, labels),
                len(labels),
            )
    return [max(scores, key=scores.__getitem__)] if scores else []


def _holds_levels(table: Table, column: int, times: list[int], may_be_one: bool) -> bool:
    """A few heights that share their times, and not a measurement such as a water level."""
    cells, written = table.head(column), _height_writer(table.heading(column))
    levels = set(cells)
    if not cells or not all(height_named(written(cell)) for cell in levels):
        return False
    if len(levels) == 1:
        return may_be_one and bool(re.match("meas|sensor", words(table.names[column])))
    stamps = set(zip(*(table.head(c) for c in times), strict=False))
    return len(levels) <= len(cells) / 2 and len(stamps) <= 0.75 * len(cells)


def _rows(body: Body, keys: list[int], values: list[int], codes: Integers, labels: int) -> str:
    """A key that has two values for one label gets a second row, and so counts as repeated."""
    key_cells = joined([mapped(body.columns[column], _plain) for column in keys], "\t")
    key_codes, key_texts = distinct(key_cells)
    turns = pd.Series(codes).groupby(key_codes * labels + codes).cumcount().to_numpy()
    rows, firsts = pd.factorize(turns * len(key_texts) + key_codes)
    width = labels * len(values)
    if width > limits.MOST_COLUMNS or width * len(firsts) > limits.MOST_SHEET_CELLS:
        raise InputError(
            f"with a column for each parameter, this is over the limit of {limits.MOST_COLUMNS:,} "
            f"columns or {limits.MOST_SHEET_CELLS:,} cells. Keep only the parameters needed."
        )
    columns = [cells_of(key_texts).take(firsts % len(key_texts))]
    for column in values:
        own, texts = distinct(body.columns[column])
        cells = cells_of([*map(_plain, texts), ""])
        places = np.full((labels, len(firsts)), len(texts))
        places[codes, rows] = own
        columns += [cells.take(each) for each in places]
    return "\n".join(joined(columns, "\t").to_pylist()) + "\n"
