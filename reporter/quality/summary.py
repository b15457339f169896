"""What the checks found, for the report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import phrase
from reporter.model.record import DAY, Floats, Integers
from reporter.options.checks import CHECKS
from reporter.quality.comparisons import Disagreement, Twins
from reporter.quality.rules import at_rest
from reporter.quality.runs import Runs
from reporter.quality.sensors import REASONS, CheckedSensor
from reporter.quality.vanes import VaneOffset

_MOST_FAULTS = 30
_LONG_CALM_DAYS = 7


@dataclass(frozen=True)
class Removal:
    """The speeds that one rule left out, and by what share that changed the power density."""

    rule: str
    count: int
    power_density_change: float | None


@dataclass(frozen=True)
class Fault:
    """A stretch of one sensor's values that one check flagged."""

    sensor: str
    rule: str
    start: str
    end: str
    count: int


@dataclass(frozen=True)
class SensorSummary:
    """How many of an anemometer's or vane's values are valid."""

    name: str
    quantity: str
    height: float | None
    valid: int
    flagged: int
    mean_speed: float | None
    used: bool


@dataclass(frozen=True)
class Quality:
    """What the checks found, by check, stretch and sensor, and between sensors."""

    checks: tuple[Removal, ...] = ()
    faults: tuple[Fault, ...] = ()
    sensors: tuple[SensorSummary, ...] = ()
    twins: tuple[Twins, ...] = ()
    vanes: tuple[VaneOffset, ...] = ()
    disagreements: tuple[Disagreement, ...] = ()


def power_change(
    final: Floats, weights: Floats, restored: Floats, restored_weights: Floats
) -> float | None:
    """Give the relative change in the mean of v³ that leaving some values out has made."""
    after, before = (
        np.nansum(w * np.abs(v) ** 3) / np.sum(w[~np.isnan(v)])
        for v, w in ((final, weights), (restored, restored_weights))
    )
    return float(after / before - 1) if before > 0 else None


def faults(sensors: Sequence[CheckedSensor], seconds: Integers, local: tzinfo) -> tuple[Fault, ...]:
    """List the largest stretches of flagged values, in order of time.

    Those that several sensors share count as one, so that spells of ice crowd out no other fault.
    """
    found = []
    for sensor in sensors:
        for rule in REASONS if sensor.reasons.any() else ():
            times = seconds[sensor.flagged(rule)]
            stretches = np.split(times, np.flatnonzero(np.diff(times) > DAY) + 1)
            found += [(sensor.name, rule, own) for own in stretches if len(own)]
    sizes = {(rule, own[0], own[-1]): len(own) for _, rule, own in found}
    kept = set(sorted(sizes, key=lambda key: -sizes[key])[:_MOST_FAULTS])
    largest = [(name, rule, own) for name, rule, own in found if (rule, own[0], own[-1]) in kept]
    return tuple(
        Fault(
            name,
            rule,
            _moment(own[0], local).isoformat(),
            _moment(own[-1], local).isoformat(),
            len(own),
        )
        for name, rule, own in sorted(largest, key=lambda fault: fault[2][0])
    )


def fault_findings(
    sensors: Sequence[CheckedSensor], seconds: Integers, local: tzinfo
) -> Iterator[Finding]:
    """Give a finding for each sensor and each check that flagged it."""
    for sensor in sensors:
        for check in CHECKS if sensor.reasons.any() else ():
            if check.flagged_as and len(times := seconds[sensor.flagged(check.name)]):
                start, end = (f"{_moment(time, local):%Y-%m-%d}" for time in times[[0, -1]])
                yield finding(
                    "sensor-fault",
                    sensor=sensor.name,
                    rule=phrase(check.flagged_as),
                    start=start,
                    end=end,
                    count=len(times),
                )


def long_calm(
    name: str, speeds: Floats, seconds: Integers, durations: Floats, local: tzinfo
) -> list[Finding]:
    """Warn of a calm of a week or more, which may be a dead anemometer."""
    is_still = at_rest(speeds, durations / 3600)
    runs = Runs.of(is_still.astype(float))
    days = runs.total(durations * is_still) / DAY
    if days.max() < _LONG_CALM_DAYS or is_still.all():
        return []
    start = f"{_moment(seconds[runs.starts[days.argmax()]], local):%Y-%m-%d}"
    return [finding("long-calm", sensor=f"'{name}'", days=float(days.max()), start=start)]


def summaries(
    sensors: Sequence[CheckedSensor], used: Sequence[CheckedSensor]
) -> tuple[SensorSummary, ...]:
    """Count each sensor's valid and flagged values."""
    return tuple(
        SensorSummary(
            name=sensor.name,
            quantity=sensor.quantity,
            height=sensor.height,
            valid=len(valid),
            flagged=int(np.count_nonzero(sensor.reasons)),
            mean_speed=float(valid.mean()) if len(valid) and sensor.quantity == "speed" else None,
            used=sensor in used,
        )
        for sensor in sensors
        if not np.isnan(sensor.values).all()
        for valid in [sensor.values[~np.isnan(sensor.valid)]]
    )


def _moment(seconds: int, local: tzinfo) -> datetime:
    return datetime.fromtimestamp(int(seconds), local)
