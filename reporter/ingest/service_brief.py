"""A service's record for one report, with nothing kept."""

from collections.abc import Iterator
from datetime import UTC, datetime

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.record import stored_record
from reporter.ingest.service import Progress, ServicePull
from reporter.messages.findings import Finding, finding
from reporter.model.record import Record
from reporter.options import ReadOptions
from reporter.sources.service import Service, StationService
from reporter.sources.stations import search
from reporter.sources.web import Web
from reporter.store.observations import Observations

# A station list does not say who measures wind, so the nearest may have none.
_NEAREST_TRIED = 5


def read_service(source: Service, options: ReadOptions, progress: Progress) -> Record:
    """Pull a service's record. Without a station, it takes the nearest to the options' position."""
    web = Web()
    for candidate, findings in _candidates(source, options, web):
        site = SiteConfig.model_validate({"id": "brief", "source": candidate, **dict(options)})
        stored = Observations()
        for _ in ServicePull(candidate, site, stored, web, datetime.now(UTC)).steps(progress):
            pass
        if stored.batches:
            return stored_record(stored, site, None, *findings)
    raise InputError(
        f"{source.title.strip()}: the service has no wind data for this place and time. Find a "
        "station with 'wind-reporter stations', or give an earlier --since."
    )


def _candidates(
    source: Service, options: ReadOptions, web: Web
) -> Iterator[tuple[Service, list[Finding]]]:
    if not isinstance(source, StationService) or source.station:
        yield source, []
    elif options.lat is not None and options.lon is not None:
        here = (options.lat, options.lon)
        for station in search(source.stations(web), "", here)[:_NEAREST_TRIED]:
            said = finding("nearest-station", distance=station.distance(*here))
            yield source.model_copy(update={"station": station.id}), [said]
