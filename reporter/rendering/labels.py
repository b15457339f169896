"""Numbers and names as readers see them. An undefined value is a dash."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from reporter.analysis.families import FAMILIES

DASH = "–"
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_POINTS = (
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
    "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW",
)  # fmt: skip
_METHODS = {
    "mle": "Maximum likelihood",
    "binned-mle": "Binned likelihood",
    "least-squares": "Least squares",
    "moments": "Moments",
    "justus": "Justus",
    "lysen": "Lysen",
    "energy-pattern": "Energy pattern",
    "wasp": "WAsP",
    "mean": "From the mean",
}


def number(value: float | None, decimals: int = 0) -> str:
    if value is None:
        return DASH
    if abs(value) >= 1e9:
        return significant(value, 2)
    return f"{value:z,.{decimals}f}".replace("-", "−")


def significant(value: float | None, digits: int = 3) -> str:
    if value is None:
        return DASH
    if 10 ** (digits - 1) <= abs(value) < 1e6:
        return number(value)
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:z.{digits}g}").replace("-", "−")


def percent(share: float | None, decimals: int = 0) -> str:
    """A share is shown as 0% or 100% only if it is."""
    if share is None:
        return DASH
    least = 10.0**-decimals
    if 1e-9 < 100 * share < least / 2:
        return f"<{least:g}%"
    if 100 - least / 2 <= 100 * share < 100 - 1e-9:
        return f">{100 - least:g}%"
    return number(100 * share, decimals) + "%"


def signed_percent(share: float | None, decimals: int = 1) -> str:
    if share is None:
        return DASH
    text = number(100 * share, decimals if abs(share) < 10 else 0)
    return f"{'+' if round(100 * share, decimals) > 0 else ''}{text}%"


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else number(p, 3)


def judged_power(power: float | None, bands: Sequence[Mapping[str, Any]]) -> str:
    """With enough decimals that rounding never carries it up to a verdict's limit."""
    if power is None:
        return DASH
    limit = min((band["low"] for band in bands if band["low"] > power), default=float("inf"))
    decimals = 1 if power < 1000 else 0
    while round(power, decimals) >= limit and decimals < 6:
        decimals += 1
    return number(power, decimals)


def day(moment: str) -> str:
    date = datetime.fromisoformat(moment)
    return f"{date.day} {MONTHS[date.month - 1]} {date.year}"


def period_name(period: Mapping[str, Any]) -> str:
    """'2024-02' as 'February 2024', and so on."""
    year, _, rest = str(period["label"]).partition("-")
    if rest.startswith("W"):
        return f"Week {int(rest[1:])} of {year}"
    if rest.startswith("Q"):
        return f"{rest} {year}"
    return (
        day(period["start"]) if "-" in rest else f"{MONTHS[int(rest) - 1]} {year}" if rest else year
    )


def duration(hours: float) -> str:
    amount, unit = (hours / 24, "day") if hours >= 48 else (hours, "hour")
    if hours < 1:
        amount, unit = 60 * hours, "minute"
    return f"{amount:.0f} {unit}{'' if round(amount) == 1 else 's'}"


def squeeze(text: str) -> str:
    """On one line, with single spaces."""
    return " ".join(text.split())


def compass(degrees: float | None) -> str:
    return DASH if degrees is None else _POINTS[round(degrees / 22.5) % 16]


def family(name: str | None) -> str:
    return DASH if name is None else FAMILIES[name].title


def family_code(name: str | None) -> str:
    """Short enough for a grid: 'Inverse Weibull' is IWei."""
    *first, last = re.split("[ -]", family(name))
    return "".join(word[0].upper() for word in first) + last[0].upper() + last[1:3]


def method(name: str) -> str:
    return _METHODS[name]


FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function
    for function in (
        number, significant, percent, signed_percent, p_value, judged_power,
        day, period_name, duration, squeeze, compass, family, family_code, method,
    )
} | {"month_name": lambda month: MONTHS[month - 1]}  # fmt: skip
