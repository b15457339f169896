"""Open-Meteo's hourly model values, as CSV or JSON."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "Open-Meteo",
    signature=r"utc_offset_seconds",
    facts=(r"utc_offset_seconds: (?P<offset_seconds>-?\d+)",),
    model_if="",
    credit="Open-Meteo.com, CC BY 4.0",
)
