"""What keeps a pass harmless after a restored backup, a lost ledger or a changed id."""

import hashlib
import json
import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from reporter.config import Config, PortfolioConfig
from reporter.model.record import DAY
from reporter.model.request import Span
from reporter.options.report import Format
from reporter.pipeline.context import SiteContext
from reporter.pipeline.history import intentions, last_sent
from reporter.pipeline.late_data import awaits_data
from reporter.rendering import by_readability
from reporter.schedule.extent import DataExtent
from reporter.store.ledger import Ledger, ReportEntry
from reporter.store.observations_file import store_path

log = logging.getLogger(__name__)
RESTART = "restart"  # the note on a site that is new to the ledger, but not to its clients


def orphans(config: Config) -> list[str]:
    """List the ids that have a store, and no site in the config."""
    known = {each.id for each in config.named(None)}
    stores = store_path(config.state_dir, "any").parent.glob("*.parquet")
    return sorted(path.stem for path in stores if path.stem not in known)


def warn_of_orphans(config: Config, ledger: Ledger) -> None:
    """Name each orphaned store in the log, with the command that moves it."""
    for old in orphans(config):
        log.warning(_about_orphan(config, old, _successor(config, ledger, old)))


def orphans_beside(context: SiteContext[Any]) -> dict[str, str]:
    """Describe, by id, the stores that were orphaned when this site began and still are."""
    own, config = context.site.id, context.config
    beside = (context.ledger.note(own, RESTART) or {}).get("beside")
    olds = [old for old in orphans(config) if old in beside] if beside else []
    return {
        old: _about_orphan(config, old, _successor(config, context.ledger, old)) for old in olds
    }


def _successor(config: Config, ledger: Ledger, old: str) -> str:
    def may_be_successor(new: str) -> bool:
        return not ledger.site(new) or old in (ledger.note(new, RESTART) or {}).get("beside", [])

    successors = [site.id for site in config.sites if may_be_successor(site.id)]
    return successors[0] if len(successors) == 1 else "NEW"


def _about_orphan(config: Config, old: str, new: str) -> str:
    return (
        f"{store_path(config.state_dir, old)} belongs to no site of the config. If the site's "
        f"id has changed, run 'wind-reporter rename {old} {new}'. If the site has closed, move "
        "that file away."
    )


def note_restart(context: SiteContext[Any]) -> None:
    """Enter a new site or portfolio in the ledger, with any sign that it has been reported before.

    This comes before the first pull, after which a store would prove nothing.
    """
    own, ledger, config = context.site, context.ledger, context.config
    if ledger.site(own.id):
        return
    has_past = store_path(config.state_dir, own.id).exists() or any(
        _report_files(context.folder(period)) for period in _periods_on_disk(context)
    )
    beside = orphans(config)
    if isinstance(own, PortfolioConfig):
        notes = filter(None, (ledger.note(site.id, RESTART) for site in config.members(own)))
        has_past = has_past or any(abs(note["at"] - context.now) < DAY for note in notes)
        known = {each.id for each in config.named(None)}
        beside = [s.id for s in ledger.sites() if s.id not in known and s.newest is None]
        if beside := [key for key in beside if ledger.reports(key)]:
            context.log.warning(
                f"if this is {beside[0]} under a new id, run: "
                f"wind-reporter rename {beside[0]} {own.id}"
            )
    with ledger.transaction():
        if has_past or beside:
            ends = [
                e.ends_at for old in beside for e in ledger.reports(old).values() if last_sent(e)
            ]
            note = {"at": context.now, "beside": beside, "sent_until": max(ends, default=None)}
            ledger.set_note(own.id, RESTART, note)
        context.save_state()


def may_have_been_sent(context: SiteContext[Any], extent: DataExtent, period: Span) -> bool:
    """Whether the clients may have had a period's report, though the ledger does not say so."""
    if not (note := context.ledger.note(context.site.id, RESTART)):
        return False
    # Another id's periods may have ended on another clock.
    middle = (period.start.timestamp() + period.end.timestamp()) / 2
    is_reported = note["sent_until"] is not None and middle < note["sent_until"]
    return is_reported or middle < extent.latest_period(note["at"]).start.timestamp()


def adopt_reports(context: SiteContext[Any]) -> None:
    """Enter the reports on disk that the ledger does not know, so that they stay as they are."""
    if context.options.overwrites:
        return
    entries, begun, found = context.reports(), intentions(context), []
    for period in _periods_on_disk(context):
        entry, folder = entries.get(period.label), context.folder(period)
        if period.label in begun or (entry and not awaits_data(entry)):
            continue
        files = _report_files(folder)
        # The ledger of a backup may know only an earlier edition.
        known = entry.details.get("digests", {}) if entry else {}
        is_other = any(digest(files[k].read_bytes()) != known[k] for k in known if k in files)
        if files and (entry is None or is_other):
            context.ledger.put(_entry(context.site.id, period, files))
            found.append(period.label)
    if found:
        span = found[0] if len(found) == 1 else f"{len(found)} periods, {found[0]} to {found[-1]}"
        context.log.warning(
            f"the output folder has reports that the ledger does not know ({span}). They are left "
            "as they are, and not mailed. To write and mail one again: "
            f"wind-reporter run --site {context.site.id} --reissue {found[-1]}"
        )


def digest(content: bytes) -> str:
    """Give a short fingerprint of a report's file."""
    return hashlib.sha256(content).hexdigest()[:16]


def _periods_on_disk(context: SiteContext[Any]) -> list[Span]:
    folders = sorted((context.config.output_dir / context.site.id).glob("*"))
    timetable = context.timetable
    return [period for each in folders if (period := timetable.labelled(each.name))]


def _report_files(folder: Path) -> dict[str, Path]:
    paths = {kind: folder / f"report.{kind}" for kind in by_readability(get_args(Format))}
    return {kind: path for kind, path in paths.items() if path.is_file()}


def _entry(site: str, period: Span, files: dict[str, Path]) -> ReportEntry:
    """Describe a report as far as its JSON does, and take it as sent."""
    written_at = max(path.stat().st_mtime for path in files.values())
    entry = ReportEntry(
        site, period.label, "written", 1, period.end.timestamp(), written_at,
        formats=" ".join(files), details={"is_found": True},
    )  # fmt: skip
    with suppress(KeyError, TypeError, ValueError):
        report = json.loads(files["json"].read_bytes())
        entry = replace(entry, edition=int(report["period"]["edition"]))
        label, power = report["verdict"]["label"], report["verdict"]["power_density"]
        sent = {"edition": entry.edition, "label": label, "power_density": power}
        is_incomplete, details = report["period"]["incomplete"], entry.details | {"sent": sent}
        entry = replace(entry, is_incomplete=is_incomplete, verdict=label, details=details)
    return entry
