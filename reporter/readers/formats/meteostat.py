"""Meteostat's hourly files."""

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import Field, Format

FORMAT = Format(
    "Meteostat",
    signature=r"\bwdir\b.*\bwspd\b.*\bwpgt\b",
    fields={
        "speed": Field("wspd", "km/h"),
        "direction": Field("wdir", "deg"),
        "temperature": Field("temp", "C"),
        "sea_level_pressure": Field("pres"),
        "humidity": Field("rhum"),
    },
    assumes=phrase("speeds in km/h"),
    credit="Meteostat",
)
