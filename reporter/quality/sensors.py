"""A record's anemometers and vanes, each with the reason for every flagged value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reporter.errors import InputError, did_you_mean
from reporter.model.record import Floats, Integers, Mask, Record, sensor_keys
from reporter.model.timezones import zone
from reporter.options import Exclusion, QualityOptions
from reporter.options.checks import CHECKS
from reporter.quality.rules import RULES, SensorSeries
from reporter.system.encoding import fold

# A reason is 0 for a valid value, else one more than its place here.
REASONS = tuple(check.name for check in CHECKS)
FAULTS = tuple(check.name for check in CHECKS if check.is_fault)


@dataclass(frozen=True, eq=False)
class Sensor:
    key: str
    name: str
    height: float | None
    values: Floats
    reasons: NDArray[np.int8]

    @property
    def quantity(self) -> str:
        return self.key.partition(":")[0]

    @property
    def valid(self) -> Floats:
        return np.where(self.reasons == 0, self.values, np.nan)

    def flagged(self, rule: str) -> Mask:
        return self.reasons == REASONS.index(rule) + 1

    def flag(self, rule: str, rows: Mask) -> None:
        self.reasons[rows & (self.reasons == 0) & ~np.isnan(self.values)] = REASONS.index(rule) + 1


def checked_sensors(
    record: Record, rows: pd.DataFrame, seconds: Integers, steps: Integers, options: QualityOptions
) -> list[Sensor]:
    names = {key: name for origin in record.origins for key, name in origin.columns.items()}
    heights = {key: height for origin in record.origins for key, height in origin.heights.items()}
    sensors = [
        Sensor(
            key,
            names.get(key, key),
            heights.get(key),
            rows[key].to_numpy(),
            np.zeros(len(rows), np.int8),
        )
        for quantity in ("speed", "direction")
        for key in sensor_keys(rows.columns, quantity)
    ]
    if options.exclude and not record.has_dates:
        raise InputError("--exclude needs times, and the file has none. Delete the rows instead.")
    for exclusion in options.exclude:
        local = zone(record.site.timezone)
        start, end = (
            moment.replace(tzinfo=local).timestamp() for moment in (exclusion.start, exclusion.end)
        )
        for sensor in _meant(exclusion, sensors):
            sensor.flag("excluded", (seconds >= start) & (seconds <= end))
    for sensor in sensors:
        if sensor.quantity == "speed":
            sensor.flag("range", (sensor.values < 0) | (sensor.values > options.limits.max_speed))
        if f"suspect_{sensor.key}" in rows and "provider-flag" not in options.skip_checks:
            sensor.flag("provider-flag", rows[f"suspect_{sensor.key}"].to_numpy() == 1)
    if not any(origin.kind == "model" for origin in record.origins):
        temperature = rows["temperature"].to_numpy()
        for sensor in sensors:
            _apply_rules(
                sensor, sensors, seconds, steps / 3600, temperature, options, record.has_dates
            )
    return sensors


def _meant(exclusion: Exclusion, sensors: list[Sensor]) -> list[Sensor]:
    """A sensor is named by its heading or the start of it, or as 'speed' or 'direction' for all."""
    wanted = fold(exclusion.sensor or "")
    exact = [sensor for sensor in sensors if wanted in (fold(sensor.name), sensor.quantity)]
    found = exact or [sensor for sensor in sensors if fold(sensor.name).startswith(wanted)]
    if not found:
        hint = did_you_mean(exclusion.sensor or "", (sensor.name for sensor in sensors))
        raise InputError(f"--exclude names '{exclusion.sensor}', which is no sensor here. {hint}")
    return found


def _apply_rules(
    sensor: Sensor,
    sensors: list[Sensor],
    seconds: Integers,
    hours: Floats,
    temperature: Floats,
    options: QualityOptions,
    has_dates: bool,
) -> None:
    known = ~np.isnan(sensor.valid)
    # Values without times may be in any order, such as sorted.
    if known.sum() < 2 or not has_dates:
        return
    beside, above = np.full((2, len(seconds)), np.nan)
    for other in sensors:
        if other.quantity == "speed" and other is not sensor:
            is_higher = sensor.quantity == "speed" and (other.height or 0) > 1.1 * (
                sensor.height or np.inf
            )
            highest = above if is_higher else beside
            np.fmax(highest, other.valid, out=highest)
    series = SensorSeries(
        sensor.values[known],
        seconds[known],
        hours[known],
        temperature[known],
        beside[known],
        above[known],
    )
    for name in REASONS:
        if (rule := RULES.get((sensor.quantity, name))) and name not in options.skip_checks:
            rows = np.zeros(len(known), dtype=bool)
            rows[known] = rule(series, options.limits)
            sensor.flag(name, rows)
