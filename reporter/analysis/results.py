"""What an analysis gives. Field names are the keys of report.json, described in docs/results.md."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, is_dataclass
from typing import Any

from reporter.analysis.outlook_results import Energy, Level, Range, Shear, Turbulence
from reporter.messages.advice import Action
from reporter.messages.phrases import Fact
from reporter.model.record import Origin, Site
from reporter.quality.summary import Quality

FORMAT_VERSION = 1
_SIMPLE = (float, type(None), str, int)

Series = tuple[float | None, ...]


def finite_or_none(value: float) -> float | None:
    """A plain number, or None where it is undefined."""
    return float(value) if math.isfinite(value) else None


def plain(value: Any) -> Any:
    """A result as dicts, lists, strings and numbers."""
    if is_dataclass(value):
        value = {name: item for name, item in vars(value).items() if name[0] != "_"}
    if isinstance(value, dict):
        return {k: item if isinstance(item, _SIMPLE) else plain(item) for k, item in value.items()}
    return value if isinstance(value, _SIMPLE) else [plain(item) for item in value]


@dataclass(frozen=True)
class Extent:
    start: str | None
    end: str | None
    step_minutes: float | None
    valid: int | None
    coverage: float | None
    days: float | None
    rounding: str | None
    files: tuple[Origin, ...]
    sha256: str


@dataclass(frozen=True)
class Measured:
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
class TimeSpan(Measured):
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
    start: str
    coverage: float
    mean_speed: float | None
    max_speed: float | None
    power_density: float | None


@dataclass(frozen=True)
class EarlierVerdict:
    label: str
    power_density: float | None


@dataclass(frozen=True)
class ReportPeriod(TimeSpan):
    edition: int
    incomplete: bool
    longest_gap_hours: float
    earlier: tuple[TimeSpan, ...]
    usual: Usual | None
    steps: tuple[Step, ...]
    previous_verdict: EarlierVerdict | None
    verdict_moved: bool
    actions: tuple[Action, ...]
    _trace: tuple[Step, ...]


@dataclass(frozen=True)
class Estimate:
    """A Weibull or Rayleigh distribution by one method, and what follows from it."""

    method: str
    k: float | None
    c: float | None
    mean_speed: float | None
    std_speed: float | None
    most_probable_speed: float | None
    max_energy_speed: float | None
    power_density: float | None
    power_density_error: float | None
    r2: float | None
    rmse: float | None
    paper_chi2: float | None
    correlation: float | None


@dataclass(frozen=True)
class Fit:
    distribution: str
    rank: int | None
    status: str
    parameters: dict[str, float | None]
    log_likelihood: float | None = None
    aic: float | None = None
    bic: float | None = None
    r2: float | None = None
    rmse: float | None = None
    paper_chi2: float | None = None
    correlation: float | None = None
    mean_speed: float | None = None
    power_density: float | None = None
    power_density_error: float | None = None
    chi2: float | None = None
    chi2_df: int | None = None
    chi2_critical: float | None = None
    chi2_p: float | None = None
    chi2_decision: str | None = None
    ks: float | None = None
    ks_critical: float | None = None
    ks_p: float | None = None
    ks_decision: str | None = None
    ad: float | None = None
    ad_critical: float | None = None
    ad_p: float | None = None
    ad_decision: str | None = None
    ks_adjusted: float | None = None
    ks_critical_adjusted: float | None = None
    ks_p_adjusted: float | None = None
    ks_decision_adjusted: str | None = None
    yield_error: dict[str, float | None] | None = None


@dataclass(frozen=True)
class _When:
    year: int | None
    season: str | None
    month: int | None


@dataclass(frozen=True)
class Period(Measured, _When):
    weibull_k: float | None
    weibull_c: float | None
    best_fit: str | None
    weibull: Estimate | None
    rayleigh: Estimate | None
    fits: tuple[Fit, ...]


@dataclass(frozen=True)
class Recommendation:
    distribution: str
    best_shape: str
    weibull_adequate: bool


@dataclass(frozen=True)
class SpeedClass:
    speed_from: float
    speed_to: float
    share: float
    cumulative: float
    share_above: float
    hours_above: float
    weibull: float | None
    rayleigh: float | None
    best_fit: float | None


@dataclass(frozen=True)
class BinnedRank:
    bin_width: float
    distribution: str
    rank: int
    r2: float | None
    rmse: float | None
    correlation: float | None


@dataclass(frozen=True)
class DailyCycle(_When):
    """Figures for the local hours 0 to 23."""

    mean_speed: Series
    coverage: Series
    range: float | None


@dataclass(frozen=True)
class Sector:
    direction: float
    share: float
    energy_share: float
    mean_speed: float | None
    weibull_k: float | None
    weibull_c: float | None


@dataclass(frozen=True)
class Rose:
    year: int | None
    no_direction_share: float
    sectors: tuple[Sector, ...]


@dataclass(frozen=True)
class Band:
    label: str
    low: float
    high: float | None


@dataclass(frozen=True)
class Verdict:
    label: str
    wind_class: int | None
    power_density: float | None
    mean_speed: float | None
    provisional: bool
    thin_months: tuple[int, ...]
    running_share: float | None
    nearly_idle: bool
    bands: tuple[Band, ...]
    interval_90: Range | None = None
    mean_speed_interval_90: Range | None = None
    probabilities: dict[str, float] | None = None
    borderline: bool = False
    next_steps: tuple[Action, ...] = ()


@dataclass(frozen=True)
class Note:
    code: str
    level: str
    message: str
    _facts: Mapping[str, Fact]


@dataclass(frozen=True)
class Settings:
    air_density_source: str
    calm_threshold: float
    bin_width: float | None
    weibull_method: str
    rayleigh_method: str
    rank_by: str
    given: dict[str, str]


@dataclass(frozen=True)
class Curve:
    """A fitted model over all of the time, calms included."""

    density: Series  # at Curves.speeds
    cumulative: Series
    residuals: Series  # measured less fitted cumulative share, at Curves.edges


@dataclass(frozen=True)
class Shape:
    """One period's measured distribution, with its Weibull and Rayleigh by the chosen methods."""

    density: Series  # between Curves.edges
    cumulative: Series  # at Curves.edges
    weibull: Curve | None
    rayleigh: Curve | None


@dataclass(frozen=True)
class Curves:
    speeds: tuple[float, ...]
    edges: tuple[float, ...]
    whole: Shape
    years: dict[int, Shape]
    families: dict[str, Curve]
    methods: dict[str, Curve]


@dataclass(frozen=True)
class Climate:
    uppers: tuple[float, ...]  # of the speed classes
    shares: tuple[tuple[float, ...], ...]  # of all the time, by sector and class
    first_sector: float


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
        """The content of report.json."""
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
    diurnal: tuple[DailyCycle, ...] = ()
    yearly: tuple[Period, ...] = ()
    seasonal: tuple[Period, ...] = ()
    monthly: tuple[Period, ...] = ()
    seasonal_by_year: tuple[Period, ...] = ()
    calendar_months: tuple[Period, ...] = ()
    period: ReportPeriod | None = None

    def __repr__(self) -> str:
        return f"<Assessment of {self.site.name!r}: {self.verdict.label}>"
