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
    is_likely_live: bool = True  # as far as the list shows, it reports wind today

    def distance(self, lat: float, lon: float) -> float:
        """Measure the distance to a position in km."""
        return great_circle_km((self.latitude, self.longitude), (lat, lon))


def great_circle_km(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Measure the distance between two positions in degrees, by the haversine formula.

    hav(d/R) = hav(Δφ) + cos φ1·cos φ2·hav(Δλ), with latitudes φ, longitudes λ and R = 6371 km.
    """
    own, other = math.radians(first[0]), math.radians(second[0])
    east = math.radians(second[1] - first[1])
    haversine = math.sin((other - own) / 2) ** 2
    haversine += math.cos(own) * math.cos(other) * math.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS * math.asin(min(math.sqrt(haversine), 1))


def search(
    stations: Iterable[Station], query: str, near: tuple[float, float] | None = None
) -> list[Station]:
    """Find the stations whose id, code, name or region hold every word of the query.

    They come nearest first, or without a position exact codes first and then live stations.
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
    # In North America an airport's ICAO code is its three-letter one after K, C or P.
    codes = {code, *(letter + code for letter in "KCP" if len(code) == 3)}
    return sorted(
        found,
        key=lambda s: (
            code != s.id.upper() and s.airport not in codes,
            not s.is_likely_live,
            s.name,
        ),
    )


def nearest(stations: Iterable[Station], lat: float, lon: float, count: int) -> list[Station]:
    """Choose the `count` nearest stations and the `count` nearest live ones, nearest first.

    In a city the nearest are mostly rain gauges and closed stations.
    """
    ranked = sorted(stations, key=lambda station: station.distance(lat, lon))
    live = [station for station in ranked if station.is_likely_live]
    return list(dict.fromkeys(ranked[:count] + live[:count]))


def real_elevation(given: object) -> float | None:
    """Read an elevation in m. None for placeholders such as -999.9 and 8191."""
    try:
        metres = float(str(given))
    except ValueError:
        return None
    return metres if -450 < metres < 6500 and metres != -99 else None


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", re.sub("['’]", "", fold(text)))
