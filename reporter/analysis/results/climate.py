"""The measured wind by period, hour and direction."""

from dataclasses import dataclass

from reporter.analysis.results.fits import Estimate, Fit
from reporter.analysis.results.values import Series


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
    speed_shares: tuple[float, ...]


@dataclass(frozen=True)
class Rose:
    """The wind by sector, for one year or the whole record."""

    year: int | None
    no_direction_share: float
    sectors: tuple[Sector, ...]
    band_speeds: tuple[float, ...]


@dataclass(frozen=True)
class Climate:
    """The share of the time in each sector and speed class."""

    uppers: tuple[float, ...]  # of the speed classes
    shares: tuple[tuple[float, ...], ...]  # of all the time, by sector and class
    first_sector: float
