"""The local copies of a server's files, with an index of what has been fetched."""

import hashlib
import json
import os
import re
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reporter.errors import InputError
from reporter.sources.files import FRESH_SECONDS, DroppedFile
from reporter.system.files import remove_drafts, stamp, write_atomically

_INDEX, _FORMAT = ".index.json", 1
_LONGEST_NAME = 150  # bytes, which leaves room for a tag and a draft's suffix


@dataclass
class Mirror:
    """A folder of fetched files. With `scratch`, all that is new is written there instead."""

    folder: Path
    scratch: Path | None = None
    fetched: dict[str, Any] = field(default_factory=dict)  # the index, as the source keeps it
    growing: set[str] = field(default_factory=set)  # files that changed while they were fetched
    problems: list[str] = field(default_factory=list)  # with single files, which stop no others
    remarks: list[str] = field(default_factory=list)
    _origin: str = ""
    _saved: str = ""

    @property
    def state_dir(self) -> Path:
        """The state folder in which `mirror_folder` has placed it."""
        return self.folder.parents[1]

    def open(self, origin: str) -> None:
        """Load the index. One that is damaged or is of another `origin` only costs a new fetch."""
        try:
            index = json.loads((self.folder / _INDEX).read_bytes())
            if index["format"] > _FORMAT:
                raise InputError(
                    f"{self.folder}: a later release of wind-reporter wrote this. Upgrade."
                )
            self.fetched = dict(index["fetched"]) if index["origin"] == origin else {}
        except (OSError, ValueError, KeyError, TypeError):
            self.fetched = {}
        self._origin = origin
        self._saved = self._index()
        if not self.scratch:
            remove_drafts(self.folder)

    def save_index(self) -> None:
        """Write the index if it has changed. It must name only files that are in place."""
        if (index := self._index()) != self._saved:
            write_atomically((self.scratch or self.folder) / _INDEX, index.encode())
            self._saved = index

    def content(self, name: str) -> bytes | None:
        """Read a copy. None if there is none of that name."""
        paths = (folder / name for folder in (self.scratch, self.folder) if folder)
        return next((path.read_bytes() for path in paths if path.is_file()), None)

    def put(self, name: str, content: bytes, written_ns: int) -> None:
        """Write a copy whole or not at all, with the time that sets its place in the order."""
        path = (self.scratch or self.folder) / local_name(name)
        write_atomically(path, content)
        os.utime(path, ns=(written_ns, written_ns))

    def files(self, can_be_unfinished: bool) -> list[DroppedFile]:
        """List the copies in the server's order, as a `files` source lists its own."""
        folders = (folder for folder in (self.folder, self.scratch) if folder)
        paths = {path.name: path for folder in folders for path in folder.glob("[!.]*")}
        files = [
            # The server's clock may be wrong, so a file is fresh from when it was fetched.
            DroppedFile(path, own, can_be_unfinished and age < FRESH_SECONDS, name in self.growing)
            for name, path in paths.items()
            if path.is_file() and (own := stamp(path))
            for age in [abs(time.time() - own.changed_ns / 1e9)]
        ]
        return sorted(files, key=lambda file: (file.stamp.written_ns, file.path.name))

    def _index(self) -> str:
        return json.dumps({"format": _FORMAT, "origin": self._origin, "fetched": self.fetched})


def mirror_folder(state_dir: Path, site_id: str) -> Path:
    """Give the folder that holds a site's copies."""
    return state_dir / "incoming" / site_id


def local_name(name: str, distinct_by: bytes = b"") -> str:
    """Make a remote name into a plain file name that is valid on every system.

    With `distinct_by`, a digest of it is put before the extension, to keep namesakes apart.
    """
    last = re.split(r"[/\\]", name)[-1]
    plain = re.sub(r"[^\w .,()+=@#-]", "_", last).strip(" .") or "file"
    plain = plain.encode()[-_LONGEST_NAME:].decode(errors="ignore").lstrip(" .")
    plain = re.sub(r"(?i)^(?=(con|prn|aux|nul|com\d|lpt\d) *(\.|$))", "_", plain)
    if not distinct_by:
        return plain
    stem, dot, extension = plain.partition(".")
    return local_name(f"{stem}-{hashlib.sha256(distinct_by).hexdigest()[:10]}{dot}{extension}")
