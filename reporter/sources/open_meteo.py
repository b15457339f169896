"""The ERA5 reanalysis, from Open-Meteo's archive."""

from datetime import datetime, timedelta
from typing import Literal

from pydantic import Field

from reporter.options import Number
from reporter.sources.reply import LimitError, Reply, Request, TransientError
from reporter.sources.service import Piece, PointService
from reporter.system.credentials import VariableName, secret

_CUSTOMER_HOME = "https://customer-archive-api.open-meteo.com"
_CREDIT = (
    "Open-Meteo (https://open-meteo.com), CC BY 4.0, from the ERA5 reanalysis of the Copernicus "
    "Climate Change Service"
)
_VARIABLES = (
    "wind_speed_10m", "wind_speed_100m", "wind_direction_10m", "wind_direction_100m",
    "temperature_2m", "surface_pressure",
)  # fmt: skip
_CALLS_PER_MINUTE = 600
_PAST_THE_MINUTE = 9  # as a backoff: three pauses add up to 63 s
_PAST_THE_HOUR = 3600


class OpenMeteo(PointService):
    """Hourly modelled wind at 10 and 100 m for one position."""

    type: Literal["open-meteo"]
    key_env: VariableName | None = None
    cell: Literal["land", "sea", "nearest"] = "land"
    overlap_days: Number = Field(100, ge=0, le=3660)  # the last three months are provisional

    provider = "Open-Meteo ERA5"
    home = "https://archive-api.open-meteo.com"
    first_year = 1940
    wait_days = 7
    stale_days = 10

    @property
    def place(self) -> str:
        return super().place + ("" if self.cell == "land" else f", {self.cell} cell")

    def require_secrets(self) -> None:
        secret(self.key_env, "key_env")

    def _request(self, start: datetime, end: datetime) -> Request:
        first, last = start.date(), (end - timedelta(seconds=1)).date()
        parameters = {
            "latitude": str(self.lat),
            "longitude": str(self.lon),
            "start_date": first.isoformat(),
            "end_date": last.isoformat(),
            "hourly": ",".join(_VARIABLES),
            "wind_speed_unit": "ms",
            "timezone": "GMT",  # a named zone would get today's offset all year
            "models": "era5",  # the default changes model in 2017, which looks like a trend
            "cell_selection": self.cell,
        }
        address = self._address("/v1/archive")
        if key := secret(self.key_env, "key_env"):
            parameters["apikey"] = key
            address = address.replace(self.home, _CUSTOMER_HOME)
        calls = max(((last - first).days + 1) / 14 * len(_VARIABLES) / 10, 1)
        pause = 60 * calls / _CALLS_PER_MINUTE
        return Request(address, parameters, secret=key, account=self.key_env or "", pause=pause)

    def _piece(self, reply: Reply) -> Piece | None:
        if reply.status == 429 and reply.reason.startswith(("Hourly", "Daily", "Monthly")):
            cause = f"HTTP 429 ({reply.reason}). Ask again later, or use a paid key"
            raise LimitError(cause, at_least=max(reply.retry_after, _PAST_THE_HOUR))
        if reply.status == 429 and reply.reason.startswith("Minutely"):
            raise LimitError(f"HTTP 429 ({reply.reason})", _PAST_THE_MINUTE, reply.retry_after)
        hourly = reply.json().get("hourly")
        if not isinstance(hourly, dict) or "time" not in hourly:
            raise TransientError(f"the reply has no hourly values ({reply.reason[:80]!r})")
        return Piece(reply.content, _CREDIT) if hourly["time"] else None
