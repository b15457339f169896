"""From a site's source into its store, and from the store to a record."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import pandas as pd

from reporter.config import SiteConfig
from reporter.errors import InputError, NoSpeedsError
from reporter.findings import Finding, finding, merged
from reporter.options import QualityOptions
from reporter.quality import screen
from reporter.readers import read_content
from reporter.readers.merge import chosen_by, describe_site, one_record, one_row_per_time
from reporter.readers.unpack import file_content
from reporter.record import FrequencyTable, Record, Site, Span
from reporter.store.observations import Batch, Observations

# The settings that change the values read. When they change, the files are read again.
_READING_SETTINGS = {
    "units", "timezone", "date_order", "speed_column", "direction_column", "time_column", "select",
}  # fmt: skip


@dataclass
class Intake:
    new_rows: int = 0
    is_changed: bool = False
    refused: dict[Path, str] = field(default_factory=dict)
    speedless: list[str] = field(default_factory=list)


def take_in(paths: list[Path], site: SiteConfig, stored: Observations) -> Intake:
    """Add the files that are new. One that is refused changes nothing, and is tried next time."""
    intake, settings, before = Intake(), _settings(site), len(stored.rows)
    origins = [batch.origin for batch in stored.batches.values() if batch.settings == settings]
    accepted: list[tuple[pd.DataFrame, Batch]] = []
    for path in paths:
        try:
            content = file_content(path)
            digest = hashlib.sha256(content).hexdigest()
            if stored.seen.get(digest) == settings:
                continue
            try:
                others = [*stored.batches.values(), *(batch for _, batch in accepted)]
                batches = _read(path, content, digest, site, others)
                own = [batch.origin for _, batch in batches]
                describe_site([*own, *origins], site)  # refuses another station or height
                origins += own
                accepted += batches
            except NoSpeedsError as error:
                intake.speedless.append(str(error))
            stored.seen[digest] = settings
            intake.is_changed = True
        except InputError as error:
            intake.refused[path] = str(error)
    for data, batch in accepted:
        stored.forget_earlier_reading(data, batch)
    for data, batch in accepted:
        stored.add(data, batch)
    intake.new_rows = max(len(stored.rows) - before, 0)
    return intake


def stored_site(stored: Observations, site: SiteConfig) -> tuple[Site, list[Finding]]:
    origins = [batch.origin for batch in stored.batches.values()]
    return describe_site(origins, site.model_copy(update={"name": site.name or site.id}))


def record_until(stored: Observations, site: SiteConfig, period: Span, *extra: Finding) -> Record:
    rows = _before(stored.rows, period.end)
    batches = stored.batches_of(rows)
    recent = stored.batches_of(rows.iloc[len(_before(rows, period.start)) :])
    described, findings = stored_site(stored, site)
    for batch in batches:
        # A correction is news in its own period only.
        findings += [f for f in batch.findings if f.code != "values-replaced" or batch in recent]
    outdated = [n for n, batch in stored.batches.items() if batch.settings != _settings(site)]
    if count := int(rows["batch"].isin(outdated).sum()):
        findings.append(finding("stored-with-other-settings", count=count))
    origins = tuple(batch.origin for batch in batches)
    return Record(
        described,
        rows.drop(columns="batch"),
        origins,
        merged([*extra, *findings]),
        chosen_by=chosen_by(site),
    )


def _before(rows: pd.DataFrame, moment: datetime) -> pd.DataFrame:
    return rows[rows.index < moment]


def _settings(site: SiteConfig) -> str:
    return site.model_dump_json(include=_READING_SETTINGS, exclude_defaults=True)


def _read(
    path: Path, content: bytes, digest: str, site: SiteConfig, others: list[Batch]
) -> list[tuple[pd.DataFrame, Batch]]:
    readings = read_content(path, content, site, [f for other in others for f in other.findings])
    if isinstance(readings, FrequencyTable) or not readings[0].has_dates:
        raise InputError(f"{path}: there are no times to schedule by. Use 'brief' on this file.")
    # Two stations, daily means or a wrong column must be refused before they replace sound values.
    screen(one_record(readings, site), QualityOptions(skip_checks=("provider-flag",)))
    return [
        (data, Batch(digest, _settings(site), reading.origin, (*reading.findings, *repeats)))
        for reading in readings
        for data, repeats in [one_row_per_time([reading])]
    ]
