"""Each sensor's recovery and figures in a report's period."""

from collections.abc import Collection, Iterator

import numpy as np

from reporter.analysis.results import PeriodSensor
from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.model.sensors import Sensor, listing_order
from reporter.options import QualityOptions
from reporter.quality import CheckedRecord
from reporter.quality.barometer import faulty_pressures
from reporter.quality.exclusions import excluded_rows, named_by
from reporter.quality.gusts import credible_gusts

REMOVED_AFTER = 90 * DAY  # without a value


def period_sensors(
    checked: CheckedRecord, borders: Floats, failed: Collection[str], options: QualityOptions
) -> tuple[PeriodSensor, ...]:
    """Account for every sensor between the first border and the last, and between each two.

    A sensor that was not yet installed, or that had long been silent, is left out.
    """
    found = []
    for sensor, seconds, durations, values, is_valid in _series(checked, options):
        times = seconds[~np.isnan(values)]
        if not ((times >= borders[0] - REMOVED_AFTER) & (times < borders[-1])).any():
            continue
        rows = slice(*np.searchsorted(seconds, borders[[0, -1]]))
        steps = np.searchsorted(borders, seconds[rows], "right") - 1
        delivered, recovered = (
            np.bincount(steps, durations[rows] * has[rows], len(borders) - 1)
            for has in (~np.isnan(values), is_valid)
        )
        own, valid = sensor.description, np.where(is_valid, values, np.nan)[rows]
        is_used = is_valid[rows] & (durations[rows] > 0)
        used, weights = valid[is_used], durations[rows][is_used]
        has_range = len(used) and own.quantity != "direction"
        gusts = credible_gusts(sensor.take(rows), valid) if sensor.is_anemometer else np.zeros(0)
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


def _series(
    checked: CheckedRecord, options: QualityOptions
) -> Iterator[tuple[Sensor, Integers, Floats, Floats, Mask]]:
    """Each sensor with its times, the seconds that each stands for, its values and the valid ones.

    Anemometers and vanes have the report's own weights, so that the recoveries agree.
    """
    for each in checked.sensors:
        yield each.sensor, checked.seconds, checked.weights, each.values, ~np.isnan(each.valid)
    record = checked.record
    for sensor in sorted(record.sensors, key=lambda each: listing_order(each.description)):
        quantity = sensor.description.quantity
        if quantity in ("speed", "direction") and "mean" in sensor.channels:
            continue
        values = sensor.channels.get("mean", next(iter(sensor.channels.values())))
        rows = np.flatnonzero(~np.isnan(values))
        seconds, values, is_valid = record.seconds[rows], values[rows], np.ones(len(rows), bool)
        for exclusion in options.exclude:
            if sensor in named_by(exclusion, record.sensors):
                is_valid &= ~excluded_rows(record, exclusion)[rows]
        if "pressure" in quantity and len(rows) and "barometer" not in options.skip_checks:
            is_valid &= ~faulty_pressures(values, seconds, options.limits.pressure_jump)
        # A thermometer may be logged less often than the wind. Stations give only strong gusts.
        is_regular = len(rows) > 1 and quantity != "speed"
        step = max(np.median(np.diff(seconds)), checked.step) if is_regular else checked.step
        durations = np.minimum(np.diff(seconds, append=np.inf), step)
        yield sensor, seconds, durations, values, is_valid


def _mean(quantity: str, values: Floats, weights: Floats) -> float:
    if quantity != "direction":
        return float(np.average(values, weights=weights))
    return float(np.degrees(np.angle(weights @ np.exp(1j * np.radians(values)))) % 360)
