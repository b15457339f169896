"""Real HTTP and SMTP servers on loopback. The replies follow each service's documented layout."""

import email
import email.policy
import json
import re
import socket
import threading
import zlib
from dataclasses import dataclass, field
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
from aiosmtpd.controller import Controller

from tests.helpers import KNOT

SOURCES = {
    "ghcnh": 'station = "USW00094846"',
    "iem": 'station = "KORD"',
    "open-meteo": "lat = 52.5, lon = 13.4",
    "nasa-power": "lat = 52.5, lon = 13.4",
}
GHCNH_LIST = """\
GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE
USC00111549,41.99,-87.94,-999.9,IL,CHICAGO OHARE COOP,,,none,,US
USW00094846,41.96,-87.93,204.8,IL,CHICAGO OHARE INTL AP,,,72530,KORD,US
TUM00017221,38.30,26.30,5.0,,CESME,,,17221,,TR
"""


def made_up_wind(start, end):
    """Whole knots in m/s, so that every service can give them exactly."""
    times = pd.date_range(start, end, freq="h", inclusive="left", tz="UTC")
    knots = np.round(11 * np.random.default_rng(5).weibull(2, len(times)))
    return pd.Series(knots * KNOT, times)


@dataclass
class Fault:
    """`body` may be a function of the sound one. With `promised`, more is announced than sent."""

    status: int = 200
    body: object = b""
    headers: dict = field(default_factory=dict)
    promised: int = 0
    is_framed: bool = True


