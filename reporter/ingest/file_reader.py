"""Reading one site's files into batches for its store."""

import hashlib
import re
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import reporter.readers
from reporter.config import SiteConfig
from reporter.config.settings import FILE_SETTINGS
from reporter.errors import (
    InputError,
    NoSpeedsError,
    NotWindDataError,
)
from reporter.ingest.versions import Version
from reporter.model.record import FrequencyTable, Origin
from reporter.options import QualityOptions
from reporter.options.checks import CHECKS
from reporter.quality import check_record
from reporter.readers import SiteKnowledge, read_content
from reporter.readers.bulk import header_of, read_together
from reporter.readers.containers.unpack import file_content
from reporter.readers.mast.settings import mast_description
from reporter.readers.mast.task43 import is_task43
from reporter.readers.merge import one_record
from reporter.readers.reading import Reading
from reporter.readers.site import describe_site
from reporter.sources.files import DroppedFile
from reporter.store.observations import Batch, Observations
from reporter.system.garbage import release_memory
from reporter.version import __version__

_SMALL_FILE = 200_000  # bytes
_LARGE_FILE = 20_000_000
_TEXT_KINDS = ("", ".txt", ".md", ".rst", ".rtf", ".html", ".htm", ".eml", ".ini", ".cfg")


@cache
def reader_version() -> str:
    """Name the code that reads files. When it changes, files that are still there are read again.

    It is a digest of that code, so no release can forget to raise it.
    """
    total = hashlib.sha256()
    for path in sorted(Path(reporter.readers.__file__).parent.rglob("*.py")):
        total.update(path.read_bytes())
    return f"{__version__}+{total.hexdigest()[:12]}"


def reading_settings(site: SiteConfig, readings: Sequence[Reading]) -> dict[str, Any]:
    """Give the settings that change a file's readings. When they change, it is read again."""
    keys = {*FILE_SETTINGS, "timezone", "sensors"}
    if any(each.origin.format == "NetCDF" for each in readings):
        keys |= {"lat", "lon"}  # they choose the point
    settings = site.model_dump(mode="json", include=keys, exclude_defaults=True)
    return settings | ({"mast": site.mast_version} if site.mast else {})


class FileReader:
    """Reads one site's files, and learns from each what may settle the next."""

    def __init__(self, site: SiteConfig, stored: Observations, is_feed: bool) -> None:
        mast_description(site)  # a fault in it is said once, and not of every file
        self._is_feed = is_feed
        self._site = site
        self._by_name: dict[str, Batch] = {batch.name: batch for batch in stored.batches}
        # An address may go back to what it sent before, and that must then count again.
        known = [
            b for b in stored.batches if not is_feed or b.state != "stored" or b is stored.latest
        ]
        self._read = {
            b.digest
            for b in known
            if b.reader == reader_version() and b.settings == reading_settings(site, b.readings)
        }
        self._knowledge = SiteKnowledge.of(stored.readings)
        self._origins = _one_of_each(each.origin for each in stored.readings)
        unchecked = [check.name for check in CHECKS if check.can_skip]
        self._limits = QualityOptions(skip_checks=unchecked, limits=site.limits.model_dump())
        self._last: tuple[bytes, list[Reading]] | None = None  # the file last read by itself
        self._ahead: dict[tuple[Path, bytes], Reading] = {}
        self._tried: set[Path] = set()

    def read_ahead(self, following: Sequence[DroppedFile]) -> None:
        """Read at once those of the next files that are small and have the last one's header."""
        if not (self._last and following) or following[0].path in self._tried:
            return
        self._tried |= {file.path for file in following}
        if (header := header_of(*self._last)) is None:
            self._last = None
            return
        alike = []
        for file in following:
            with suppress(InputError):
                content = file_content(file.path) if file.stamp.size < _SMALL_FILE else b""
                is_alike = content.startswith(header) and content.endswith(b"\n")
                if is_alike and hashlib.sha256(content).hexdigest() not in self._read:
                    alike.append((file.path, content))
        if len(alike) > 1:
            found = read_together(header, self._last[1][0], alike, self._site, self._knowledge)
            self._ahead = dict(zip(alike, found or (), strict=False))

    def read(self, name: str, path: Path, content: bytes, speedless: list[str]) -> Version:
        """Read a file unless the store has it. `speedless` gets the reason if it has no rows."""
        digest = hashlib.sha256(content).hexdigest()
        if digest in self._read:
            return Version(name, digest)
        try:
            readings = self._readings(path, content)
        except NoSpeedsError as error:
            readings = []
            speedless.append(str(error))
        except NotWindDataError:
            if self._is_feed or not _is_document(path, content):
                raise
            readings = []
            speedless.append(f"{path}: it is a document, and no table.")
        self._read.add(digest)
        settings = reading_settings(self._site, readings)
        batch = Batch(
            name, tuple(readings), digest, len(content), settings, reader_version(),
            received_at=time.time(),
        )  # fmt: skip
        earlier = self._by_name.get(name)
        is_grown = earlier is not None and _starts_with(content, earlier)
        return Version(name, digest, batch, earlier if is_grown else None)

    def _readings(self, path: Path, content: bytes) -> list[Reading]:
        site = self._site
        ahead = self._ahead.pop((path, content), None)
        readings = [ahead] if ahead else read_content(path, content, site, self._knowledge)
        if isinstance(readings, FrequencyTable) or not readings[0].has_dates:
            raise InputError(
                f"{path}: there are no times to schedule by. Use 'brief' on this file."
            )
        if len(content) > _LARGE_FILE:
            # Its text and cells take several times its size, and the checks need that room.
            release_memory()
        # Daily means or a wrong column must not get in among the valid values.
        any_height = site.model_copy(update={"height": None, "height_from": {}})
        check_record(one_record(readings, any_height), self._limits)
        origins = _one_of_each([*(each.origin for each in readings), *self._origins])
        describe_site(origins, site, height=0)
        self._origins, self._knowledge = origins, self._knowledge | SiteKnowledge.of(readings)
        self._last = self._last if ahead else (content, readings)
        return readings


def _is_document(path: Path, content: bytes) -> bool:
    """Notes and read-me files are named as text, and few of their lines start with a number."""
    lines = [line for line in content[:100_000].splitlines() if line.strip()]
    rows = sum(bool(re.match(rb"\W*\d.*\d.*\d", line[:200])) for line in lines)
    return is_task43(content) or (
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
