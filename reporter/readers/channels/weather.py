"""Columns of temperature and pressure."""

import re

import numpy as np

from reporter.model.record import Floats
from reporter.readers.channels.speeds import is_missing_code
from reporter.readers.tables.cells import Cells
from reporter.readers.tables.numbers import parse_numbers
from reporter.system.encoding import fold


def read_temperatures(cells: Cells, heading: str, scale: float = 1) -> Floats:
    """Read temperatures as °C.

    Without a named unit, only values that cannot be Fahrenheit or kelvin are taken as °C.
    """
    values = parse_numbers(cells).values
    values = (
        np.where(is_missing_code(values) & (np.abs(values) * scale >= 99), np.nan, values) * scale
    )
    if np.isnan(values).all():
        return values
    text = fold(f"{heading} {cells[int(np.nanargmax(values))].as_py()}")
    if np.nanmedian(values) > 180:
        values = values - 273.15
    elif re.search(r"(?<![a-z])(f|degf|tmpf|fahrenheit)\b", text):
        values = (values - 32) / 1.8
    elif not re.search(r"(?<![a-z])(c|degc|tmpc|celsius)\b", text) and (
        np.nanpercentile(values, 99) > 45 or np.nanmedian(values) > 32
    ):
        return np.full(len(cells), np.nan)
    return np.where((values > -80) & (values < 60), values, np.nan)


def read_pressures(cells: Cells, heading: str, scale: float = 1) -> Floats:
    """Read pressures as hPa: from hPa, kPa, Pa or inHg by their size, or from mmHg if so named."""
    values = parse_numbers(cells).values
    if "mmhg" in fold(heading).replace(" ", ""):
        values = values * 1.33322
    is_code = np.isin(values, (9999, 9999.9, 99999, 99999.9, 999999)) | (values <= 0)
    values = np.where(is_code, np.nan, values) * scale
    if np.isnan(values).all():
        return values
    typical = np.nanmedian(values)
    values = values * (
        0.01 if typical > 2000 else 1 if typical > 200 else 10 if typical > 40 else 33.8639
    )
    return np.where((values > 450) & (values < 1090), values, np.nan)
