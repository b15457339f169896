"""Many small files with one header, read as one table and then parted again.

Understanding a header costs far more than reading a day's rows. Wherever the result could differ
from that of reading each file by itself, there is none.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from reporter.errors import InputError
from reporter.model.record import has_speed
from reporter.options import ReadOptions
from reporter.readers import SiteKnowledge, read_content
from reporter.readers.overlay import all_times
from reporter.readers.reading import Reading

_LONGEST_HEADER = 50_000  # bytes


def header_of(content: bytes, readings: Sequence[Reading]) -> bytes | None:
    """Give what stands above a text file's rows, if each later line was read as one row."""
    if len(readings) != 1 or not content.endswith(b"\n") or b"\0" in content[:2000]:
        return None
    lines = content.count(b"\n") - len(readings[0].seconds)
    # Under a lone row of headings, a position would be a column, which each file has for itself.
    if lines < 1 or (lines == 1 and readings[0].origin.latitude is not None):
        return None
    header = content[: len(content) - len(content.split(b"\n", lines)[-1])]
    return header if len(header) <= _LONGEST_HEADER else None


def read_together(
    header: bytes,
    like: Reading,
    files: Sequence[tuple[Path, bytes]],
    options: ReadOptions,
    others: SiteKnowledge,
) -> list[Reading] | None:
    """Read files that start with the header of `like` and end in a whole line, a reading for each.

    It gives None unless every line is a row, and nothing is found that `like` does not show.
    """
    bodies = [content[len(header) :] for _, content in files]
    ends = np.cumsum([0, *(body.count(b"\n") for body in bodies)])
    try:
        found = read_content(files[0][0], header + b"".join(bodies), options, others)
    except InputError:
        return None
    if not isinstance(found, list) or len(found) != 1 or len(found[0].seconds) != ends[-1]:
        return None
    whole = found[0]
    if _summary(whole) != _summary(like) or len(all_times([whole.seconds])) != ends[-1]:
        return None
    if any(item.count for item in whole.findings):
        return None
    parts = [whole.take(np.arange(start, end)) for start, end in pairwise(ends)]
    if not all(has_speed(part.sensors).any() for part in parts):
        return None
    # What was counted in a sensor's cells, such as missing codes, is said of the first file alone.
    return [
        replace(
            part,
            origin=replace(whole.origin, file=path.name, rows=len(part.seconds)),
            sensors=tuple(
                replace(own, findings=tuple(f for f in own.findings if not (place and f.count)))
                for own in part.sensors
            ),
        )
        for place, (part, (path, _)) in enumerate(zip(parts, files, strict=True))
    ]


def _summary(reading: Reading) -> object:
    """What was concluded about a table, apart from the evidence that more rows bring."""
    about_sensors = {f.code for own in reading.sensors for f in own.findings if not f.count}
    about_table = {item.code for item in reading.findings} - {"date-order"}
    origin = replace(reading.origin, file="", rows=0)
    return reading.layout, origin, reading.clock, about_sensors, about_table
