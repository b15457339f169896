"""Finding files, telling whether they changed, and writing them whole or not at all."""

import glob
import os
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from reporter.errors import ReporterError

_DRAFTS = ".*." + "[0-9a-f]" * 32 + ".tmp"


class Stamp(NamedTuple):
    """The facts about a file that change when it is written."""

    written_ns: int
    changed_ns: int
    size: int
    inode: int


def remove_drafts(folder: Path) -> None:
    """Delete the temporary files that a killed process left. No other may be writing there."""
    for draft in folder.glob(_DRAFTS):
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes, mode: int = 0o666) -> None:
    """Write a file whole or not at all, and make its folder if that is missing."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
            _sync_folder(path.parent)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ReporterError(
            f"{path}: cannot be written ({error.strerror}). Check that the folder can be "
            "written to, that the disk has room and that no other program holds the file open."
        ) from error


def _sync_folder(folder: Path) -> None:
    """So that a power cut cannot undo the renaming. Windows and some shares do not allow it."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def expanded(pattern: Path) -> list[Path]:
    """List the files that match a pattern such as *.csv, which Windows shells do not expand."""
    matches = [] if pattern.exists() else sorted(glob.glob(str(pattern)))  # noqa: PTH207
    return [Path(match) for match in matches] or [pattern]


def stamp(path: Path) -> Stamp | None:
    """Return a file's stamp, which differs after any write, or None if the file is gone."""
    try:
        stat = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return Stamp(stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size, stat.st_ino)
