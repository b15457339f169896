"""What a turbine is good for: its rating, the load that it meets and what it earns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Use:
    """One turbine at its hub, rated by its net capacity factor."""

    use: str
    size: str
    turbine: str
    rated_kw: float
    hub_height: float
    requested: bool
    mean_speed: float
    p50_kwh: float
    capacity_factor: float
    fair_from: float
    good_from: float
    rating: str
    probabilities: dict[str, float]
    decided: bool
    exceeds_class: bool = False


@dataclass(frozen=True)
class Lull:
    """A spell in which the wind at the hub is too light for a turbine."""

    start: str
    hours: float


@dataclass(frozen=True)
class Balance:
    """How much of a steady load a turbine and a battery meet."""

    load_kwh_per_day: float
    battery_kwh: float
    share_met: float
    battery_for_95_kwh: float | None
    greatest_share: float


@dataclass(frozen=True)
class OffGrid:
    """What matters to one who lives on a turbine: the times when it gives little."""

    turbine: str
    lulls: tuple[Lull, ...]
    worst_month: int | None
    worst_month_kwh_per_day: float | None
    kwh_per_day: float
    balance: Balance | None


@dataclass(frozen=True)
class Returns:
    """What one yearly yield is worth."""

    yearly_value: float | None
    payback_years: float | None
    cost_per_kwh: float | None


@dataclass(frozen=True)
class Economics:
    """One turbine's simple payback and cost of energy, from the user's own cost and price."""

    turbine: str
    cost: float | None
    price: float | None
    currency: str | None
    life_years: int
    pays_back: bool | None
    p50: Returns
    p90: Returns
