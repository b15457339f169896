"""A site's stored observations as a record."""

from pathlib import Path

from reporter.config import SiteConfig
from reporter.ingest.file_reader import reading_settings
from reporter.messages.findings import Finding, finding
from reporter.model.record import Record
from reporter.model.request import Span
from reporter.readers.merge import one_record
from reporter.readers.site import describe_site
from reporter.store import observations_file
from reporter.store.observations import Batch, Observations


def open_store(state_dir: Path, site: SiteConfig) -> tuple[Observations, int]:
    """Load a site's store, and convert what rested on another unit or zone than the site's.

    It also counts the rows that this changed.
    """
    stored = observations_file.load(observations_file.store_path(state_dir, site.id))
    return stored, stored.convert(site.units, site.timezone)


def stored_timezone(stored: Observations, site: SiteConfig) -> str:
    """Give the site's time zone, which without a setting is that of its files."""
    return describe_site([each.origin for each in stored.readings], site, height=0)[0].timezone


def stored_record(
    stored: Observations, site: SiteConfig, period: Span | None, *extra: Finding
) -> Record:
    """Merge the stored rows into a record: all of them, or those up to the period's end."""
    end = period.end.timestamp() if period else float("inf")
    outdated = sum(
        batch.rows
        for batch in stored.batches
        if batch.state == "stored" and batch.span[0] < end and _is_outdated(batch, site)
    )
    said = [finding("stored-with-other-settings", count=outdated)] if outdated else []
    return one_record(stored.readings, site, [*extra, *said], period)


def _is_outdated(batch: Batch, site: SiteConfig) -> bool:
    """Only a unit, a zone or a choice among stored sensors can change without the file."""
    settings = reading_settings(site, batch.readings)
    if batch.settings is None or not batch.name or batch.settings == settings:
        return False
    names = {None, *(sensor.name for each in batch.readings for sensor in each.layout)}
    changed = {
        key for key in (*settings, *batch.settings) if settings.get(key) != batch.settings.get(key)
    }
    changed -= {key for key in ("speed_column", "direction_column") if settings.get(key) in names}
    return bool(changed - {"units", "timezone"})
