"""Pulling a service into a site's store, a year at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pandas as pd

from reporter.config import SiteConfig
from reporter.errors import InputError, NoSpeedsError
from reporter.model.record import FrequencyTable, has_speed
from reporter.model.timezones import zone
from reporter.options import ReadOptions
from reporter.readers import read_content
from reporter.readers.merge import describe_site, one_row_per_time
from reporter.schedule.periods import midnight
from reporter.sources.service import Piece, PointService, Service, years
from reporter.sources.web import SourceError, Web
from reporter.store.observations import Batch, Cursor, Observations

TimeRange = tuple[datetime, datetime]
Progress = Callable[[Sequence[TimeRange], str], Iterable[TimeRange]]

_DEFAULT_YEARS = 10
_LONGEST_SILENCE = timedelta(366)  # for which a station's late data are still looked for
_SUSPICIOUS_GAP = timedelta(hours=3)
_MOST_FOLLOW_UPS = 20


@dataclass
class ServicePull:
    source: Service
    site: SiteConfig
    stored: Observations
    web: Web
    now: datetime
    corrected: int = 0
    empty_years: list[int] = field(default_factory=list)

    def steps(self, progress: Progress) -> Iterator[None]:
        """Yields whenever the store has changed and is fit to be saved."""
        self._require_same_place()
        since = self.source.since.isoformat() if self.source.since else None
        cursor = self.stored.cursor
        is_resumed = cursor is not None and cursor.since == since
        start = (
            datetime.fromtimestamp(cursor.settled, UTC) if cursor and is_resumed else self._since
        )
        for first, last in progress(list(years(start, self.now)), self.source.title):
            before = (self.stored.rows, self.stored.cursor)
            self._pull(first, last)
            times = self.stored.rows.index
            if last < self.now and not ((times >= first) & (times < last)).any():
                self.empty_years += [first.year] if last - first > timedelta(1) else []
            # Until a first row shows that the id and address are right, nothing counts as asked.
            if len(self.stored.rows):
                settled = int(max(self._settled(last), start).timestamp())
                self.stored.cursor = Cursor(self.source.title, since, settled)
                if self.stored.cursor != before[1] or not self.stored.rows.equals(before[0]):
                    yield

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
            newest = max(self.stored.rows.index[-1].to_pydatetime(), self.now - _LONGEST_SILENCE)
        recent = min(newest, self.now) - timedelta(self.source.overlap_days)
        return min(pulled_until, midnight(recent.astimezone(UTC).date(), UTC))

    def _pull(self, start: datetime, end: datetime) -> None:
        for _ in range(_MOST_FOLLOW_UPS):
            piece = self.source.fetch(self.web, start, end)
            last = self._take(piece, start, end) if piece else None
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
        (reading,) = readings
        rows = one_row_per_time(readings)[0]
        rows = rows[has_speed(rows) & (rows.index >= self._earliest) & (rows.index < self.now)]
        if not len(rows):
            return None
        name = self.source.place if isinstance(self.source, PointService) else reading.origin.name
        origin = replace(reading.origin, name=name, credit=piece.credit or reading.origin.credit)
        others = [batch.origin for batch in self.stored.batches.values() if batch.settings]
        describe_site([origin, *others], self.site)  # refuses a height that the service lacks
        # Replies overlap, so what is counted in one would be counted again in the next.
        findings = tuple(item for item in reading.findings if "count" not in item.facts)
        self.corrected += self.stored.add(rows, Batch(None, "", origin, findings))
        within = rows.index[(rows.index >= start) & (rows.index < end)]
        return pd.Timestamp(within[-1]).to_pydatetime() if len(within) else None

    @property
    def _earliest(self) -> datetime:
        """A reply may hold whole days or years, and so reach back past what is wanted."""
        if self.source.since or not len(self.stored.rows):
            return self._since
        return min(self._since, self.stored.rows.index[0].to_pydatetime())

    def _require_same_place(self) -> None:
        origins = [batch.origin for batch in self.stored.batches.values()]
        known = self.stored.cursor.source if self.stored.cursor else None
        if known is None and isinstance(self.source, PointService):
            known = next((origin.file for origin in origins if origin.kind != "model"), None)
        if known not in (None, self.source.title):
            raise InputError(
                f"the stored data are from {known}, and must not be mixed with those of "
                f"{self.source.title}. Give the site a new id, or change its source back."
            )
