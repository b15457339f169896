"""Every sensor's values and faults through a record, on the same rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reporter.analysis.plausibility import is_public
from reporter.model.record import DAY, Floats, Integers, Mask, has_speed
from reporter.model.sensors import Sensor, listing_order
from reporter.options import QualityOptions
from reporter.quality import CheckedRecord
from reporter.quality.exclusions import excluded_rows
from reporter.quality.failures import (
    DAYS_IF_OFTEN_SILENT,
    VANE_WIND,
    often_drops_out,
    removal_time,
    rows_elsewhere,
)
from reporter.quality.runs import Runs
from reporter.quality.sensors import FAULTS, highest_speeds
from reporter.quality.weather import weather_faults

SILENT = "silent"  # no values while other sensors give some
_REMOVED_AFTER = 90 * DAY  # without a value


@dataclass(frozen=True, eq=False)
class SensorHistory:
    """One sensor, with an entry in each array for each row of the record."""

    sensor: Sensor
    seconds: Integers
    durations: Floats  # the seconds that each of its values stands for
    values: Floats
    is_valid: Mask
    faults: dict[str, Mask]  # by the name of a check, or SILENT
    removed_at: float  # infinite while it is on the mast

    def is_listed(self, start: float, end: float) -> bool:
        """Tell whether it belongs in a period: it is installed, and has not long been silent."""
        times = self.seconds[~np.isnan(self.values)]
        has_values = ((times >= start - _REMOVED_AFTER) & (times < end)).any()
        return bool(has_values and self.removed_at > start)


def sensor_histories(checked: CheckedRecord, options: QualityOptions) -> list[SensorHistory]:
    """Give the anemometers and vanes, and then the other sensors."""
    return [*_wind_sensors(checked, options), *_other_sensors(checked, options)]


def _logged_time(checked: CheckedRecord) -> Floats:
    """The seconds for each row with any value: the report's own, so that the recoveries agree."""
    record = checked.record
    seconds, is_checked = record.seconds, has_speed(record.sensors)
    weights = np.zeros(len(seconds))
    weights[is_checked] = checked.weights
    is_logged = np.zeros(len(seconds), bool)
    for values in (own for sensor in record.sensors for own in sensor.channels.values()):
        is_logged |= ~np.isnan(values)
    is_covered = seconds < np.maximum.accumulate(seconds + weights)
    steps = np.minimum(np.diff(seconds, append=np.inf), checked.step)
    return np.where(is_logged & ~is_checked & ~is_covered, steps, weights)


def _wind_sensors(checked: CheckedRecord, options: QualityOptions) -> Iterator[SensorHistory]:
    """Only rows with a speed are checked, so a vane's other values count as valid."""
    record, weights = checked.record, _logged_time(checked)
    is_checked, excluded = has_speed(record.sensors), excluded_rows(record, options.exclude)

    def on_all_rows(rows: Mask) -> Mask:
        found = np.zeros(len(is_checked), bool)
        found[is_checked] = rows
        return found

    cups = (each for each in checked.sensors if each.quantity == "speed")
    wind = highest_speeds(cups, len(checked.seconds))
    is_telling = {
        "speed": is_checked | (not is_public(record.origins)),
        "direction": on_all_rows(wind >= VANE_WIND),
    }
    whole = {id(sensor.description): sensor for sensor in record.sensors}
    for each in checked.sensors:
        sensor = whole[id(each.sensor.description)]
        values, removed_at = sensor.channels["mean"], removal_time(sensor, record)
        faults = {rule: on_all_rows(each.flagged(rule)) for rule in FAULTS}
        faults["range"] = _repeated(on_all_rows(each.flagged("range")))
        telling = weights * is_telling[each.quantity] * (record.seconds < removed_at)
        telling *= ~(excluded[sensor] | rows_elsewhere(sensor, record))
        faults[SILENT] = _silent(values, telling, DAY)
        is_valid = ~np.isnan(values) & ~on_all_rows(each.reasons > 0)
        yield SensorHistory(sensor, record.seconds, weights, values, is_valid, faults, removed_at)


def _other_sensors(checked: CheckedRecord, options: QualityOptions) -> Iterator[SensorHistory]:
    """A weather service's thermometers and barometers are nobody's to mend, and have no faults."""
    record, weights = checked.record, _logged_time(checked)
    excluded = excluded_rows(record, options.exclude)
    for sensor in sorted(record.sensors, key=lambda each: listing_order(each.description)):
        quantity = sensor.description.quantity
        if quantity in ("speed", "direction") and "mean" in sensor.channels:
            continue
        values = sensor.channels.get("mean", next(iter(sensor.channels.values())))
        rows = np.flatnonzero(~np.isnan(values))
        is_excluded, removed_at = excluded[sensor], removal_time(sensor, record)
        wanted = np.where(is_excluded, np.nan, values)
        faults = weather_faults(quantity, wanted, record, options)
        is_valid = np.logical_and.reduce([~np.isnan(wanted), *(~own for own in faults.values())])
        # A thermometer may be logged less often than the wind. Stations give only strong gusts.
        is_regular, gaps = len(rows) > 1 and quantity != "speed", np.diff(record.seconds[rows])
        step = max(np.median(gaps), checked.step) if is_regular else checked.step
        durations = np.zeros(len(values))
        durations[rows] = np.minimum(np.diff(record.seconds[rows], append=np.inf), step)
        faults = {rule: _repeated(own) for rule, own in faults.items()}
        telling = weights * ~is_excluded * (record.seconds < removed_at)
        faults[SILENT] = _silent(values, telling, max(DAY, 3 * step))
        if is_public(record.origins) or quantity in ("speed", "direction", "signal_quality"):
            faults = {}
        yield SensorHistory(sensor, record.seconds, durations, values, is_valid, faults, removed_at)


def _repeated(rows: Mask) -> Mask:
    """One impossible value is a glitch, and six in a row are a fault."""
    runs = Runs.of(rows.astype(float))
    return runs.rows(runs.total(rows) >= 6)


def _silent(values: Floats, telling: Floats, least: float) -> Mask:
    """Mark the runs without a value that hold `least` telling seconds, once there has been one."""
    if often_drops_out(values, telling):
        least = max(least, DAYS_IF_OFTEN_SILENT * DAY)
    is_absent = np.isnan(values) & (np.cumsum(~np.isnan(values)) > 0)
    runs = Runs.of(is_absent.astype(float))
    return runs.rows(runs.total(telling * is_absent) >= least)
