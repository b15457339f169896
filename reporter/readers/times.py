"""Time cells to the moments that they show on the file's clock."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.findings import Finding
from reporter.readers.dates import parse_dates
from reporter.readers.values import parse_numbers
from reporter.record import Floats

_DAY = 86_400
_EXCEL_DAYS_BEFORE_1970 = 25_569
_CLOCK_START = re.compile(
    r"(?<![\d:])\d{1,2}:\d\d|(?<=[ T])\d{1,2}(?:[.h]\d\d(?:\.\d\d)?|h|\s*[AaPp]\.?[Mm]\.?|Z)$"
)
_BARE_HOUR = re.compile(r"(\d+[-/.]\d+[-/.]\d+)[ T]+(\d{1,4}\D*)")
_COMPACT = re.compile(r"((?:18|19|20)\d\d[01]\d[0-3]\d)[T:_ -]?(\d\d)(\d\d)?(\d\d)?(\D.*)?")
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:h|hrs|uhr)?\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<zone>[a-z]{1,5})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)


@dataclass(frozen=True)
class Stamps:
    seconds: Floats  # since 1970 on the file's clock; NaN where unreadable
    offsets: Floats  # of that clock from UTC, in seconds; NaN where the cell gives none
    findings: list[Finding]


def read_stamps(cells: dict[str, list[str]], date_order: str | None) -> Stamps:
    """`cells` holds 'date', or 'year', 'month' and 'day'; and perhaps 'clock' and 'minute'."""
    if "date" in cells:
        texts = [cell.strip().lstrip("'") for cell in cells["date"]]
    else:
        parts = zip(cells["year"], cells["month"], cells["day"], strict=True)
        texts = [_joined_date(*part) for part in parts]
    if "clock" in cells:
        texts = _filled_down(texts)
    if (serial := _serial_times(texts)) is not None:
        days, offsets = serial
        clocks: list[str] = [""] * len(texts)
        findings: list[Finding] = []
    else:
        dates, clocks = map(list, zip(*map(_date_and_clock, texts), strict=True))
        codes, distinct = pd.factorize(np.array(dates, dtype=object))
        day_numbers, findings = parse_dates(list(distinct), date_order)
        days = np.array(day_numbers, dtype=float)[codes] * _DAY
        offsets = np.full(len(texts), np.nan)
    if "clock" in cells:
        clocks = _clock_column(cells["clock"])
    elif serial is None and not any(clocks) and not np.isnan(days).all():
        raise InputError(
            "the dates have no time of day, so these look like daily or monthly values. Averaging "
            "removes the spread that carries the energy: give hourly or 10-minute values, or name "
            "the column of full times with --time-column."
        )
    codes, distinct = pd.factorize(np.array(clocks, dtype=object))
    of_day, own_offsets = np.array([_time_of_day(clock) for clock in distinct])[codes].T
    if "minute" in cells:
        of_day = np.where(
            of_day % 3600 == 0, of_day + 60 * parse_numbers(cells["minute"]).values, of_day
        )
    return Stamps(
        np.round(days + of_day), np.where(np.isnan(own_offsets), offsets, own_offsets), findings
    )


@cache
def _joined_date(year: str, month: str, day: str) -> str:
    year, month, day = (re.sub(r"[.,]0+$", "", part.strip()) for part in (year, month, day))
    if len(year) == 2 and year.isdecimal():
        year = f"{19 if int(year) >= 50 else 20}{year}"
    return f"{year}-{month}-{day}" if year or month or day else ""


def _filled_down(dates: list[str]) -> list[str]:
    """People often write the date only on each day's first row."""
    last = ""
    return [last := text or last for text in dates]


def _serial_times(texts: list[str]) -> tuple[Floats, Floats] | None:
    """Spreadsheet day numbers, or Unix seconds or milliseconds."""
    sample = [text for text in texts[:50] if text]
    is_serial = re.compile(
        r"\d{5}([.,]\d+)?|\d{9}(\.0+)?|(1[0-7]\d{8}|18[0-4]\d{7})(\d{3}|\.0+)?"
    ).fullmatch
    if sum(bool(is_serial(text)) for text in sample) <= len(sample) / 2:
        return None
    numbers = np.array([float(t.replace(",", ".")) if is_serial(t) else np.nan for t in texts])
    if np.nanmedian(numbers) < 1e5:
        # Day fractions are often saved with too few digits for whole seconds.
        minutes = np.round((numbers - _EXCEL_DAYS_BEFORE_1970) * 1440)
        return minutes * 60, np.full(len(texts), np.nan)
    return np.where(numbers > 1e11, numbers / 1000, numbers), np.zeros(len(texts))


def _date_and_clock(text: str) -> tuple[str, str]:
    if text[:8].isdigit() and (compact := _COMPACT.fullmatch(text)):
        day, hour, minute, second, rest = compact.groups("")
        if not rest.startswith(":"):
            return day, f"{hour}:{minute or '00'}:{second or '00'}{rest}"
    if found := _CLOCK_START.search(text):
        if found.start() == 0 and " " in text:
            clock, _, day = text.rpartition(" ")
            return day, clock.rstrip(",")
        return text[: found.start()].rstrip("T ,"), text[found.start() :]
    if bare := _BARE_HOUR.fullmatch(text):
        return bare[1], bare[2]
    return text, ""


def _clock_column(cells: list[str]) -> list[str]:
    """Clock texts from a column of times, of hours, of HHMM numbers or of fractions."""
    distinct = {cell: cell.strip() or "?" for cell in set(cells)}
    plain = {
        c: float(t.replace(",", "."))
        for c, t in distinct.items()
        if re.fullmatch(r"\d+([.,]\d+)?", t)
    }
    if len(plain) > len(distinct) / 2:
        largest = max(plain.values())
        fractions = {round(number % 1, 6) for number in plain.values()}
        is_hh_mm = all(re.fullmatch(r"\d\d?\.[0-5]\d", distinct[cell]) for cell in plain)
        for cell, number in plain.items():
            if largest >= 100:
                distinct[cell] = f"{int(number):04}"
            elif not is_hh_mm:
                minutes = round(number * (1440 if largest <= 1 and len(fractions) > 2 else 60))
                distinct[cell] = f"{minutes // 60}:{minutes % 60:02}"
    return [distinct[cell] for cell in cells]


def _time_of_day(text: str) -> tuple[float, float]:
    """Seconds since midnight, and the offset from UTC if the text gives one."""
    if not text:
        return 0, np.nan  # spreadsheets drop the time at midnight
    found = _CLOCK.fullmatch(text.strip().lower())
    if not found:
        return np.nan, np.nan
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    if hour > 24 or minute > 59:
        return np.nan, np.nan
    offset = 0.0 if found["zone"] in ("z", "utc", "gmt") else np.nan
    if found["sign"]:
        offset = (
            int(found["sign"] + "1") * (int(found["hours"]) * 60 + int(found["minutes"] or 0)) * 60
        )
        if abs(offset) > 14 * 3600:
            return np.nan, np.nan
    return hour * 3600 + minute * 60 + float((found["second"] or "0").replace(",", ".")), offset
