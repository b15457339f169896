"""The spells in which a sensor was at fault, where they touch a report's period."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from reporter.analysis.period.histories import SensorHistory, sensor_histories
from reporter.analysis.results import PeriodFault
from reporter.errors import InputError
from reporter.model.record import DAY, Integers
from reporter.model.request import Span
from reporter.options import QualityOptions
from reporter.quality import CheckedRecord, check_record

DISAGREEMENT = "disagreement"  # of two sensors, of which either may be wrong
_THAW = 5 * DAY
_WORKING = 3 * 3600  # of valid values after a fault, which show that it has ended
_LEAST_VALUES = 3  # fewer are a glitch
_SLOW_TO_SHOW = ("drift", DISAGREEMENT)
_SURELY_SHOWN = 60 * DAY  # after which any other fault has shown


def period_faults(
    checked: CheckedRecord, histories: Sequence[SensorHistory], span: Span, options: QualityOptions
) -> tuple[PeriodFault, ...]:
    """List the faults that reach into the period: those that last first, and then by their start.

    A fault takes from hours to months to show. So one that began earlier is new too, if the values
    up to the period's start did not yet show it.
    """
    start, end = span.start.timestamp(), span.end.timestamp()
    listed = [each for each in histories if each.is_listed(start, end)]
    faults = [
        replace(fault, is_new=_moment(fault.start) >= start)
        for fault in _faults(checked, listed, span)
        if _moment(fault.start) < end and (fault.end is None or _moment(fault.end) > start)
    ]
    doubtful = [
        fault
        for fault in faults
        if not fault.is_new
        if fault.rule in _SLOW_TO_SHOW or _moment(fault.start) > start - _SURELY_SHOWN
    ]
    if doubtful:
        known = _lasting_at_start(checked, span, options)
        was, now = failed_sensors(known, start), failed_sensors(faults, checked.record.seconds[-1])
        told = {each.sensor for each in known} - (now - was)
        faults = [replace(f, is_new=f.sensor not in told) if f in doubtful else f for f in faults]
    return tuple(_numbered(sorted(faults, key=lambda fault: (fault.end is not None, fault.start))))


def failed_sensors(faults: Sequence[PeriodFault], last_moment: float) -> set[str]:
    """Name the sensors whose faults last. Ice counts only after five days, since it thaws."""
    return {
        fault.sensor
        for fault in faults
        if fault.end is None and fault.rule != DISAGREEMENT
        if fault.rule != "icing" or last_moment - _moment(fault.start) >= _THAW
    }


def _lasting_at_start(
    checked: CheckedRecord, span: Span, options: QualityOptions
) -> list[PeriodFault]:
    """The faults that the report before this one ended with."""
    record = checked.record.take(checked.record.seconds < span.start.timestamp())
    try:
        earlier = check_record(record, options)
    except InputError:  # too little came before the period for a report
        return []
    faults = _faults(earlier, sensor_histories(earlier, options), span)
    return [fault for fault in faults if fault.end is None]


def _faults(
    checked: CheckedRecord, histories: Sequence[SensorHistory], span: Span
) -> Iterator[PeriodFault]:
    """Every fault of these sensors in the record, dated on the period's clock."""

    def local(moment: float) -> str:
        return datetime.fromtimestamp(moment, span.start.tzinfo).isoformat()

    heights = {each.sensor.description.name: each.sensor.description.height for each in histories}
    for history in histories:
        name, seconds = history.sensor.description.name, history.seconds
        for rule, rows, has_ended in _spells(history):
            last = seconds[rows[-1]] + (history.durations[rows[-1]] or checked.step)
            until = local(last) if has_ended else None
            yield PeriodFault(name, heights[name], rule, local(seconds[rows[0]]), until, False)
    failed = {
        each.sensor.description.name
        for each in histories
        if not each.is_valid[each.seconds > checked.seconds[-1] - DAY].any()
    }
    for each in checked.quality.disagreements:
        names, last = (each.sensor, each.reference), _moment(each.end)
        if not each.identified and heights.keys() >= set(names):
            if last < checked.seconds[-1]:
                until = local(last + checked.step)
            elif failed.isdisjoint(names):
                until = None
            else:
                continue  # one of the two has since failed outright
            first = local(_moment(each.start))
            yield from (
                PeriodFault(n, heights[n], DISAGREEMENT, first, until, False) for n in names
            )


def _moment(time: str) -> float:
    return datetime.fromisoformat(time).timestamp()


def _numbered(faults: Sequence[PeriodFault]) -> Iterator[PeriodFault]:
    """Alike faults share a number. So do passing spells of ice that overlap, on any sensors."""
    numbers: dict[object, int] = {}
    frozen = thawed = ""
    for fault in faults:
        key: object = (fault.rule, fault.start, fault.end)
        if fault.rule == "icing" and fault.end:
            key = frozen = fault.start if fault.start > thawed else frozen
            thawed = max(thawed, fault.end)
        yield replace(fault, spell=numbers.setdefault(key, len(numbers) + 1))


def _spells(history: SensorHistory) -> Iterator[tuple[str, Integers, bool]]:
    """Each spell's main check, its rows and whether it has ended.

    Faulty values are one spell until the sensor has worked for a day, so neither a gap in the data
    nor a frost in which a dead cup counts as iced makes an old fault new.
    """
    if not (flags := history.faults):
        return
    is_there = history.seconds < history.removed_at
    rows = np.flatnonzero(np.logical_or.reduce(list(flags.values())) & is_there)
    worked = np.cumsum(history.durations * history.is_valid)
    for own in np.split(rows, np.flatnonzero(np.diff(worked[rows]) >= DAY) + 1):
        if len(own) >= _LEAST_VALUES:
            rule = max(flags, key=lambda name: flags[name][own].sum())
            yield rule, own, bool(worked[-1] - worked[own[-1]] >= _WORKING or not is_there[-1])
