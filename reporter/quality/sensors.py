"""A record's anemometers and vanes, each with the reason for every flagged value."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from reporter.messages.findings import Finding
from reporter.model.record import Floats, Integers, Mask, Record
from reporter.model.sensors import SUSPECT, Sensor, listing_order
from reporter.options import QualityOptions
from reporter.options.checks import CHECKS
from reporter.quality.exclusions import excluded_rows
from reporter.quality.rules import RULES, SensorSeries
from reporter.quality.signal_quality import poorly_rated

# A reason is 0 for a valid value, else one more than its place here.
REASONS = tuple(check.name for check in CHECKS)
FAULTS = tuple(check.name for check in CHECKS if check.is_fault)


@dataclass(frozen=True, eq=False)
class CheckedSensor:
    """An anemometer or vane, with the check that flagged each of its means."""

    sensor: Sensor
    reasons: NDArray[np.int8]
    findings: list[Finding] = field(default_factory=list)  # which matter only if it is used

    @property
    def quantity(self) -> str:
        """Either "speed" or "direction"."""
        return self.sensor.description.quantity

    @property
    def name(self) -> str:
        """Its latest heading."""
        return self.sensor.description.name

    @property
    def height(self) -> float | None:
        """In m, if any file gives it."""
        return self.sensor.description.height

    @property
    def values(self) -> Floats:
        """Its means, flagged or not."""
        return self.sensor.channels["mean"]

    @property
    def valid(self) -> Floats:
        """Its means, with NaN for those that are flagged."""
        return np.where(self.reasons == 0, self.values, np.nan)

    def flagged(self, rule: str) -> Mask:
        """Mark the rows that this check flagged."""
        return self.reasons == REASONS.index(rule) + 1

    def flag(self, rule: str, rows: Mask) -> None:
        """Flag the values in these rows, unless an earlier check has."""
        self.reasons[rows & (self.reasons == 0) & ~np.isnan(self.values)] = REASONS.index(rule) + 1


def checked_sensors(
    record: Record, steps: Integers, temperature: Floats, options: QualityOptions
) -> list[CheckedSensor]:
    """Apply every check to the record's anemometers and vanes, in an order of their own."""
    seconds = record.seconds
    sensors = [
        CheckedSensor(sensor, np.zeros(len(seconds), np.int8))
        for sensor in sorted(record.sensors, key=lambda each: listing_order(each.description))
        if sensor.description.quantity in ("speed", "direction") and "mean" in sensor.channels
    ]
    excluded = excluded_rows(record, options.exclude)
    for sensor in sensors:
        sensor.flag("excluded", excluded[sensor.sensor])
        if sensor.quantity == "speed":
            sensor.flag("range", (sensor.values < 0) | (sensor.values > options.limits.max_speed))
        if "provider-flag" not in options.skip_checks:
            _apply_providers_flags(sensor, record, options.limits.min_signal_quality)
    if is_measured_in_time(record):
        for sensor in sensors:
            _apply_rules(sensor, sensors, seconds, steps / 3600, temperature, options)
    return sensors


def highest_speeds(cups: Iterable[CheckedSensor], count: int) -> Floats:
    """Give the highest valid speed of these anemometers in each of `count` rows, or NaN."""
    highest = np.full(count, np.nan)
    for cup in cups:
        np.fmax(highest, cup.valid, out=highest)
    return highest


def is_measured_in_time(record: Record) -> bool:
    """Tell whether instruments gave the values, in a known order: undated ones may be sorted."""
    return record.has_dates and not any(origin.kind == "model" for origin in record.origins)


def _apply_providers_flags(sensor: CheckedSensor, record: Record, least_rating: float) -> None:
    if SUSPECT in sensor.sensor.channels:
        sensor.flag("provider-flag", sensor.sensor.channels[SUSPECT] == 1)
    rows, said = poorly_rated(sensor.sensor, record.sensors, least_rating)
    sensor.flag("provider-flag", rows)
    sensor.findings.extend(said)


def _apply_rules(
    sensor: CheckedSensor,
    sensors: list[CheckedSensor],
    seconds: Integers,
    hours: Floats,
    temperature: Floats,
    options: QualityOptions,
) -> None:
    rules = {name: RULES.get((sensor.quantity, name)) for name in REASONS}
    applied = {
        name: rule for name, rule in rules.items() if rule and name not in options.skip_checks
    }
    known = ~np.isnan(sensor.valid)
    if known.sum() < 2 or not applied:
        return
    others = [each for each in sensors if each.quantity == "speed" and each is not sensor]
    top = 1.1 * (sensor.height or np.inf) if sensor.quantity == "speed" else np.inf
    beside = highest_speeds((cup for cup in others if (cup.height or 0) <= top), len(seconds))
    above = highest_speeds((cup for cup in others if (cup.height or 0) > top), len(seconds))
    series = SensorSeries(
        sensor.values[known],
        seconds[known],
        hours[known],
        temperature[known],
        beside[known],
        above[known],
    )
    for name, rule in applied.items():
        rows = np.zeros(len(known), dtype=bool)
        rows[known] = rule(series, options.limits)
        sensor.flag(name, rows)
