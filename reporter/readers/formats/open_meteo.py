"""Open-Meteo's hourly model values, as CSV or JSON."""

from reporter.readers.formats.description import Format

FORMAT = Format(
    "Open-Meteo",
    # Users often cut off the lines above the table, but its headings are Open-Meteo's own.
    signature=r"utc_offset_seconds|\Atime(?=.*,temperature_2m \(°).*,wind_?speed_10+m \(",
    facts=(r"utc_offset_seconds: (?P<offset_seconds>-?\d+)",),
    model_if="",
    credit="Open-Meteo.com, CC BY 4.0",
)
