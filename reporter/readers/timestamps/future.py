"""Rows dated after the moment at which their file is read."""

import time

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY
from reporter.readers.reading import Reading
from reporter.readers.timestamps.to_utc import shown


def without_future_rows(readings: list[Reading]) -> tuple[list[Reading], list[Finding]]:
    """Leave out rows over a day ahead, which no time zone explains.

    A record that is mostly ahead, such as a climate projection, is kept under a warning.
    """
    limit = time.time() + DAY
    ahead = [own.seconds[own.seconds > limit] for own in readings if own.has_dates]
    if not (count := sum(map(len, ahead))):
        return readings, []
    last = shown(np.concatenate(ahead).max())
    if count > sum(len(own.seconds) for own in readings) / 2:
        return readings, [finding("future-record", last=last)]
    kept = (own.take(own.seconds <= limit) for own in readings)
    return [own for own in kept if len(own.seconds)], [
        finding("future-rows", count=count, last=last)
    ]
