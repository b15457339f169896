"""A weather service, which is asked for one place and a stretch of time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any, ClassVar

from pydantic import Field

from reporter.model.heights import HeightPeriod
from reporter.options import Number
from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.source import whole_lines
from reporter.sources.stations import Station
from reporter.sources.validators import NotModified, Validators
from reporter.sources.web import Web, WebAddress, WebSource, endpoint_of


@dataclass(frozen=True)
class Piece:
    """A reply that is whole, as far as can be told. It may still hold no rows."""

    content: bytes
    credit: str | None = None  # where the format's own does not say enough
    since: datetime | None = None  # its earlier rows are not to be taken
    is_provisional: bool = False  # it may fill gaps, but not replace checked values
    heights: tuple[HeightPeriod, ...] = ()  # of the anemometer, where the content lacks them
    about: Mapping[str, Any] = field(default_factory=dict)  # the station's name and position


class Service(WebSource):
    """A weather service that is asked for one place, a year at a time."""

    since: date | None = None
    overlap_days: Number = Field(30, ge=0, le=3660)
    base_url: WebAddress | None = Field(None, repr=False)

    provider: ClassVar[str]
    home: ClassVar[str]
    first_year: ClassVar[int]
    can_end_unnoticed: ClassVar[bool] = False  # a reply may stop after any row
    rest_hours = 6

    @property
    def place(self) -> str:
        """Name the station or position that is asked for."""
        raise NotImplementedError

    @property
    def title(self) -> str:
        return f"{self.provider} {self.place}"

    @property
    def endpoint(self) -> str:
        return endpoint_of(self.base_url or self.home)

    def stretches(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        """Cut a stretch of time into those that are asked for and stored one by one."""
        return list(years(start, end))

    def pieces(
        self, web: Web, start: datetime, end: datetime, now: datetime, validators: Validators
    ) -> Iterator[Piece]:
        """Fetch what is new for one stretch. A later piece's values replace an earlier one's."""
        request = self._request(start, end)
        # A query differs from one pull to the next, so only a file is asked for conditionally.
        with suppress(NotModified):
            if piece := web.get(
                self, request, self._piece, None if request.parameters else validators
            ):
                yield piece

    def _request(self, start: datetime, end: datetime) -> Request:
        raise NotImplementedError

    def _piece(self, reply: Reply) -> Piece | None:
        raise NotImplementedError

    def _address(self, path: str) -> str:
        return (self.base_url or self.home).rstrip("/") + path


class StationService(Service):
    """A service that keeps the observations of listed stations."""

    station: str = ""  # only a brief may leave it out, and takes the nearest

    @property
    def place(self) -> str:
        return self.station

    def stations(self, web: Web) -> list[Station]:
        """Fetch the service's whole list of stations, whichever one is set."""
        raise NotImplementedError


class PointService(Service):
    """A service that gives modelled weather for any position."""

    lat: Number = Field(ge=-90, le=90)
    lon: Number = Field(ge=-180, le=180)

    @property
    def place(self) -> str:
        north, east = "S" if self.lat < 0 else "N", "W" if self.lon < 0 else "E"
        return f"{abs(self.lat):g}° {north}, {abs(self.lon):g}° {east}"


def years(start: datetime, end: datetime) -> Iterator[tuple[datetime, datetime]]:
    """Cut a stretch of time at each UTC new year."""
    start, end = start.astimezone(UTC), end.astimezone(UTC)
    while start < end:
        cut = min(datetime(start.year + 1, 1, 1, tzinfo=UTC), end)
        yield start, cut
        start = cut


def table_piece(reply: Reply, heading: bytes) -> Piece | None:
    """Check that a reply is a whole text table whose header holds `heading`. None if empty."""
    content = reply.body()
    lines = [line for line in content[:100_000].splitlines() if line and not line.startswith(b"#")]
    if not lines or heading not in lines[0].lower():
        raise TransientError(f"the reply is not a table of wind speeds ({reply.reason[:80]!r})")
    if len(lines) == 1:
        return None
    last = content.rstrip(b"\r\n").rpartition(b"\n")[2]
    separator = b"|" if b"|" in lines[0] else b","
    if whole_lines(content) != content or last.count(separator) < lines[0].count(separator):
        raise TransientError("the reply was cut off")
    return Piece(content)
