"""The UK Met Office's MIDAS Open archive: hourly weather and mean winds."""

from dataclasses import replace

from reporter.readers.formats.description import NUMBER, Field, Format
from reporter.readers.formats.unit_codes import with_coded_units
from reporter.readers.tables.table import Table

_SPEED = "(mean_)?wind_speed"
_UNITS = {"0": "m/s", "1": "m/s", "3": "kn", "4": "kn"}


def _prepared(table: Table) -> Table:
    table = replace(table, text=table.text.rstrip().removesuffix("end data"))
    return with_coded_units(table, "wind_speed_unit_id", {_SPEED: _UNITS}, default="4")


FORMAT = Format(
    "MIDAS",
    signature=r"^ob_(end_)?time,.*\bmet_domain_name\b",
    prepare=_prepared,
    fields={
        "speed": Field(_SPEED),
        "direction": Field("mean_wind_dir|wind_direction", "deg"),
        "temperature": Field("air_temperature", "C"),
        "station_pressure": Field("stn_pres"),
        "sea_level_pressure": Field("msl_pressure"),
        "humidity": Field("rltv_hum"),
    },
    # Means over several hours, and versions that the checks have replaced, share the file.
    drops={"ob_hour_count": "[2-9]|[0-9]{2}", "version_num": "0"},
    clock="utc",
    step=3600,
    facts=(
        r"^observation_station,G,(?P<name>[^,\n]+)",
        r"^src_id,G,(?P<station>\d+)",
        rf"^location,G,(?P<latitude>{NUMBER}),(?P<longitude>{NUMBER})",
        rf"^height,G,(?P<elevation>{NUMBER})",
    ),
    credit="Met Office, MIDAS Open, Open Government Licence",
)
