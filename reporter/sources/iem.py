"""Airport reports from the Iowa Environmental Mesonet."""

import re
from datetime import datetime
from typing import Literal

from pydantic import Field, field_validator

from reporter.options import Number
from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.service import Piece, StationService, table_piece
from reporter.sources.stations import Station, real_elevation
from reporter.sources.web import Web

_PAUSE = 1.1  # the limit is one request a second


class Iem(StationService):
    """Routine reports of one airport in the IEM's ASOS archive."""

    type: Literal["iem"]
    overlap_days: Number = Field(14, ge=0, le=3660)

    provider = "IEM"
    home = "https://mesonet.agron.iastate.edu"
    first_year = 1900
    can_end_unnoticed = True
    stale_days = 3
    rest_hours = 1

    @field_validator("station")
    @classmethod
    def _station_id(cls, value: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9]{3,4}", value):
            raise ValueError(
                "an IEM id has 3 or 4 characters, such as ORD or LTBA. Find it with "
                "'wind-reporter stations NAME --source iem'."
            )
        return value.upper()

    @property
    def place(self) -> str:
        """Name the station as the service does, which knows KDSM as DSM."""
        return self.station.removeprefix("K") if len(self.station) == 4 else self.station

    def stations(self, web: Web) -> list[Station]:
        request = Request(self._address("/geojson/network.py"), {"network": "AZOS"}, pause=_PAUSE)
        return web.get(self, request, _listed)

    def _request(self, start: datetime, end: datetime) -> Request:
        parameters = {
            "station": self.station,
            "data": "sknt,drct,tmpc,alti",
            "sts": f"{start:%Y-%m-%dT%H:%M:%SZ}",
            "ets": f"{end:%Y-%m-%dT%H:%M:%SZ}",
            "tz": "UTC",
            "format": "onlycomma",
            "missing": "M",
            "latlon": "yes",
            "elev": "yes",
            "report_type": "3",  # routine reports: special ones crowd into rough weather
        }
        return Request(self._address("/cgi-bin/request/asos.py"), parameters, pause=_PAUSE)

    def _piece(self, reply: Reply) -> Piece | None:
        return table_piece(reply, b"sknt")


def _listed(reply: Reply) -> list[Station]:
    stations = []
    for feature in reply.json().get("features") or ():
        try:
            about, (lon, lat, *_) = feature["properties"], feature["geometry"]["coordinates"]
            code, position = str(about["sid"]), (float(lat), float(lon))
        except (KeyError, TypeError, ValueError):
            continue
        region = " ".join(str(about[key]) for key in ("state", "country") if about.get(key))
        names = (code, str(about.get("sname") or code), region, code.rjust(4, "K"))
        is_live = about.get("online") is not False and not about.get("archive_end")
        stations.append(Station(*names, *position, real_elevation(about.get("elevation")), is_live))
    if not stations:
        raise TransientError("the reply is not a list of stations")
    return stations
