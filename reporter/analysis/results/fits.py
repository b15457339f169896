"""The speed distribution and the models fitted to it."""

from dataclasses import dataclass

from reporter.analysis.results.values import Series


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
    _calm_limit: float = 0.0


@dataclass(frozen=True)
class Fit:
    """One family's fit to one period, with its measures and tests."""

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
    _calm_limit: float = 0.0


@dataclass(frozen=True)
class Recommendation:
    """The family to use, whether Weibull would do, and the Weibull to give other software."""

    distribution: str
    best_shape: str
    weibull_adequate: bool
    weibull_method: str
    weibull_k: float | None
    weibull_c: float | None
    weibull_mean_speed: float | None


@dataclass(frozen=True)
class SpeedClass:
    """One row of the frequency table: measured and fitted shares of the time."""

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
    """A family's rank by RMSE at one bin width."""

    bin_width: float
    distribution: str
    rank: int
    r2: float | None
    rmse: float | None
    correlation: float | None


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
    """The measured and fitted distributions that the charts draw."""

    speeds: tuple[float, ...]
    edges: tuple[float, ...]
    whole: Shape
    years: dict[int, Shape]
    families: dict[str, Curve]
    methods: dict[str, Curve]
