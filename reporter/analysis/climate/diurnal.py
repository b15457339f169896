"""The mean speed by local hour of the day."""

import numpy as np

from reporter.analysis.climate.calendar import Calendar
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.results import DailyCycle, finite_or_none
from reporter.model.record import HOUR


def daily_cycles(wind: Wind, calendar: Calendar) -> tuple[DailyCycle, ...]:
    """Average the speed by hour, for the whole record and each year, season and calendar month."""
    cycles = []
    for split in (calendar.whole, calendar.years, calendar.seasons, calendar.calendar_months):
        times, totals, seen = (
            split.grouping.table(calendar.hours, 24, values)
            for values in (
                wind.durations,
                wind.durations * wind.speeds,
                np.minimum(wind.durations, HOUR),
            )
        )
        coverage = np.minimum(24 * seen / split.possible[:, None], 1)
        for key, means, shares in zip(split.keys, totals / times, coverage, strict=True):
            if shares.any():
                swing = finite_or_none(np.nanmax(means) - np.nanmin(means))
                cycles.append(
                    DailyCycle(
                        *key, tuple(map(finite_or_none, means)), tuple(shares.tolist()), swing
                    )
                )
    return tuple(cycles)
