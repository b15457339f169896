"""How log records reach standard error. Only the command line configures logging."""

import logging
import sys
from datetime import datetime

from reporter.cli.terminal import printable

_PREFIXES = {logging.WARNING: "Warning: ", logging.ERROR: "Error: "}
# Progress, a report's warnings and a command's last error go with its results, not with its log.
_PLAIN_LOGGERS = ("reporter.cli", "reporter.cli.terminal")


class TerminalHandler(logging.Handler):
    """Starts warnings and errors with those words, and each message with the time if asked to."""

    has_timestamps = False

    def format(self, record: logging.LogRecord) -> str:
        text = printable(_PREFIXES.get(record.levelno, "") + super().format(record))
        if self.has_timestamps and record.name not in _PLAIN_LOGGERS:
            return f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S%z} {text}"
        return text

    def emit(self, record: logging.LogRecord) -> None:
        # sys.stderr is looked up each time, since a progress bar replaces it.
        print(self.format(record), file=sys.stderr, flush=True)


class RepeatFilter(logging.Filter):
    """Drops each message that the previous pass logged too."""

    def __init__(self) -> None:
        super().__init__()
        self._previous: set[str] = set()
        self._current: set[str] = set()

    def start_pass(self) -> None:
        """Make the messages logged since the last call the ones to drop."""
        self._previous, self._current = self._current, set()

    def filter(self, record: logging.LogRecord) -> bool:
        self._current.add(message := record.getMessage())
        return record.name in _PLAIN_LOGGERS or message not in self._previous


HANDLER = TerminalHandler()


def configure_logging(debug: bool) -> None:
    """Send the package's messages to standard error, with tracebacks if `debug` is set."""
    logging.getLogger("reporter").addHandler(HANDLER)
    logging.getLogger("reporter").setLevel(logging.DEBUG if debug else logging.INFO)
