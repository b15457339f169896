"""The results at other heights and for turbines. Field names are keys of report.json."""

from dataclasses import dataclass

Range = tuple[float, float]


@dataclass(frozen=True)
class SectorShear:
    direction: float
    exponent: float | None
    count: int


@dataclass(frozen=True)
class MeasuredShear:
    exponent: float
    count: int
    sensors: tuple[str, ...]
    heights: tuple[float, ...]
    mean_speeds: tuple[float, ...]
    by_sector: tuple[SectorShear, ...]
    by_hour: tuple[float | None, ...]


@dataclass(frozen=True)
class Shear:
    source: str
    exponent: float | None
    roughness: float | None
    measured: MeasuredShear | None


@dataclass(frozen=True)
class Level:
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
    count: int
    mean: float | None
    representative: float | None


@dataclass(frozen=True)
class SpeedIntensity(Intensity):
    speed: int
    limits: dict[str, float]


@dataclass(frozen=True)
class SectorIntensity(Intensity):
    direction: float


@dataclass(frozen=True)
class Turbulence:
    sensor: str
    height: float
    mean_at_15: float | None
    representative_at_15: float | None
    category: str | None
    by_speed: tuple[SpeedIntensity, ...]
    by_sector: tuple[SectorIntensity, ...]


@dataclass(frozen=True)
class PeriodYield:
    year: int | None
    month: int | None
    thin: bool
    net_kwh: float | None
    capacity_factor: float | None
    idle_share: float | None


@dataclass(frozen=True)
class Yield:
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


@dataclass(frozen=True)
class Energy:
    losses: float
    turbines: tuple[Yield, ...]
