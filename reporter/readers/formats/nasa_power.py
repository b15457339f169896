"""NASA POWER's hourly model values, as CSV or JSON."""

from reporter.readers.formats.description import NUMBER, Field, Format

FORMAT = Format(
    "NASA POWER",
    signature=r"NASA/POWER",
    fields={
        "speed": Field(r"WS\d+M.*", "m/s"),
        "direction": Field(r"WD\d+M.*", "deg"),
        "temperature": Field(r"T2M( .*)?", "C"),
        "station_pressure": Field(r"PS( .*)?"),
        "humidity": Field(r"RH2M( .*)?"),
    },
    clock="solar",
    facts=(
        rf"region = (?P<elevation>{NUMBER}) meters",
        r"(?: in|time_standard:) (?P<timezone>UTC)",
    ),
    model_if="",
    credit="NASA Langley Research Center, POWER project",
)
