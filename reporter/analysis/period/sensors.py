"""Each sensor's recovery and figures in a report's period."""

from collections.abc import Collection, Sequence

import numpy as np

from reporter.analysis.period.histories import SensorHistory
from reporter.analysis.results import PeriodSensor
from reporter.model.record import Floats
from reporter.quality.gusts import confirmed_gusts


def period_sensors(
    histories: Sequence[SensorHistory], borders: Floats, failed: Collection[str]
) -> tuple[PeriodSensor, ...]:
    """Account for every sensor between the first border and the last, and between each two."""
    found, rows = [], slice(*np.searchsorted(histories[0].seconds, borders[[0, -1]]))
    steps = np.searchsorted(borders, histories[0].seconds[rows], "right") - 1
    cups = [each for each in histories if each.sensor.is_anemometer]
    readings = [
        (cup.sensor.take(rows), np.where(cup.is_valid, cup.values, np.nan)[rows]) for cup in cups
    ]
    all_gusts = dict(zip(cups, confirmed_gusts(readings), strict=True))
    for each in (each for each in histories if each.is_listed(borders[0], borders[-1])):
        own, durations, values = each.sensor.description, each.durations[rows], each.values[rows]
        delivered, recovered = (
            np.bincount(steps, durations * has, len(borders) - 1)
            for has in (~np.isnan(values), each.is_valid[rows])
        )
        is_used = each.is_valid[rows] & (durations > 0)
        used, weights = values[is_used], durations[is_used]
        has_range = len(used) and own.quantity != "direction"
        gusts = all_gusts.get(each, np.zeros(0))
        shares = np.minimum(np.column_stack([delivered, recovered]) / np.diff(borders)[:, None], 1)
        found.append(
            PeriodSensor(
                name=own.name,
                quantity=own.quantity,
                height=own.height,
                delivered=min(float(delivered.sum() / np.ptp(borders)), 1.0),
                recovery=min(float(recovered.sum() / np.ptp(borders)), 1.0),
                mean=_mean(own.quantity, used, weights) if len(used) else None,
                minimum=float(used.min()) if has_range else None,
                maximum=float(used.max()) if has_range else None,
                gust=None if np.isnan(gusts).all() else float(np.nanmax(gusts)),
                has_failed=own.name in failed,
                _steps=tuple(map(tuple, shares.tolist())),
            )
        )
    return tuple(found)


def _mean(quantity: str, values: Floats, weights: Floats) -> float:
    if quantity != "direction":
        return float(np.average(values, weights=weights))
    return float(np.degrees(np.angle(weights @ np.exp(1j * np.radians(values)))) % 360)
