"""NOAA's station archives and buoys."""

from collections.abc import Mapping

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import Field, Flag, Format

_NCEI = "NOAA National Centers for Environmental Information"
_SPECIAL = r"FM-?16|SAOSP|SPECI"
# What a quality digit means depends on the source. Small letters are NOAA's own checks; "z" only
# doubts a calm's direction. Sources 412 and 413 are undocumented, and are read as 220 to 223, whose
# stations they carry on in 2026.
_GHCNH_BAD = r":([2367]$|[a-y]+$)|^(22[0-3]|34[78]|41[23]):5|^345:1"


def _lcd(unit: str, temperature: str, cells_match: Mapping[str, str]) -> Format:
    return Format(
        f"NOAA LCD ({unit})",
        signature="(?i)HourlyWindSpeed",
        cells_match=cells_match,
        fields={
            "speed": Field("HourlyWindSpeed", unit),
            "direction": Field("HourlyWindDirection", "deg"),
            "temperature": Field("HourlyDryBulbTemperature", temperature),
            "station_pressure": Field("HourlyStationPressure"),
            "humidity": Field("HourlyRelativeHumidity"),
        },
        flags={
            "suspect_speed": Flag(("HourlyWindSpeed",), r"\ds"),
            "suspect_direction": Flag(("HourlyWindDirection",), r"\ds"),
            "special": Flag(("REPORT_TYPE",), _SPECIAL),
        },
        clock="standard",
        assumes=phrase("speeds in {unit}, as their pressures or station numbers show", unit=unit),
        credit=f"{_NCEI}, Local Climatological Data",
    )


FORMATS = (
    Format(
        "NOAA ISD-Lite",
        signature=r"\A\s*\d{4} \d\d \d\d \d\d( +-?\d+){8} *$",
        header=(
            "year",
            "month",
            "day",
            "hour",
            "temperature",
            "",
            "pressure",
            "direction",
            "speed",
        ),
        fields={
            "speed": Field("speed", "0.1 m/s"),
            "direction": Field("direction", "deg"),
            "temperature": Field("temperature", "C", 0.1),
            "sea_level_pressure": Field("pressure", scale=0.1),
        },
        clock="utc",
        station_in_name=r"^(\d{6})-",
        credit=f"{_NCEI}, Integrated Surface Database",
    ),
    Format(
        "NOAA ISD",
        signature=r"(?i)\bWND\b",
        cells_match={"WND": r"\d{3},\w,\w,\d{4}"},
        fields={
            "speed": Field("WND", "0.1 m/s", part=3),
            "direction": Field("WND", "deg", part=0),
            "temperature": Field("TMP", "C", 0.1, part=0),
            "station_pressure": Field("MA1", scale=0.1, part=2),
            "sea_level_pressure": Field("SLP", scale=0.1, part=0),
        },
        flags={
            "suspect_speed": Flag(("WND",), r",[2367]$"),
            "suspect_direction": Flag(("WND",), r"^\d+,[2367],"),
            "special": Flag(("REPORT_TYPE",), _SPECIAL),
        },
        clock="utc",
        credit=f"{_NCEI}, Integrated Surface Database",
    ),
    Format(
        "NOAA GHCNh",
        signature="(?i)wind_speed_Quality_Code",
        fields={
            "speed": Field("wind_speed", "m/s"),
            "direction": Field("wind_direction", "deg"),
            "temperature": Field("temperature", "C"),
            "station_pressure": Field("station_level_pressure"),
            "sea_level_pressure": Field("sea_level_pressure"),
            "humidity": Field("relative_humidity"),
        },
        flags={
            "suspect_speed": Flag(
                ("wind_speed_Source_Code", "wind_speed_Quality_Code"), _GHCNH_BAD
            ),
            "suspect_direction": Flag(
                ("wind_direction_Source_Code", "wind_direction_Quality_Code"), _GHCNH_BAD
            ),
            "special": Flag(("wind_speed_Report_Type",), _SPECIAL),
        },
        clock="utc",
        credit=f"{_NCEI}, Global Historical Climatology Network hourly",
    ),
    # Both versions have the same headings, so the units are told from the values.
    _lcd("mph", "F", {"HourlyStationPressure": r"[123]\d\b"}),
    _lcd("m/s", "C", {"HourlyStationPressure": r"\d{3}"}),
    _lcd("m/s", "C", {"STATION": "[A-Z]{2}"}),
    _lcd("mph", "F", {"STATION": r"\w"}),
    Format(
        "NOAA USCRN",
        signature=r"\A\d{5}( +\d{8} +\d{4}){2}( +\S+){8} [RCU]( +\S+){9} *$",
        header=(
            *("station", "date", "time", "", "", "", "longitude", "latitude", "temperature"),
            *[""] * 6,
            *("humidity", "", "", "", "", "", "speed", "speed flag"),
        ),
        fields={
            "speed": Field("speed", "m/s"),
            "temperature": Field("temperature", "C"),
            "humidity": Field("humidity"),
        },
        flags={"suspect_speed": Flag(("speed flag",), "[1-9]")},
        clock="utc",
        stamps_end=True,
        step=300,
        height=1.5,
        credit=f"{_NCEI}, U.S. Climate Reference Network",
    ),
    Format(
        "NDBC",
        signature=r"\A#?YY(YY)? +MM +DD +hh +(mm +)?(WD|WDIR|DIR) +W?SPD",
        fields={
            "speed": Field("W?SPD", "m/s"),
            "direction": Field("WD|W?DIR", "deg"),
            "temperature": Field("ATMP", "C"),
            "sea_level_pressure": Field("BARO?|PRES"),
        },
        clock="utc",
        station_in_name=r"^(\w{5})[hc]\d{4}",
        credit="NOAA National Data Buoy Center",
    ),
)
