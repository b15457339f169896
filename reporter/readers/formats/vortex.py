"""Vortex's modelled series."""

from reporter.readers.formats.description import NUMBER, Field, Format

FORMAT = Format(
    "Vortex",
    signature=r"\ALat=\S+ +Lon=\S+ +(Hub-)?Height=",
    renames={r"M\(m/s\)": "wind speed (m/s)", r"D\(deg\)": "wind direction (deg)"},
    fields={
        "speed": Field(r"wind speed \(m/s\)"),
        "direction": Field(r"wind direction \(deg\)"),
        "temperature": Field(r"T\(C\)", "C"),
        "station_pressure": Field(r"PRE\(hPa\)"),
        "humidity": Field(r"RH\(%\)"),
    },
    facts=(
        rf" (?:Hub-)?Height=(?P<height>{NUMBER})",
        rf"Timezone=(?P<offset_hours>\+?{NUMBER})",
        rf"ASL-Height[^=\n]*=(?P<elevation>{NUMBER})",
    ),
    model_if="",
    credit="Vortex",
)
