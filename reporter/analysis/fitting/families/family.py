"""What a distribution family must define."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reporter.analysis.fitting.sample import Sample
from reporter.model.record import Floats

Parameters = tuple[Floats, ...]


@dataclass(frozen=True)
class Family:
    """A distribution of the speeds above calm, with its location fixed at zero.

    `fit` gives the maximum-likelihood parameters of every row of a sample. `log_pdf` and `cdf`
    take speeds, and `moment` an order, followed by the parameters as columns, one row a period.
    A moment that does not exist is NaN.
    """

    name: str
    title: str
    parameters: tuple[str, ...]
    fit: Callable[[Sample], Parameters]
    log_pdf: Callable[..., Floats]
    cdf: Callable[..., Floats]
    moment: Callable[..., Floats]
    # A quicker fit of resamples, which lie near the parameters given.
    refit: Callable[[Sample, Parameters], Parameters] | None = None


@dataclass(frozen=True, eq=False)
class Fitted:
    """A family with its parameters for each period.

    With a `calm_limit` it describes all of the time, and speeds below that limit are the calms.
    Without, it describes the speeds above calm.
    """

    family: Family
    values: Parameters
    calm_limit: float = 0.0

    def log_pdf(self, speeds: Floats) -> Floats:
        """Give the logarithm of each period's density at speeds in m/s."""
        return self.family.log_pdf(speeds, *self._columns())

    def cdf(self, speeds: Floats) -> Floats:
        """Give each period's probability of a speed at or below these, in m/s."""
        return np.clip(self.family.cdf(np.maximum(speeds, 1e-12), *self._columns()), 0, 1)

    def cdf_above_calm(self, speeds: Floats) -> Floats:
        """Give the same probability among the speeds that are not calm."""
        if not self.calm_limit:
            return self.cdf(speeds)
        calm = self.cdf(np.array([self.calm_limit]))
        return np.maximum(self.cdf(speeds) - calm, 0) / (1 - calm)

    def calm_share(self, measured: Floats) -> Floats:
        """Give the share of calms: the fit's own if they are censored, else the measured one."""
        return self.cdf(np.array([self.calm_limit]))[:, 0] if self.calm_limit else measured

    def time_share(self, calm_share: Floats) -> Floats:
        """Give the share of the time that the density and the moments stand for."""
        return np.ones_like(calm_share) if self.calm_limit else 1 - calm_share

    def moment(self, order: int) -> Floats:
        """Give each period's mean of the speed raised to `order`."""
        return self.family.moment(order, *self._columns())[:, 0]

    def row(self, index: int) -> "Fitted":
        """Select one period."""
        return replace(self, values=tuple(values[index : index + 1] for values in self.values))

    def _columns(self) -> list[Floats]:
        return [values[:, None] for values in self.values]
