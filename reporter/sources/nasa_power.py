"""The MERRA-2 reanalysis and its provisional continuation, from NASA POWER."""

import json
from datetime import UTC, datetime, timedelta
from typing import Literal

from pydantic import Field

from reporter.options import Number
from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.service import Piece, PointService

_PAUSE = 2  # 30 requests a minute


class NasaPower(PointService):
    """Hourly modelled wind at 10 and 50 m for one position."""

    type: Literal["nasa-power"]
    overlap_days: Number = Field(120, ge=0, le=3660)  # provisional values last a few months

    provider = "NASA POWER"
    home = "https://power.larc.nasa.gov"
    first_year = 2001
    wait_days = 7
    stale_days = 10
    rest_hours = 24  # it may block a client that keeps asking for one grid cell

    def _request(self, start: datetime, end: datetime) -> Request:
        parameters = {
            "parameters": "WS10M,WD10M,WS50M,WD50M,T2M,PS",
            "community": "RE",
            "latitude": str(self.lat),
            "longitude": str(self.lon),
            "start": f"{start:%Y%m%d}",
            "end": f"{end - timedelta(seconds=1):%Y%m%d}",
            "format": "JSON",
            "time-standard": "UTC",  # the default is local solar time
        }
        return Request(self._address("/api/temporal/hourly/point"), parameters, pause=_PAUSE)

    def _piece(self, reply: Reply) -> Piece | None:
        document = reply.json()
        try:
            has_rows = any(document["properties"]["parameter"].values())
            header = {"time_standard": "UTC", **document.get("header", {}), "title": "NASA/POWER"}
            version = str(header.get("api", {}).get("version", ""))[:20]
        except (KeyError, TypeError, AttributeError):
            raise TransientError(
                f"the reply has no hourly values ({reply.reason[:80]!r})"
            ) from None
        credit = (
            f"NASA Langley Research Center, POWER project, hourly service {version}".rstrip()
            + f", accessed {datetime.now(UTC):%Y-%m-%d}"
        )
        # The readers know the format by its title, which the service does not promise.
        content = json.dumps({**document, "header": header}).encode()
        return Piece(content, credit) if has_rows else None
