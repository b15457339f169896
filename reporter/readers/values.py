"""Cells to measurements in the record's units."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.findings import Finding, finding
from reporter.record import Floats, Mask
from reporter.text import fold
from reporter.units import METRES_PER_SECOND, units_named

_POINTS = [
    "n",
    "nne",
    "ne",
    "ene",
    "e",
    "ese",
    "se",
    "sse",
    "s",
    "ssw",
    "sw",
    "wsw",
    "w",
    "wnw",
    "nw",
    "nnw",
]
_COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS)}
_BLANK = re.compile(r"[-–—./*?_ ]*|#?n/?\.?a\.?!?|nan|null|none|nil|mm?|x+|missing|no data|nd|n/d")
_CALM = re.compile(r"calm[eoa]?|sakin|windstill|still")
_NUMBER = re.compile(r"'?([-+]?(?:\d[\d.,]*|[.,]\d+))\s*(\D*|m ?s-1)")
_MISSING_CODE = re.compile(r"-9+(\.9+)?|9{3,}(\.9+)?|-?[67]999|-?32767|-32768")
_OTHER_UNIT = re.compile(
    r"\b(beaufort|bft|ft ?/ ?s|fps|cm ?/ ?s|km ?/ ?day|m ?/ ?min|ft ?/ ?min"
    r"|tenths?|1/10|0[.,]1 ?(m|k))"
)
_MOST_UNREADABLE = 0.2


@dataclass(frozen=True)
class Numbers:
    values: Floats
    unit_factors: Floats  # to m/s, where a cell names its own unit; else NaN
    unreadable: Mask


def parse_numbers(cells: list[str], words: dict[str, float] | None = None) -> Numbers:
    """Numbers with either decimal mark. `words` gives the value of cells such as 'NNE'."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    values = np.array(pd.to_numeric(pd.Series(distinct), errors="coerce"), dtype=float)
    values[np.isinf(values)] = np.nan
    factors = np.full(len(distinct), np.nan)
    unreadable = np.zeros(len(distinct), dtype=bool)
    points_are_decimal = any(re.search(r"\.\d\d?\b", cell) for cell in distinct[:5000])
    for index in np.flatnonzero(np.isnan(values)):
        text = fold(distinct[index])
        if _CALM.fullmatch(text) and words is None:
            values[index] = 0.0
        elif words and (word := _abbreviated(text)) in words:
            values[index] = words[word]
        elif found := _NUMBER.fullmatch(text):
            values[index] = _to_float(found[1], points_are_decimal)
            if units := units_named(found[2]):
                factors[index] = METRES_PER_SECOND[units.pop()]
            elif _OTHER_UNIT.search(found[2]):
                values[index] = np.nan
            unreadable[index] = np.isnan(values[index])
        else:
            unreadable[index] = not _BLANK.fullmatch(text)
    return Numbers(values[codes], factors[codes], unreadable[codes])


def speed_unit(heading: str, title: str, chosen: str | None) -> tuple[str, list[Finding]]:
    """The unit that the user chose, else the one that the heading or the title names, else m/s."""
    if other := _OTHER_UNIT.search(fold(heading)):
        raise InputError(
            f"the speed column '{heading.strip()}' is in an unsupported unit ({other[0]}). "
            "Convert it to m/s, kn, km/h or mph, and name that unit in the heading."
        )
    named = units_named(heading)
    if len(named) == 1:
        unit = named.pop()
        if chosen and chosen != unit:
            return chosen, [finding("units-overridden", chosen=chosen, named=unit)]
        return unit, []
    if chosen:
        return chosen, []
    if _OTHER_UNIT.search(fold(title)):
        raise InputError(
            "the text above the table names a unit that is not supported, such as tenths of m/s. "
            "Convert the speeds to m/s, kn, km/h or mph, and say which with --units."
        )
    if len(in_title := units_named(title)) == 1:
        unit = in_title.pop()
        return unit, [finding("units-from-title", units=unit)]
    return "m/s", [finding("units-assumed")]


