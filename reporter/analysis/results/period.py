"""A scheduled report's own period: its wind, its sensors and their faults."""

from dataclasses import dataclass

from reporter.analysis.results.climate import Measured, Rose
from reporter.messages.advice import Action


@dataclass(frozen=True)
class TimeSpan(Measured):
    """The statistics between two times."""

    label: str
    start: str
    end: str


@dataclass(frozen=True)
class Usual:
    """The mean of the same period in the earlier years that have enough values."""

    years: int
    mean_speed: float
    power_density: float
    mean_speed_change: float | None
    power_density_change: float | None
    rank: int | None


@dataclass(frozen=True)
class Step:
    """The wind in one short part of a report's period."""

    start: str
    coverage: float
    mean_speed: float | None
    max_speed: float | None
    power_density: float | None


@dataclass(frozen=True)
class EarlierVerdict:
    """The verdict as it stood before a report: as last sent, or else on the data before it."""

    label: str
    power_density: float | None
    period: str | None


@dataclass(frozen=True)
class PeriodSensor:
    """How one sensor did in a report's period."""

    name: str
    quantity: str
    height: float | None
    delivered: float
    recovery: float
    mean: float | None
    minimum: float | None
    maximum: float | None
    gust: float | None
    has_failed: bool
    _steps: tuple[tuple[float, float], ...]  # `delivered` and `recovery` in each day, or hour


@dataclass(frozen=True)
class PeriodFault:
    """A spell in which one sensor was at fault, and which reaches into a report's period."""

    sensor: str
    height: float | None
    rule: str
    start: str
    end: str | None
    is_new: bool
    spell: int = 0


@dataclass(frozen=True)
class Gap:
    """A spell without a valid speed at the report's height."""

    start: str
    end: str
    hours: float
    cause: str


@dataclass(frozen=True)
class Conditions:
    """The figures by which a period is compared with the whole record."""

    shear_exponent: float | None
    turbulence_intensity: float | None
    capacity_factors: tuple[float | None, ...]
    net_kwh: tuple[float | None, ...]


@dataclass(frozen=True)
class ReportPeriod(TimeSpan):
    """The period that a scheduled report is about, beside the same one in earlier years."""

    edition: int
    incomplete: bool
    longest_gap_hours: float
    earlier: tuple[TimeSpan, ...]
    usual: Usual | None
    steps: tuple[Step, ...]
    previous_verdict: EarlierVerdict | None
    verdict_moved: bool
    verdict_causes: tuple[str, ...]
    actions: tuple[Action, ...]
    _trace: tuple[Step, ...]
    sensors: tuple[PeriodSensor, ...] = ()
    faults: tuple[PeriodFault, ...] = ()
    gaps: tuple[Gap, ...] = ()
    rose: Rose | None = None
    conditions: Conditions | None = None
    record_conditions: Conditions | None = None
