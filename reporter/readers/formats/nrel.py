"""NREL's modelled winds: the WIND Toolkit, the NSRDB, and the System Advisor Model's SRW."""

import re

import numpy as np

from reporter.errors import InputError
from reporter.messages.phrases import phrase
from reporter.readers.formats.description import NUMBER, Field, Format
from reporter.readers.tables.header import first_lines
from reporter.readers.tables.rows import split_line, tidy
from reporter.readers.tables.table import Table

_HOURS = 8760
_SRW_HEADER = 5  # lines: the site, a description, quantities, units and heights


def _srw_table(text: str) -> Table:
    """The rows have no times. They run through one year of 365 days, from its first hour."""
    lines = first_lines(text)[:_SRW_HEADER]
    rows = [row for row in text.split("\n")[_SRW_HEADER:] if row.strip(", ")]
    parts = [tidy(split_line(line, ",")) for line in lines[2:]]
    if not rows or len({len(part) for part in parts}) != 1:
        raise InputError(
            "the SRW file lacks rows, or a unit or height for a column. Fetch it again."
        )
    if len(rows) > _HOURS and (len(rows) % _HOURS or 60 % (len(rows) // _HOURS)):
        raise InputError(f"{len(rows):,} rows are no year of 365 days. Add a column of times.")
    year = re.match(r"(?:[^,]*,){4} *((?:19|20)[0-9]{2})\b", lines[0])
    days = np.datetime64(f"{year[1] if year else 2001}-01-01") + np.arange(366)
    days = days[~np.char.endswith(days.astype(str), "-02-29")]
    minutes = np.arange(len(rows)) * (60 // max(len(rows) // _HOURS, 1))
    times = (days[minutes // 1440] + (minutes % 1440).astype("timedelta64[m]")).astype(str)
    names = ["time", *(f"{n} {height} m ({unit})" for n, unit, height in zip(*parts, strict=True))]
    body = [f"{time},{row}" for time, row in zip(times, rows, strict=True)]
    text = "\n".join([*lines, *body, ""])
    return Table(text, ",", names, [""] * len(names), "\n".join(lines[:2]), _SRW_HEADER)


FORMATS = (
    Format(
        "WIND Toolkit",
        signature=r"\ASiteID,.*Longitude,",
        facts=(rf"Data Timezone,(?P<offset_hours>{NUMBER})", r"\ASiteID,(?P<station>\d+)"),
        model_if="",
        credit="US National Renewable Energy Laboratory, WIND Toolkit",
    ),
    Format(
        "NSRDB",
        signature=r"\ASource,Location ID,.*\nNSRDB,",
        renames={
            "Wind Speed": "Wind Speed (m/s)",
            "Temperature": "Temperature (C)",
            "Pressure": "Pressure (mbar)",
        },
        height=2.0,  # its winds are MERRA-2's, near the ground
        model_if="",
        credit="US National Renewable Energy Laboratory, NSRDB",
    ),
    Format(
        "SAM SRW",
        signature=r"(?i)\A.*\n.*\n((temperature|pressure|speed|direction),?)+,*\n.*m/s.*\n[\d.,]+$",
        table=_srw_table,
        fields={
            "speed": Field("speed .*"),
            "direction": Field("direction .*"),
            "temperature": Field("temperature .*"),
            "station_pressure": Field(r"pressure .*\(atm\)", scale=1013.25),
        },
        facts=(
            rf"\A(?:[^,\n]*,){{5}}(?P<latitude>{NUMBER}),(?P<longitude>{NUMBER}),"
            r"(?P<elevation>[^,\n]*)",
        ),
        clock="standard",
        model_if="",
        assumes=phrase("evenly spaced rows from 1 January on, without 29 February"),
    ),
)
