"""What a distribution family must define."""

from collections.abc import Callable
from dataclasses import dataclass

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
    """A family with its parameters for each period."""

    family: Family
    values: Parameters

    def log_pdf(self, speeds: Floats) -> Floats:
        """Give the logarithm of each period's density at speeds in m/s."""
        return self.family.log_pdf(speeds, *self._columns())

    def cdf(self, speeds: Floats) -> Floats:
        """Give each period's probability of a speed at or below these, in m/s."""
        return np.clip(self.family.cdf(np.maximum(speeds, 1e-12), *self._columns()), 0, 1)

    def moment(self, order: int) -> Floats:
        """Give each period's mean of the speed raised to `order`."""
        return self.family.moment(order, *self._columns())[:, 0]

    def row(self, index: int) -> "Fitted":
        """Select one period."""
        return Fitted(self.family, tuple(values[index : index + 1] for values in self.values))

    def _columns(self) -> list[Floats]:
        return [values[:, None] for values in self.values]
