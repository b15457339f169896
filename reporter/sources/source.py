"""What all sources have in common."""

import re
from typing import ClassVar

from reporter.errors import ReporterError
from reporter.options import Options

_LINES_COMPARED = 200


class SourceError(ReporterError):
    """A request failed, as opposed to bringing no rows."""


class Source(Options):
    """A site's `source` table in the config: where its data come from."""

    # A site's defaults, which follow how far behind its source usually is.
    wait_days: ClassVar[float] = 3
    stale_days: ClassVar[float] = 7
    rest_hours: ClassVar[float] = 0  # between the scheduler's pulls

    @property
    def title(self) -> str:
        """Name the source for logs and reports, without any secret."""
        raise NotImplementedError

    @property
    def identity(self) -> str:
        """Give all that decides whose data it delivers. It may hold a secret, so never show it."""
        return self.title

    @property
    def endpoint(self) -> str | None:
        """Name the host and port that it asks, or None if it needs no network."""
        return None

    def require_secrets(self) -> None:
        """Raise if the environment lacks what the source needs."""


def whole_lines(content: bytes) -> bytes:
    """Drop a text table's last line if it has no line end and is shaped like none before it."""
    is_table = b"\0" not in content[:2000] and not re.match(rb"\x1f\x8b|PK|\W{0,3}[{\[]", content)
    *earlier, last = content[-1_000_000:].splitlines(keepends=True)[-_LINES_COMPARED:] or [b""]
    if not is_table or last.endswith((b"\n", b"\r")) or _shape(last) in map(_shape, earlier):
        return content
    return content[: len(content) - len(last)]


def _shape(line: bytes) -> tuple[int, bytes]:
    """How many cells a line has, and the last one's form: 12.5 and 3.0 are alike, 12. is not."""
    cells = re.split(rb"[,;|\t]" if re.search(rb"[,;|\t]", line) else rb" +", line.strip(b" \r\n"))
    whole, point, decimals = cells[-1].partition(b".")
    return len(cells), re.sub(rb"[-\w]+", b"0", whole) + point + re.sub(rb"\d", b"0", decimals)
