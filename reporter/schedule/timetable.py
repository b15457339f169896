"""When each period's report may go out. Moments are seconds since 1970."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo

from cronsim import CronSim, CronSimError

from reporter.model.record import DAY
from reporter.model.request import Span
from reporter.schedule.periods import Every, period_labelled, period_on

_CRON_NAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}


def standard_cron(text: str) -> str:
    """Return a cron expression as five fields. Raises ValueError if it is wrong or never fires."""
    expression = _CRON_NAMES.get(text.lower(), text)
    try:
        if len(expression.split()) != 5:
            raise CronSimError("it takes five fields")
        next(CronSim(expression, datetime(2000, 1, 1)))
    except (CronSimError, StopIteration) as error:
        raise ValueError(
            f"{str(error).lower() or 'it never fires'}. Give minute, hour, day, month and weekday, "
            'as in "0 6 2 * *".'
        ) from None
    return expression


@dataclass(frozen=True)
class Timetable:
    """A site's periods, and the times at which their reports may go out."""

    every: Every
    zone: tzinfo
    wait_days: float
    at: time | None = None
    cron: str | None = None

    def local(self, moment: float) -> datetime:
        """Return a moment on the site's clock."""
        return datetime.fromtimestamp(float(moment), self.zone)

    def period_at(self, moment: float) -> Span:
        """Return the period that contains the moment."""
        return period_on(self.local(moment).date(), self.every, self.zone)

    def labelled(self, label: str) -> Span | None:
        """Return the period with that label, or None if the timetable has none."""
        return period_labelled(label, self.every, self.zone)

    def same_days(self, period: Span) -> Span:
        """Return another time zone's period on this timetable's clock."""
        return period_on(period.start.date(), self.every, self.zone)

    def before(self, period: Span) -> Span:
        """Return the preceding period."""
        return period_on(period.start.date() - timedelta(1), self.every, self.zone)

    def periods_from(self, day: date) -> Iterator[Span]:
        """Give the period that contains the day, and all that follow."""
        while True:
            period = period_on(day, self.every, self.zone)
            yield period
            day = period.end.date()

    def release(self, period: Span) -> float:
        """Return the first time of `at` or `cron` once the period has ended."""
        if self.cron:
            just_before = self.local(period.end.timestamp() - 1)
            return next(CronSim(self.cron, just_before)).timestamp()
        return self._chosen_time(period.end)

    def deadline(self, period: Span) -> float:
        """Return the moment at which the report stops waiting for late data."""
        days, fraction = divmod(self.wait_days, 1)
        waited = self._chosen_time(period.end + timedelta(days)) + fraction * DAY
        return max(waited, self.release(period))

    def upcoming(self, now: float) -> Iterator[Span]:
        """Give the periods whose release lies ahead, in order."""
        period = self.period_at(now)
        while self.release(self.before(period)) > now:
            period = self.before(period)
        return self.periods_from(period.start.date())

    def next_release(self, now: float) -> float:
        """Return the first release after `now`."""
        return self.release(next(self.upcoming(now)))

    def _chosen_time(self, midnight: datetime) -> float:
        """A time that the clocks skip comes an hour later, and a repeated one counts once."""
        return datetime.combine(midnight.date(), self.at or time(), self.zone).timestamp()
