"""NOAA's Global Historical Climatology Network, hourly: a file for each station and year."""

import csv
import re
from datetime import datetime
from typing import Literal

from pydantic import Field, field_validator

from reporter.options import Number
from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.service import Piece, StationService, table_piece
from reporter.sources.stations import Station, real_elevation
from reporter.sources.web import Web
from reporter.system.encoding import decode


class Ghcnh(StationService):
    """Hourly observations of one station in NOAA's GHCNh."""

    type: Literal["ghcnh"]
    overlap_days: Number = Field(60, ge=0, le=3660)

    provider = "NOAA GHCNh"
    home = "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly"
    first_year = 1800
    wait_days = 10
    stale_days = 12
    rest_hours = 12

    @field_validator("station")
    @classmethod
    def _station_id(cls, value: str) -> str:
        if not re.fullmatch(r"[A-Za-z]{2}[A-Za-z0-9_-]{9}", value):
            raise ValueError(
                "a GHCNh id has 11 characters, such as USW00094846. Find it with "
                "'wind-reporter stations NAME'."
            )
        # Some ids have small letters, but never among the first three.
        return value if value[:3].isupper() else value.upper()

    def stations(self, web: Web) -> list[Station]:
        return web.get(self, Request(self._address("/doc/ghcnh-station-list.csv")), _listed)

    def _request(self, start: datetime, end: datetime) -> Request:
        path = f"/access/by-year/{start.year}/psv/GHCNh_{self.station}_{start.year}.psv"
        return Request(self._address(path))

    def _piece(self, reply: Reply) -> Piece | None:
        # A year in which the station did not report has no file.
        return None if reply.status == 404 else table_piece(reply, b"wind_speed")


def _listed(reply: Reply) -> list[Station]:
    stations = []
    for row in csv.DictReader(decode(reply.body()).split("\n"), restval=""):
        try:
            position = float(row["LATITUDE"]), float(row["LONGITUDE"])
            region = f"{row.get('STATE', '')} {row.get('ISO_CODE', '')}".strip()
            names = (row["GHCN_ID"], row["NAME"].strip(), region, row.get("ICAO", "").strip())
        except (KeyError, ValueError):
            continue
        # The list has neither dates nor variables, but airports report wind.
        elevation, is_airport = real_elevation(row.get("ELEVATION")), bool(names[3])
        stations.append(Station(*names, *position, elevation, is_airport))
    if not stations:
        raise TransientError("the reply is not a list of stations")
    return stations
