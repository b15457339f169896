"""One series each of temperature, pressure and humidity, from however many sensors there are."""

import numpy as np

from reporter.model.record import Floats, Record
from reporter.options import QualityOptions
from reporter.quality.exclusions import excluded_rows, named_by

_QUANTITIES = ("temperature", "station_pressure", "sea_level_pressure", "humidity")
_LOWEST_AT_SEA_LEVEL = 985  # hPa: no sea-level pressure stays below this


def pressure_from_altimeter(setting: Floats, elevation: float) -> Floats:
    """Give the station pressure of an altimeter setting: p = A·(1 − 0.0065·h/288.15)^5.25588.

    Pressures are in hPa and h in m. The setting assumes the standard atmosphere (ISO 2533), so
    unlike a sea-level pressure it is not reduced by the day's temperature.
    """
    return setting * (1 - 0.0065 * elevation / 288.15) ** 5.25588


def weather_series(record: Record, options: QualityOptions) -> dict[str, Floats]:
    """Take each quantity from the sensor nearest the site's height, and its gaps from the next."""
    found = {quantity: np.full(len(record.seconds), np.nan) for quantity in _QUANTITIES}
    exclusions = [(named_by(e, record.sensors), excluded_rows(record, e)) for e in options.exclude]
    height, elevation = record.site.height, record.site.elevation
    # A barometer whose heading says what it measures comes before one that is guessed or derived.
    for sensor in sorted(
        record.sensors,
        key=lambda s: (
            s.description.quantity in ("pressure", "altimeter"),
            abs((s.description.height or 0) - height),
        ),
    ):
        quantity, values = sensor.description.quantity, sensor.channels.get("mean")
        if quantity == "altimeter" and values is not None:
            # Without an elevation it is of no more use than a sea-level pressure.
            quantity = "sea_level_pressure" if elevation is None else "station_pressure"
            values = pressure_from_altimeter(values, elevation or 0)
        if values is None or quantity not in (*_QUANTITIES, "pressure") or np.isnan(values).all():
            continue
        if quantity == "pressure":
            is_low = np.nanmedian(values) < _LOWEST_AT_SEA_LEVEL
            quantity = "station_pressure" if is_low else "sea_level_pressure"
        is_taken = np.isnan(found[quantity])
        for meant, rows in exclusions:
            is_taken &= ~(rows & (sensor in meant))
        found[quantity][is_taken] = values[is_taken]
    return found
