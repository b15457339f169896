"""The measured wind by period, hour and direction."""

from dataclasses import dataclass

from reporter.analysis.results.fits import Estimate, Fit
from reporter.analysis.results.values import Series
from reporter.messages.advice import Action


@dataclass(frozen=True)
class Measured:
    """The statistics of one period's valid values."""

    valid: int | None
    coverage: float | None
    thin: bool
    mean_speed: float | None
    std_speed: float | None
    max_speed: float | None
    calm_share: float | None
    air_density: float | None
    power_density: float | None
    prevailing_direction: float | None


@dataclass(frozen=True)
class PeriodKey:
    """The year, season or month that a result is for."""

    year: int | None
    season: str | None
    month: int | None


@dataclass(frozen=True)
class Period(Measured, PeriodKey):
    """A year, season or month, with its statistics and fits."""

    weibull_k: float | None
    weibull_c: float | None
    best_fit: str | None
    weibull: Estimate | None
    rayleigh: Estimate | None
    fits: tuple[Fit, ...]


@dataclass(frozen=True)
class DailyCycle(PeriodKey):
    """The mean speed and coverage in each of the local hours 0 to 23."""

    mean_speed: Series
    coverage: Series
    range: float | None


@dataclass(frozen=True)
class Sector:
    """The wind from one direction sector."""

    direction: float
    share: float
    energy_share: float
    mean_speed: float | None
    weibull_k: float | None
    weibull_c: float | None


@dataclass(frozen=True)
class Rose:
    """The wind by sector, for one year or the whole record."""

    year: int | None
    no_direction_share: float
    sectors: tuple[Sector, ...]


@dataclass(frozen=True)
class Climate:
    """The share of the time in each sector and speed class."""

    uppers: tuple[float, ...]  # of the speed classes
    shares: tuple[tuple[float, ...], ...]  # of all the time, by sector and class
    first_sector: float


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
