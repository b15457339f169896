"""The archive table of WeeWX, exported as text."""

from functools import partial

from reporter.readers.formats.description import Field, Format
from reporter.readers.formats.unit_codes import with_coded_units

_UNITS = {
    "windSpeed|windGust": {"1": "mph", "16": "km/h", "17": "m/s"},
    "outTemp": {"1": "F", "16": "C", "17": "C"},
}

FORMAT = Format(
    "WeeWX",
    signature=r"(?i)\bdateTime\W.*\busUnits\b",
    prepare=partial(with_coded_units, column="usUnits", units=_UNITS),
    fields={
        "speed": Field("windSpeed"),
        "direction": Field("windDir", "deg"),
        "temperature": Field("outTemp"),
        "station_pressure": Field("pressure"),
        "sea_level_pressure": Field("barometer"),
        "humidity": Field("outHumidity"),
    },
    stamps_end=True,
    is_provider=False,
)
