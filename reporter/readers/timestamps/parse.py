"""Time cells to the moments that they show on the file's clock."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reporter.errors import InputError, NotWindDataError
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.readers.tables.cells import (
    Cells,
    by_shape,
    cells_of,
    distinct,
    filled_down,
    is_blank,
    joined,
    mapped,
    sliced,
    trimmed,
    where,
)
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.timestamps.date_order import (
    month_named,
    months_in,
    parse_dates,
    unswapped_in_places,
)
from reporter.system.encoding import fold

_EXCEL_DAYS_BEFORE_1970 = 25_569
_CLOCK_START = re.compile(
    r"(?<![\d:])\d{1,2}:\d\d"
    r"|(?<=[ T])\d{1,2}(?:[.h]\d\d(?:\.\d\d)?(?: Uhr)?|h| Uhr|\s*[AaPp]\.?[Mm]\.?|Z)$"
)
_BARE_HOUR = re.compile(r"(\d+[-/.]\d+[-/.]\d+|\d{4} \d\d \d\d)[ T]+(\d{1,4}\D*)")
_DASHED = re.compile(r"(\d{4}-\d\d-\d\d)[-_:](\d\d(?:[-_]?\d\d){0,2})")
_COMPACT = re.compile(r"\d{8}[T:_ -]?((?:\d\d){1,3}(?:\D.*)?)")
_AFTER_CLOCK = re.compile(r"([\d:]+(?: ?[AaPp][Mm])?)[ ,]+")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_UNIX = re.compile(r"\d{9}(\.\d+)?|(1\d|2[01])\d{8}((\d{3}){1,3}|\.\d+)?")
_DATE_AND_HOUR = re.compile(r"(18[5-9]|19\d|2[01]\d)\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])[0-2]\d")
_YEARLESS = re.compile(r"(?:([^\W\d]{3,})\.?[ -](\d\d?)|(\d\d?)[ -]([^\W\d]{3,}))[, ]+(\d\d?:.*)")
_EXCEL_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|1970-01-01)[ T]")
_WHOLE_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_HOUR_RANGE = re.compile(r"(\d\d?(?::\d\d)?) ?[-–] ?(\d\d?(?::\d\d)?)")
_LONGEST_STAMP = 80
_OTHER_SPELLINGS = [
    (re.compile(pattern), usual)
    for pattern, usual in (
        (r"(.*[日일]) ?(\d\d?) ?[時时点시] ?(\d\d) ?[分분].*", r"\1 \2:\3"),
        (r"(.*[日일]) ?(\d\d?) ?[時时点시]", r"\1 \2:00"),
        (r"(\d{4} \d\d \d\d \d\d) (\d\d)( \d\d)?", r"\1:\2"),
        (r"(.*)(?:上午|午前|오전) ?(\d[\d:]+)", r"\1\2 am"),
        (r"(.*)(?:下午|午後|오후) ?(\d[\d:]+)", r"\1\2 pm"),
        (r"(.*\d) ?π\.?μ\.?", r"\1 am"),
        (r"(.*\d) ?μ\.?μ\.?", r"\1 pm"),
        # C's ctime, JavaScript's Date, and SAS or a web server's log.
        (r"(\w{3} \w{3} +\d\d?) (\d\d:\d\d:\d\d(?: [A-Z]{3,4})?) (\d{4})", r"\1 \3 \2"),
        (r"(.*\d GMT[-+]\d{4}) \(.*", r"\1"),
        (r"(\d\d?)/?([A-Za-z]{3})/?(\d{4}|\d\d):(\d\d:\d\d.*)", r"\1 \2 \3 \4"),
    )
]
_ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2,
    "mesz": 2, "eet": 2, "eest": 3, "trt": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5,
    "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:h|hrs|uhr)?\s*(?:(?P<half>[ap]|ö[ös])\.?\s?(?:m\.?)?(?![a-z]))?"
    r"\s*(?P<zone>[a-z]{1,5})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
    r"(?: \(?[a-z]{3,4}\)?)?"
)


@dataclass(frozen=True)
class Stamps:
    """The rows' times as the file writes them."""

    seconds: Floats  # since 1970 on the file's clock; NaN where unreadable
    offsets: Floats  # of that clock from UTC, in seconds; NaN where the cell gives none
    findings: list[Finding]
    date_order: str | None  # that the dates themselves showed


