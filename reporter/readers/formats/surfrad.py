"""NOAA's SURFRAD radiation stations, whose daily files have no headings."""

from reporter.readers.formats.description import NUMBER, Field, Flag, Format

_WEATHER = ("temperature", "humidity", "speed", "direction", "pressure")

FORMAT = Format(
    "NOAA SURFRAD",
    signature=r"\A.*\n.* m +version \d+ *\n *\d{4}( +-?[\d.]+){47} *$",
    header=(
        *("year", "", "month", "day", "hour", "minute"),
        *[""] * 32,  # the sun and radiation
        *(name for quantity in _WEATHER for name in (quantity, f"{quantity} flag")),
    ),
    title_lines=2,
    fields={
        "speed": Field("speed", "m/s"),
        "direction": Field("direction", "deg"),
        "temperature": Field("temperature", "C"),
        "station_pressure": Field("pressure", "hPa"),
        "humidity": Field("humidity"),
    },
    flags={
        "suspect_speed": Flag(("speed flag",), "[1-9]"),
        "suspect_direction": Flag(("direction flag",), "[1-9]"),
    },
    facts=(
        rf"\A *(?P<name>.+)\n *(?P<latitude>{NUMBER}) +(?P<longitude_west>{NUMBER}) +"
        rf"(?P<elevation>{NUMBER})",
    ),
    clock="utc",
    stamps_end=True,
    height=10.0,
    credit="NOAA Global Monitoring Laboratory, SURFRAD",
)
