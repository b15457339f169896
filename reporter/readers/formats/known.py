"""The known formats, which are told apart by content."""

import re
from collections.abc import Mapping

from reporter.messages.phrases import phrase
from reporter.readers.formats.description import Field, Flag, Format
from reporter.readers.tables.header import find_table, fixed_table
from reporter.readers.tables.table import Table

PLAIN_TABLE = Format("table")

_NCEI = "NOAA National Centers for Environmental Information"
_N = r"-?[\d.]+"
_SPECIAL = r"FM-?16|SAOSP|SPECI"
# What a quality digit means depends on the source. Small letters are NOAA's own checks; "z" only
# doubts a calm's direction.
_GHCNH_BAD = r":([2367]$|[a-y]+$)|^(22[0-3]|34[78]):5|^345:1"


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


_KNOWN = (
    Format(
        "NOAA ISD-Lite",
        signature=r"\A\s*\d{4} \d\d \d\d \d\d( +-?\d+){8} *$",
        header=(
            "year",
            "month",
            "day",
            "hour",
            "temperature",
            "dew",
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
    Format(
        "IEM ASOS",
        signature=r"^station[,\t]valid\b",
        clock="utc",
        shares_steps=True,  # special and five-minute reports are mixed in without a label
        assumes=phrase("times in UTC, the service's default"),
        credit="Iowa Environmental Mesonet",
    ),
    Format(
        "DWD",
        signature="MESS_DATUM",
        fields={"speed": Field("F|FF|FF_10", "m/s"), "direction": Field("D|DD|DD_10", "deg")},
        clock="utc",
        facts=(
            rf"^ *\d+; *(?P<elevation>{_N}); *(?P<latitude>{_N}); *(?P<longitude>{_N});"
            rf"\d{{8}};[\d ]*;(?P<name>[^;\n]+)",
            rf"^ *\d+;[^;\d][^;]*;(?: *{_N};){{3}} *(?P<height>{_N}); *\d{{8}};",
        ),
        companions="Geographie|Geraete_Windgeschwindigkeit",
        assumes=phrase("times in UTC, and the station's latest position and height throughout"),
        credit="Deutscher Wetterdienst",
    ),
    Format(
        "KNMI",
        signature=r"YYYYMMDD\W+HH?\W+(DD\W+)?F[HF]\b|^#? *STN\W+YYYYMMDD\W+HH?\W",
        fields={
            "speed": Field("FH|FF", "0.1 m/s"),
            "direction": Field("DD", "deg"),
            "temperature": Field("T", "C", 0.1),
            "sea_level_pressure": Field("P", scale=0.1),
        },
        clock="utc",
        hour_ending=True,
        assumes=phrase("speeds in tenths of m/s"),
        facts=(
            rf"^# *\d{{3}}:? +(?P<longitude>{_N}) +(?P<latitude>{_N})"
            rf" +(?P<elevation>{_N}) +(?P<name>.+)",
        ),
        credit="Royal Netherlands Meteorological Institute (KNMI)",
    ),
    Format(
        "Environment Canada",
        signature=r"Wind Dir \(10s deg\)",
        clock="standard",
        credit="Environment and Climate Change Canada",
    ),
    Format(
        "INMET",
        signature=r"\AREGI.{1,2}O:;",
        clock="utc",
        credit="Instituto Nacional de Meteorologia (INMET), Brazil",
    ),
    Format(
        "MGM",
        signature=r"(?i)^.stasyon_No\W.stasyon_Ad.\WYIL\WAY\WG.N\WSAAT",
        fields={
            "speed": Field("R.ZGAR_(Y.N._VE_)?HIZI.*", "m/s"),
            "direction": Field("R.ZGAR_Y.N."),
        },
        clock="utc",
        assumes=phrase("speeds in m/s and times in UTC"),
        credit="Turkish State Meteorological Service (MGM)",
    ),
    Format(
        "NASA POWER",
        signature=r"NASA/POWER",
        fields={
            "speed": Field(r"WS\d+M.*", "m/s"),
            "direction": Field(r"WD\d+M.*", "deg"),
            "temperature": Field(r"T2M( .*)?", "C"),
            "station_pressure": Field(r"PS( .*)?"),
        },
        clock="solar",
        facts=(
            rf"region = (?P<elevation>{_N}) meters",
            r"(?: in|time_standard:) (?P<timezone>UTC)",
        ),
        model_if="",
        credit="NASA Langley Research Center, POWER project",
    ),
    Format(
        "Open-Meteo",
        signature=r"utc_offset_seconds",
        facts=(r"utc_offset_seconds: (?P<offset_seconds>-?\d+)",),
        model_if="",
        credit="Open-Meteo.com, CC BY 4.0",
    ),
    Format(
        "Meteostat",
        signature=r"\bwdir\b.*\bwspd\b.*\bwpgt\b",
        fields={
            "speed": Field("wspd", "km/h"),
            "direction": Field("wdir", "deg"),
            "temperature": Field("temp", "C"),
            "sea_level_pressure": Field("pres"),
        },
        assumes=phrase("speeds in km/h"),
        credit="Meteostat",
    ),
    Format("Campbell TOA5", signature=r'\A"?TOA5', facts=(r'\A"?TOA5"?,"?(?P<name>[^",]+)',)),
    Format(
        "NRG SymphoniePRO",
        signature=r"\ANRG|SymphoniePRO",
        fields={
            "speed": Field(r"Ch\d+_Anem_.*_Avg_.*"),
            "direction": Field(r"Ch\d+_Vane_.*_Avg_.*"),
            "temperature": Field(r"Ch\d+_.*_Avg_[CF]"),
            "station_pressure": Field(r"Ch\d+_.*_Avg_(hPa|kPa|mb)"),
        },
    ),
    Format("Windographer", signature=r"\ACreated .* by Windographer"),
    Format(
        "EPW",
        signature=r"\ALOCATION,.*\nDESIGN CONDITIONS",
        header=(
            "year",
            "month",
            "day",
            "hour",
            "",
            "",
            "dry bulb",
            "",
            "",
            "pressure",
            *[""] * 10,
            "direction",
            "speed",
        ),
        separator=",",
        title_lines=8,
        fields={
            "speed": Field("speed", "m/s"),
            "direction": Field("direction", "deg"),
            "temperature": Field("dry bulb", "C"),
            "station_pressure": Field("pressure"),
        },
        hour_ending=True,
        facts=(
            rf"\ALOCATION,(?P<name>[^,]*),.*, *(?P<latitude>{_N}), *(?P<longitude>{_N}),"
            rf" *(?P<offset_hours>{_N}), *(?P<elevation>{_N})",
        ),
        height=10.0,
        model_if=r"\bERA|ECMWF|MERRA|NSRDB",
        is_typical_year=True,
    ),
    Format(
        "TMY3",
        signature=r"Date \(MM/DD/YYYY\)\W+Time \(HH:MM\)\W+ETR",
        fields={
            "speed": Field(r"Wspd \(m/s\)"),
            "direction": Field(r"Wdir \(degrees\)"),
            "temperature": Field(r"Dry-bulb \(C\)"),
            "station_pressure": Field(r"Pressure \(mbar\)"),
        },
        hour_ending=True,
        facts=(
            rf'\A\d+,"?(?P<name>[^",]*)"?,\w*,(?P<offset_hours>{_N}),(?P<latitude>{_N}),(?P<longitude>{_N}),(?P<elevation>{_N})',
        ),
        height=10.0,
        is_typical_year=True,
        credit="US National Renewable Energy Laboratory, TMY3",
    ),
)


def format_and_table(text: str, hint: str | None) -> tuple[Format, Table]:
    """`hint` is a name that the header holds."""
    start = text[:60_000]
    matches = [known for known in _KNOWN if re.search(known.signature, start, re.MULTILINE)]
    if matches and (first := matches[0]).header:
        return first, fixed_table(text, first.separator, first.header, first.title_lines)
    table = find_table(text, hint)
    return next((known for known in matches if _fits(known, table)), PLAIN_TABLE), table


def _fits(known: Format, table: Table) -> bool:
    for name, pattern in known.cells_match.items():
        cells = [cell for column in table.matching(name) for cell in table.head(column)]
        if sum(bool(re.match(pattern, cell)) for cell in cells) <= len(cells) / 2:
            return False
    speed = known.fields.get("speed")
    return speed is None or bool(table.matching(speed.column))