def read_stamps(cells: dict[str, Cells], date_order: str | None, title: str) -> Stamps:
    """Parse the rows' times on the file's own clock.

    `cells` holds 'date', or the parts of one, and perhaps 'clock', 'minute' and 'half' (AM or PM).
    What they lack of the date may stand in the title.
    """
    cells, findings = _completed(_in_parts(cells), title)
    parts = [
        trimmed(cells[role]) for role in ("date", "year", "month", "day", "doy") if role in cells
    ]
    if "clock" in cells:
        parts = [filled_down(part) for part in parts]  # people write a date only on its first row
    texts = parts[0] if "date" in cells else mapped(joined(parts, "|"), _joined_date)
    if any(_respelled(text) != text for text in texts[:20].to_pylist()):
        texts = mapped(texts, _respelled)
    of_day, offsets = np.zeros(len(texts)), np.full(len(texts), np.nan)
    if (serial := _serial_times(texts)) is not None:
        days, offsets = serial
        has_clock, shown = True, None
    else:
        days, of_day, offsets, has_clock, shown, said = _written_times(texts, date_order)
        findings += said
    if "clock" in cells:
        codes, clocks = distinct(cells["clock"])
        of_day, offsets = _times_of_day(_clock_column(clocks), codes)
    elif not has_clock and not np.isnan(days).all():
        raise NotWindDataError(
            "the dates have no time of day, so these look like daily or monthly values. Averaging "
            "removes the spread that carries the energy: give hourly or 10-minute values, or name "
            "the column of full times with --time-column."
        )
    if "minute" in cells:
        minutes = parse_numbers(cells["minute"]).values
        minutes[(minutes < 0) | (minutes > 60)] = np.nan
        of_day = np.where(of_day % 3600 == 0, of_day + 60 * minutes, of_day)
    if "half" in cells:
        is_afternoon = where(
            cells["half"], lambda half: fold(half)[:1] == "p" or fold(half) == "os"
        )
        of_day = of_day % (DAY / 2) + is_afternoon * DAY / 2
    if (closing := _closing_midnights(days + of_day, of_day)).any():
        days = days + closing * DAY
        findings.append(finding("midnight-closes"))
    if np.any(of_day >= DAY):
        findings.append(finding("hour-24"))
    return Stamps(np.round(days + of_day), offsets, findings, shown)


def is_half_of_day(cell: str) -> bool:
    """Tell whether a cell says AM or PM, in English or Turkish."""
    return re.fullmatch(r"[ap]\.?m\.?|oo|os", fold(cell)) is not None


def are_unix_times(cells: list[str]) -> bool:
    """Tell whether most cells count seconds since 1970, or thousandths down to nanoseconds."""
    sample = [cell for cell in cells[:50] if cell]
    counts = sum(bool(_UNIX.fullmatch(c)) and not _DATE_AND_HOUR.match(c) for c in sample)
    return counts > len(sample) / 2


def _in_parts(cells: dict[str, Cells]) -> dict[str, Cells]:
    """Split a date without a year, as in 'Jan 1, 14:00', or a day of the year with a fraction."""
    if "date" in cells and _yearless(cells["date"][0].as_py())[0]:
        parts = {
            role: mapped(cells["date"], lambda cell, place=place: _yearless(cell)[place])  # type: ignore[misc]
            for place, role in enumerate(("month", "day", "clock"))
        }
        return parts | {role: own for role, own in cells.items() if role == "half"}
    if "doy" in cells and "clock" not in cells:
        days = parse_numbers(cells["doy"]).values
        if np.any(days % 1 > 0):
            # Three decimals of a day tell the minute only roughly.
            step = 5 if np.nanmedian(np.abs(np.diff(days))) * 1440 > 4 else 1
            minutes = np.round(np.nan_to_num(days % 1) * 1440 / step).astype(int) * step
            clocks = cells_of([f"{m // 60}:{m % 60:02}" for m in range(1441)]).take(minutes)
            whole = mapped(cells["doy"], lambda cell: re.split("[.,]", cell)[0])
            return cells | {"doy": whole, "clock": clocks}
    return cells


def _yearless(text: str) -> tuple[str, str, str]:
    found = _YEARLESS.fullmatch(text.strip()[:_LONGEST_STAMP])
    if not found or not (months := months_in(fold(found[1] or found[4]))):
        return "", "", ""
    return str(months[0]), found[2] or found[3], found[5]


def _completed(cells: dict[str, Cells], title: str) -> tuple[dict[str, Cells], list[Finding]]:
    rows = len(next(iter(cells.values())))
    if "day" in cells and "year" not in cells:
        line, month = next(((t, m) for t in title.split("\n") if (m := month_named(t))), ("", None))
        year = re.search(r"\b(19|20)\d\d\b", title) if "month" in cells else None
        if "month" in cells and not (month or year):
            return _in_nominal_years(cells)
        if not (month or year):
            raise InputError(
                "the rows give day numbers but no month and year. Write whole dates, or put the "
                "month above the table or in the sheet's name, as in 'October 2016'."
            )
        known = dict(zip(("year", "month"), month or [year and year[0]], strict=False))
        added = {role: cells_of([str(value)] * rows) for role, value in known.items()}
        said = " ".join(line.split())[:40] or str(known["year"])
        return added | cells, [finding("date-from-title", text=said)]
    first = cells["date"][0].as_py().strip() if "date" in cells else ""
    if re.fullmatch(r"\d\d?:\d\d[\d:]*", first) and (day := _WHOLE_DATE.search(title)):
        whole = {"date": cells_of([day[0]] * rows), "clock": cells["date"]}
        return cells | whole, [finding("date-from-title", text=day[0])]
    return cells, []


