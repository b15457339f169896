"""A folder into which files are dropped."""

import glob
import time
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import Literal

from pydantic import Field

from reporter.errors import InputError
from reporter.sources.litter import is_litter
from reporter.sources.source import Source
from reporter.system.files import Stamp, stamp

_WATCHED_SECONDS = 1
FRESH_SECONDS = 600


@dataclass(frozen=True)
class DroppedFile:
    """A file in a source's folder, and whether its writer seems to have finished."""

    path: Path
    stamp: Stamp
    is_fresh: bool  # so recently changed that its writer may only have paused
    is_growing: bool
    subfolder: str = ""  # within the source's own folder

    @property
    def name(self) -> str:
        """What the store and the operator call it."""
        return f"{self.subfolder}/{self.path.name}".lstrip("/")


class FilesSource(Source):
    """A folder, a file or a glob pattern on this machine."""

    type: Literal["files"]
    path: str = Field(min_length=1)

    @property
    def title(self) -> str:
        return self.path

    def files(self, base: Path) -> list[DroppedFile]:
        """List the files with their stamps, oldest first, so that later corrections win."""
        first = last = _stamps(self.matches(base))
        if any(_age(own) < _WATCHED_SECONDS for own in first.values()):
            time.sleep(_WATCHED_SECONDS)
            last = _stamps(self.matches(base))
        root = _fixed_folder(base, Path(self.path).expanduser())
        return [
            DroppedFile(
                path, own, _age(own) < FRESH_SECONDS, first.get(path) != own, _below(root, path)
            )
            for path, own in sorted(last.items(), key=lambda f: (f[1].written_ns, f[0]))
        ]

    def matches(self, base: Path) -> list[Path]:
        """Find the files that the path names. A folder stands for all its files but litter."""
        wanted = Path(self.path).expanduser()
        if (base / wanted).is_dir():
            wanted = Path(glob.escape(str(wanted))) / "*"
        elif (base / wanted).is_file():
            return [base / wanted]
        # Path.glob takes no absolute patterns.
        names = glob.glob(str(wanted), root_dir=base, recursive=True)  # noqa: PTH207
        if not names and not (folder := _fixed_folder(base, wanted)).is_dir():
            raise InputError(
                f"{folder}: there is no such folder. Create it, or correct the source's path."
            )
        paths = (base / name for name in names)
        return [path for path in paths if not is_litter(path.name, wanted.name) and path.is_file()]


def _fixed_folder(base: Path, pattern: Path) -> Path:
    """The deepest folder that the pattern names without a wildcard."""
    if (base / pattern).exists():
        return base / pattern if (base / pattern).is_dir() else (base / pattern).parent
    return base.joinpath(*takewhile(lambda part: glob.escape(part) == part, pattern.parts[:-1]))


def _below(root: Path, path: Path) -> str:
    return "/".join(path.parent.parts[len(root.parts) :])


def _stamps(paths: list[Path]) -> dict[Path, Stamp]:
    return {path: own for path in paths if (own := stamp(path))}


def _age(file: Stamp) -> float:
    return abs(time.time() - file.written_ns / 1e9)
