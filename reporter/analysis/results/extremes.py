"""The strongest winds, and the class of turbine that they call for."""

from dataclasses import dataclass

from reporter.analysis.results.resource import Range


@dataclass(frozen=True)
class HubClass:
    """The wind at one turbine's hub, against the speed classes."""

    turbine: str
    hub_height: float
    mean_speed: float
    speed_50_years: float | None
    turbine_class: str
    design_class: str | None
    exceeded_by: str | None
    interval_90: Range | None
    near_limit: bool


@dataclass(frozen=True)
class Extremes:
    """The highest speeds measured, the 50-year wind and the indicated speed class."""

    highest_mean: float
    highest_mean_at: str | None
    highest_gust: float | None
    highest_gust_at: str | None
    gust_missed: bool
    speed_50_years: float | None
    interval_90: Range | None
    method: str | None
    reason: str | None
    storms: int | None
    turbine_class: str | None
    hub_height: float | None
    hubs: tuple[HubClass, ...]
    _measured: tuple[Range, ...]  # each storm's return period in years, and its speed
    _fitted: tuple[tuple[float, float, float, float], ...]  # years, speed and its interval
