"""Reading the files that a source offers, for a site's store."""

import hashlib
import re
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import reporter.readers
from reporter.config import SiteConfig
from reporter.config.settings import FILE_SETTINGS
from reporter.errors import (
    CutOffError,
    DateOrderError,
    InputError,
    NoSpeedsError,
    NoSuchColumnError,
    NotWindDataError,
)
from reporter.ingest.gate import Gate
from reporter.ingest.versions import Version, store_versions
from reporter.model.record import FrequencyTable, Origin
from reporter.options import QualityOptions
from reporter.options.checks import CHECKS
from reporter.quality import check_record
from reporter.readers import SiteKnowledge, read_content
from reporter.readers.containers.unpack import file_content
from reporter.readers.merge import one_record
from reporter.readers.reading import Reading
from reporter.readers.site import describe_site
from reporter.sources.files import DroppedFile
from reporter.sources.source import whole_lines
from reporter.sources.url import UrlSource
from reporter.store.observations import Batch, Observations
from reporter.version import __version__

_TEXT_KINDS = ("", ".txt", ".md", ".rst", ".rtf", ".html", ".htm", ".eml", ".ini", ".cfg")


@dataclass
class PullOutcome:
    """What one pull did."""

    corrected: int = 0
    refused: dict[Path, str] = field(default_factory=dict)
    speedless: list[str] = field(default_factory=list)
    unfinished: list[Path] = field(default_factory=list)


@cache
def reader_version() -> str:
    """Name the code that reads files. When it changes, files that are still there are read again.

    It is a digest of that code, so no release can forget to raise it.
    """
    total = hashlib.sha256()
    for path in sorted(Path(reporter.readers.__file__).parent.rglob("*.py")):
        total.update(path.read_bytes())
    return f"{__version__}+{total.hexdigest()[:12]}"


def reading_settings(site: SiteConfig) -> dict[str, Any]:
    """Give the settings that change the values read. When they change, files are read again."""
    return site.model_dump(mode="json", include={*FILE_SETTINGS, "timezone"}, exclude_defaults=True)


def take_files(
    files: Iterable[DroppedFile],
    site: SiteConfig,
    stored: Observations,
    advance: Callable[[], None] = lambda: None,
) -> PullOutcome:
    """Store the files that are new. One that is refused changes nothing, and is tried next time."""
    outcome, reader, queue = PullOutcome(), _FileReader(site, stored, True), list(files)
    first_turns, versions = len(queue), dict.fromkeys(file.path for file in queue)
    for turn, file in enumerate(queue):
        content = b""
        if turn < first_turns:
            advance()
        try:
            if file.is_growing:
                outcome.unfinished.append(file.path)
            content = file_content(file.path)
            if file.is_fresh and (whole := whole_lines(content)) != content:
                content = whole
                outcome.unfinished.append(file.path)
            versions[file.path] = reader.read(file.path, content, outcome)
        except InputError as error:
            is_stub = isinstance(error, CutOffError) or not content.strip()
            if file.path in outcome.unfinished or (file.is_fresh and is_stub):
                outcome.unfinished.append(file.path)
            elif isinstance(error, DateOrderError | NoSuchColumnError) and turn < first_turns:
                queue.append(file)  # the files after it may settle that
            else:
                outcome.refused[file.path] = str(error)
    outcome.corrected = store_versions([each for each in versions.values() if each], stored)
    return outcome


