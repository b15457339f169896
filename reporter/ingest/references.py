"""A scheduled site's long-term references, each stored as a site's own record is."""

import hashlib
import re
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

from reporter.config import SiteConfig
from reporter.errors import ReporterError
from reporter.ingest.record import stored_record
from reporter.model.record import Record, Reference
from reporter.sources import AnySource, Service
from reporter.store import observations_file

_YEARS_BEFORE = 10


def first_reference_day(first_value: float) -> date:
    """Give the day from which a service is asked: ten years before the site's first year."""
    return date(datetime.fromtimestamp(first_value, UTC).year - _YEARS_BEFORE, 1, 1)


def reference_name(source: AnySource) -> str:
    """Name a reference's store after its source, so that another station gets another store."""
    return f"{source.type}-{hashlib.sha256(source.identity.encode()).hexdigest()[:8]}"


def reference_path(state_dir: Path, site: SiteConfig, source: AnySource) -> Path:
    """Give the file in which a site keeps one of its references."""
    return observations_file.store_path(state_dir, site.id, reference=reference_name(source))


def reference_settings(site: SiteConfig, source: AnySource) -> SiteConfig:
    """Give the settings that a reference is read with. None of the site's own applies.

    No site can have their id, since it holds a '+'.
    """
    own = SiteConfig.model_validate({"id": site.id, "source": source})
    return own.model_copy(update={"id": f"{site.id}+{reference_name(source)}"})


def with_stored_references(record: Record, state_dir: Path, site: SiteConfig) -> Record:
    """Attach what is stored of the site's references to its record."""

    def stored(source: AnySource) -> Reference:
        try:
            own = observations_file.load(reference_path(state_dir, site, source))
            if own.readings:
                found = stored_record(own, reference_settings(site, source), None)
                return Reference(reference_title(source), found)
        except ReporterError:
            pass  # the reference's pull tells the operator, and the report goes on without it
        return Reference(reference_title(source), None)

    return replace(record, references=tuple(map(stored, site.reference)))


def reference_title(source: AnySource) -> str:
    """Name a reference for the client, who is shown no folder and no server."""
    if isinstance(source, Service):
        return source.title
    parts = [
        part for part in re.split(r"[/\\]", source.title) if part and not set(part) & set("*?[")
    ]
    return parts[-1] if parts else source.title
