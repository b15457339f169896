"""Cells to numbers, with either decimal mark and perhaps a unit."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from reporter.model.record import Floats, Mask
from reporter.model.units import METRES_PER_SECOND, units_named
from reporter.readers.tables.cells import Cells, trimmed
from reporter.system.encoding import fold

OTHER_UNIT = re.compile(r"\b(beaufort|bft|km ?/ ?day|m ?/ ?min|ft ?/ ?min)")
_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?$"
_DECIMAL_COMMA = r"^-?\d*,(\d{1,2}|\d{4,})$"
_BLANK = re.compile(
    r"[-–—./*?_ ]*|#?n/?\.?a\.?!?|nan|null|-?none|nil|mm?|x+|missing|no data|nd|n/d|s/d"
)
_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+))\s*(\D*|m ?s-1)")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?")
_LONGEST = 40


@dataclass(frozen=True)
class Numbers:
    """A column's values, with what its cells said beside them."""

    values: Floats
    unit_factors: Floats  # to m/s, where a cell names its own unit; else NaN
    unreadable: Mask


def parse_numbers(cells: Cells, word_value: Callable[[str], float | None] | None = None) -> Numbers:
    """Parse a column of numbers. `word_value` gives the value of a cell such as 'calm'."""
    encoded = pc.dictionary_encode(cells)
    codes, texts = encoded.indices.to_numpy(), trimmed(encoded.dictionary)
    points_are_decimal = pc.any(pc.match_substring_regex(texts[:5000], r"\.\d\d?\b")).as_py()
    if pc.any(pc.match_substring(texts, ",")).as_py():
        has_comma = pc.match_substring_regex(texts, _DECIMAL_COMMA)
        texts = pc.if_else(has_comma, pc.replace_substring(texts, ",", "."), texts)
    plain = pc.if_else(pc.match_substring_regex(texts, _PLAIN), texts, "nan")
    values = np.array(pc.cast(plain, "float64").to_numpy())
    factors = np.full(len(texts), np.nan)
    unreadable = np.zeros(len(texts), dtype=bool)
    others = np.flatnonzero(np.isnan(values))
    for index, text in zip(others, texts.take(others).to_pylist(), strict=True):
        text = fold(text[:_LONGEST])
        if _GROUPED.fullmatch(text):
            text = re.sub("[ ']", "", text)
        elif re.fullmatch(r"[\d.,]+-", text):  # as ledgers write a negative number
            text = "-" + text[:-1]
        if word_value and (meant := word_value(text)) is not None:
            values[index] = meant
        elif (found := _NUMBER.fullmatch(text)) and not OTHER_UNIT.search(found[2]):
            values[index] = _to_float(found[1], points_are_decimal)
            if found[2] and (units := units_named(found[2])):
                factors[index] = METRES_PER_SECOND[units.pop()]
            unreadable[index] = np.isnan(values[index])
        else:
            unreadable[index] = not _BLANK.fullmatch(text)
    values[np.abs(values) > 1e15] = np.nan
    return Numbers(values[codes], factors[codes], unreadable[codes])


def _to_float(digits: str, points_are_decimal: bool) -> float:
    if "," in digits and "." in digits:
        digits = digits.replace("," if digits.rfind(",") < digits.rfind(".") else ".", "")
    elif points_are_decimal and re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", digits):
        digits = digits.replace(",", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return np.nan
