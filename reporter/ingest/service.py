"""Pulling a service into a site's store, a year at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np

from reporter.config import SiteConfig
from reporter.errors import InputError, NoSpeedsError
from reporter.messages.findings import Finding
from reporter.model.record import FrequencyTable, has_speed
from reporter.model.timezones import zone
from reporter.options import ReadOptions
from reporter.readers import read_content
from reporter.readers.height_periods import split_by_height
from reporter.readers.reading import Reading
from reporter.readers.site import require_one_station
from reporter.schedule.periods import midnight
from reporter.sources.service import Piece, PointService, Service, years
from reporter.sources.source import SourceError
from reporter.sources.validators import Validators
from reporter.sources.web import Web
from reporter.store.observations import Batch, Cursor, Observations, speed_times

TimeRange = tuple[datetime, datetime]
Progress = Callable[[Sequence[TimeRange], str], Iterable[TimeRange]]

_DEFAULT_YEARS = 10
_LONGEST_SILENCE = timedelta(366)  # for which a station's late data are still looked for
_SUSPICIOUS_GAP = timedelta(hours=3)
_MOST_FOLLOW_UPS = 20


@dataclass
class ServicePull:
    """One pull of a service into a store."""

    source: Service
    site: SiteConfig
    stored: Observations
    web: Web
    now: datetime
    corrected: int = 0
    empty_years: list[int] = field(default_factory=list)
    _validators: Validators = field(default_factory=Validators)
    _has_left_rows_out: bool = False  # as later than `now`, so their file must be fetched again

    def steps(self, progress: Progress) -> Iterator[None]:
        """Pull a year at a time, and yield whenever the store is fit to be saved."""
        self._require_same_place()
        since = self.source.since.isoformat() if self.source.since else None
        cursor = self.stored.cursor
        is_resumed = cursor is not None and cursor.since == since
        start = (
            datetime.fromtimestamp(cursor.settled, UTC) if cursor and is_resumed else self._since
        )
        self._validators = Validators(self.stored.notes.get("validators", {}) if is_resumed else {})
        for first, last in progress(self.source.stretches(start, self.now), self.source.title):
            self._pull(first, last)
            times = self.stored.times_with_speed
            for begin, end in years(first, last):
                is_within = (times >= begin.timestamp()) & (times < end.timestamp())
                if end < self.now and end - begin > timedelta(1) and not is_within.any():
                    self.empty_years.append(begin.year)
            # Until a first row shows that the id and address are right, nothing counts as asked.
            if len(times):
                settled = int(max(self._settled(last), start).timestamp())
                before = self.stored.cursor
                self.stored.cursor = Cursor(self.source.title, since, settled)
                self._keep_validators()
                if self.stored.cursor != before or self.stored.is_unsaved:
                    yield

    def _keep_validators(self) -> None:
        """They are saved in one file with the rows, so they never tell of rows that were lost."""
        current = {} if self._has_left_rows_out else dict(self._validators.current)
        if current != self.stored.notes.get("validators", {}):
            self.stored.notes["validators"], self.stored.is_unsaved = current, True

    @property
    def _since(self) -> datetime:
        day = self.source.since or date(self.now.year - _DEFAULT_YEARS, 1, 1)
        earliest = date(self.source.first_year, 1, 1)
        start = midnight(max(day, earliest), zone(self.site.timezone or "UTC"))
        return max(start, midnight(earliest, UTC))

    def _settled(self, pulled_until: datetime) -> datetime:
        """Recent values may still be corrected, and a silent station's may still arrive."""
        newest = self.now
        if pulled_until == self.now:
            newest = max(_moment(self.stored.times_with_speed[-1]), self.now - _LONGEST_SILENCE)
        recent = min(newest, self.now) - timedelta(self.source.overlap_days)
        return min(pulled_until, midnight(recent.astimezone(UTC).date(), UTC))

    def _pull(self, start: datetime, end: datetime) -> None:
        for _ in range(_MOST_FOLLOW_UPS):
            last = None
            for piece in self.source.pieces(self.web, start, end, self.now, self._validators):
                last = self._take(piece, start, end)
            # A reply that stops short is only known to be whole once the rest proves empty.
            if not (self.source.can_end_unnoticed and last and end - last > _SUSPICIOUS_GAP):
                return
            start = last + timedelta(minutes=1)
        raise SourceError(f"{self.source.title}: its replies keep being cut off. Try again later.")

    def _take(self, piece: Piece, start: datetime, end: datetime) -> datetime | None:
        """Return the time of the last row within the stretch."""
        title = self.source.title
        try:
            readings = read_content(Path(title), piece.content, ReadOptions(timezone="UTC"))
        except NoSpeedsError:
            return None
        except InputError as error:
            raise SourceError(f"the service sent what cannot be read: {error}") from None
        if isinstance(readings, FrequencyTable) or not readings[0].has_dates:
            raise SourceError(f"{title}: the reply has no times. Check the source's address.")
        self._has_left_rows_out |= not piece.is_provisional and any(
            each.seconds.max() >= self.now.timestamp() for each in readings
        )
        readings = [own for each in readings for own in split_by_height(each, piece.heights)]
        wanted = [own for each in readings if len((own := self._wanted(each, piece)).seconds)]
        if not wanted:
            return None
        require_one_station([each.origin for each in (*wanted, *self.stored.readings)])
        self.corrected += self.stored.corrections(reply := Batch(title, tuple(wanted)))
        self.stored.add_reply(reply)
        times = speed_times(wanted)
        within = times[(times >= start.timestamp()) & (times < end.timestamp())]
        return _moment(within[-1]) if len(within) else None

    def _wanted(self, reading: Reading, piece: Piece) -> Reading:
        """Its rows with speeds in the time that is asked for, under the service's name."""
        own, first, last = reading.in_time_order(), self._earliest.timestamp(), self.now.timestamp()
        first = max(first, piece.since.timestamp()) if piece.since else first
        own = own.take(has_speed(own.sensors) & (own.seconds >= first) & (own.seconds < last))
        if piece.is_provisional:
            own = own.take(~np.isin(own.seconds, self.stored.times_with_speed))
        own = replace(own, origin=replace(own.origin, **piece.about))
        name = self.source.place if isinstance(self.source, PointService) else own.origin.name
        # Replies overlap, so what is counted in one would be counted again in the next.
        sensors = (replace(each, findings=_uncounted(each.findings)) for each in own.sensors)
        return replace(
            own,
            sensors=tuple(sensors),
            origin=replace(own.origin, name=name, credit=piece.credit or own.origin.credit),
            findings=_uncounted(own.findings),
        )

    @property
    def _earliest(self) -> datetime:
        """A reply may hold whole days or years, and so reach back past what is wanted."""
        if self.source.since or not len(times := self.stored.times_with_speed):
            return self._since
        return min(self._since, _moment(times[0]))

    def _require_same_place(self) -> None:
        origins = [reading.origin for reading in self.stored.readings]
        known = self.stored.cursor.source if self.stored.cursor else None
        if known is None and isinstance(self.source, PointService):
            known = next((origin.file for origin in origins if origin.kind != "model"), None)
        if known not in (None, self.source.title):
            raise InputError(
                f"the stored data are from {known}, and must not be mixed with those of "
                f"{self.source.title}. Give the site a new id, or change its source back."
            )


def _uncounted(findings: tuple[Finding, ...]) -> tuple[Finding, ...]:
    return tuple(item for item in findings if not item.count)


def _moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(int(seconds), UTC)
