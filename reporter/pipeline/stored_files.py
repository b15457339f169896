"""The files that a site has read or holds back, and the operator's decisions about them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Literal

from reporter.config import Config, SiteConfig
from reporter.errors import InputError, did_you_mean
from reporter.ingest.gate import release_held
from reporter.ingest.record import open_store
from reporter.pipeline.status import FILES_NOTE, file_troubles
from reporter.store import observations_file
from reporter.store.ledger import Ledger, open_ledger
from reporter.store.observations import Batch, Observations


@dataclass(frozen=True)
class StoredFile:
    """One version of one file, as the operator sees it."""

    name: str
    state: str
    rows: int = 0
    span: tuple[float, float] | None = None
    reason: str = ""


def list_files(config: Config, site: SiteConfig) -> list[StoredFile]:
    """List what a site has read, holds back or cannot read, in the order in which it came."""
    found = []
    for name, batch in _by_name(open_store(config.state_dir, site)[0]).items():
        state: str = (
            "no rows" if not batch.readings else "read" if batch.state == "stored" else batch.state
        )
        if state == "read" and batch.kept_span:
            state = "held in part" if batch.is_held else "read in part"
        span = batch.span if batch.counted else None
        found.append(StoredFile(name, state, batch.rows, span, batch.reason))
    with open_ledger(config.state_dir, as_copy=True) as ledger:
        unread = file_troubles(ledger, site.id)[1]
    return [*found, *(StoredFile(name, "unread", reason=why) for name, why in unread.items())]


def decide(
    config: Config, site: SiteConfig, name: str, how: Literal["accept", "forget"]
) -> tuple[list[str], list[str]]:
    """Let in or take out the files that a name or a pattern means.

    It gives their names, and those of any held files that this lets in too. The caller
    holds the pass's lock.
    """
    stored, _ = open_store(config.state_dir, site)
    known = {own: batch for own, batch in _by_name(stored).items() if batch.readings}
    # The name may come with the folder in front, as a shell completes it.
    exact = sorted((own for own in known if f"/{name}".endswith(f"/{own}")), key=len)[-1:]
    if not (names := exact or [own for own in known if fnmatchcase(own, name)]):
        hint = did_you_mean(name, list(known)[-200:])[:300] if known else ""
        raise InputError(f"{site.id} has no rows from a file '{name}'. {hint}".strip())
    if any(known[own].settings is None for own in names):
        raise InputError(f"{name} is a service, and no file. Leave its rows out with 'exclude'.")
    if how == "forget" and not (names := [n for n in names if known[n].state != "forgotten"]):
        raise InputError(f"{name} is forgotten already. 'files' lists any earlier versions of it.")
    if how == "accept" and not (
        names := [n for n in names if known[n].state != "stored" or known[n].kept_span]
    ):
        raise InputError(f"{name} is not held: its rows count already.")
    for own in names:
        (stored.accept if how == "accept" else stored.forget)(known[own])
    held = held_files(stored)
    release_held(stored)
    with open_ledger(config.state_dir) as ledger:
        observations_file.save(observations_file.store_path(config.state_dir, site.id), stored)
        note_files(ledger, site.id, stored, file_troubles(ledger, site.id)[1])
    return names, sorted(held.keys() - held_files(stored).keys())


def held_files(stored: Observations) -> dict[str, str]:
    """Give the reason for each file that is held, wholly or in part."""
    return {name: batch.reason for name, batch in _by_name(stored).items() if batch.is_held}


def note_files(ledger: Ledger, site: str, stored: Observations, unread: Mapping[str, str]) -> None:
    """Keep the held and the unreadable files in the ledger, for `status` and the alerts."""
    held = held_files(stored)
    ledger.set_note(
        site, FILES_NOTE, {"held": held, "unread": dict(unread)} if held or unread else None
    )


def _by_name(stored: Observations) -> dict[str, Batch]:
    """The latest version of a file has its plain name, and earlier ones are NAME@1, NAME@2."""
    named = [batch for batch in stored.batches if batch.name]
    totals, seen, found = Counter(batch.name for batch in named), Counter[str](), {}
    for batch in named:
        seen[batch.name] += 1
        is_latest = seen[batch.name] == totals[batch.name]
        found[batch.name if is_latest else f"{batch.name}@{seen[batch.name]}"] = batch
    return found
