"""A service's record for one report, with nothing kept."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.record import stored_record
from reporter.ingest.service import Progress, ServicePull
from reporter.messages.findings import Finding, finding
from reporter.model.record import Record
from reporter.options import ReadOptions
from reporter.sources.service import Service, StationService
from reporter.sources.stations import nearest
from reporter.sources.web import Web
from reporter.store.observations import Observations

# A station list does not say who measures wind, so the nearest may have none.
_NEAREST_TRIED = 5
_LONGEST_SILENCE = timedelta(45)  # of a station that counts as live


def read_service(source: Service, options: ReadOptions, progress: Progress) -> Record:
    """Pull a service's record. Without a station, it takes the nearest that still reports."""
    web = Web()
    for candidate, findings in _candidates(source, options, web):
        site, stored = _pulled(candidate, options, web, progress)
        if stored.batches:
            return stored_record(stored, site, None, *findings)
    raise InputError(
        f"{source.title.strip()}: the service has no wind data for this place and time. Find a "
        "station with 'wind-reporter stations', or give an earlier --since."
    )


def _pulled(
    source: Service, options: ReadOptions, web: Web, progress: Progress
) -> tuple[SiteConfig, Observations]:
    site = SiteConfig.model_validate({"id": "brief", "source": source, **dict(options)})
    stored = Observations()
    for _ in ServicePull(source, site, stored, web, datetime.now(UTC)).steps(progress):
        pass
    return site, stored


def _candidates(
    source: Service, options: ReadOptions, web: Web
) -> Iterator[tuple[Service, list[Finding]]]:
    """Stations with recent wind data come first, and the silent ones only if there are none."""
    if not isinstance(source, StationService) or source.station:
        yield source, []
    elif options.lat is not None and options.lon is not None:
        here, silent = (options.lat, options.lon), []
        lately = (datetime.now(UTC) - _LONGEST_SILENCE).date()
        for station in nearest(source.stations(web), *here, _NEAREST_TRIED):
            own = source.model_copy(update={"station": station.id})
            said = [finding("nearest-station", distance=station.distance(*here))]
            recent = own.model_copy(update={"since": lately})
            if _pulled(recent, options, web, lambda stretches, _: stretches)[1].batches:
                yield own, said
            else:
                silent.append((own, said))
        yield from silent
