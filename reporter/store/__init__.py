"""What is kept between runs. Both stores carry a format version."""

from pathlib import Path

from reporter.errors import ReporterError


def require_known_format(path: Path, found: int, known: int) -> None:
    """Refuse a store that a later release has written."""
    if found != known:
        raise ReporterError(
            f"{path}: this store has format {found}, and this release reads format {known}. "
            "Upgrade wind-reporter. The file was left as it is."
        )


def damaged(path: Path, error: Exception | str, rebuilding: str) -> ReporterError:
    """Make the error for a damaged store. `rebuilding` says what follows if it is moved away."""
    return ReporterError(
        f"{path}: the store cannot be used ({str(error).rstrip('.')}). It was left as it is. "
        f"Restore it from a backup, or move it away: {rebuilding}."
    )
