"""The correction against a long-term reference."""

from dataclasses import dataclass

from reporter.analysis.results.resource import Range


@dataclass(frozen=True)
class Uncorrected:
    """The verdict's figures as they would be without the reference."""

    label: str
    mean_speed: float
    mean_speed_interval_90: Range
    power_density: float
    interval_90: Range


@dataclass(frozen=True)
class ReferenceYear:
    """One full year of the reference."""

    year: int
    mean_speed: float


@dataclass(frozen=True)
class LongTerm:
    """What a reference has changed, or why it is refused."""

    applied: bool
    reason: str | None
    reference: str
    credit: str | None
    correlation: float | None
    clock_offset_hours: int | None
    concurrent_days: float | None
    years: float | None
    method: str | None = None
    speed_factor: float | None = None
    power_factor: float | None = None
    uncorrected: Uncorrected | None = None
    reference_mean_speed: float | None = None
    reference_concurrent_speed: float | None = None
    reference_years: tuple[ReferenceYear, ...] = ()
    _days: tuple[tuple[float, float], ...] = ()  # daily mean speeds: the reference's, the site's
    _concurrent: Range = (0, 0)  # the first and last concurrent value, in years
