"""A record's hourly, daily and monthly means, for templates to draw. Each is computed on demand."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reporter.model.record import HOUR, Floats, Integers, epoch_seconds, local_midnights, utc_index
from reporter.model.timezones import zone

Interval = Literal["hour", "day", "month"]

_LEAST_RESULTANT = 1e-9  # m/s: below this, opposite winds cancel and leave no direction


@dataclass(frozen=True)
class IntervalMean:
    """The valid values of one local hour, day or month."""

    start: str
    year: int
    month: int
    coverage: float
    mean_speed: float | None
    max_speed: float | None
    power_density: float | None
    direction: float | None


@dataclass(frozen=True, eq=False, repr=False)
class ValidValues:
    """A record's valid values, each with its time and the seconds that it stands for."""

    timezone: str
    seconds: Integers
    durations: Floats
    speeds: Floats
    densities: Floats
    directions: Floats

    def means(self, interval: Interval) -> list[IntervalMean]:
        """Average the values in each local interval, from the first that has any to the last.

        Values are weighted by their durations. The direction is that of the mean wind vector.
        """
        borders = self._borders(interval)
        places = np.searchsorted(epoch_seconds(borders), self.seconds, side="right") - 1
        borders, places = borders[places[0] : places[-1] + 2], places - places[0]
        count, angles = len(borders) - 1, np.radians(self.directions)
        held = np.bincount(places, self.durations, count)

        def mean(values: Floats) -> Floats:
            totals = np.bincount(places, self.durations * np.nan_to_num(values), count)
            return totals / np.where(held > 0, held, np.nan)

        highest = np.full(count, np.nan)
        np.fmax.at(highest, places, self.speeds)
        east, north = mean(self.speeds * np.sin(angles)), mean(self.speeds * np.cos(angles))
        direction = np.degrees(np.arctan2(east, north)).round(9) % 360
        columns = (
            np.minimum(held / np.diff(epoch_seconds(borders)), 1),
            mean(self.speeds),
            highest,
            mean(self.densities * self.speeds**3 / 2),
            np.where(np.hypot(east, north) > _LEAST_RESULTANT, direction, np.nan),
        )
        figures = np.column_stack(columns)
        rows = np.where(np.isnan(figures), np.array(None), figures).tolist()
        return [
            IntervalMean(start.isoformat(), start.year, start.month, *row)
            for start, row in zip(borders[:-1].to_pydatetime(), rows, strict=True)
        ]

    def _borders(self, interval: Interval) -> pd.DatetimeIndex:
        """The starts of local intervals, from the record's first to beyond its last."""
        local = zone(self.timezone)
        first, last = utc_index(self.seconds[[0, -1]]).tz_convert(local)
        if interval == "hour":
            # Counted in UTC, so that a change of the clock neither drops an hour nor joins two.
            start = self.seconds[0] - 60 * first.minute - first.second
            hours = np.arange(start, self.seconds[-1] + HOUR + 1, HOUR)
            return utc_index(hours).tz_convert(local)
        unit = "datetime64[D]" if interval == "day" else "datetime64[M]"
        ends = np.array([first.date(), last.date()], dtype=unit)
        midnights = pd.DatetimeIndex(np.arange(ends[0], ends[1] + 2).astype("M8[s]"))
        return local_midnights(midnights, local).unique()
