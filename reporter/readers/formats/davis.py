"""Davis WeatherLink's text exports, which do not name their units."""

from reporter.readers.formats.description import Field, Format

FORMAT = Format(
    "Davis WeatherLink",
    signature=r"\bTemp\s+Hi\s+Low\b.*\bWind\s+Wind\b.*\n\s*Date\s+Time\s+Out\b",
    fields={
        "speed": Field("Wind Speed"),
        "direction": Field("Wind Dir"),
        "temperature": Field("Temp Out"),
        "sea_level_pressure": Field("Bar"),
        "humidity": Field("Out Hum"),
    },
    stamps_end=True,
    is_provider=False,
)
