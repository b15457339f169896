"""The kinds of sensor beside anemometers and vanes. A new kind is one entry in QUANTITIES."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from reporter.model.record import Floats
from reporter.readers.channels.weather import read_pressures, read_temperatures
from reporter.readers.headings import is_other_statistic, role_of, words
from reporter.readers.tables.cells import Cells
from reporter.readers.tables.numbers import parse_numbers


@dataclass(frozen=True)
class Quantity:
    """How to know a column of some quantity, and how to read it in the record's unit."""

    read: Callable[[Cells, str, float], Floats]  # from its cells, its heading and a format's scale
    named: str = ""  # whole words of its heading; empty if headings.py knows them
    unless: str = "$^"


def _read_within(low: float, high: float, cells: Cells, heading: str, scale: float) -> Floats:
    values = parse_numbers(cells).values * scale
    return np.where((values >= low) & (values <= high), values, np.nan)


def _read_humidities(cells: Cells, heading: str, scale: float) -> Floats:
    values = _read_within(0, 105, cells, heading, scale)
    return values if np.any(values > 1.05) else 100 * values


QUANTITIES = {
    "temperature": Quantity(read_temperatures),  # °C
    "station_pressure": Quantity(read_pressures),  # hPa
    "sea_level_pressure": Quantity(read_pressures),
    "altimeter": Quantity(read_pressures),  # reduced to sea level by the standard atmosphere
    "pressure": Quantity(read_pressures),  # at a level that the heading does not give
    "humidity": Quantity(  # relative, in %
        _read_humidities,
        r"rh|relh|rhum|hum|humid|\w*humidity|\w*feuchte|nem|nemi|humedad|umidade|humidite",
        r"specific|absolute|soil|indoor|inside|int?|leaf",
    ),
    "voltage": Quantity(  # V
        partial(_read_within, 0, 60),
        r"\w?batt?|battery|batterie|\w*volts?|voltage|vbat\w*",
        r"temp\w*|percent|level|state|ok",
    ),
    "signal_quality": Quantity(  # as the instrument gives it: a percentage, a count or decibels
        partial(_read_within, -100, 10_000), r"availability|avail|cnr|snr|packets|signal"
    ),
}


def quantity_named(name: str) -> str | None:
    """Give the quantity whose mean a heading stands for, if it is any that sensors measure."""
    role, text = role_of(name), words(name)
    if role or is_other_statistic(re.sub(r"(?i)\bquality\b", "", text)):
        return "speed" if role == "wind" else role
    named = (
        key
        for key, kind in QUANTITIES.items()
        if kind.named
        and re.search(rf"\b({kind.named})\b", text)
        and not re.search(rf"\b({kind.unless})\b", text)
    )
    return next(named, None)