class WeatherServer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.wind = made_up_wind("2019-01-01", "2021-03-01")
        self.known_until = None
        self.files, self.validator, self.statuses = {}, None, []
        self.faults, self.lasting_fault, self.requests, self.headers = [], None, [], []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def source(self, kind, since="2021-01-01", more=""):
        if kind == "url":
            return f'type = "url", url = "{self.url}/mast.csv"{more}'
        return f'type = "{kind}", {SOURCES[kind]}, since = {since}, base_url = "{self.url}"{more}'

    def answer(self, path, query):
        wind = self.wind[self.wind.index < self.known_until] if self.known_until else self.wind
        if year := re.fullmatch(r"/access/by-year/(\d+)/psv/GHCNh_USW00094846_\1.psv", path):
            return _ghcnh(wind[wind.index.year == int(year[1])])
        replies = {
            "/cgi-bin/request/asos.py": lambda: _iem(wind, query),
            "/v1/archive": lambda: _open_meteo(wind, query),
            "/api/temporal/hourly/point": lambda: _nasa_power(wind, query),
            "/mast.csv": lambda: wind.round(3).to_csv(header=["speed (m/s)"], index_label="time"),
            "/doc/ghcnh-station-list.csv": lambda: GHCNH_LIST,
            "/geojson/network.py": _iem_list,
        }
        return replies[path]() if path in replies else self.files.get(path)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append((address.path, query := dict(parse_qsl(address.query))))
        server.headers.append(self.headers)
        sound = server.answer(address.path, query)
        fault = (server.faults.pop(0) if server.faults else None) or server.lasting_fault
        sound = sound.encode() if isinstance(sound, str) else sound
        fault = fault or (Fault(404) if sound is None else self._if_changed(sound))
        body = fault.body(sound or b"") if callable(fault.body) else fault.body
        server.statuses.append(fault.status)
        self.send_response(fault.status)
        length = {"Content-Length": len(body) + fault.promised} if fault.is_framed else {}
        for name, value in (length | fault.headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        try:
            self.wfile.write(body)
        except OSError:
            return

    def _if_changed(self, body):
        version = zlib.crc32(body)
        condition, value = {
            "ETag": ("If-None-Match", f'"{version}"'),
            "Last-Modified": ("If-Modified-Since", formatdate(version % 10**9, usegmt=True)),
        }.get(self.server.validator, ("", None))
        if value and self.headers.get(condition) == value:
            return Fault(304)
        return Fault(200, body, {self.server.validator: value} if value else {})

    def log_message(self, *_):
        pass


def _ghcnh(wind):
    header = (
        "STATION|Station_name|DATE|LATITUDE|LONGITUDE|ELEVATION|wind_direction|wind_speed|"
        "wind_speed_Quality_Code|wind_speed_Report_Type|wind_speed_Source_Code\n"
    )
    rows = (
        f"USW00094846|CHICAGO OHARE|{time}|41.96|-87.93|204.8|270|{speed:.3f}|5|FM15|343\n"
        for time, speed in zip(wind.index.strftime("%Y-%m-%dT%H:%M:%S"), wind, strict=True)
    )
    return header + "".join(rows) if len(wind) else None


def _iem(wind, query):
    wind = wind[(wind.index >= query["sts"]) & (wind.index < query["ets"])]
    rows = (
        f"ORD,{time:%Y-%m-%d %H:%M},-87.93,41.96,205.00,{speed / KNOT:.2f},"
        f"{270 + time.hour % 9 * 10}.00,10.00,29.92\n"
        for time, speed in wind.items()
    )
    return "station,valid,lon,lat,elevation,sknt,drct,tmpc,alti\n" + "".join(rows)


def _iem_list():
    about = {"sid": "ORD", "sname": "Chicago O'Hare", "state": "IL", "country": "US"}
    point = {"type": "Point", "coordinates": [-87.93, 41.96]}
    return json.dumps({"features": [{"properties": about, "geometry": point}]})


def _days(wind, first, last):
    end = pd.Timestamp(last) + pd.Timedelta(hours=23)
    return wind.reindex(pd.date_range(first, end, freq="h", tz="UTC"))


def _open_meteo(wind, query):
    wind = _days(wind, query["start_date"], query["end_date"])
    unit, factor = ("m/s", 1) if query.get("wind_speed_unit") == "ms" else ("km/h", 3.6)
    hourly = {"time": list(wind.index.strftime("%Y-%m-%dT%H:%M"))}
    for height, part in ((10, 0.7), (100, 1)):
        speeds = (None if np.isnan(v) else round(v * part * factor, 3) for v in wind)
        hourly[f"wind_speed_{height}m"] = list(speeds)
    units = {"time": "iso8601", "wind_speed_10m": unit, "wind_speed_100m": unit}
    about = {"latitude": 52.5, "longitude": 13.5, "elevation": 38.0, "utc_offset_seconds": 0}
    return json.dumps({**about, "hourly_units": units, "hourly": hourly})


def _nasa_power(wind, query):
    wind = _days(wind, query["start"], query["end"])
    stamps = wind.index.strftime("%Y%m%d%H")
    series = {
        name: dict(zip(stamps, (wind * part).round(3).fillna(-999.0), strict=True))
        for name, part in (("WS10M", 0.8), ("WS50M", 1))
    }
    standard = query.get("time-standard", "LST")
    return json.dumps(
        {
            "geometry": {"type": "Point", "coordinates": [13.4, 52.5, 44.0]},
            "properties": {"parameter": series},
            "header": {"api": {"version": "v2.8"}, "fill_value": -999.0, "time_standard": standard},
            "parameters": {name: {"units": "m/s"} for name in series},
        }
    )


class MailServer:
    def __init__(self, **options):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.options, self.controller = options, None
        self.received, self.refused, self.on_accept = [], set(), None

    def __enter__(self):
        self.controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="test", ready_timeout=60, **self.options
        )
        self.controller.start()
        return self

    def __exit__(self, *_):
        if self.controller:
            self.controller.stop()
        self.controller = None

    start, stop = __enter__, __exit__

    def settings(self, security="none", more="", alert_to="[]"):
        return (
            f'alert_to = {alert_to}\n[smtp]\nhost = "127.0.0.1"\nport = {self.port}\n'
            f'security = "{security}"\nsender = "Wind <wind@example.org>"\n{more}\n'
        )

    def to(self, recipient):
        return [message for recipients, message in self.received if recipient in recipients]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "450 Mailbox busy"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, message))
        if self.on_accept:
            self.on_accept()
        return "250 OK"
