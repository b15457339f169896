"""The losses that lead from a gross yield to P50, and the uncertainties that lead on to P90."""

from dataclasses import dataclass
from math import hypot, isfinite, prod

from reporter.analysis.results import Loss, Uncertainty
from reporter.options import ResourceOptions
from reporter.options.uses import DEFAULT_LOSSES, LOSS_ITEMS, UNCERTAINTIES


def itemised_losses(options: ResourceOptions) -> tuple[float, tuple[Loss, ...]]:
    """Give the total loss, 1 − Π(1 − lossᵢ), and its items. A total that was set has no items."""
    if options.losses != DEFAULT_LOSSES:
        return options.losses, ()
    shares = LOSS_ITEMS | options.loss_items
    total = 1 - prod(1 - share for share in shares.values())
    items = (Loss(name, share, name in options.loss_items) for name, share in shares.items())
    return round(total, 12), tuple(items)


@dataclass(frozen=True)
class YieldErrors:
    """The independent errors of a yield by name, as standard deviations of logarithms."""

    of_speed: dict[str, float]
    of_yield: dict[str, float]

    @property
    def speed(self) -> float:
        """The errors of the speed at the hub, added in quadrature."""
        return hypot(*self.of_speed.values())

    @property
    def turbine(self) -> float:
        """The errors of the power curve and the losses, added in quadrature."""
        return hypot(*self.of_yield.values())

    def itemised(self, from_wind: float) -> tuple[Uncertainty, ...]:
        """List each error's effect on the yield, given that of all the speed's errors together.

        It is shared out in proportion, so that the items add up in quadrature to the whole.
        """
        factor = from_wind / self.speed if self.speed else 0.0
        return (
            *(
                Uncertainty(name, error, factor * error if isfinite(factor) else None)
                for name, error in self.of_speed.items()
            ),
            *(Uncertainty(name, None, error) for name, error in self.of_yield.items()),
        )


def yield_errors(long_term: float, shear: float, options: ResourceOptions) -> YieldErrors:
    """Join the record's own errors of speed to those that are set or assumed."""
    errors = UNCERTAINTIES | options.uncertainties
    of_site = {name: errors.pop(name) for name in ("measurement", "terrain")}
    return YieldErrors({"long-term": long_term, "shear": shear, **of_site}, errors)
