"""Numbers, dates and names as readers see them. An undefined value is a dash."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from babel.dates import format_date, format_skeleton
from babel.numbers import get_decimal_symbol, get_group_symbol

from reporter.analysis.fitting.families import FAMILIES
from reporter.model.units import METRES, METRES_PER_SECOND
from reporter.rendering.language import Language, load_language, marked
from reporter.turbines.titles import turbine_title

Value = float | None

DASH = "–"
_POINTS = marked("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")
_METHODS = {
    "mle": marked("Maximum likelihood"),
    "binned-mle": marked("Binned likelihood"),
    "least-squares": marked("Least squares"),
    "moments": marked("Moments"),
    "justus": "Justus",
    "lysen": "Lysen",
    "energy-pattern": marked("Energy pattern"),
    "wasp": "WAsP",
    "censored-mle": marked("Censored likelihood"),
    "mean": marked("From the mean"),
}
_SEASONS = {
    "winter": marked("Winter"),
    "spring": marked("Spring"),
    "summer": marked("Summer"),
    "autumn": marked("Autumn"),
}
_UNITS = {"km/h": marked("km/h")}
_ENERGY_UNITS = (("GWh", 1e6), ("MWh", 1e3), ("kWh", 1.0))


@dataclass(frozen=True)
class Labels:
    """Formats numbers, dates and names in a report's language and units.

    The methods that `filters` lists are the templates' filters; each docstring is their help.
    """

    language: Language = field(default_factory=lambda: load_language("en", None))
    speeds_in: str = "m/s"
    heights_in: str = "m"

    @property
    def filters(self) -> dict[str, Callable[..., str]]:
        """The templates' filters, by name."""
        own = (
            self.number, self.significant, self.percent, self.signed_percent, self.p_value,
            self.judged_power, self.speed, self.speed_text, self.height, self.energy, self.day,
            self.month_name, self.month_short, self.season, self.when, self.period_name,
            self.duration, self.compass, self.family, self.family_code, self.method, self.squeeze,
            self.turbine_title,
        )  # fmt: skip
        return {each.__name__: each for each in own}

    @cached_property
    def speed_unit(self) -> str:
        """The name of the display unit of speed."""
        return self.language.text(_UNITS.get(self.speeds_in, self.speeds_in))

    @cached_property
    def speed_factor(self) -> float:
        """The factor from m/s to the display unit."""
        return 1 / METRES_PER_SECOND[self.speeds_in]

    def localised(self, digits: str) -> str:
        """Give a number that Python has formatted the language's own marks."""
        text = digits.translate(self._marks)
        return self._percent_form.replace("#", text[:-1]) if text.endswith("%") else text

    def number(self, value: Value, decimals: int = 0) -> str:
        """A number with so many decimals: number(2)."""
        if value is None:
            return DASH
        if abs(value) >= 1e9:
            return self.significant(value, 2)
        return self.localised(f"{value:z,.{decimals}f}")

    def significant(self, value: Value, digits: int = 3) -> str:
        """A number with at most so many digits, and all before the decimal mark."""
        if value is None:
            return DASH
        if 10 ** (digits - 1) <= abs(value) < 1e6:
            return self.number(value)
        return self.localised(re.sub(r"e\+?(-?)0*", r"e\1", f"{value:z.{digits}g}"))

    def percent(self, share: Value, decimals: int = 0) -> str:
        """A share as a percentage. It shows 0% or 100% only if it is."""
        if share is None:
            return DASH
        least = 10.0**-decimals
        if 1e-9 < 100 * share < least / 2:
            return "<" + self.localised(f"{least:g}%")
        if 100 - least / 2 <= 100 * share < 100 - 1e-9:
            return ">" + self.localised(f"{100 - least:g}%")
        return self._percent_form.replace("#", self.number(100 * share, decimals))

    def signed_percent(self, share: Value, decimals: int = 1) -> str:
        """A change, with its sign."""
        if share is None:
            return DASH
        rounded = round(100 * share, decimals)
        size = self.number(abs(rounded), decimals if abs(share) < 10 else 0)
        return "+" * (rounded > 0) + "−" * (rounded < 0) + self._percent_form.replace("#", size)

    def p_value(self, p: Value) -> str:
        """A p-value to three decimals."""
        return "<" + self.number(0.001, 3) if p is not None and p < 0.001 else self.number(p, 3)

    def judged_power(self, power: Value, bands: Sequence[Mapping[str, Any]]) -> str:
        """A power density that is never rounded up to a limit: judged_power(verdict.bands)."""
        if power is None:
            return DASH
        limit = min((band["low"] for band in bands if band["low"] > power), default=float("inf"))
        decimals = 1 if power < 10 else 0
        while round(power, decimals) >= limit and decimals < 6:
            decimals += 1
        return self.number(power, decimals)

    def speed(self, value: Value, decimals: int | None = 2) -> str:
        """From m/s to the display unit, as a bare number. speed(none) gives up to three digits."""
        shown = None if value is None else value * self.speed_factor
        return self.significant(shown) if decimals is None else self.number(shown, decimals)

    def speed_text(self, value: Value, decimals: int | None = 1) -> str:
        """A speed from m/s to the display unit, followed by the unit."""
        return DASH if value is None else f"{self.speed(value, decimals)} {self.speed_unit}"

    def height(self, metres: Value) -> str:
        """From m to the display unit, followed by the unit."""
        if metres is None:
            return DASH
        return f"{self.significant(metres / METRES[self.heights_in])} {self.heights_in}"

    def energy(self, kwh: Value, like: Value = None) -> str:
        """From kWh to three digits and a fitting unit, or the unit that fits `like`."""
        if kwh is None:
            return DASH
        size = kwh if like is None else like
        unit, factor = next((each for each in _ENERGY_UNITS if size >= 10 * each[1]), ("kWh", 1.0))
        return f"{self.significant(float(f'{kwh / factor:.3g}'))} {unit}"

    def day(self, moment: str) -> str:
        """A time's date, in words."""
        return format_date(datetime.fromisoformat(moment).date(), "long", self.language.locale)

    def short_day(self, moment: datetime) -> str:
        """Write a date as its day and short month."""
        return format_skeleton("MMMd", moment.replace(tzinfo=None), locale=self.language.locale)

    def month_name(self, month: int) -> str:
        """A month's name, from its number."""
        return self.language.locale.months["stand-alone"]["wide"][month]

    def month_short(self, month: int) -> str:
        """A month's short name, from its number."""
        short = self.language.locale.months["stand-alone"]["abbreviated"][month]
        return short[:3] if self.language.code == "en" else short

    def season(self, name: str) -> str:
        """A season's name."""
        return self.language.text(_SEASONS[name])

    def when(self, period: Mapping[str, Any]) -> str:
        """The month, season and year of an item of `monthly` and its like."""
        month, season = period.get("month"), period.get("season")
        parts = (month and self.month_name(month), season and self.season(season), period["year"])
        return " ".join(str(part) for part in parts if part)

    def period_name(self, period: Mapping[str, Any]) -> str:
        """The name of a scheduled report's period, such as February 2024."""
        _ = self.language.text
        year, _dash, rest = str(period["label"]).partition("-")
        if rest.startswith("W"):
            return _("Week {number} of {year}", number=int(rest[1:]), year=year)
        if rest.startswith("Q"):
            return _("Q{number} {year}", number=rest[1:], year=year)
        if "-" in rest:
            return self.day(period["start"])
        return f"{self.month_name(int(rest))} {year}" if rest else year

    def duration(self, hours: float) -> str:
        """From hours to minutes, hours or days."""
        ngettext = self.language.plural
        if hours < 1:
            return ngettext("{count} minute", "{count} minutes", round(60 * hours))
        if hours < 48:
            return ngettext("{count} hour", "{count} hours", round(hours))
        return ngettext("{count} day", "{count} days", round(hours / 24))

    def compass(self, degrees: Value) -> str:
        """The nearest of 16 points."""
        points = self.language.text(_POINTS).split()
        points = points if len(points) == 16 else _POINTS.split()
        return DASH if degrees is None else points[round(degrees / 22.5) % 16]

    def family(self, name: str | None) -> str:
        """A distribution's name."""
        return DASH if name is None else self.language.text(FAMILIES[name].title)

    def family_code(self, name: str | None) -> str:
        """A distribution's name, short enough for a grid."""
        *first, last = re.split("[ -]", self.family(name))
        return "".join(word[0].upper() for word in first) + last[0].upper() + last[1:3]

    def method(self, name: str) -> str:
        """The name of a way to estimate Weibull or Rayleigh."""
        return self.language.text(_METHODS[name])

    def turbine_title(self, name: str) -> str:
        """A turbine's maker and model, from its name."""
        return turbine_title(name)

    def squeeze(self, text: str) -> str:
        """Text on one line, with single spaces."""
        return type(text)(" ".join(text.split()))

    @cached_property
    def _marks(self) -> dict[int, str]:
        locale = self.language.locale
        group = re.sub(r"\s", "\u00a0", get_group_symbol(locale))  # the font has no narrow space
        return str.maketrans({".": get_decimal_symbol(locale), ",": group, "-": "−"})

    @cached_property
    def _percent_form(self) -> str:
        pattern = self.language.locale.percent_formats[None].pattern.partition(";")[0]
        return re.sub(r"\s", "\u00a0", re.sub(r"[#0,.]+", "#", pattern))
