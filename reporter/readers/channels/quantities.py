"""The kinds of sensor beside anemometers and vanes. A new kind is one entry in QUANTITIES."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from reporter.messages.findings import Finding
from reporter.model.record import Floats
from reporter.readers.channels.weather import (
    Written,
    pressure_unit,
    temperature_unit,
    to_celsius,
    to_hectopascals,
)
from reporter.readers.headings import is_other_statistic, role_of, without_height
from reporter.readers.vocabulary import has_word, words

_OF_RATINGS = (
    r"availability|avail|quality|data|wind|speed|horizontal|factor|station|height|at|m|avg|mean"
    r"|percent|pct"
)


@dataclass(frozen=True)
class Quantity:
    """How to know a column of some quantity, and how to read it in the record's unit."""

    unit: Callable[[Written], tuple[str | None, list[Finding]]]  # None if it cannot be told
    convert: Callable[[Floats, str], Floats]  # from that unit
    named: str = ""  # whole words of its heading; empty if headings.py knows them
    unless: str = "$^"


def _within(low: float, high: float, values: Floats, unit: str) -> Floats:
    values = 100 * values if unit == "share" else values
    return np.where((values >= low) & (values <= high), values, np.nan)


def _percent_or_share(column: Written) -> tuple[str, list[Finding]]:
    values = column.values
    return "%" if np.any((values > 1.05) & (values <= 105)) else "share", []


def _signal_unit(column: Written) -> tuple[str, list[Finding]]:
    if not is_rating(column.heading):
        return "", []
    return ("%", []) if "%" in column.heading else _percent_or_share(column)


def is_rating(heading: str) -> bool:
    """Tell whether a heading is that of a lidar's or sodar's own rating of its wind data, in %."""
    text = words(without_height(heading))
    is_named = has_word("availability|avail", text) or ("%" in heading and "quality" in text)
    return is_named and not re.sub(rf"\b({_OF_RATINGS})\b|[\d ]", "", text)


QUANTITIES = {
    "temperature": Quantity(temperature_unit, to_celsius),
    "station_pressure": Quantity(pressure_unit, to_hectopascals),
    "sea_level_pressure": Quantity(pressure_unit, to_hectopascals),
    "altimeter": Quantity(pressure_unit, to_hectopascals),  # reduced by the standard atmosphere
    "pressure": Quantity(pressure_unit, to_hectopascals),  # at a level that is not given
    "humidity": Quantity(  # relative
        _percent_or_share,
        partial(_within, 0, 105),
        r"rh|relh|rhum|hum|humid|\w*humidity|\w*feuchte|nem|nemi|humedad|umidade|humidite",
        r"specific|absolute|soil|indoor|inside|int?|internal|pod|leaf",
    ),
    "voltage": Quantity(
        lambda _: ("V", []),
        partial(_within, 0, 60),
        r"\w?batt?|battery|batterie|\w*volts?|voltage|vbat\w*",
        r"temp\w*|percent|level|state|ok",
    ),
    "signal_quality": Quantity(  # as the instrument gives it: a percentage, a count or decibels
        _signal_unit, partial(_within, -100, 10_000), r"availability|avail|cnr|snr|packets|signal"
    ),
}


def quantity_named(name: str, note: str = "") -> str | None:
    """Give the quantity whose mean a heading stands for, if it is any that sensors measure."""
    role, text = role_of(name), words(name)
    if is_rating(f"{name} {note}"):
        return "signal_quality"
    if role or is_other_statistic(re.sub(r"\b(quality|availability|avail)\b", "", text)):
        return "speed" if role == "wind" else role
    named = (
        key
        for key, kind in QUANTITIES.items()
        if kind.named
        and (key == "signal_quality" or not is_other_statistic(text))
        and re.search(rf"\b({kind.named})\b", text)
        and not re.search(rf"\b({kind.unless})\b", text)
    )
    return next(named, None)
