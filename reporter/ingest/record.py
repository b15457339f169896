"""A site's stored rows as a record."""

from dataclasses import replace

from reporter.config import SiteConfig
from reporter.ingest.files import reading_settings
from reporter.messages.findings import Finding, finding, merged
from reporter.model.record import Record, Site
from reporter.model.request import Span
from reporter.options import ReadOptions
from reporter.readers.merge import chosen_by, describe_site
from reporter.store.observations import Observations


def stored_site(stored: Observations, site: SiteConfig) -> tuple[Site, list[Finding]]:
    return describe_site([batch.origin for batch in stored.batches.values()], site)


def stored_record(
    stored: Observations, site: SiteConfig, period: Span | None, *extra: Finding
) -> Record:
    """All rows, or those up to the period's end."""
    rows = stored.rows[stored.rows.index < period.end] if period else stored.rows
    recent = set(rows["batch"][rows.index >= period.start]) if period else set()
    described, findings = stored_site(stored, site)
    origins = []
    for number, count in rows["batch"].value_counts(sort=False).to_dict().items():
        batch = stored.batches[int(number)]  # type: ignore[call-overload]
        origins.append(replace(batch.origin, rows=count))
        # A correction is news in its own period only.
        findings += [f for f in batch.findings if f.code != "values-replaced" or number in recent]
        if batch.settings not in (reading_settings(site), ""):
            findings.append(finding("stored-with-other-settings", count=count))
    return Record(
        described,
        rows.drop(columns="batch"),
        tuple(origins),
        merged([*extra, *findings]),
        chosen_by=chosen_by(site),
        options=site.given(ReadOptions),
    )
