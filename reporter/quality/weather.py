"""One series each of temperature, pressure and humidity, from however many sensors there are."""

import numpy as np

from reporter.model.record import Floats, Record
from reporter.options import QualityOptions
from reporter.quality.exclusions import excluded_rows, named_by

_QUANTITIES = ("temperature", "station_pressure", "sea_level_pressure", "humidity")
_LOWEST_AT_SEA_LEVEL = 985  # hPa: no sea-level pressure stays below this


def weather_series(record: Record, options: QualityOptions) -> dict[str, Floats]:
    """Take each quantity from the sensor nearest the site's height, and its gaps from the next."""
    found = {quantity: np.full(len(record.seconds), np.nan) for quantity in _QUANTITIES}
    exclusions = [(named_by(e, record.sensors), excluded_rows(record, e)) for e in options.exclude]
    height = record.site.height
    # A barometer whose heading says what it measures comes before one that must be guessed.
    for sensor in sorted(
        record.sensors,
        key=lambda s: (
            s.description.quantity == "pressure",
            abs((s.description.height or 0) - height),
        ),
    ):
        quantity, values = sensor.description.quantity, sensor.channels.get("mean")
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
