"""The spells in which an anemometer or vane was at fault, where they touch a report's period."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from reporter.analysis.period.sensors import REMOVED_AFTER
from reporter.analysis.results import PeriodFault
from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.model.request import Span
from reporter.quality import CheckedRecord
from reporter.quality.runs import Runs
from reporter.quality.sensors import FAULTS, CheckedSensor

SILENT = "silent"  # no values while other sensors give some
_VANE_WIND = 3.0  # m/s; in less, stations may report a variable wind and no direction
_THAW = 5 * DAY
_WORKING = 3 * 3600  # of valid values after a fault, which show that it has ended


def period_faults(checked: CheckedRecord, span: Span) -> tuple[PeriodFault, ...]:
    """List the faults that reach into the period: those that last first, and then by their start.

    A fault takes up to a day to show, so one from the day before the period counts as new.
    """
    start, end = span.start.timestamp(), span.end.timestamp()
    seconds, found = checked.seconds, []
    wind = np.fmax.reduce([each.valid for each in checked.sensors if each.quantity == "speed"])

    def local(moment: float) -> str:
        return datetime.fromtimestamp(moment, span.start.tzinfo).isoformat()

    for sensor in checked.sensors:
        weights = checked.weights * (sensor.quantity == "speed" or wind >= _VANE_WIND)
        weights = weights * sensor.sensor.is_expected(seconds)
        for rule, rows, has_ended in _spells(sensor, weights, checked.weights):
            first, last = seconds[rows[0]], seconds[rows[-1]] + checked.weights[rows[-1]]
            last_value = seconds[~np.isnan(sensor.values)][-1]
            if first < end and last > start and last_value >= start - REMOVED_AFTER:
                until = local(last) if has_ended else None
                is_new = bool(first >= start - DAY)
                found.append(
                    PeriodFault(sensor.name, sensor.height, rule, local(first), until, is_new)
                )
    return tuple(_numbered(sorted(found, key=lambda fault: (fault.end is not None, fault.start))))


def _numbered(faults: Sequence[PeriodFault]) -> Iterator[PeriodFault]:
    """Ice holds many sensors at once, so passing spells of it that overlap share a number."""
    count, ice, thawed = 0, 0, ""
    for fault in faults:
        if fault.rule == "icing" and fault.end:
            if fault.start > thawed:
                ice = count = count + 1
            thawed = max(thawed, fault.end)
            yield replace(fault, spell=ice)
        else:
            count += 1
            yield replace(fault, spell=count)


def failed_sensors(faults: Sequence[PeriodFault], last_moment: float) -> set[str]:
    """Name the sensors whose faults last. Ice counts only after five days, since it thaws."""
    return {
        fault.sensor
        for fault in faults
        if fault.end is None
        if fault.rule != "icing"
        or last_moment - datetime.fromisoformat(fault.start).timestamp() >= _THAW
    }


def _spells(
    sensor: CheckedSensor, telling: Floats, weights: Floats
) -> Iterator[tuple[str, Integers, bool]]:
    """Each spell's main check, its rows and whether it has ended.

    Faulty values are one spell until the sensor has worked for a day, so neither a gap in the data
    nor a frost in which a dead cup counts as iced makes an old fault new.
    """
    flags = {rule: sensor.flagged(rule) for rule in FAULTS}
    flags[SILENT] = _silent(sensor.values, telling)
    rows = np.flatnonzero(np.logical_or.reduce(list(flags.values())))
    worked = np.cumsum(weights * ~np.isnan(sensor.valid))
    for own in np.split(rows, np.flatnonzero(np.diff(worked[rows]) >= DAY) + 1):
        if len(own):
            rule = max(flags, key=lambda name: flags[name][own].sum())
            yield rule, own, bool(worked[-1] - worked[own[-1]] >= _WORKING)


def _silent(values: Floats, telling: Floats) -> Mask:
    """Mark the runs without a value that hold a day of telling rows, once there has been one."""
    is_absent = np.isnan(values) & (np.cumsum(~np.isnan(values)) > 0)
    runs = Runs.of(is_absent.astype(float))
    return runs.rows(runs.total(telling * is_absent) >= DAY)
