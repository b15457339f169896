"""Columns of temperature and pressure."""

import re
from dataclasses import dataclass

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats
from reporter.model.units import units_named
from reporter.readers.channels.speeds import is_missing_code
from reporter.system.encoding import fold

_FAHRENHEIT = re.compile(r"(?<![a-z])(f|degf|tmpf|tempf|fahrenheit)\b")
_CELSIUS = re.compile(r"(?<![a-z])(c|degc|tmpc|tempc|air ?tc|celsius|centigrade)(?![a-z])")
_INCHES = re.compile(r"in\.? ?hg|\binch|[(\[]in[)\]]|° ?f\b|\bdeg ?f\b|[(\[]f[)\]]")
_UNFITTED_ROWS = 72
_PRESSURE_UNITS = {
    "Pa": 0.01,
    "hPa": 1.0,
    "kPa": 10.0,
    "inHg": 33.8639,
    "mmHg": 1.33322,
    "atm": 1013.25,
}


@dataclass(frozen=True, eq=False)
class Written:
    """A column's numbers as the file has them, with the texts that may name their unit."""

    values: Floats  # times any scale that the format gives them
    heading: str
    others: str = ""  # all the table's headings


def names_temperature_unit(heading: str) -> bool:
    """Tell whether a heading says °C or °F."""
    text = fold(heading).replace("_", " ")
    return bool(_FAHRENHEIT.search(text) or _CELSIUS.search(text))


def temperature_unit(column: Written) -> tuple[str | None, list[Finding]]:
    """Settle a thermometer's unit: °C, °F, K, or None if it cannot be told. Say what is assumed.

    Inches or °F in other headings mean °F. Miles per hour alone do not, since Britain pairs them
    with °C, unless the values are too high for that.
    """
    known = _temperatures(column.values)
    known, text = known[~np.isnan(known)], fold(column.heading).replace("_", " ")
    if not len(known):
        return "°C", []
    if (usual := np.median(known)) > 180:
        return "K", []
    if names_temperature_unit(column.heading):
        return "°F" if _FAHRENHEIT.search(text) else "°C", []
    is_hot = usual > 32 or np.mean(known > 45) > 0.01
    has_miles = "mph" in units_named(column.others)
    has_inches = _INCHES.search(fold(column.others))
    if is_hot and not (has_miles or has_inches):
        return None, [finding("temperature-unit-unknown", column=column.heading)]
    unit = "°F" if is_hot or has_inches else "°C"
    code = "temperature-unit-doubtful" if has_miles or has_inches else "temperature-unit-assumed"
    return unit, [finding(code, column=column.heading, unit=unit)]


def to_celsius(values: Floats, unit: str) -> Floats:
    """Convert temperatures to °C. Codes and impossible values are missing."""
    values = _temperatures(values)
    values = values - 273.15 if unit == "K" else (values - 32) / 1.8 if unit == "°F" else values
    return np.where((values > -80) & (values < 60), values, np.nan)


def pressure_unit(column: Written) -> tuple[str | None, list[Finding]]:
    """Settle a barometer's unit by the size of its values. Only a heading tells mmHg from hPa."""
    values, text = _pressures(column.values), fold(column.heading)
    if "mmhg" in text.replace(" ", ""):
        return "mmHg", []
    if "(atm)" in text:
        return "atm", []
    usual = 1000 if np.isnan(values).all() else np.nanmedian(values)
    unit = "Pa" if usual > 2000 else "hPa" if usual > 200 else "kPa" if usual > 40 else "inHg"
    is_doubtful = 690 < usual < 790 and not re.search(r"hpa|mb|millibar|hecto", text)
    return unit, [finding("pressure-unit-doubtful", column=column.heading)] if is_doubtful else []


def to_hectopascals(values: Floats, unit: str) -> Floats:
    """Convert pressures to hPa. Codes and impossible values are missing."""
    values = _pressures(values) * _PRESSURE_UNITS[unit]
    return np.where((values > 450) & (values < 1090), values, np.nan)


def _temperatures(values: Floats) -> Floats:
    is_code = (is_missing_code(values) & (np.abs(values) >= 99)) | (np.abs(values) > 400)
    # An instrument without its thermometer writes zeros, which would pass for frost.
    is_unfitted = np.sum(values == 0) >= _UNFITTED_ROWS and not np.any(np.abs(values[~is_code]) > 0)
    return np.where(is_code | is_unfitted, np.nan, values)


def _pressures(values: Floats) -> Floats:
    codes = (9999, 9999.9, 99999, 99999.9, 999999)
    return np.where(np.isin(values.round(3), codes) | (values <= 0), np.nan, values)
