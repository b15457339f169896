"""The long-term references of a one-off report, from files or a service."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from reporter.errors import InputError, did_you_mean
from reporter.model.record import DAY, FrequencyTable, Record, Reference
from reporter.options import ReadOptions, ReferenceOptions, validated
from reporter.system.files import expanded

if TYPE_CHECKING:
    from reporter.ingest.service import Progress

Data = TypeVar("Data", bound=Record | FrequencyTable)


def with_references(
    data: Data,
    options: ReferenceOptions,
    service_keys: Mapping[str, Any] | None = None,
    progress: "Progress" = lambda stretches, _: stretches,
    spell: Callable[[str], str] = str,
) -> Data:
    """Read or fetch the references that the options name, and attach them to the site's data.

    None of the site's reading options applies to them. `service_keys` are given to the service if
    it has such keys, and `spell` writes a key as the user types it.
    """
    records = [each for each in options.reference if not isinstance(each, Path)]
    references = [Reference(_name(each), each) for each in records]
    if patterns := [each for each in options.reference if isinstance(each, Path)]:
        references += _from_files(patterns)
    if source := options.reference_source:
        table = {"type": source} if isinstance(source, str) else source
        table = table | (
            {"station": options.reference_station} if options.reference_station else {}
        )
        references.append(_from_service(data, table, service_keys or {}, progress, spell))
    return replace(data, references=tuple(references))


def _name(record: Record | FrequencyTable) -> str:
    files = list(dict.fromkeys(origin.file for origin in record.origins)) or [record.site.name]
    return files[0] if len(files) == 1 else f"{files[0]} … {files[-1]}"


def _from_files(patterns: Sequence[Path]) -> list[Reference]:
    """Each is a reference of its own, unless they follow one another as one record's parts."""
    from reporter.readers import read_files  # late, since `brief` may read on another core

    groups = [expanded(pattern.expanduser()) for pattern in dict.fromkeys(patterns)]
    try:
        records = [read_files(paths, ReadOptions()) for paths in groups]
    except InputError as error:
        raise InputError(
            f"The reference cannot be read. {error} Reading options are for the site's files, "
            "so a reference must be readable without them."
        ) from None
    spans = sorted(
        (r.seconds[0], r.seconds[-1]) for r in records if isinstance(r, Record) and r.has_dates
    )
    if len(spans) == len(records) > 1 and all(b[0] > a[1] - DAY for a, b in pairwise(spans)):
        with suppress(InputError):  # they are of different stations
            records = [read_files([path for paths in groups for path in paths], ReadOptions())]
    return [Reference(_name(record), record) for record in records]


def _from_service(
    data: Record | FrequencyTable,
    table: Mapping[str, Any],
    service_keys: Mapping[str, Any],
    progress: "Progress",
    spell: Callable[[str], str],
) -> Reference:
    # The services and their HTTP client are slow to load, and most reports need none.
    from reporter.ingest.references import first_reference_day
    from reporter.ingest.service_brief import read_service
    from reporter.sources import SERVICES
    from reporter.sources.service import StationService

    key, name = spell("reference_source"), str(table.get("type"))
    if not (kind := SERVICES.get(name)):
        raise InputError(f"{key} cannot be '{name}'. {did_you_mean(name, SERVICES)}")
    if not isinstance(data, Record) or not data.has_dates:
        return Reference(kind.provider, None)  # it would be refused, so nothing is fetched
    position = {"lat": data.site.latitude, "lon": data.site.longitude}
    since = first_reference_day(min(data.seconds[0], datetime.now(UTC).timestamp()))
    known = position | {"since": since} | {k: v for k, v in service_keys.items() if v is not None}
    if "station" in table and not issubclass(kind, StationService):
        raise InputError(f"{key} {name} has no stations. Leave {spell('reference_station')} out.")
    if None in position.values() and not table.keys() & {"station", "lat"}:
        other = f", or {spell('reference_station')}" if issubclass(kind, StationService) else ""
        raise InputError(
            f"{key} {name} needs a position. Give {spell('lat')} and {spell('lon')}{other}."
        )
    own = {key: value for key, value in known.items() if key in kind.model_fields}
    service = validated(kind, own | dict(table), spell)
    service.require_secrets()
    place = {} if "station" in table else position
    record = read_service(service, validated(ReadOptions, place), progress)
    return Reference(_name(record), record)