def _in_nominal_years(cells: dict[str, Cells]) -> tuple[dict[str, Cells], list[Finding]]:
    """Months and days without a year. A new one starts wherever January follows December."""
    months, days = (parse_numbers(filled_down(cells[role])).values for role in ("month", "day"))
    passed = np.cumsum(np.diff(months, prepend=0) == -11)
    leap = passed[(months == 2) & (days == 29)]
    first = 2004 - int(leap[0]) % 4 if len(leap) else 2001
    years = cells_of([str(first + n) for n in range(passed[-1] + 1)]).take(passed)
    return {"year": years} | cells, [finding("year-assumed", year=str(first))]


def _closing_midnights(seconds: Floats, of_day: Floats) -> Mask:
    """In rising rows, a 00:00 that follows its own day's evening stands for 24:00."""
    gaps = np.diff(seconds, prepend=np.nan)
    is_closing = (of_day == 0) & (gaps < 0) & (gaps >= -DAY) & (gaps <= -DAY * 0.7)
    if (
        not is_closing.any()
        or np.mean(gaps > 0) < 0.7
        or 2 * is_closing.sum() < np.sum(of_day == 0)
    ):
        return np.zeros(len(seconds), dtype=bool)
    is_closing[0] = of_day[0] == 0 and gaps[1] > DAY
    return is_closing


def _respelled(text: str) -> str:
    for pattern, usual in _OTHER_SPELLINGS:
        if found := pattern.fullmatch(text[:_LONGEST_STAMP]):
            return found.expand(usual)
    return text


def _joined_date(text: str) -> str:
    year, *rest = (re.sub(r"[.,]0+$", "", part) for part in text.split("|"))
    if len(year) == 2 and year.isdecimal():
        year = f"{19 if int(year) >= 50 else 20}{year}"
    if len(rest) == 1 and re.fullmatch(r"[12]\d{3}-[0-3]?\d?\d", f"{year}-{rest[0]}"):
        return str(date(int(year), 1, 1) + timedelta(int(rest[0]) - 1))
    return "-".join([year, *rest])


def _serial_times(texts: Cells) -> tuple[Floats, Floats] | None:
    """Spreadsheet day numbers, or Unix times."""
    sample = [text for text in texts[:50].to_pylist() if text]
    if are_unix_times(sample):
        if any(len(text) > 15 and text.isdecimal() for text in sample):
            texts = sliced(texts, slice(0, 13))  # milliseconds, which a float can hold
    elif sum(bool(_SERIAL.fullmatch(text)) for text in sample) <= len(sample) / 2:
        return None
    numbers = parse_numbers(texts).values
    if np.nanmedian(numbers) < 1e5:
        # Day fractions are often saved with too few digits for whole seconds.
        minutes = np.round((numbers - _EXCEL_DAYS_BEFORE_1970) * 1440)
        is_date = (numbers > 366) & (numbers < 1e5)
        return np.where(is_date, minutes * 60, np.nan), np.full(len(texts), np.nan)
    seconds = np.where(numbers > 1e11, numbers / 1000, numbers)
    return np.where((seconds > 1e6) & (seconds < 8e9), seconds, np.nan), np.zeros(len(texts))


def _written_times(
    texts: Cells, date_order: str | None
) -> tuple[Floats, Floats, Floats, bool, str | None, list[Finding]]:
    """Midnights, seconds since them and offsets; whether any text has a time; the order shown."""
    dates: dict[str, int] = {"": 0}
    date_codes = np.zeros(len(texts), dtype=np.int64)
    of_day, offsets = np.full((2, len(texts)), np.nan)
    has_clock = False
    for rows, alike in by_shape(texts):
        date_part, clock_part = _date_and_clock(alike[0].as_py()[:_LONGEST_STAMP])
        codes, own_dates = distinct(sliced(alike, date_part))
        date_codes[rows] = np.array([dates.setdefault(text, len(dates)) for text in own_dates])[
            codes
        ]
        codes, clocks = distinct(sliced(alike, clock_part))
        if _DASHED.fullmatch(alike[0].as_py()):  # its 08-10 is neither a range nor an offset
            clocks = [re.sub("[-_]", ":", clock) for clock in clocks]
        of_day[rows], offsets[rows] = _times_of_day(clocks, codes)
        has_clock |= any(clocks)
    # A row with a time alone belongs to the last date written above it.
    if (is_undated := (date_codes == 0) & ~is_blank(texts) & ~np.isnan(of_day)).any():
        dated = np.maximum.accumulate(np.where(date_codes > 0, np.arange(len(texts)), 0))
        date_codes = np.where(is_undated, date_codes[dated], date_codes)
    sequence = dict.fromkeys(date_codes[np.diff(date_codes, prepend=-1) != 0].tolist())
    day_numbers, shown, findings = parse_dates(list(dates), date_order, sequence)
    days = np.array(day_numbers, dtype=float)[date_codes]
    if (mended := unswapped_in_places(days)) is not None:
        days, said = mended, finding("dates-unswapped")
        findings += [] if said in findings else [said]
    return days * DAY, of_day, offsets, has_clock, shown, findings


