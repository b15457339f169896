"""The site's speed as a line in the reference's speed, with scatter about it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reporter.analysis.long_term.reference import NO_DIRECTION, HourlyReference, daily_means
from reporter.model.record import HOUR, Floats

_LEAST_SECTOR_HOURS = 50
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(5)


class Line(NamedTuple):
    """v = offset + slope·u + scatter·z, with z standard normal and speeds in m/s."""

    offset: float
    slope: float
    scatter: float


@dataclass(frozen=True, eq=False)
class Regression:
    """A line for each sector of the reference's direction."""

    method: str
    lines: Floats  # a row for each sector, and a last one for no direction

    def predict(self, reference: HourlyReference) -> Floats:
        """Give the site's expected speed in each hour, in m/s."""
        offsets, slopes, _ = self.lines[reference.sectors].T
        return offsets + slopes * reference.speeds

    def means(
        self, reference: HourlyReference, weights: Floats, curves: Callable[[Floats], Floats]
    ) -> Floats:
        """Average each row that `curves` makes of the modelled speeds, over the weighted hours.

        Without the scatter, v³ would come out about a fifth too low. It is averaged over five
        Gauss-Hermite nodes, and speeds are cut at zero.
        """
        expected, scatter = self.predict(reference), self.lines[reference.sectors, 2]
        at_nodes = [curves(np.maximum(expected + node * scatter, 0)) @ weights for node in _NODES]
        return np.average(at_nodes, axis=0, weights=_NODE_WEIGHTS) / weights.sum()


def fit_regression(reference: HourlyReference, speeds: Floats, durations: Floats) -> Regression:
    """Regress the site's speeds on the reference's, which has an hour for each of them.

    A sector with under 50 hours, or whose line does not rise, takes the line of all hours. Where
    most hours have no direction, one line is fitted to the daily means.
    """
    others = reference.speeds
    if np.mean(reference.sectors[others > 0] == NO_DIRECTION) > 0.5:
        days = daily_means(reference.hours * HOUR, durations, others, speeds)
        offset, slope, _ = least_squares(days[0], days[1], np.ones(len(days[0])))
        scatter = np.sqrt(np.average((speeds - offset - slope * others) ** 2, weights=durations))
        return Regression(
            "daily-regression", np.tile([offset, slope, scatter], (NO_DIRECTION + 1, 1))
        )
    lines = np.tile(least_squares(others, speeds, durations), (NO_DIRECTION + 1, 1))
    for sector in range(NO_DIRECTION):
        rows = reference.sectors == sector
        if len(np.unique(reference.hours[rows])) >= _LEAST_SECTOR_HOURS:
            own = least_squares(others[rows], speeds[rows], durations[rows])
            lines[sector] = own if own.slope > 0 else lines[sector]
    return Regression("sector-regression", lines)


def least_squares(x: Floats, y: Floats, weights: Floats) -> Line:
    """Fit y on x by weighted least squares. The scatter is the residuals' root mean square."""
    x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
    spread = np.average((x - x_mean) ** 2, weights=weights)
    slope = np.average((x - x_mean) * (y - y_mean), weights=weights) / max(spread, 1e-12)
    residuals = y - y_mean - slope * (x - x_mean)
    scatter = np.sqrt(np.average(residuals**2, weights=weights))
    return Line(float(y_mean - slope * x_mean), float(slope), float(scatter))