def take_url(
    source: UrlSource, reply: bytes, site: SiteConfig, stored: Observations
) -> PullOutcome:
    """Store the file that an address has sent, over what it sent before."""
    name = Path(source.title.rstrip("/").rpartition("/")[2])
    try:
        version = _FileReader(site, stored, False).read(name, whole_lines(reply), PullOutcome())
    except InputError as error:
        raise InputError(f"{source.title}{str(error).removeprefix(str(name))}") from None
    if not (version.batch and version.batch.readings):
        return PullOutcome()
    credited = (
        replace(each, origin=replace(each.origin, credit=credit))
        for each in version.batch.readings
        for credit in [source.credit or each.origin.credit or source.title.split("/")[2]]
    )
    batch = replace(version.batch, readings=tuple(credited))
    batch = Gate(stored, [batch]).judged(batch)
    for earlier in [each for each in stored.batches if each.state == "held"]:
        stored.forget(earlier)  # the address has gone on to something else
    if batch.is_held:
        stored.put(replace(batch, state="held", kept_span=None))
    if batch.state == "held":
        return PullOutcome()
    batch = replace(batch, reason="")
    outcome = PullOutcome(corrected=stored.corrections(batch))
    stored.add_reply(batch)
    return outcome


class _FileReader:
    """Reads one site's files, and learns from each what may settle the next."""

    def __init__(self, site: SiteConfig, stored: Observations, may_be_litter: bool) -> None:
        self._may_be_litter = may_be_litter
        self._site, self._settings = site, reading_settings(site)
        self._by_name: dict[str, Batch] = {batch.name: batch for batch in stored.batches}
        current = (self._settings, reader_version())
        self._read = {b.digest for b in stored.batches if (b.settings, b.reader) == current}
        self._knowledge = SiteKnowledge.of(stored.readings)
        self._origins = _one_of_each(each.origin for each in stored.readings)

    def read(self, path: Path, content: bytes, outcome: PullOutcome) -> Version:
        digest = hashlib.sha256(content).hexdigest()
        if digest in self._read:
            return Version(path.name, digest)
        try:
            readings = self._readings(path, content)
        except NoSpeedsError as error:
            readings = []
            outcome.speedless.append(str(error))
        except NotWindDataError:
            if not (self._may_be_litter and _is_document(path, content)):
                raise
            readings = []
            outcome.speedless.append(f"{path}: it is a document, and no table.")
        self._read.add(digest)
        batch = Batch(
            path.name, tuple(readings), digest, len(content), self._settings, reader_version(),
            received_at=time.time(),
        )  # fmt: skip
        earlier = self._by_name.get(path.name)
        is_grown = earlier is not None and _starts_with(content, earlier)
        return Version(path.name, digest, batch, earlier if is_grown else None)

    def _readings(self, path: Path, content: bytes) -> list[Reading]:
        site = self._site
        readings = read_content(path, content, site, self._knowledge)
        if isinstance(readings, FrequencyTable) or not readings[0].has_dates:
            raise InputError(
                f"{path}: there are no times to schedule by. Use 'brief' on this file."
            )
        # Daily means or a wrong column must not get in among the valid values.
        unchecked = [check.name for check in CHECKS if check.can_skip]
        limits = QualityOptions(skip_checks=unchecked, limits=site.limits.model_dump())
        check_record(one_record(readings, site.model_copy(update={"height": None})), limits)
        origins = _one_of_each([*(each.origin for each in readings), *self._origins])
        describe_site(origins, site, height=0)
        self._origins, self._knowledge = origins, self._knowledge | SiteKnowledge.of(readings)
        return readings


def _is_document(path: Path, content: bytes) -> bool:
    """Notes and read-me files are named as text, and few of their lines start with a number."""
    lines = [line for line in content[:100_000].splitlines() if line.strip()]
    rows = sum(bool(re.match(rb"\W*\d.*\d.*\d", line[:200])) for line in lines)
    return (
        path.suffix.lower() in _TEXT_KINDS
        and b"\0" not in content[:2000]
        and rows < max(len(lines) / 5, 1)
        and bool(lines)
    )


def _one_of_each(origins: Iterable[Origin]) -> list[Origin]:
    return list({each.timezone: each for each in origins}.values())


def _starts_with(content: bytes, earlier: Batch) -> bool:
    """Format 1 kept no sizes, so there the file may have ended at any of its lines."""
    total, start = hashlib.sha256(), 0
    for end in [earlier.size] if earlier.size else (m.end() for m in re.finditer(b"\n", content)):
        total.update(content[start : (start := end)])
        if total.hexdigest() == earlier.digest:
            return True
    return False
