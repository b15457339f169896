"""The German weather service's hourly and 10-minute files."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from math import inf

import numpy as np

from reporter.messages.findings import finding
from reporter.messages.phrases import phrase
from reporter.model.heights import HeightPeriod, height_history
from reporter.model.record import DAY
from reporter.readers.formats.description import NUMBER, Field, Format
from reporter.readers.height_periods import split_by_height
from reporter.readers.reading import Reading

# Rows of Metadaten_Parameter_*.txt and Metadaten_Geraete_Windgeschwindigkeit_*.txt.
_CLOCK = r"^ *\d+; *(\d{8});[\d ]*;[^;]*; *(?:F|FF|FF_10) *;(?:[^;]*;){3}[^;]*\b(MEZ|UTC)\b"
_HEIGHT = r"^ *\d+;[^;\d][^;]*;(?:[-\d. ]*;){3} *(\d+\.?\d*|) *; *(\d{8}); *(\d{8}|) *;"
_TEN_MINUTE_CLOCKS = [("19000101", "MEZ"), ("20000101", "UTC")]
_MEZ = 3600  # seconds ahead of UTC, all year


def _by_metadata(reading: Reading, metadata: str) -> list[Reading]:
    """Apply the clock and the anemometer's height that the archive gives for each period."""
    clocks = sorted(re.findall(_CLOCK, metadata, re.MULTILINE))
    if not clocks and any(each.name.strip() == "FF_10" for each in reading.layout):
        clocks = _TEN_MINUTE_CLOCKS
    periods = (
        HeightPeriod(_midnight(first), _midnight(last) + DAY, float(height) if height else None)
        for height, first, last in re.findall(_HEIGHT, metadata, re.MULTILINE)
    )
    # The heights' dates are on the station's own clock.
    readings = split_by_height(reading, height_history(periods))
    return [_in_utc(each, clocks) for each in readings] if clocks else readings


def _in_utc(reading: Reading, clocks: list[tuple[str, str]]) -> Reading:
    starts = [_midnight(day) for day, _ in clocks]
    period = np.maximum(np.searchsorted(starts, reading.seconds, side="right") - 1, 0)
    ahead = np.array([_MEZ * (clock == "MEZ") for _, clock in clocks])[period]
    what = phrase("times in UTC, or in MEZ for the periods that the provider names")
    findings = tuple(
        finding(item.code, format="DWD", what=what) if item.code == "format-assumes" else item
        for item in reading.findings
    )
    return replace(reading, seconds=reading.seconds - ahead, findings=findings)


def _midnight(day: str) -> float:
    try:
        return datetime.fromisoformat(day).replace(tzinfo=UTC).timestamp()
    except ValueError:
        return inf  # a period that has not ended


FORMAT = Format(
    "DWD",
    signature="MESS_DATUM",
    fields={"speed": Field("F|FF|FF_10", "m/s"), "direction": Field("D|DD|DD_10", "deg")},
    clock="utc",
    facts=(
        rf"^ *\d+; *(?P<elevation>{NUMBER}); *(?P<latitude>{NUMBER}); *(?P<longitude>{NUMBER});"
        rf"\d{{8}};[\d ]*;(?P<name>[^;\n]+)",
    ),
    companions="Geographie|Geraete_Windgeschwindigkeit|Metadaten_Parameter",
    amend=_by_metadata,
    assumes=phrase("times in UTC, and the station's latest position throughout"),
    credit="Deutscher Wetterdienst",
)
