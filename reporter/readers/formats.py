"""Known formats: short descriptions of what their files do not say themselves."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Format:
    name: str
    signature: str = ""  # matches the start of the text
    header: tuple[str, ...] | None = None  # for files without one
    units: str | None = None
    scale: Mapping[str, float] = field(default_factory=dict)
    missing: str | None = None
    is_utc: bool = False
    station_in_name: str | None = None  # finds the station's id in a file name
    credit: str | None = None


PLAIN_TABLE = Format("table")

_KNOWN = (
    Format(
        "NOAA ISD-Lite",
        signature=r"\s*\d{4} \d\d \d\d \d\d( +-?\d+){8} *(\n|$)",
        header=(
            "year", "month", "day", "hour", "air temperature (°C)", "dew point",
            "sea level pressure", "wind direction", "wind speed", "sky", "rain 1", "rain 6",
        ),
        units="m/s",
        scale={"speed": 10, "temperature": 10, "sea_level_pressure": 10},
        missing="-9999",
        is_utc=True,
        station_in_name=r"^(\d{6})-",
        credit="NOAA National Centers for Environmental Information, Integrated Surface Database",
    ),
    Format(
        "NDBC buoy",
        signature=r"#?YY(YY)? +MM +DD +hh +(mm +)?(WD|WDIR|DIR) +W?SPD",
        units="m/s",
        is_utc=True,
        station_in_name=r"^(\w{5})[hc]\d{4}",
        credit="NOAA National Data Buoy Center",
    ),
)  # fmt: skip


def detect_format(text: str) -> Format:
    return next((known for known in _KNOWN if re.match(known.signature, text)), PLAIN_TABLE)


def station_id(format_name: str, file: str) -> str | None:
    for known in _KNOWN:
        if known.name == format_name and known.station_in_name:
            found = re.search(known.station_in_name, file)
            return found[1] if found else None
    return None
