"""What the wind is worth: the verdict, other heights, turbulence and energy."""

from dataclasses import dataclass

from reporter.messages.advice import Action

Range = tuple[float, float]


@dataclass(frozen=True)
class Band:
    """The power densities, in W/m², that earn one verdict."""

    label: str
    low: float
    high: float | None


@dataclass(frozen=True)
class Verdict:
    """The site's rating at the anemometer's height, and how sure it is."""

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
    decided: bool = False
    next_steps: tuple[Action, ...] = ()


@dataclass(frozen=True)
class SectorShear:
    """The shear exponent in one direction sector."""

    direction: float
    exponent: float | None
    count: int


@dataclass(frozen=True)
class MeasuredShear:
    """The shear exponent between a mast's levels."""

    exponent: float
    count: int
    sensors: tuple[str, ...]
    heights: tuple[float, ...]
    mean_speeds: tuple[float, ...]
    by_sector: tuple[SectorShear, ...]
    by_hour: tuple[float | None, ...]


@dataclass(frozen=True)
class Shear:
    """The profile that carries speeds to other heights, and where it came from."""

    source: str
    exponent: float | None
    roughness: float | None
    measured: MeasuredShear | None


@dataclass(frozen=True)
class Level:
    """The long-term wind at one height."""

    height: float
    basis: str
    mean_speed: float
    mean_speed_interval_90: Range
    power_density: float
    interval_90: Range
    wind_class: int
    label: str


@dataclass(frozen=True)
class Intensity:
    """The turbulence intensity of a group of values."""

    count: int
    mean: float | None
    representative: float | None


@dataclass(frozen=True)
class SpeedIntensity(Intensity):
    """The turbulence intensity in one speed bin, with each category's limit."""

    speed: int
    limits: dict[str, float]


@dataclass(frozen=True)
class SectorIntensity(Intensity):
    """The turbulence intensity in one direction sector."""

    direction: float


@dataclass(frozen=True)
class TurbulenceFit:
    """The line through the representative standard deviations, against the categories' curves."""

    from_speed: int
    to_speed: int
    highest_bin: int
    slope: float
    offset: float
    reference_intensity: float
    deciding_speed: int
    margin: float
    between: tuple[str, ...]


@dataclass(frozen=True)
class Turbulence:
    """The turbulence intensity at one sensor, and its category."""

    sensor: str
    height: float
    mean_at_15: float | None
    representative_at_15: float | None
    category: str | None
    by_speed: tuple[SpeedIntensity, ...]
    by_sector: tuple[SectorIntensity, ...]
    fit: TurbulenceFit | None = None


@dataclass(frozen=True)
class PeriodYield:
    """One turbine's net yield in a year or month."""

    year: int | None
    month: int | None
    thin: bool
    net_kwh: float | None
    capacity_factor: float | None
    idle_share: float | None


@dataclass(frozen=True)
class Loss:
    """One cause of lost yield."""

    name: str
    share: float
    is_set: bool


@dataclass(frozen=True)
class Uncertainty:
    """One source of doubt about a yield, as standard deviations."""

    name: str
    of_speed: float | None
    of_yield: float | None


@dataclass(frozen=True)
class Yield:
    """One turbine's long-term yearly yield."""

    name: str
    credit: str | None
    rated_kw: float
    hub_height: float
    basis: str
    mean_speed: float
    gross_kwh: float
    p50_kwh: float
    p90_kwh: float
    capacity_factor: float
    idle_share: float
    calendar_months: tuple[PeriodYield, ...]
    yearly: tuple[PeriodYield, ...]
    monthly: tuple[PeriodYield, ...]
    uncertainties: tuple[Uncertainty, ...]
    uncertainty: float | None
    _spread: tuple[tuple[float, float], ...]  # normal scores, each with its quantile over P50


@dataclass(frozen=True)
class Energy:
    """The turbines' yields, and the losses taken from them."""

    losses: float
    turbines: tuple[Yield, ...]
    loss_items: tuple[Loss, ...]
