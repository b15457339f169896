"""Taking a file's content into a site's store, wherever it came from."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from reporter.config import SiteConfig
from reporter.config.settings import FILE_SETTINGS
from reporter.errors import CutOffError, InputError, NoSpeedsError
from reporter.model.record import FrequencyTable
from reporter.options import QualityOptions
from reporter.quality import check_record
from reporter.readers import read_content
from reporter.readers.containers.unpack import file_content
from reporter.readers.merge import describe_site, one_record, one_row_per_time
from reporter.sources.files import DroppedFile
from reporter.sources.source import whole_lines
from reporter.sources.url import UrlSource
from reporter.store.observations import Batch, Observations

Tables = list[tuple[pd.DataFrame, Batch]]

_GONE_FILES_REMEMBERED = 1000


@dataclass
class PullOutcome:
    """What one pull did."""

    is_unsaved: bool = False
    corrected: int = 0
    refused: dict[Path, str] = field(default_factory=dict)
    speedless: list[str] = field(default_factory=list)
    unfinished: list[Path] = field(default_factory=list)


def reading_settings(site: SiteConfig) -> str:
    """Those that change the values read. When they change, the files are read again."""
    return site.model_dump_json(include={*FILE_SETTINGS, "timezone"}, exclude_defaults=True)


def take_files(files: Iterable[DroppedFile], site: SiteConfig, stored: Observations) -> PullOutcome:
    """Add the files that are new. One that is refused changes nothing, and is tried next time."""
    outcome, settings = PullOutcome(), reading_settings(site)
    accepted: Tables = []
    present = set()
    # Under other settings a file can displace an absent one's rows, which must then be read again.
    seen = {digest: own for digest, own in stored.seen.items() if own == settings}
    outcome.is_unsaved, stored.seen = seen != stored.seen, seen
    for file in files:
        content = b""
        try:
            if file.is_growing:
                outcome.unfinished.append(file.path)
            content = file_content(file.path)
            if file.is_fresh and (whole := whole_lines(content)) != content:
                content = whole
                outcome.unfinished.append(file.path)
            present.add(digest := hashlib.sha256(content).hexdigest())
            if stored.seen.get(digest) == settings:
                continue
            try:
                others = [*stored.batches.values(), *(batch for _, batch in accepted)]
                accepted += _read(file.path, content, digest, site, others)
            except NoSpeedsError as error:
                outcome.speedless.append(str(error))
            stored.seen[digest] = settings
            outcome.is_unsaved = True
        except InputError as error:
            is_stub = isinstance(error, CutOffError) or not content.strip()
            if file.path in outcome.unfinished or (file.is_fresh and is_stub):
                outcome.unfinished.append(file.path)
            else:
                outcome.refused[file.path] = str(error)
    outcome.corrected = _store(accepted, stored)
    for digest in [each for each in stored.seen if each not in present][:-_GONE_FILES_REMEMBERED]:
        del stored.seen[digest]
    return outcome


def take_url(
    source: UrlSource, reply: bytes, site: SiteConfig, stored: Observations
) -> PullOutcome:
    content = whole_lines(reply)
    digest, settings = hashlib.sha256(content).hexdigest(), reading_settings(site)
    # Only the last reply counts as seen: an address may go back to what it gave before.
    if next(reversed(stored.seen.items()), None) == (digest, settings):
        return PullOutcome()
    name = Path(source.title.rstrip("/").rpartition("/")[2])
    try:
        tables = _read(name, content, None, site, list(stored.batches.values()))
    except InputError as error:
        if not isinstance(error, NoSpeedsError):
            raise InputError(f"{source.title}{str(error).removeprefix(str(name))}") from None
        return PullOutcome()
    credited = [
        (data, replace(batch, origin=replace(batch.origin, credit=credit)))
        for data, batch in tables
        for credit in [source.credit or batch.origin.credit or source.title.split("/")[2]]
    ]
    stored.seen = {digest: settings}
    return PullOutcome(is_unsaved=True, corrected=_store(credited, stored))


def _store(tables: Tables, stored: Observations) -> int:
    for data, batch in tables:
        stored.forget_earlier_reading(data, batch)
    return sum(stored.add(data, batch) for data, batch in tables)


def _read(
    path: Path, content: bytes, digest: str | None, site: SiteConfig, others: list[Batch]
) -> Tables:
    readings = read_content(path, content, site, [f for other in others for f in other.findings])
    if isinstance(readings, FrequencyTable) or not readings[0].has_dates:
        raise InputError(f"{path}: there are no times to schedule by. Use 'brief' on this file.")
    # Two stations, daily means or a wrong column must be refused before they replace sound values.
    checks = QualityOptions(skip_checks=("provider-flag",), limits=site.limits.model_dump())
    check_record(one_record(readings, site), checks)
    settings = reading_settings(site)
    known = [other.origin for other in others if other.settings in (settings, "")]
    describe_site([*(reading.origin for reading in readings), *known], site)
    return [
        (data, Batch(digest, settings, reading.origin, (*reading.findings, *repeats)))
        for reading in readings
        for data, repeats in [one_row_per_time([reading])]
    ]
