"""One site's whole result, which holds the other topics."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from reporter.analysis.results.climate import (
    Climate,
    DailyCycle,
    Measured,
    Period,
    Rose,
)
from reporter.analysis.results.extremes import Extremes
from reporter.analysis.results.fits import (
    BinnedRank,
    Curves,
    Estimate,
    Fit,
    Recommendation,
    SpeedClass,
)
from reporter.analysis.results.long_term import LongTerm
from reporter.analysis.results.period import ReportPeriod
from reporter.analysis.results.resource import Energy, Level, Shear, Turbulence, Verdict
from reporter.analysis.results.uses import Economics, OffGrid, Use
from reporter.analysis.results.values import plain
from reporter.analysis.series import ValidValues
from reporter.messages.phrases import Fact
from reporter.model.record import Origin, Site
from reporter.quality.inventory import Instrument
from reporter.quality.summary import Quality

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Extent:
    """The span, size and origin of the data."""

    start: str | None
    end: str | None
    step_minutes: float | None
    valid: int | None
    coverage: float | None
    days: float | None
    rounding: str | None
    files: tuple[Origin, ...]
    sha256: str
    sensors: tuple[Instrument, ...] = ()


@dataclass(frozen=True)
class Note:
    """A finding in words."""

    code: str
    level: str
    message: str
    _facts: Mapping[str, Fact]


@dataclass(frozen=True)
class Settings:
    """The options that an analysis used."""

    air_density_source: str
    calm_threshold: float
    bin_width: float | None
    weibull_method: str
    rayleigh_method: str
    rank_by: str
    calms: str
    calm_limit: float | None
    persistence: float
    given: dict[str, str]


@dataclass(frozen=True, repr=False)
class Overview:
    """What was read and measured, before any fitting."""

    format_version: int
    version: str
    site: Site
    record: Extent
    summary: Measured
    findings: tuple[Note, ...]
    quality: Quality

    def to_dict(self) -> dict[str, Any]:
        """Give the content of report.json."""
        return plain(self)


@dataclass(frozen=True, repr=False)
class Assessment(Overview):
    """The whole analysis of one site."""

    verdict: Verdict
    settings: Settings
    weibull: Estimate | None
    rayleigh: Estimate | None
    recommendation: Recommendation | None
    fits: tuple[Fit, ...]
    weibull_methods: tuple[Estimate, ...]
    rayleigh_methods: tuple[Estimate, ...]
    frequency: tuple[SpeedClass, ...]
    bin_widths: tuple[BinnedRank, ...]
    roses: tuple[Rose, ...]
    _curves: Curves
    _climate: Climate
    shear: Shear | None = None
    heights: tuple[Level, ...] = ()
    turbulence: Turbulence | None = None
    energy: Energy | None = None
    uses: tuple[Use, ...] = ()
    off_grid: OffGrid | None = None
    economics: Economics | None = None
    long_term: LongTerm | None = None
    extremes: Extremes | None = None
    diurnal: tuple[DailyCycle, ...] = ()
    yearly: tuple[Period, ...] = ()
    seasonal: tuple[Period, ...] = ()
    monthly: tuple[Period, ...] = ()
    seasonal_by_year: tuple[Period, ...] = ()
    calendar_months: tuple[Period, ...] = ()
    period: ReportPeriod | None = None
    _values: ValidValues | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Assessment of {self.site.name!r}: {self.verdict.label}>"
