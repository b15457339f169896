"""The US National Data Buoy Center: a file for each year, recent month and the last 45 days."""

import math
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, Literal
from xml.etree import ElementTree

from pydantic import Field, field_validator

from reporter.model.heights import HeightPeriod, height_history
from reporter.model.record import MONTHS
from reporter.options import Number
from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.service import Piece, StationService
from reporter.sources.source import SourceError
from reporter.sources.stations import Station, real_elevation
from reporter.sources.validators import NotModified, Validators
from reporter.sources.web import Web

_PAUSE = 1


class Ndbc(StationService):
    """Standard meteorological data of one buoy or coastal station."""

    type: Literal["ndbc"]
    overlap_days: Number = Field(75, ge=0, le=3660)  # a month is checked some weeks after its end

    provider = "NDBC"
    home = "https://www.ndbc.noaa.gov"
    first_year = 1970
    stale_days = 3

    @field_validator("station", mode="before")
    @classmethod
    def _station_id(cls, value: object) -> str:
        if not re.fullmatch(r"[A-Za-z0-9]{4,7}", str(value).strip()):
            raise ValueError(
                "an NDBC id has letters and digits, such as 41001 or TPLM2. Find it with "
                "'wind-reporter stations NAME --source ndbc'."
            )
        return str(value).strip().upper()

    def stations(self, web: Web) -> list[Station]:
        return web.get(self, self._file("/activestations.xml"), _listed)

    def pieces(
        self, web: Web, start: datetime, end: datetime, now: datetime, validators: Validators
    ) -> Iterator[Piece]:
        """Fetch the year's file or else its months, and up to now also the last 45 days."""
        request = self._file("/metadata/stationmetadata.xml")
        about = web.get_cached(self, request, self._metadata, validators)
        periods = (
            HeightPeriod(_seconds(first, -math.inf), _seconds(last, math.inf), height)
            for first, last, height in about["heights"]
        )
        site = {"station": self.station, **about["site"]}
        blank = Piece(b"", heights=tuple(height_history(periods)), about=site)
        for content in self._checked(web, start, end, now, validators):
            if content:
                yield replace(blank, content=content)
        realtime = self._file(f"/data/realtime2/{self.station}.txt")
        if end >= now and (latest := web.get(self, realtime, self._table)):
            yield replace(blank, content=latest, is_provisional=True)

    def _checked(
        self, web: Web, start: datetime, end: datetime, now: datetime, validators: Validators
    ) -> Iterator[bytes]:
        def first_of(*paths: str) -> bytes | None:
            """None if there is no such file, and empty if it has nothing new."""
            for path in paths:
                try:
                    content = web.get(self, self._file(path), self._table, validators)
                except NotModified:
                    return b""
                if content is not None:
                    return content
            return None

        name, year = self.station.lower(), start.year
        if year < now.year:
            whole = first_of(f"/data/historical/stdmet/{name}h{year}.txt.gz")
            if whole is not None:
                yield whole
                return
        for month in range(start.month, 13 if year < now.year else now.month):
            folder = f"/data/stdmet/{MONTHS[month - 1][:3]}/{name}"
            # The last three months are known both as a, b, c and as 10, 11, 12.
            codes = dict.fromkeys((f"{month:x}", str(month)))
            paths = [f"{folder}{code}{year}.txt.gz" for code in codes]
            is_latest = (now.year - year) * 12 + now.month - month <= 2
            content = first_of(*paths, *[f"{folder}.txt"] * is_latest)
            if content is None and year < now.year - 1:
                return  # the station was silent in that year, so spare the other requests
            yield content or b""

    def _file(self, path: str) -> Request:
        return Request(self._address(path), pause=_PAUSE)

    def _table(self, reply: Reply) -> bytes | None:
        if reply.status == 404:
            return None
        content = reply.body()
        if content.startswith(b"\x1f\x8b"):
            content = _unpacked(content, int(self.max_megabytes * 1e6))
        lines = content.strip().splitlines()
        if not lines or not re.match(rb"#?YY(YY)? +MM +DD .*SPD", lines[0]):
            raise TransientError("the reply is not a table of wind speeds")
        if not reply.is_framed and not content.endswith(b"\n"):
            raise TransientError("the reply was cut off")
        return content if any(line[:1].isdigit() for line in lines) else b""

    def _metadata(self, reply: Reply) -> dict[str, Any]:
        own = [each for each in _elements(reply) if each.get("id", "").upper() == self.station]
        periods = [period.attrib for each in own for period in each.iter("history")]
        latest = max(periods, key=lambda period: period.get("start", ""), default={})
        site = {
            "name": own[0].get("name") if own else None,
            "latitude": _number(latest.get("lat")),
            "longitude": _number(latest.get("lng")),
            "elevation": real_elevation(latest.get("elev")),
        }
        heights = [
            [p.get("start"), p.get("stop"), _number(p.get("anemom_height"))] for p in periods
        ]
        return {"site": {k: v for k, v in site.items() if v is not None}, "heights": heights}


def _unpacked(content: bytes, most: int) -> bytes:
    unpacker = zlib.decompressobj(wbits=31)
    try:
        text = unpacker.decompress(content, most)
    except zlib.error:
        raise TransientError("the reply is damaged") from None
    if len(text) >= most:
        raise SourceError("the reply unpacks to over the source's max_megabytes. Raise that.")
    if not unpacker.eof:
        raise TransientError("the reply was cut off")
    return text


def _elements(reply: Reply) -> list[ElementTree.Element]:
    try:
        found = ElementTree.fromstring(reply.body(is_markup=True)).findall("station")
    except ElementTree.ParseError:
        found = []
    if not found:
        raise TransientError("the reply is cut off, or is not a list of stations")
    return found


def _listed(reply: Reply) -> list[Station]:
    return [
        Station(code, each.get("name") or code, "", "", lat, lon, real_elevation(each.get("elev")))
        for each in _elements(reply)
        for code, lat, lon in [
            (each.get("id", "").upper(), _number(each.get("lat")), _number(each.get("lon")))
        ]
        if each.get("met") == "y" and lat is not None and lon is not None
    ]


def _number(text: str | None) -> float | None:
    return float(text) if text and re.fullmatch(r" *-?\d+(\.\d*)? *", text) else None


def _seconds(day: str | None, otherwise: float) -> float:
    try:
        return datetime.fromisoformat(day or "").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return otherwise
