"""The heights at which a station has measured, from the periods in its provider's metadata."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple


class HeightPeriod(NamedTuple):
    """A height in m, from `start` until before `end`, in seconds since 1970. None is unknown."""

    start: float
    end: float
    height: float | None


def height_history(listed: Iterable[HeightPeriod]) -> list[HeightPeriod]:
    """Turn periods with gaps and overlaps into consecutive ones that cover all time.

    In an overlap the instrument installed last counts. A gap has the height on both its sides if
    they agree, and is unknown otherwise. The first and last heights extend outwards, unless the
    metadata list a period of unknown height there.
    """
    periods = sorted((p for p in listed if p.start < p.end), key=lambda p: (p.start, p.end))
    known = [period for period in periods if period.height]
    if not known:
        return [HeightPeriod(-math.inf, math.inf, None)]
    edges = sorted({edge for period in periods for edge in period[:2]})
    history: list[HeightPeriod] = []
    for start, end in pairwise(edges):
        covering = [p.height for p in known if p.start <= start < p.end]
        before = max((p for p in known if p.end <= start), key=lambda p: p.end, default=None)
        after = next((p for p in known if p.start >= end), None)
        bridged = before.height if before and after and before.height == after.height else None
        height = covering[-1] if covering else bridged
        if history and history[-1].height == height:
            start = history.pop().start
        history.append(HeightPeriod(start, end, height))
    history[0] = history[0]._replace(start=-math.inf)
    history[-1] = history[-1]._replace(end=math.inf)
    return history
