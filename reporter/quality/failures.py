"""Which sensors are failing at the end of a record. docs/mail.md gives the rules in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reporter.model.record import DAY, Floats, Integers, Mask, Record, has_speed
from reporter.model.sensors import Sensor, is_near
from reporter.options import Exclusion, QualityOptions
from reporter.quality.cross_checks import cross_check
from reporter.quality.exclusions import excluded_rows
from reporter.quality.rules import STILL, at_rest
from reporter.quality.runs import Runs
from reporter.quality.sensors import FAULTS, CheckedSensor, checked_sensors, highest_speeds
from reporter.quality.weather import weather_series
from reporter.quality.weights import weigh_rows

# Days that a fault must last. Ice thaws by itself, and without a thermometer any fault may be ice.
_DAYS, _DAYS_IF_UNSURE, _DAYS_IF_COLD = 2, 3, 5
DAYS_IF_OFTEN_SILENT, _OFTEN = 5, 10
_LONGEST_CALM_DAYS = 7
_LONGER_THAN_CALMS = 4  # times the longest earlier one
_FEW = 0.1
_ROUNDING = 1e-6  # days
VANE_WIND = 3.0  # m/s; in less, stations may report a variable wind and no direction
_LEAD_ACID_LOW, _LEAD_ACID_FLAT = 12.0, 11.5  # V, for each 12 V of the bank
_FALL, _OTHER_FALL = 0.02, 0.1  # shares of the usual voltage, for lead-acid and other batteries


@dataclass(frozen=True)
class Condition:
    """How one sensor is doing. The state "unclear" is neither a failure nor a recovery."""

    sensor: Sensor
    state: Literal["sound", "unclear", "excluded", "failed"]
    fault: str = ""  # a check's name, or "silent"
    since: int = 0  # its last sound value, or the start of the record


@dataclass(frozen=True)
class Battery:
    """A battery's voltages, each the lowest of a day."""

    sensor: Sensor
    usual: float
    latest: float  # the higher of the last two days, so that one dip counts for nothing
    limit: float  # under which it is low


def wind_conditions(record: Record, options: QualityOptions) -> list[Condition]:
    """Judge each anemometer and vane by its last days, with the quality checks' flags."""
    steps = weigh_rows(record, keeps_extras=False).steps
    days = np.minimum(steps, np.diff(record.seconds, append=record.seconds[-1] + DAY)) / DAY
    temperature = weather_series(record, options)[0]["temperature"]
    sensors = checked_sensors(record, steps, temperature, options)
    disputes = cross_check(record, sensors, steps, temperature, options).disputes
    cups = [each for each in sensors if each.quantity == "speed"]
    wind, has_wind = highest_speeds(cups, len(days)), has_speed(cup.sensor for cup in cups)

    def days_for(own: CheckedSensor) -> Floats:
        """A vane is judged while the wind blows, or while it is silent with the anemometers."""
        is_telling = (wind >= VANE_WIND) | (~has_wind & np.isnan(own.values))
        return days if own.quantity == "speed" else days * is_telling

    excluded = excluded_rows(record, options.exclude)
    # A sensor that drifted before these rows began differs throughout them, and has not recovered.
    doubted = [
        sensor
        for dispute in disputes
        if dispute.departure.rows.stop == len(days)
        for sensor in ([dispute.wrong] if dispute.wrong else dispute.sensors)
    ]

    def condition(own: CheckedSensor) -> Condition:
        if excluded[own.sensor][-1] or removal_time(own.sensor, record) <= record.seconds[-1]:
            return Condition(own.sensor, "excluded")
        found = _condition(own, record.seconds, days_for(own), temperature, options)
        is_doubted = found.state == "sound" and own in doubted
        return Condition(own.sensor, "unclear") if is_doubted else found

    return [condition(each) for each in sensors if not np.isnan(each.values).all()]


def _condition(
    own: CheckedSensor,
    seconds: Integers,
    days: Floats,
    temperature: Floats,
    options: QualityOptions,
) -> Condition:
    """`days` is the time for which each row counts, so a gap in the feed proves nothing."""
    if own.quantity == "direction" and np.nanmin(own.values) == np.nanmax(own.values):
        return Condition(own.sensor, "unclear")  # a channel without a vane, or an old failure
    age, has_value = np.cumsum(days[::-1])[::-1], ~np.isnan(own.values)
    flags = {rule: own.flagged(rule) for rule in (*FAULTS, "range")}
    is_sound = ~np.isnan(own.valid)
    if own.quantity == "speed":
        is_sound &= own.values > STILL  # a cup at rest does not show that it works
        if "dead" not in options.skip_checks:
            flags["dead"] |= _last_rest_if_too_long(own, days)
    is_faulty = np.logical_or.reduce(list(flags.values()))

    def last(count: float) -> Mask:
        return (age <= count + _ROUNDING) & (days > 0) & (age[0] >= count - _ROUNDING)

    since = int(seconds[is_sound & ~is_faulty].max(initial=seconds[0]))
    silence = DAYS_IF_OFTEN_SILENT if often_drops_out(own.values, days) else _DAYS
    if (rows := last(silence)).any() and not has_value[rows.argmax() :].any():
        return Condition(own.sensor, "failed", "silent", since)
    cold = temperature[last(_DAYS) & ~np.isnan(temperature)]
    needed = _DAYS_IF_UNSURE if not len(cold) else _DAYS
    if len(cold) and cold.mean() <= options.limits.icing_temperature:
        needed = _DAYS_IF_COLD
    rows = last(needed)
    faulty, sound = is_faulty[rows].sum(), (is_sound & ~is_faulty)[rows].sum()
    if faulty > (1 - _FEW) * has_value[rows].sum() or faulty > max(sound / _FEW, rows.sum() / 2):
        fault = max(flags, key=lambda rule: flags[rule][rows].sum())
        return Condition(own.sensor, "failed", fault, since)
    rows = last(_DAYS)
    works_daily = (is_sound & last(1)).any() and (is_sound & rows & ~last(1)).any()
    is_well = is_sound[rows].sum() > has_value[rows].sum() / 2 > 0
    is_well &= is_faulty[rows].sum() <= _FEW * is_sound[rows].sum()
    return Condition(own.sensor, "sound" if works_daily and is_well else "unclear")