def _date_and_clock(text: str) -> tuple[slice, slice]:
    """Where in the text they are."""
    end = len(text)
    if compact := _COMPACT.fullmatch(text):
        return slice(0, 8), slice(compact.start(1), end)
    if dashed := _DASHED.fullmatch(text):
        return slice(*dashed.span(1)), slice(*dashed.span(2))
    if found := _CLOCK_START.search(text):
        if found.start() == 0 and (rest := _AFTER_CLOCK.match(text)):
            return slice(rest.end(), end), slice(0, rest.end(1))
        return slice(0, len(text[: found.start()].rstrip("T ,_-"))), slice(found.start(), end)
    if bare := _BARE_HOUR.fullmatch(text):
        return slice(*bare.span(1)), slice(*bare.span(2))
    return slice(0, end), slice(end, end)


def _times_of_day(clocks: list[str], codes: Integers) -> tuple[Floats, Floats]:
    # 08:00-09:00 is a range, not an offset, if its second part moves along with the first.
    ranges = [found for clock in clocks if (found := _HOUR_RANGE.fullmatch(clock.strip()))]
    if len({found[2] for found in ranges}) > 2:
        clocks = [_HOUR_RANGE.sub(r"\1", clock) for clock in clocks]
    seconds, offsets = np.array([_time_of_day(clock) for clock in clocks], dtype=float).T
    return seconds[codes], offsets[codes]


def _clock_column(cells: list[str]) -> list[str]:
    """Clock texts from a column of times, of hours, of HHMM numbers or of fractions."""
    clocks = {cell: _EXCEL_DAY_ZERO.sub("", _respelled(cell.strip())) or "?" for cell in cells}
    plain = {
        c: float(t.replace(",", "."))
        for c, t in clocks.items()
        if re.fullmatch(r"\d{1,6}([.,]\d+)?", t)
    }
    if len(plain) > len(clocks) / 2:
        largest = float(np.quantile(list(plain.values()), 0.9, method="lower"))
        fractions = {round(number % 1, 6) for number in plain.values()}
        # 14.3 is 14:30 if no fraction passes .59, but 14.25 and 14.5 may be decimal hours.
        is_hh_mm = largest > 1 and max(fractions) < 0.6 and not fractions <= {0, 0.25, 0.5}
        is_hh_mm |= all(re.fullmatch(r"\d\d?[.,][0-5]0", clocks[cell]) for cell in plain)
        for cell, number in plain.items():
            if largest >= 100:
                clocks[cell] = f"{int(number):0{6 if largest > 2400 else 4}}"
            elif is_hh_mm:
                clocks[cell] = f"{number:.2f}"
            else:
                minutes = round(number * (1440 if largest <= 1 and len(fractions) > 2 else 60))
                clocks[cell] = f"{minutes // 60}:{minutes % 60:02}"
    return [clocks[cell] for cell in cells]


def _time_of_day(text: str) -> tuple[float, float]:
    """Seconds since midnight, and the offset from UTC if the text gives one."""
    if not text:
        return 0, np.nan  # spreadsheets drop the time at midnight
    found = _CLOCK.fullmatch(text.strip().lower()[:_LONGEST_STAMP])
    if not found:
        return np.nan, np.nan
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    if found["half"] and hour <= 12:
        hour = hour % 12 + (12 if found["half"] in ("p", "ös") else 0)
    if hour > 24 or minute > 59:
        return np.nan, np.nan
    offset = 3600 * _ZONE_HOURS.get(found["zone"], np.nan)
    if found["sign"]:
        offset = (
            int(found["sign"] + "1") * (int(found["hours"]) * 60 + int(found["minutes"] or 0)) * 60
        )
        if abs(offset) > 14 * 3600:
            return np.nan, np.nan
    return hour * 3600 + minute * 60 + float((found["second"] or "0").replace(",", ".")), offset
