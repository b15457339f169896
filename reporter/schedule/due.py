"""Which periods are owed a report, and which of those can go out."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

import numpy as np

from reporter.model.record import DAY, Integers
from reporter.model.request import Span
from reporter.schedule.timetable import Timetable

# After a long stop, a report for each period of a feed that died long ago would tell nothing.
_EMPTY_PERIODS_LAPSE = 100 * DAY


@dataclass(frozen=True, eq=False)
class Agenda:
    timetable: Timetable
    seconds: Integers  # the sorted times of the stored speeds; there is at least one
    now: float

    def first_period(self) -> Span:
        """A new site's: the latest finished one with values, or else the first that has any."""
        current = self.timetable.period_at(self.now)
        earlier = int(np.searchsorted(self.seconds, current.start.timestamp()))
        period = self.timetable.period_at(self.seconds[max(earlier - 1, 0)])
        before = self.timetable.before(period)
        # A file that closes with the next midnight, or is shifted by a time zone, spills over.
        is_spill = self.seconds[-1] < period.start.timestamp() + _slack(period)
        return before if is_spill and self.has_values(before) else period

    def owed(self, first_day: date, watched_since: float, reported: Container[str]) -> list[Span]:
        """Oldest first. A period without values is owed too, if it ended on the site's watch."""
        first_day = max(first_day, self.timetable.local(self.seconds[0]).date())
        finished = takewhile(
            lambda period: period.end.timestamp() <= self.now,
            self.timetable.periods_from(first_day),
        )
        return [
            period
            for period in finished
            if period.label not in reported
            and (self.has_values(period) or self._is_missed(period, watched_since))
        ]

    def is_due(self, period: Span, waited_until: float) -> bool:
        if self.now < self.timetable.release(period):
            return False
        return self.has_arrived(period) or waited_until >= self.timetable.deadline(period)

    def has_arrived(self, period: Span) -> bool:
        """Whether the data reach the period's end, and no later file has overtaken its own."""
        reaches = self.seconds[-1] + _step(self.seconds) >= period.end.timestamp()
        is_overtaken = self.ends_early(period) and self._shortfall(period) > DAY / 4
        return bool(reaches) and not is_overtaken

    def has_values(self, period: Span) -> bool:
        return self.last_value(period) >= period.start.timestamp()

    def last_value(self, period: Span) -> float:
        """The time of the last one before the period's end."""
        earlier = self._until(period)
        return float(earlier[-1]) if len(earlier) else -np.inf

    def ends_early(self, period: Span) -> bool:
        return self._shortfall(period) > _slack(period)

    def _shortfall(self, period: Span) -> float:
        return period.end.timestamp() - self.last_value(period) - _step(self._until(period))

    def _until(self, period: Span) -> Integers:
        return self.seconds[: np.searchsorted(self.seconds, period.end.timestamp())]

    def _is_missed(self, period: Span, watched_since: float) -> bool:
        lapses = self.timetable.deadline(period) + _EMPTY_PERIODS_LAPSE
        return period.end.timestamp() > watched_since and self.now < lapses


def _slack(period: Span) -> float:
    """Too little of the period to matter. At most what a time zone can shift a file by."""
    return min((period.end.timestamp() - period.start.timestamp()) / 50, 0.6 * DAY)


def _step(seconds: Integers) -> float:
    return min(float(np.median(np.diff(seconds[-50:]))), DAY / 4) if len(seconds) > 1 else 0.0
