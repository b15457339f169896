"""A folder into which files are dropped."""

import glob
from itertools import takewhile
from pathlib import Path

from reporter.errors import InputError

# What browsers, editors and sync tools call a file while they write it.
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload")


def matching_files(pattern: str, base: Path) -> list[Path]:
    """Oldest first, so that a later file's corrections win. A folder stands for all its files."""
    wanted = Path(pattern).expanduser()
    if (base / wanted).is_dir():
        wanted = Path(glob.escape(str(wanted))) / "*"
    elif (base / wanted).is_file():
        return [base / wanted]
    # Path.glob takes no absolute patterns.
    names = glob.glob(str(wanted), root_dir=base, recursive=True)  # noqa: PTH207
    folder = base.joinpath(*takewhile(lambda part: glob.escape(part) == part, wanted.parts[:-1]))
    if not names and not folder.is_dir():
        raise InputError(
            f"{folder}: there is no such folder. Create it, or correct the source's path."
        )
    dated = []
    for path in (base / name for name in names if not name.lower().endswith(_UNFINISHED)):
        try:
            if path.is_file():
                dated.append((path.stat().st_mtime_ns, path))
        except FileNotFoundError:
            continue  # moved away since it was listed
    return [path for _, path in sorted(dated)]
