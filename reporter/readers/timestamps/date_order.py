"""Calendar dates in any common spelling, with one day and month order for the whole file."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import pairwise

import numpy as np

from reporter.errors import DateOrderError, InputError
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import Phrase, phrase
from reporter.model.record import Floats
from reporter.system.encoding import fold

# How their names start. A whole word is required where it is also the start of a common one.
_MONTH_NAMES = (
    "jan|oca|ene|gen(naio)?$|sty(cz|$)|янв",
    "feb|sub|fev|lut(y|ego|$)|фев",
    "mar|mrz|mrt|maart|мар",
    "apr|nis|avr|abr|kwi|апр",
    "may|mai|mei$|maja?$|mag(gio)?$|ма[ия]$",
    "jun|haz|juin|giu|cze(rw|$)|июн",
    "jul|tem|juil|lug(lio)?$|lip(iec|ca|$)|июл",
    "aug|agu|aou|ago|agt|sie(rp|$)|авг",
    "sep|eyl|set|wrz|сен",
    "oct|eki|okt|out|ott(obre)?$|paz(dz|$)|окт",
    "nov|kas|lis(topad|$)|ноя",
    "dec|ara|dez|dic|des(ember)?$|gru(d|$)|дек",
)
_ORDER_NAMES = {
    "dmy": phrase("day/month/year"),
    "mdy": phrase("month/day/year"),
    "ymd": phrase("year/month/day"),
}
_EPOCH = date(1970, 1, 1).toordinal()
_ISO = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)")
_ENOUGH_DAYS = 20
_Parts = tuple[int, int, int]


def parse_dates(
    texts: list[str], order: str | None, sequence: Iterable[int] = ()
) -> tuple[list[int | None], str | None, list[Finding]]:
    """Parse distinct date texts to days since 1970, with any order that they showed.

    A text that is no date gives None. `sequence` has the texts' places as the rows first use them.
    """
    settled: dict[str, int | None] = {}
    open_to_doubt: dict[str, _Parts] = {}
    for text in texts:
        parts, is_settled = _parts(text)
        if parts is None or is_settled:
            settled[text] = parts and _day_number(parts, "ymd")
        else:
            open_to_doubt[text] = parts
    findings: list[Finding] = []
    shown = None
    if open_to_doubt:
        if order is None:
            order, reason = _evident_order(open_to_doubt)
            if reason:
                shown = order
                findings.append(finding("date-order", order=_ORDER_NAMES[order], reason=reason))
        else:
            _check_order(open_to_doubt, order)
        settled |= {text: _day_number(parts, order) for text, parts in open_to_doubt.items()}
    if _unswap(settled, [texts[place] for place in sequence]):
        findings.append(finding("dates-unswapped"))
    return [settled[text] for text in texts], shown, findings


def _unswap(days: dict[str, int | None], sequence: list[str]) -> bool:
    """A spreadsheet in the other date order converts what it can, the days up to the 12th, and
    leaves the rest. Undo that if the days then follow one another, in the file or the calendar."""
    known = {text: day for text in sequence if (day := days[text]) is not None}
    if _steps_of_a_day(known.values()) >= len(known) - 2:
        return False
    dates = {text: date.fromordinal(day + _EPOCH) for text, day in known.items()}
    swapped = {
        text: date(own.year, own.day, own.month).toordinal() - _EPOCH
        for text, own in dates.items()
        if own.day <= 12 and not re.search(r"[^\W\d]{3}", text)
    }
    if all(own.day <= 12 for own in dates.values()):
        return False
    mended = (known | swapped).values()
    for measure in (_steps_of_a_day, _in_a_row):
        before, after = measure(known.values()), measure(mended)
        if after > before + 1 and after >= 0.7 * (len(known) - 1):
            days |= swapped
            return True
    return False


def unswapped_in_places(days: Floats) -> Floats | None:
    """Mend rows of which only some stretches have day and month swapped, or give None.

    `days` count from 1970. It is done only where dates go back, and swapping makes them all rise.
    """
    rows = np.flatnonzero(~np.isnan(days))
    starts = np.flatnonzero(np.diff(days[rows], prepend=np.nan) != 0)
    runs = days[rows[starts]]
    if len(runs) < _ENOUGH_DAYS or np.all(np.diff(runs) > 0):
        return None
    # For each reading of the latest date: the cost in gaps and swaps, and the reading before it.
    paths: list[dict[int, tuple[float, int]]] = [{-_EPOCH: (0, 0)}]
    for day in map(int, runs):
        own = date.fromordinal(day + _EPOCH)
        swapped = _day_number((own.year, own.day, own.month), "ymd")
        ways = {
            each: [
                (cost + (each > last + 1) + (each != day) / 100, last)
                for last, (cost, _) in paths[-1].items()
                if last < each
            ]
            for each in {day, day if swapped is None else swapped}
        }
        paths.append({each: min(found) for each, found in ways.items() if found})
        if not paths[-1]:
            return None
    chosen = [min(paths[-1], key=paths[-1].__getitem__)]
    for path in paths[:1:-1]:
        chosen.append(path[chosen[-1]][1])
    if _steps_of_a_day(chosen) < 0.9 * (len(chosen) - 1):
        return None
    mended = days.copy()
    mended[rows] = np.repeat(chosen[::-1], np.diff(starts, append=len(rows)))
    return mended


def _steps_of_a_day(days: Iterable[int]) -> int:
    return sum(abs(later - day) == 1 for day, later in pairwise(days))


def _in_a_row(days: Iterable[int | None]) -> int:
    ordered = sorted({day for day in days if day is not None})
    return sum(later - day == 1 for day, later in pairwise(ordered))


def month_named(text: str) -> tuple[int, int] | None:
    """Find the year and month in words such as 'October 2016' or '2016-10'."""
    folded = fold(text[:200])
    if re.search(r"\b(printed|created|exported|generated|downloaded)\b", folded):
        return None
    if year := re.search(r"(?<!\d)(18|19|20)\d\d(?!\d)", folded):
        beside = re.search(
            rf"([a-z]{{3,}})[^a-z0-9]*(?:de )?{year[0]}|{year[0]}[^a-z0-9]*([a-z]{{3,}})", folded
        )
        if labelled := re.search(r"\b(?:month|ay|monat|mois|mes)\W+(\d\d?)\b", folded):
            return int(year[0]), int(labelled[1])
        if beside and (months := months_in(beside[1] or beside[2])):
            return int(year[0]), months[-1]
        if found := re.search(
            rf"{year[0]}[-/. ](\d\d?)(?!\d)|(?<!\d)(\d\d?)[-/. ]{year[0]}", folded
        ):
            return int(year[0]), int(found[1] or found[2])
    return None


def months_in(folded: str) -> list[int]:
    """Give the numbers of the months that a folded text names."""
    return [
        month
        for word in re.findall(r"[a-zа-я]{3,}", folded)
        for month, names in enumerate(_MONTH_NAMES, start=1)
        if re.match(names, word)
    ]


def _parts(text: str) -> tuple[_Parts | None, bool]:
    """The three numbers of a date, and whether they are known to be year, month and day."""
    if iso := _ISO.fullmatch(text):
        return (int(iso[1]), int(iso[2]), int(iso[3])), True
    folded = fold(text[:60])
    digits = re.findall(r"[0-9]+", folded)
    if len(digits) == 1 and len(digits[0]) == 8:
        whole = digits[0]
        is_year_first = whole[:2] in ("18", "19", "20") and whole[4:6] <= "12"
        digits = (
            [whole[:4], whole[4:6], whole[6:]]
            if is_year_first
            else [whole[:2], whole[2:4], whole[4:]]
        )
    if any(len(number) > 4 for number in digits):
        return None, False
    numbers = [int(number) for number in digits]
    if len(numbers) == 3 and len(re.findall(r"[a-z]{2,}", folded)) <= 1:
        return (numbers[0], numbers[1], numbers[2]), len(digits[0]) == 4
    months = months_in(folded)
    # A footer's sentence may hold two numbers, and a word that starts as a month's name does.
    if len(numbers) == 2 and months and len(re.findall(r"[^\W\d]{3,}", folded)) <= 3:
        day, year = numbers[::-1] if len(digits[0]) == 4 else numbers
        return (year, months[-1], day), True
    return None, False


def _day_number(parts: _Parts, order: str) -> int | None:
    year, month, day = parts[order.index("y")], parts[order.index("m")], parts[order.index("d")]
    if year < 100:
        year += 2000 if 2000 + year <= date.today().year + 1 else 1900
    try:
        return date(year, month, day).toordinal() - _EPOCH if 1700 <= year <= 2250 else None
    except ValueError:
        return None


def _check_order(dates: dict[str, _Parts], order: str) -> None:
    other = "mdy" if order == "dmy" else "dmy"
    for text, parts in dates.items():
        if _day_number(parts, order) is None and _day_number(parts, other) is not None:
            raise InputError(
                f"'{text}' is not a date in {_ORDER_NAMES[order]} order. "
                "Correct --date-order, or write all dates in one order."
            )


def _evident_order(dates: dict[str, _Parts]) -> tuple[str, Phrase | None]:
    """The order with the evidence for it, which is None if every order gives the same days."""
    short_years = all(parts[2] < 100 for parts in dates.values())
    readings = {
        order: [_day_number(parts, order) for parts in dates.values()]
        for order in ("dmy", "mdy", "ymd")[: 3 if short_years else 2]
    }
    is_date = [
        any(day is not None for day in days) for days in zip(*readings.values(), strict=True)
    ]
    possible = {
        order: valid
        for order, days in readings.items()
        if len(valid := [day for day in days if day is not None]) == sum(is_date)
    }
    if not possible:
        examples = [
            next(
                t
                for t, d, real in zip(dates, readings[order], is_date, strict=True)
                if real and d is None
            )
            for order in ("mdy", "dmy")
        ]
        raise InputError(
            f"the dates mix two orders, as in '{examples[0]}' and '{examples[1]}'. "
            "Write them all in one order, best as 2024-02-13."
        )
    if len({tuple(days) for days in possible.values()}) == 1:
        return next(iter(possible)), phrase("all valid") if len(possible) == 1 else None
    runs = {order: _in_a_row(days) for order, days in possible.items()}
    best, second = sorted(runs, key=runs.__getitem__, reverse=True)[:2]
    if runs[best] > 2 * runs[second]:
        return best, phrase("follow day by day")
    raise DateOrderError(
        f"a date such as '{next(iter(dates))}' can be read day first or month first. "
        "Say which with --date-order dmy or --date-order mdy."
    )