def removal_time(sensor: Sensor, record: Record) -> float:
    """Give the moment from which a sensor's silence is no fault, or infinity if there is none.

    The mast's description may take it down, a new one may begin in its place, or it may be moved.
    """
    own, moments = sensor.description, [sensor.description.listed_until or np.inf]
    last = max((each.end for each in sensor.mountings), default=np.inf)
    for other in (each for each in record.sensors if each.mountings):
        new, first = other.description, other.mountings[0].start
        is_alike = new.quantity == own.quantity and is_near(new.height or 0, own.height or 0, 0.05)
        if is_alike and first > last and other.channels.keys() & sensor.channels.keys():
            moments.append(first)
    moved = record.seconds[rows_elsewhere(sensor, record)]
    return float(min([*moments, *moved[moved > last][:1]]))


def rows_elsewhere(sensor: Sensor, record: Record) -> Mask:
    """Mark the rows in which a sensor's column counts as another sensor, as at another height."""
    found, own = np.zeros(len(record.seconds), bool), sensor.channels.get("mean", np.nan)
    for other in record.sensors:
        if other is not sensor and other.description.name == sensor.description.name:
            values = other.channels.get("mean", np.nan)
            # Two columns of one file may share a heading, but they run side by side.
            if np.isnan(own + values).all():
                found |= ~np.isnan(values)
    return found


def often_drops_out(values: Floats, telling: Floats) -> bool:
    """Tell whether gaps are a sensor's habit, as they are aloft for a lidar in fog or clean air.

    `telling` is above zero for the rows in which it should have a value.
    """
    is_absent = np.isnan(values[telling > 0])
    return int(np.count_nonzero(is_absent[:-1] & ~is_absent[1:])) >= _OFTEN


def _last_rest_if_too_long(cup: CheckedSensor, days: Floats) -> Mask:
    """With no other anemometer turning, only the site's own calms tell a calm from a dead cup."""
    known = ~np.isnan(cup.values)
    is_resting = at_rest(cup.values[known], 24 * days[known])
    runs, found = Runs.of(is_resting.astype(float)), np.zeros(len(days), bool)
    lengths = runs.total(days[known] * is_resting)
    usual = _LONGER_THAN_CALMS * lengths[:-1].max(initial=0)
    if lengths[-1] + _ROUNDING >= np.clip(usual, _DAYS_IF_UNSURE, _LONGEST_CALM_DAYS):
        found[np.flatnonzero(known)[runs.starts[-1] :]] = True
    return found


def batteries(record: Record, exclusions: Sequence[Exclusion]) -> Iterator[Battery]:
    """Give each battery that has values on three days or more, with the limit that suits it.

    A lead-acid bank is low under 12.0 V if it has fallen there, and under 11.5 V in any case, or
    twice these for 24 V. Any other battery is low a tenth under its usual voltage.
    """
    for sensor, is_excluded in excluded_rows(record, exclusions).items():
        if sensor.description.quantity != "voltage" or is_excluded[-1]:
            continue
        own = [values for name, values in sensor.channels.items() if name in ("min", "mean")]
        volts = np.fmin.reduce([np.full(len(record.seconds), np.nan), *own])
        known = ~np.isnan(volts) & ~is_excluded
        days = Runs.of(((record.seconds[-1] - record.seconds[known]) // DAY).astype(float))
        if len(days.starts) < 3:
            continue
        lowest = np.minimum.reduceat(volts[known], days.starts)
        if (usual := float(np.quantile(lowest, 0.9))) < 1:
            continue  # a solar panel's, or a channel that is not wired
        limit, banks = (1 - _OTHER_FALL) * usual, round(usual / 12.5)
        if banks and 10.5 <= usual / banks <= 15:
            limit = float(
                np.clip((1 - _FALL) * usual, banks * _LEAD_ACID_FLAT, banks * _LEAD_ACID_LOW)
            )
        yield Battery(sensor, usual, float(lowest[-2:].max()), limit)