def read_speeds(
    cells: list[str], heading: str, title: str, chosen: str | None
) -> tuple[Floats, str, list[Finding]]:
    """Speeds in m/s, the unit that they were written in, and what was assumed or left out."""
    numbers = parse_numbers(cells)
    speeds = numbers.values.copy()
    own_unit = ~np.isnan(numbers.unit_factors)
    if own_unit.any():
        factors = numbers.unit_factors[own_unit]
        usual = max(METRES_PER_SECOND, key=lambda u: np.sum(factors == METRES_PER_SECOND[u]))
        if own_unit.sum() > np.sum(speeds > 0) / 2:
            heading = usual
    unit, findings = speed_unit(heading, title, chosen)
    if numbers.unreadable.any():
        count, example = int(numbers.unreadable.sum()), cells[numbers.unreadable.argmax()][:30]
        if count > max(2, _MOST_UNREADABLE * len(cells)):
            raise InputError(
                f"{count:,} cells of the speed column are not numbers, such as '{example}'. "
                "Correct them, or choose another column with --speed-column."
            )
        findings.append(finding("unreadable-speeds", count=count, example=example))
    if (coded := _is_missing_code(speeds)).any():
        example = f"{speeds[coded][0]:g}"
        findings.append(finding("missing-codes", count=int(coded.sum()), example=example))
        speeds[coded] = np.nan
    overridden = any(item.code == "units-overridden" for item in findings)
    factor = np.where(own_unit & (not overridden), numbers.unit_factors, METRES_PER_SECOND[unit])
    return speeds * factor, unit, findings


def read_directions(cells: list[str], heading: str) -> tuple[Floats, list[Finding]]:
    """Degrees from north, 0 to under 360. Variable and coded directions are missing."""
    numbers = parse_numbers(cells, _COMPASS)
    degrees = numbers.values.copy()
    if re.search(r"\brad(ians?)?\b", fold(heading)):
        degrees = np.degrees(degrees).round(6)
    known = degrees[(degrees >= 0) & (degrees <= 360) & (degrees != 99)]
    findings = []
    says_tens = re.search(r"\b(10s|10's|tens)\b", fold(heading))
    is_narrow = len(known) >= 48 and known.max() <= 36 and len(np.unique(known)) > 4
    is_letters = any(map(is_compass_point, cells[:200]))
    is_foreign = any(
        fold(cell) in ("no", "so", "o", "kd", "gb", "kb", "gd") for cell in cells[:2000]
    )
    if is_foreign or (is_narrow and not says_tens and known.max() <= 16):
        # "O" is east in German and west in French; 1 to 16 may be sector numbers.
        return np.full(len(cells), np.nan), [finding("direction-unusable", column=heading.strip())]
    if says_tens or (is_narrow and not is_letters and np.all(known % 1 == 0)):
        degrees *= 10
        findings = [] if says_tens else [finding("direction-tens")]
    return np.where((degrees >= 0) & (degrees <= 360), degrees % 360, np.nan), findings


def read_temperatures(cells: list[str], heading: str) -> Floats:
    """°C. Without a named unit, only values that cannot be Fahrenheit or kelvin are taken as °C."""
    values = parse_numbers(cells).values
    values = np.where(_is_missing_code(values) & (np.abs(values) >= 99), np.nan, values)
    if np.isnan(values).all():
        return values
    text = fold(f"{heading} {cells[int(np.nanargmax(values))]}")
    if np.nanmedian(values) > 180:
        values = values - 273.15
    elif re.search(r"(?<![a-z])(f|degf|tmpf|fahrenheit)\b", text):
        values = (values - 32) / 1.8
    elif not re.search(r"(?<![a-z])(c|degc|tmpc|celsius)\b", text) and (
        np.nanpercentile(values, 99) > 45 or np.nanmedian(values) > 32
    ):
        return np.full(len(cells), np.nan)
    return np.where((values > -80) & (values < 60), values, np.nan)


def read_pressures(cells: list[str], heading: str) -> Floats:
    """hPa, from hPa, kPa, Pa or inches of mercury by their size, or from mmHg if so named."""
    values = parse_numbers(cells).values
    if "mmhg" in fold(heading).replace(" ", ""):
        values = values * 1.33322
    values = np.where(np.isin(values, (9999, 9999.9, 99999, 99999.9)), np.nan, values)
    if np.isnan(values).all():
        return values
    typical = np.nanmedian(values)
    values = values * (
        0.01 if typical > 2000 else 1 if typical > 200 else 10 if typical > 40 else 33.8639
    )
    return np.where((values > 450) & (values < 1090), values, np.nan)


def is_compass_point(cell: str) -> bool:
    return _abbreviated(fold(cell)) in _COMPASS


def _abbreviated(text: str) -> str:
    return re.sub(r"orth|outh|ast|est|[-\s.]", "", text)


def _to_float(digits: str, points_are_decimal: bool) -> float:
    if "," in digits and "." in digits:
        digits = digits.replace("," if digits.rfind(",") < digits.rfind(".") else ".", "")
    elif points_are_decimal and re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", digits):
        digits = digits.replace(",", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return np.nan


def _is_missing_code(values: Floats) -> Mask:
    suspects = np.unique(values[(values < 0) | (values >= 999)])
    codes = [value for value in suspects if _MISSING_CODE.fullmatch(f"{value:.10g}")]
    # 99 km/h can be a real storm, but then the speeds just below it occur too.
    if not np.any((values > 85) & (values < 99)):
        codes += [99, 99.9, 99.99]
    return np.isin(values, codes)
