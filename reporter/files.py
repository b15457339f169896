"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import uuid
from pathlib import Path

from reporter.errors import ReporterError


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
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ReporterError(
            f"{path}: cannot be written ({error.strerror}). Check that the folder can be "
            "written to, that the disk has room and that no other program holds the file open."
        ) from error
