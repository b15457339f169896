"""The services on the command line: finding a station, and reading one with no config."""

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reporter.cli.flags import option, takes
from reporter.cli.terminal import progress, show
from reporter.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from reporter.model.record import Record
    from reporter.options import ReadOptions
    from reporter.sources import Service

log = logging.getLogger(__name__)
SOURCE_KEYS = ("station", "since", "base_url", "key_env")


@takes("base_url")
def stations(
    context: typer.Context,
    query: Annotated[
        list[str] | None, typer.Argument(metavar="[QUERY]", help="A name, id or airport code.")
    ] = None,
    lat: Annotated[float | None, option("DEGREES", "With --lon: the nearest come first.")] = None,
    lon: Annotated[float | None, option("DEGREES", "Below 0 is west.")] = None,
    source: Annotated[str, option("ghcnh|iem|dwd|ndbc", "Whose list. Default ghcnh.")] = "ghcnh",
    limit: Annotated[int, option("N", "How many to show. Default 15.")] = 15,
) -> None:
    """Find a station's id by name, or near a position."""
    from reporter.options import ReadOptions, flag, validated
    from reporter.sources.service import StationService
    from reporter.sources.stations import search
    from reporter.sources.web import Web

    words, near = " ".join(query or ()), None if lat is None or lon is None else (lat, lon)
    validated(ReadOptions, {"lat": lat, "lon": lon}, flag)
    if near is None and (lat is not None or lon is not None or not words.strip()):
        raise InputError("Give a name, as in 'stations heathrow', or both --lat and --lon.")
    service = _service(source, {"base_url": context.params["base_url"], "lat": 0, "lon": 0})
    if not isinstance(service, StationService):
        raise InputError(f"{source} has no stations. Give 'brief' its --lat and --lon.")
    found = search(service.stations(Web()), words, near)
    if not found:
        raise InputError(f"No station matches '{words}'. Try fewer words, or --lat and --lon.")
    heading = f"{'Id':12} {'Name':34} {'Region':7} {'ICAO':5} {'Lat':>7} {'Lon':>8} {'m':>5}"
    show(heading + ("     km" if near else ""))
    # In a city the nearest are mostly rain gauges and closed stations.
    live = next((each for each in found if each.is_likely_live), found[0])
    shown = found[: max(limit, 1)]
    for each in shown if live in shown else [*shown[:-1], live]:
        elevation = "" if each.elevation is None else f"{each.elevation:.0f}"
        show(
            f"{each.id:12} {each.name[:34]:34} {each.region:7} {each.airport:5} "
            f"{each.latitude:7.2f} {each.longitude:8.2f} {elevation:>5}"
            + (f" {each.distance(*near):6.1f}" if near else "")
        )
    example = f"wind-reporter brief --source {source} --station {live.id}"
    log.info(f"Not every station measures wind. Try: {example}")


def read_online(source: str, given: Mapping[str, Any], options: "ReadOptions") -> "Record":
    """Fetch the record that --source and its flags describe."""
    from reporter.config.settings import FILE_SETTINGS
    from reporter.ingest.service_brief import read_service
    from reporter.options import flag
    from reporter.sources.service import StationService

    if key := next((key for key in FILE_SETTINGS if getattr(options, key)), None):
        raise InputError(f"{flag(key)} is for files. A service's layout is known, so leave it out.")
    service = _service(source, {key: given[key] for key in (*SOURCE_KEYS, "lat", "lon")})
    has_position = options.lat is not None and options.lon is not None
    if isinstance(service, StationService) and not (service.station or has_position):
        raise InputError(f"--source {source} needs --station ID, or both --lat and --lon.")
    service.require_secrets()
    return read_service(service, options, progress)


def _service(name: str, given: Mapping[str, Any]) -> "Service":
    """A station service may be left without a station."""
    from reporter.options import flag, validated
    from reporter.sources import SERVICES

    if name not in SERVICES:
        raise InputError(f"--source cannot be '{name}'. {did_you_mean(name, SERVICES)}")
    model = SERVICES[name]
    for key in SOURCE_KEYS:
        if given.get(key) is not None and key not in model.model_fields:
            raise InputError(f"{flag(key)} does not apply to --source {name}. Leave it out.")
    own = {key: value for key, value in given.items() if key in model.model_fields}
    return validated(model, {"type": name, **own}, flag)
