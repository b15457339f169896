"""The errors that users see. Each message names the file, the cause and the remedy."""

import difflib
import errno
from collections.abc import Iterable
from threading import Event
from typing import Self


class ReporterError(Exception):
    """A step failed for a reason that the message explains."""


class InputError(ReporterError):
    """A data file, config, template or option cannot be used."""

    def about(self, subject: str) -> Self:
        """Give the same error, with the file or the part that it is about named first."""
        error = type(self)(f"{subject}: {self}")
        vars(error).update(vars(self))
        return error


class NotWindDataError(InputError):
    """A text holds no table of wind speeds. In a workbook or archive, other parts may."""


class NoSuchColumnError(NotWindDataError):
    """An option names a column that a table lacks. The site's other files may have it."""

    key = ""  # of that option


class DateOrderError(InputError):
    """A file's dates fit two orders. The site's other files may settle it."""


class NoSpeedsError(InputError):
    """The file is sound, but the station measured nothing."""


class CutOffError(InputError):
    """A packed or JSON file ends too soon, as it does while it is being written."""


class Stopped(BaseException):
    """A wait was cut short by Ctrl-C or SIGTERM. It is no failure."""


def wait_or_stop(stop: Event, seconds: float = 0) -> None:
    """Wait, and raise Stopped as soon as `stop` is set."""
    if stop.wait(max(seconds, 0)):
        raise Stopped


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or all of them when none is near."""
    known = list(choices)
    nearest = difflib.get_close_matches(word, known, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(known)}."


def explained(error: Exception) -> str:
    """Word an error for the user. An unexpected one asks for a bug report."""
    if isinstance(error, ReporterError):
        return str(error)
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return (
            "the machine ran out of memory. Nothing stored is lost. Close other programs, use "
            "fewer --workers, or give fewer or shorter files."
        )
    said = f": {error}" if str(error) else ""
    return (
        f"unexpected {type(error).__name__}{said}. This is a fault in wind-reporter; "
        "run again with --debug and report what it prints."
    )
