"""The speed class of IEC 61400-1 that the wind at a hub indicates."""

from math import log
from typing import NamedTuple

from reporter.analysis.results import HubClass, Yield

# Each class's reference speed, the least demanding first: its 50-year 10-minute wind in m/s.
_REFERENCE_SPEEDS = {"III": 37.5, "II": 42.5, "I": 50.0}
_MEAN_PER_REFERENCE = 0.2
SPECIAL = "S"
_HOURLY_FACTOR = 1.1  # by judgement


class StormRatio(NamedTuple):
    """The 50-year 10-minute wind over the mean speed, with the ends of its 90% interval."""

    likeliest: float
    low: float
    high: float


def speed_class(mean_speed: float, speed_50_years: float | None) -> str:
    """Give the least demanding class that covers both speeds, in m/s, or "S" if none does."""
    needed = max(mean_speed / _MEAN_PER_REFERENCE, speed_50_years or 0)
    return next((name for name, limit in _REFERENCE_SPEEDS.items() if needed <= limit), SPECIAL)


def ten_minute_factor(step_minutes: float) -> float:
    """Give the ratio of a storm's highest 10-minute mean to its highest value at a longer step.

    It is 1 at 10 minutes and 1.1 at an hour, and linear in the step's logarithm.
    """
    return 1 + (_HOURLY_FACTOR - 1) * log(max(step_minutes, 10) / 10, 6)


def hub_class(found: Yield, design: str | None, storm: StormRatio | None) -> HubClass:
    """Compare the wind at a hub with the turbine's design class, or else with the strongest."""
    speed_50_years = interval = None
    if storm:
        speed_50_years, low, high = (float(ratio * found.mean_speed) for ratio in storm)
        interval = (low, high)
    limit = _REFERENCE_SPEEDS[design or "I"]
    exceeded_by = None
    if found.mean_speed > _MEAN_PER_REFERENCE * limit:
        exceeded_by = "mean"
    elif speed_50_years and speed_50_years > limit:
        exceeded_by = "storms"
    return HubClass(
        turbine=found.name,
        hub_height=found.hub_height,
        mean_speed=found.mean_speed,
        speed_50_years=speed_50_years,
        turbine_class=speed_class(found.mean_speed, speed_50_years),
        design_class=design,
        exceeded_by=exceeded_by,
        interval_90=interval,
        near_limit=not exceeded_by and interval is not None and interval[1] > limit,
    )
