"""Mirroring a folder on a file server, whatever the protocol."""

import glob
import posixpath
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from fnmatch import fnmatchcase
from threading import Event
from typing import NamedTuple, Protocol

from pydantic import Field

from reporter.errors import wait_or_stop
from reporter.sources.litter import is_litter
from reporter.sources.remote.mirror import Mirror, local_name
from reporter.sources.remote.server import RemoteSource
from reporter.sources.source import SourceError

_WATCHED_SECONDS = 1  # servers give times in whole seconds
_TIME_OUTS_PER_FILE = 10
_DEEPEST = 8  # folders below a "**"
_FILES_PER_INDEX = 200
_LAST_TIME = 2**33  # seconds since 1970 that a file system can hold


class Entry(NamedTuple):
    """A line of a folder's listing. The time is in seconds since 1970."""

    name: str
    is_folder: bool
    size: int | None = None
    written: float | None = None


class Refused(Exception):
    """The server will not give one file or folder, and the connection is still sound."""


class Connection(Protocol):
    """The two things that are asked of a file server. Both can raise Refused."""

    def entries(self, folder: str) -> list[Entry]:
        """List a folder's files and folders."""

    def download(self, path: str, receive: Callable[[bytes], None]) -> None:
        """Fetch a file, and pass each piece to `receive` as it comes."""


class FileServerSource(RemoteSource):
    """A folder, a file or a glob pattern on a server."""

    path: str = Field(".", min_length=1, pattern=r"^[^\r\n]*$")

    @property
    def title(self) -> str:
        port = f":{self.port}" if self.port else ""
        return f"{self.type}://{self.host}{port}/{self.path.lstrip('/')}".removesuffix("/.")

    def offered(self, mirror: Mirror) -> set[str]:
        return set(map(self._copy_name, mirror.fetched))

    def _connect(self) -> AbstractContextManager[Connection]:
        raise NotImplementedError

    def _copy(self, mirror: Mirror, stop: Event) -> None:
        with self._connect() as server:
            first = listed = self._listing(server)
            if any(_is_just_written(listed[path]) for path in _changed(listed, mirror)):
                wait_or_stop(stop, _WATCHED_SECONDS)
                listed = self._listing(server)
            mirror.fetched = {path: own for path, own in mirror.fetched.items() if path in listed}
            for count, path in enumerate(_changed(listed, mirror), 1):
                try:
                    self._fetch(server, path, listed[path], first.get(path), mirror, stop)
                except Refused as refusal:
                    mirror.problems.append(self._without_secrets(f"{self.title}: {refusal}"))
                if count % _FILES_PER_INDEX == 0:
                    mirror.save_index()

    def _listing(self, server: Connection) -> dict[str, Entry]:
        parts = [part for part in self.path.split("/") if part not in ("", ".")]
        plain = next((i for i, part in enumerate(parts) if glob.has_magic(part)), len(parts))
        folder = "/" * self.path.startswith("/") + "/".join(parts[:plain]) or "."
        try:
            try:
                return dict(_matches(server, folder, parts[plain:] or ["*"]))
            except Refused:
                if plain < len(parts) or not parts:
                    raise
                parent, name = posixpath.split(folder)
                if not (file := dict(_matches(server, parent or ".", [name]))):
                    raise
                return file
        except Refused as refusal:
            raise SourceError(
                f"{folder} cannot be listed ({refusal}). Correct the source's path, or the "
                "account's rights."
            ) from None

    def _fetch(
        self,
        server: Connection,
        path: str,
        entry: Entry,
        earlier: Entry | None,
        mirror: Mirror,
        stop: Event,
    ) -> None:
        content, most = bytearray(), self.max_megabytes * 1e6
        deadline = time.monotonic() + _TIME_OUTS_PER_FILE * self.timeout_seconds

        def receive(piece: bytes) -> None:
            wait_or_stop(stop)
            content.extend(piece)
            if len(content) > most:
                raise SourceError(self._too_large(path))
            if time.monotonic() > deadline:
                raise SourceError(f"{path} arrives too slowly. Raise timeout_seconds.")

        if (entry.size or 0) > most:
            raise Refused(self._too_large(path))
        try:
            server.download(path, receive)
        except Refused as refusal:
            raise Refused(f"{path} cannot be fetched ({refusal}). Check its rights.") from None
        if len(content) < (entry.size or 0):
            raise Refused(f"{path} was cut off. A later pass fetches it again.")
        name = self._copy_name(path)
        if entry != earlier or entry.size not in (None, len(content)):
            mirror.growing.add(name)
        if entry.written is not None:
            mirror.put(name, bytes(content), int(min(max(entry.written, 0), _LAST_TIME) * 1e9))
        elif mirror.content(name) != bytes(content):
            mirror.put(name, bytes(content), time.time_ns())
        mirror.fetched[path] = [entry.size, entry.written]

    def _copy_name(self, path: str) -> str:
        name = posixpath.basename(path)
        is_plain = local_name(name) == name and not self._spans_folders
        return local_name(name, b"" if is_plain else path.encode(errors="replace"))

    @property
    def _spans_folders(self) -> bool:
        return glob.has_magic(posixpath.dirname(self.path.rstrip("/"))) or "**" in self.path


def _changed(listed: dict[str, Entry], mirror: Mirror) -> list[str]:
    """Oldest first. Without a time, only its content shows whether a file has changed."""
    paths = (
        path
        for path, entry in listed.items()
        if entry.written is None or mirror.fetched.get(path) != [entry.size, entry.written]
    )
    return sorted(paths, key=lambda path: (listed[path].written or 0, path))


def _is_just_written(entry: Entry) -> bool:
    return abs(time.time() - (entry.written or 0)) < 2 * _WATCHED_SECONDS


def _matches(
    server: Connection, folder: str, patterns: list[str], depth: int = 0
) -> Iterator[tuple[str, Entry]]:
    is_deep = patterns[0] == "**"
    pattern, *rest = (patterns[1:] or ["*"]) if is_deep else patterns
    for entry in server.entries(folder):
        if entry.name in ("", ".", "..") or set(entry.name) & set("/\r\n\0"):
            continue
        path, fits = posixpath.join(folder, entry.name), fnmatchcase(entry.name, pattern)
        if not entry.is_folder:
            if fits and not rest and not is_litter(entry.name, pattern):
                yield path, entry
        elif not entry.name.startswith("."):
            if fits and rest:
                yield from _matches(server, path, rest, depth)
            if is_deep and depth < _DEEPEST:
                yield from _matches(server, path, patterns, depth + 1)
