"""The Australian Bureau of Meteorology's station files, which have two or three clocks."""

from reporter.readers.formats.description import Field, Flag, Format
from reporter.readers.headings import words
from reporter.readers.tables.table import Table

_PARTS = ["year", "month", "day", "hour", "minute"]


def _on_standard_time(table: Table) -> Table:
    """Each clock is five columns, of which only the last names it, or else a single one."""
    names = list(table.names)
    clocks = [c for c, name in enumerate(names) if words(name).endswith(" time")]
    clocks = [c for c in clocks if words(names[c]).startswith(("mi ", "minute", "day month year"))]
    kept = next((c for c in clocks if "standard" in words(names[c])), None)
    for column in clocks if kept is not None else ():
        if words(names[column]).startswith("day"):
            names[column] = "date" if column == kept else ""
        elif column >= 4:
            names[column - 4 : column + 1] = _PARTS if column == kept else [""] * 5
    return table.renamed(names)


FORMAT = Format(
    "BoM",
    signature=r"(?i)\A\w\w,Station Number,.*Local standard time",
    prepare=_on_standard_time,
    fields={
        "speed": Field(r"Wind (\(1 minute\) )?speed (measured )?in .*"),
        "direction": Field(r"Wind (\(1 minute\) )?direction (measured )?in .*", "deg"),
        "temperature": Field("Air temperature in degrees C.*", "C"),
        "station_pressure": Field("Station level pressure in .*"),
        "sea_level_pressure": Field("Mean sea level pressure in .*"),
        "humidity": Field("Relative humidity in .*"),
    },
    # Wrong, suspect, or inconsistent with other values.
    flags={
        "suspect_speed": Flag(("quality of wind speed",), "[WSI]"),
        "suspect_direction": Flag(("quality of wind direction",), "[WSI]"),
    },
    renames={
        r"Wind (speed|direction) quality|Quality of wind (?:\(1 minute\) )?(speed|direction)": (
            r"quality of wind \1\2"
        )
    },
    date_order="dmy",
    clock="standard",
    credit="Australian Bureau of Meteorology",
)
