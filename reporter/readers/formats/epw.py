"""EnergyPlus weather files."""

from reporter.readers.formats.description import NUMBER, Field, Format

_FIRST_COLUMNS = ("year", "month", "day", "hour", "", "", "dry bulb", "", "humidity", "pressure")

FORMAT = Format(
    "EPW",
    signature=r"\ALOCATION,.*\nDESIGN CONDITIONS",
    header=(*_FIRST_COLUMNS, *[""] * 10, "direction", "speed"),
    separator=",",
    title_lines=8,
    fields={
        "speed": Field("speed", "m/s"),
        "direction": Field("direction", "deg"),
        "temperature": Field("dry bulb", "C"),
        "station_pressure": Field("pressure"),
        "humidity": Field("humidity"),
    },
    hour_ending=True,
    facts=(
        rf"\ALOCATION,(?P<name>[^,]*),.*, *(?P<latitude>{NUMBER}), *(?P<longitude>{NUMBER}),"
        rf" *(?P<offset_hours>{NUMBER}), *(?P<elevation>{NUMBER})",
    ),
    height=10.0,
    model_if=r"\bERA|ECMWF|MERRA|NSRDB",
    is_typical_year=True,
)
