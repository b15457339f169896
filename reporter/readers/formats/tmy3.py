"""NREL's typical meteorological years."""

from reporter.readers.formats.description import NUMBER, Field, Format

FORMAT = Format(
    "TMY3",
    signature=r"Date \(MM/DD/YYYY\)\W+Time \(HH:MM\)\W+ETR",
    fields={
        "speed": Field(r"Wspd \(m/s\)"),
        "direction": Field(r"Wdir \(degrees\)"),
        "temperature": Field(r"Dry-bulb \(C\)"),
        "station_pressure": Field(r"Pressure \(mbar\)"),
        "humidity": Field(r"RHum \(%\)"),
    },
    hour_ending=True,
    facts=(
        rf'\A\d+,"?(?P<name>[^",]*)"?,\w*,(?P<offset_hours>{NUMBER}),(?P<latitude>{NUMBER}),(?P<longitude>{NUMBER}),(?P<elevation>{NUMBER})',
    ),
    height=10.0,
    is_typical_year=True,
    credit="US National Renewable Energy Laboratory, TMY3",
)
