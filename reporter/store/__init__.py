"""What is kept between runs. Both stores carry a format version."""

from itertools import count
from pathlib import Path

from reporter.errors import ReporterError
from reporter.system.files import remove_drafts, write_atomically


def require_known_format(path: Path, found: int, known: int) -> None:
    """Refuse a store that a later release has written."""
    if not 1 <= found <= known:
        raise ReporterError(
            f"{path}: this store has format {found}, and this release reads up to format {known}. "
            "Upgrade wind-reporter. The file was left as it is."
        )


def keep_copy(state_dir: Path, path: Path, version: int, content: bytes) -> None:
    """Keep a store as it was before its migration, under STATE_DIR/format-N/.

    An earlier copy with other content, as after a restored backup, is never overwritten.
    """
    first = state_dir / f"format-{version}" / path.relative_to(state_dir)
    remove_drafts(first.parent)
    for number in count(1):
        copy = first.with_name(f"{first.name}.{number}") if number > 1 else first
        if not copy.exists():
            write_atomically(copy, content)
        if copy.read_bytes() == content:
            return


def damaged(path: Path, error: Exception | str, rebuilding: str) -> ReporterError:
    """Make the error for a damaged store. `rebuilding` says what follows if it is moved away."""
    return ReporterError(
        f"{path}: the store cannot be used ({str(error).rstrip('.')}). It was left as it is. "
        f"Restore it from a backup, or move it away: {rebuilding}."
    )
