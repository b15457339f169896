"""The statistics and fits of each year, season and month."""

from collections.abc import Iterable
from typing import Any

from reporter.analysis.climate.calendar import Calendar, When
from reporter.analysis.climate.sectors import SectorIndex
from reporter.analysis.climate.statistics import Wind, measure
from reporter.analysis.fitting.comparison import Comparison
from reporter.analysis.results import Measured, Period

_FIELDS = ("yearly", "seasonal", "monthly", "seasonal_by_year", "calendar_months")


def period_results(
    wind: Wind, directions: SectorIndex, calendar: Calendar, comparisons: Iterable[Comparison]
) -> dict[str, Any]:
    """Join each period's statistics to its fits, keyed by the fields of Assessment.

    `comparisons` follow the order of `calendar.splits`, without the whole record.
    """
    remaining = iter(comparisons)
    return {
        field: tuple(map(_period, split.keys, measure(wind, directions, split), remaining))
        for field, split in zip(_FIELDS, calendar.splits[1:], strict=True)
    }


def _period(when: When, measured: Measured, comparison: Comparison) -> Period:
    weibull = comparison.weibull
    return Period(
        **when._asdict(),
        **vars(measured),
        **vars(comparison),
        weibull_k=weibull.k if weibull else None,
        weibull_c=weibull.c if weibull else None,
        best_fit=next((fit.distribution for fit in comparison.fits if fit.rank == 1), None),
    )
