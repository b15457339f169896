"""Simple payback and the cost of a kWh. No price is assumed."""

from reporter.analysis.results import Economics, Energy, Returns
from reporter.options import ResourceOptions

LIFE_YEARS = 20  # the design life in IEC 61400-1


def estimate_economics(energy: Energy | None, options: ResourceOptions) -> Economics | None:
    """Value the first turbine's yield at P50 and P90, given a cost or a price."""
    cost, price = options.cost, options.price
    if not (energy and (cost or price)):
        return None
    first = energy.turbines[0]
    return Economics(
        turbine=first.name,
        cost=cost,
        price=price,
        currency=options.currency,
        life_years=LIFE_YEARS,
        pays_back=first.p50_kwh * price * LIFE_YEARS >= cost if cost and price else None,
        p50=returns(first.p50_kwh, cost, price),
        p90=returns(first.p90_kwh, cost, price),
    )


def returns(yearly_kwh: float, cost: float | None, price: float | None) -> Returns:
    """Value a yearly yield E: payback = cost/(E·price) in years, and cost per kWh = cost/(20·E).

    Upkeep, interest and inflation are left out. A turbine that makes nothing has neither figure.
    """
    value = yearly_kwh * price if price else None
    return Returns(
        yearly_value=value,
        payback_years=cost / value if cost and value else None,
        cost_per_kwh=cost / (LIFE_YEARS * yearly_kwh) if cost and yearly_kwh else None,
    )
