"""The German weather service's hourly wind: a recent and a historical archive for each station."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Literal

from pydantic import field_validator

from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.service import Piece, StationService
from reporter.sources.stations import Station, real_elevation
from reporter.sources.validators import NotModified, Validators
from reporter.sources.web import Web
from reporter.system.encoding import decode

_LISTED = re.compile(
    r"^ *(\d+) +\d{8} +(\d{8}) +(-?\d+) +(-?\d+\.\d+) +(-?\d+\.\d+) +(.+?) +(\S+?)(?: +Frei)?\s*$",
    re.MULTILINE,
)
_LONGEST_SILENCE = timedelta(30)  # of a station that counts as live


class Dwd(StationService):
    """Hourly means of one station of the Deutscher Wetterdienst."""

    type: Literal["dwd"]

    provider = "DWD"
    home = (
        "https://opendata.dwd.de/climate_environment/CDC/observations_germany/climate/hourly/wind"
    )
    first_year = 1890
    stale_days = 5
    rest_hours = 12

    @field_validator("station", mode="before")
    @classmethod
    def _station_id(cls, value: object) -> str:
        if not re.fullmatch(r"[0-9]{1,5}", str(value).strip()):
            raise ValueError(
                "a DWD id has up to 5 digits, such as 01346. Find it with "
                "'wind-reporter stations NAME --source dwd'."
            )
        return str(value).strip().zfill(5)

    def stations(self, web: Web) -> list[Station]:
        address = self._address("/recent/FF_Stundenwerte_Beschreibung_Stationen.txt")
        return web.get(self, Request(address), _listed)

    def stretches(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        """Leave the stretch whole, since an archive holds many years."""
        return [(start, end)] if start < end else []

    def pieces(
        self, web: Web, start: datetime, end: datetime, now: datetime, validators: Validators
    ) -> Iterator[Piece]:
        """Fetch the recent archive, and then the historical one if `start` lies before it.

        The historical values are checked ones, so they come last and win where both have rows.
        """
        address = self._address(f"/recent/stundenwerte_FF_{self.station}_akt.zip")
        try:
            recent = web.get(self, Request(address), _archive, validators)
        except NotModified:
            return
        if recent:
            yield Piece(recent, since=start)
            if _first_day(recent) < start.date():
                return
        listing = web.get(self, Request(self._address("/historical/")), _listing)
        pattern = rf"stundenwerte_FF_{self.station}_\d{{8}}_(\d{{8}})_hist\.zip"
        for last_day, name in sorted({(m[1], m[0]) for m in re.finditer(pattern, listing)}):
            if last_day >= f"{start:%Y%m%d}":
                request = Request(self._address(f"/historical/{name}"))
                try:
                    yield Piece(web.get(self, request, _listed_archive, validators))
                except NotModified:
                    continue


def _archive(reply: Reply) -> bytes | None:
    # A station that has closed has no recent archive.
    return None if reply.status == 404 else _listed_archive(reply)


def _listed_archive(reply: Reply) -> bytes:
    if not zipfile.is_zipfile(io.BytesIO(content := reply.body())):
        raise TransientError("the reply is cut off, or is not a zip archive")
    return content


def _first_day(archive: bytes) -> date:
    try:
        names = " ".join(zipfile.ZipFile(io.BytesIO(archive)).namelist())
        return date.fromisoformat(re.findall(r"produkt_\w+?_(\d{8})_\d{8}", names)[0])
    except (zipfile.BadZipFile, IndexError, ValueError):
        return date.max


def _listing(reply: Reply) -> str:
    text = reply.body(is_markup=True).decode("latin-1")
    is_cut = not reply.is_framed and "<html" in text.lower() and "</html>" not in text.lower()
    if is_cut or "stundenwerte_FF_" not in text:
        raise TransientError("the reply is not a whole list of archives")
    return text


def _listed(reply: Reply) -> list[Station]:
    rows = _LISTED.findall(decode(reply.body()))
    try:
        live_from = f"{date.fromisoformat(max(row[1] for row in rows)) - _LONGEST_SILENCE:%Y%m%d}"
    except ValueError:
        raise TransientError("the reply is not a list of stations") from None
    return [
        Station(
            *(code.zfill(5), name, "DE", "", float(lat), float(lon), real_elevation(elevation)),
            is_likely_live=last_day >= live_from,
        )
        for code, last_day, elevation, lat, lon, name, _ in rows
    ]
