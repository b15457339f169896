"""Times that mark the end of their interval. A record holds the start."""

import re

import numpy as np

from reporter.errors import InputError
from reporter.model.record import Integers
from reporter.model.time_step import step_of_each
from reporter.options import ReadOptions
from reporter.readers.formats.description import Format
from reporter.readers.headings import words
from reporter.readers.tables.table import Table

_END = re.compile(r"\b(end|ending|ends|endtime|ende|endzeit|fin|bitis)\b")
_START = re.compile(r"\b(start|starting|begin\w*)\b")
_END_IN_TITLE = re.compile(
    r"\b((time ?stamps?|times)\b[a-z ]{0,30}|time\b[a-z ]{0,30} (indicates|marks|denotes) the )"
    r"\b(?<!until the )(end|ending) of (the |each )?"
    r"(\w+ ){0,2}(step|interval|period|hour)|\b(hour|period|interval) ending(?! \d)"
    r"|\b(averaging|method|convention) end of (the )?(interval|period)"
)
_START_IN_TITLE = re.compile(r"\btime ?stamps?\b[a-z ]{0,30}\b(start|beginning) of ")


def are_ends(table: Table, heading: str, form: Format, options: ReadOptions) -> bool | None:
    """Tell whether times end their intervals, if the option, heading, title or format says."""
    if table.has_starts or options.stamps:
        return not table.has_starts and options.stamps == "end"
    if _START.search(words(heading)):
        return False
    title = "\n".join(words(line[:300]) for line in table.title.split("\n"))
    is_said = _END_IN_TITLE.search(title) or _END.search(words(heading))
    if form.hour_ending or form.stamps_end or is_said:
        return True
    return False if _START_IN_TITLE.search(title) else None


def numbers_hours(heading: str, form: Format) -> bool:
    """Tell whether times number the day's hours, and so are no readings of a clock."""
    return form.hour_ending or "hour ending" in words(heading)


def interval_lengths(seconds: Integers, step: float | None, usual: int | None) -> Integers:
    """Give each row's interval in seconds. `step` is the user's, in minutes.

    A file of one time has the `usual` step of its format, if there is one.
    """
    if step:
        return np.full(len(seconds), round(60 * step))
    distinct, places = np.unique(seconds, return_inverse=True)
    if len(distinct) > 1:
        return step_of_each(distinct)[places]
    if usual is None:
        raise InputError(
            "its one time ends an interval of unknown length. Give that in minutes with --step."
        )
    return np.full(len(seconds), usual)
