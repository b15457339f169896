"""The share of the time in each sector and speed class, for other wind software."""

import numpy as np

from reporter.analysis.climate.sectors import SECTORS, SectorIndex
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.empirical import EmpiricalDistribution
from reporter.analysis.fitting.rounding import Rounding, rounding_intervals
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.results import Climate
from reporter.model.record import Floats, FrequencyTable

_CALM_LIMIT = 0.01  # m/s
_NEGLIGIBLE = 0.003  # as a share of the mean speed


def record_climate(
    wind: Wind, directions: SectorIndex, rounding: Rounding, whole: EmpiricalDistribution
) -> Climate:
    """Tabulate a record's share of the time by sector and speed class.

    Winds without a direction are shared out as those of their speed are, and calms as all.
    """
    edges, calm = whole.histogram.edges, float(whole.calm_share[0])
    by_speed, rows = (1 - calm) * whole.histogram.shares[0], directions.rows
    split = np.ones((1, len(by_speed)))
    if len(rows):
        sectors = Grouping(directions.sectors, SECTORS)
        times = sectors.total(wind.durations[rows])[:, None]
        own = rounding_intervals(wind.speeds[rows], wind.durations[rows], [sectors], rounding)
        split = times * (own.between(edges).shares + 1e-12)
    moving = np.average(wind.speeds * ~wind.is_calm, weights=wind.durations)
    shares = _with_mean(float(moving), edges, split / split.sum(axis=0) * by_speed)
    calm_speed = np.average(wind.speeds * wind.is_calm, weights=wind.durations) / (calm or 1)
    return _with_calms(edges, shares, calm, float(calm_speed), 0.0)


def table_climate(table: FrequencyTable, lower: Floats, upper: Floats) -> Climate:
    """Tabulate a table by sector and its own classes. A gap between two becomes an empty class."""
    given = table.shares[None] if table.sector_shares is None else table.sector_shares
    edges, is_calm = np.unique(np.concatenate([[0], lower, upper]).round(6)), table.upper == 0
    shares = np.zeros((len(given), len(edges) - 1))
    places = np.maximum(np.searchsorted(edges, upper.round(6)) - 1, 0)
    np.add.at(shares.T, places[~is_calm], given.T[~is_calm])
    return _with_calms(edges, shares, float(given[:, is_calm].sum()), 0.0, table.first_sector)


def _with_mean(mean: float, edges: Floats, shares: Floats) -> Floats:
    """Speeds that cluster off their classes' middles would give readers a wrong mean, so the
    same small part of every class moves to its neighbour."""
    miss = mean - (shares @ (edges[1:] + edges[:-1])).sum() / 2
    movable = shares.copy()
    movable[:, -1 if miss > 0 else 0] = 0
    reach = movable.sum() * (edges[1] - edges[0])
    if not _NEGLIGIBLE * mean < abs(miss) < reach:
        return shares
    moved = movable * abs(miss) / reach
    return shares - moved + np.roll(moved, 1 if miss > 0 else -1, axis=1)


def _with_calms(
    edges: Floats, shares: Floats, calm: float, calm_speed: float, first_sector: float
) -> Climate:
    """Readers take a class at its middle, so many calms need a narrow class of their own."""
    middles = (edges[1:] + edges[:-1]) / 2
    times = shares.sum(axis=1) + 1e-300
    calms, uppers = calm * times / times.sum(), edges[1:]
    if calm * (middles[0] - calm_speed) > _NEGLIGIBLE * (shares @ middles).sum():
        limit = min(max(2 * calm_speed, _CALM_LIMIT), middles[0])
        shares, uppers = np.column_stack([calms, shares]), np.append(limit, uppers)
    else:
        shares[:, min(int(np.searchsorted(uppers, calm_speed)), len(uppers) - 1)] += calms
    return Climate(tuple(uppers.tolist()), tuple(map(tuple, shares.tolist())), first_sector)
