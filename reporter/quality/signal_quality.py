"""A lidar's or sodar's own rating of each value: its availability or quality, in %."""

from collections.abc import Sequence

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import Mask
from reporter.model.sensors import Sensor, is_near


def poorly_rated(
    sensor: Sensor, others: Sequence[Sensor], limit: float
) -> tuple[Mask, list[Finding]]:
    """Mark an anemometer's or vane's rows that a rating at its height puts under the limit.

    A rating without a height counts only where there is one level. One that never reaches the limit
    may be on another scale, and gives a warning instead.
    """
    own, values = sensor.description, sensor.channels["mean"]
    levels = {each.description.height for each in others if each.is_anemometer}
    rows, findings = np.zeros(len(values), dtype=bool), []
    for other in others:
        about, rating = other.description, other.channels.get("mean")
        if about.quantity != "signal_quality" or about.stated_unit != "%" or rating is None:
            continue
        is_there = (
            is_near(about.height, own.height) if about.height and own.height else len(levels) == 1
        )
        if is_there and np.any(rating >= limit):
            rows |= (rating >= 0) & (rating < limit) & ~np.isnan(values)
        elif is_there and np.any(rating >= 0):
            findings.append(finding("rating-unused", sensor=about.name, limit=limit))
    if rows.any():
        findings.append(finding("low-signal", sensor=own.name, limit=limit, count=int(rows.sum())))
    return rows, findings
