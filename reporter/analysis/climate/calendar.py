"""The record split into the site's local years, seasons, months and hours."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.analysis.fitting.sample import Grouping
from reporter.model.record import (
    DAY,
    Floats,
    Integers,
    Site,
    epoch_seconds,
    local_midnights,
    utc_index,
)
from reporter.model.timezones import is_southern_zone, zone

_SEASONS = ("winter", "spring", "summer", "autumn")
DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
HOURS_PER_YEAR = 8766


class When(NamedTuple):
    """The year, season or month that names a period."""

    year: int | None = None
    season: str | None = None
    month: int | None = None


@dataclass(frozen=True, eq=False)
class Split:
    """One kind of period, with the seconds that a full record would hold in each."""

    grouping: Grouping
    keys: tuple[When, ...]
    possible: Floats
    once: Floats | None = None  # where years are pooled, the seconds of one year's period


@dataclass(frozen=True, eq=False)
class Calendar:
    """Every split of a record into periods, and each value's local hour."""

    whole: Split
    years: Split
    seasons: Split
    months: Split
    seasons_by_year: Split
    calendar_months: Split
    hours: Integers

    @property
    def splits(self) -> tuple[Split, ...]:
        """The splits in the order in which their periods are fitted."""
        return (
            self.whole,
            self.years,
            self.seasons,
            self.months,
            self.seasons_by_year,
            self.calendar_months,
        )


def split_record(seconds: Integers, last_step: float, site: Site) -> Calendar:
    """Split the record into the site's local years, seasons and months.

    December joins the following January, and south of the equator the seasons turn over.
    """
    local = utc_index(seconds).tz_convert(zone(site.timezone))
    months = (local.year * 12 + local.month - 1).to_numpy(np.int64)
    is_south = is_southern_zone(site.timezone) if site.latitude is None else site.latitude < 0
    names = _SEASONS[2:] + _SEASONS[:2] if is_south else _SEASONS
    start, end = seconds[0], seconds[-1] + last_step

    def consecutive(length: int, lead: int = 0) -> tuple[Grouping, list[int], Integers]:
        numbers = (months + lead) // length
        first, last = int(numbers.min()), int(numbers.max())
        borders = _month_starts(np.arange(first, last + 2) * length - lead, site.timezone)
        return Grouping(numbers - first, last - first + 1), list(range(first, last + 1)), borders

    def pooled(split: Grouping, kinds: Integers, borders: Integers, days: Floats) -> Split:
        within = np.bincount(kinds, np.diff(np.clip(borders, start, end)), len(days))
        once = days * DAY
        once[kinds] = np.diff(borders)
        keys = (
            [When(season=n) for n in names]
            if len(days) == len(names)
            else [When(month=m) for m in range(1, 13)]
        )
        return Split(
            Grouping(kinds[split.labels], len(days)), tuple(keys), np.maximum(within, once), once
        )

    by_year, years, year_borders = consecutive(12)
    by_month, numbers, month_borders = consecutive(1)
    by_season, quarters, season_borders = consecutive(3, lead=1)
    season_days = np.roll(DAYS_IN_MONTH, 1).reshape(4, 3).sum(axis=1)
    return Calendar(
        whole=Split(Grouping(np.zeros_like(months), 1), (When(),), np.array([end - start], float)),
        years=Split(by_year, tuple(When(year) for year in years), np.diff(year_borders) * 1.0),
        seasons=pooled(by_season, np.array(quarters) % 4, season_borders, season_days),
        months=Split(
            by_month,
            tuple(When(n // 12, month=n % 12 + 1) for n in numbers),
            np.diff(month_borders) * 1.0,
        ),
        seasons_by_year=Split(
            by_season,
            tuple(When(n // 4, names[n % 4]) for n in quarters),
            np.diff(season_borders) * 1.0,
        ),
        calendar_months=pooled(by_month, np.array(numbers) % 12, month_borders, DAYS_IN_MONTH),
        hours=local.hour.to_numpy(np.int64),
    )


def _month_starts(months: Integers, timezone: str) -> Integers:
    midnights = pd.DatetimeIndex((months - 1970 * 12).astype("datetime64[M]").astype("M8[s]"))
    return epoch_seconds(local_midnights(midnights, zone(timezone)))
