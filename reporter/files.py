"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from reporter.errors import ReporterError

_DRAFTS = ".*." + "[0-9a-f]" * 32 + ".tmp"


def remove_drafts(folder: Path) -> None:
    """Clear what a killed process left. No other may be writing there."""
    for draft in folder.glob(_DRAFTS):
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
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
