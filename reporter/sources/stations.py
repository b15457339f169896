"""Finding a station in a service's list, by name or position."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from reporter.system.encoding import fold

_EARTH_RADIUS = 6371.0  # km


@dataclass(frozen=True)
class Station:
    """One row of a service's list of stations. Elevation is in m."""

    id: str
    name: str
    region: str
    airport: str  # its ICAO code
    latitude: float
    longitude: float
    elevation: float | None

    def distance(self, lat: float, lon: float) -> float:
        """Measure the great-circle distance to a position in km, by the haversine formula."""
        own, other = math.radians(self.latitude), math.radians(lat)
        east = math.radians(lon - self.longitude)
        haversine = math.sin((other - own) / 2) ** 2
        haversine += math.cos(own) * math.cos(other) * math.sin(east / 2) ** 2
        return 2 * _EARTH_RADIUS * math.asin(min(math.sqrt(haversine), 1))


def search(
    stations: Iterable[Station], query: str, near: tuple[float, float] | None = None
) -> list[Station]:
    """Find the stations whose id, code, name or region hold every word of the query.

    They come nearest first, or without a position exact codes first and then airports.
    """
    words = _words(query)
    found = [
        station
        for station in stations
        for text in [" ".join(_words(f"{station.id} {station.airport} {station.name}"))]
        if all(word in text or word in _words(station.region) for word in words)
    ]
    if near:
        return sorted(found, key=lambda station: station.distance(*near))
    code = query.strip().upper()
    return sorted(found, key=lambda s: (code not in (s.id, s.airport), not s.airport, s.name))


def real_elevation(given: object) -> float | None:
    """Read an elevation in m. None for placeholders such as -999.9 and 8191."""
    try:
        metres = float(str(given))
    except ValueError:
        return None
    return metres if -450 < metres < 6500 and metres != -99 else None


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", re.sub("['’]", "", fold(text)))
