"""How far a site's data reach into a period."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from reporter.model.record import DAY, Integers
from reporter.model.request import Span
from reporter.schedule.timetable import Timetable


@dataclass(frozen=True, eq=False)
class DataExtent:
    """The times of a site's values, compared with the periods of its timetable."""

    timetable: Timetable
    seconds: Integers  # sorted; there is at least one

    def latest_period(self, now: float) -> Span:
        """Return the latest finished period with values, or else the first that has any."""
        current = self.timetable.period_at(now)
        earlier = int(np.searchsorted(self.seconds, current.start.timestamp()))
        period = self.timetable.period_at(self.seconds[max(earlier - 1, 0)])
        before = self.timetable.before(period)
        # A file that closes with the next midnight, or is shifted by a time zone, spills over.
        is_spill = self.seconds[-1] < period.start.timestamp() + _slack(period)
        return before if is_spill and self.has_values(before) else period

    def has_arrived(self, period: Span) -> bool:
        """Whether the data reach the period's end, and no later file has overtaken its own."""
        reaches = self.seconds[-1] + _step(self.seconds) >= period.end.timestamp()
        is_overtaken = self._shortfall(period) > max(_slack(period), DAY / 4)
        return bool(reaches) and not is_overtaken

    def has_values(self, period: Span) -> bool:
        """Whether any value lies in the period."""
        return self._last_value(period) >= period.start.timestamp()

    def share(self, period: Span) -> float:
        """Return the share of the period that its values cover, each for the usual step."""
        start, end = period.start.timestamp(), period.end.timestamp()
        own = self._until(period)[np.searchsorted(self.seconds, start) :]
        if len(own) < 2:
            return 0.0
        step = min(float(np.median(np.diff(own))), DAY / 4)
        return float(np.minimum(np.diff(own, append=end), step).sum() / (end - start))

    def is_empty(self, period: Span) -> bool:
        """Whether the period has no values, or only those that spill over from the one before."""
        start, end = period.start.timestamp(), period.end.timestamp()
        return self._last_value(period) < start + min((end - start) / 10, 0.6 * DAY)

    def ends_early_at(self, period: Span) -> datetime | None:
        """Return the local time of the last value, if it falls well short of the period's end."""
        is_early = self._shortfall(period) > _slack(period)
        return self.timetable.local(self._last_value(period)) if is_early else None

    def _last_value(self, period: Span) -> float:
        earlier = self._until(period)
        return float(earlier[-1]) if len(earlier) else -np.inf

    def _shortfall(self, period: Span) -> float:
        return period.end.timestamp() - self._last_value(period) - _step(self._until(period))

    def _until(self, period: Span) -> Integers:
        return self.seconds[: np.searchsorted(self.seconds, period.end.timestamp())]


def _slack(period: Span) -> float:
    """Too little of the period to matter. At most what a time zone can shift a file by."""
    return min((period.end.timestamp() - period.start.timestamp()) / 50, 0.6 * DAY)


def _step(seconds: Integers) -> float:
    return min(float(np.median(np.diff(seconds[-50:]))), DAY / 4) if len(seconds) > 1 else 0.0
