"""A Kolmogorov-Smirnov test that allows for persistence, rounding and fitted parameters.

The fit's distance from the data is set against the distances that arise from resampling
five-day blocks of the record and fitting again.
"""

from dataclasses import dataclass

import numpy as np

from reporter.analysis.fitting.censored import fit_family
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.persistence import BLOCK_SECONDS
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.fitting.sample import Calms, Grouping, Sample, speed_groups, weighted_sample
from reporter.analysis.fitting.significance import LEVEL
from reporter.model.record import Floats, Integers

RESAMPLES = 199
_LEAST_BLOCKS = 12
_MOST_GROUPS = 64
_SEED = 1
_COARSE_STEP = 0.2  # m/s


@dataclass(frozen=True, eq=False)
class Resamples:
    """One period's values, resampled in blocks.

    Row 0 is the period itself. `edges` are the upper ends of the rounding intervals.
    """

    sample: Sample
    edges: Floats
    calms: Calms | None = None


def resample(
    seconds: Integers, speeds: Floats, durations: Floats, rounding: Rounding, calm_limit: float = 0
) -> Resamples | None:
    """Resample one period's speeds in blocks. Too few blocks give None.

    Calms are left out or, given their limit in m/s, passed as zeros.
    """
    starts, labels = np.unique((seconds - seconds[:1]) // BLOCK_SECONDS, return_inverse=True)
    moving = speeds > 0
    if len(np.unique(labels[moving])) < _LEAST_BLOCKS:
        return None
    blocks = Grouping(labels, len(starts))
    calm_times, times = blocks.total(durations * ~moving), blocks.total(durations)
    blocks, speeds, durations = blocks.only(moving), speeds[moving], durations[moving]
    upper_ends = (rounding.index(speeds) + 0.5) * rounding.step
    columns, width = speed_groups(upper_ends, _MOST_GROUPS)
    edges, highest = np.zeros((2, width))
    np.maximum.at(edges, columns, upper_ends)
    np.maximum.at(highest, columns, speeds)

    chances = np.full(blocks.size, 1 / blocks.size)
    draws = np.random.default_rng(_SEED).multinomial(blocks.size, chances, RESAMPLES)
    draws = np.vstack([np.ones(blocks.size), draws])
    weights = draws @ blocks.table(columns, width, durations)
    means = draws @ blocks.table(columns, width, durations * speeds) / np.maximum(weights, 1e-300)
    means = np.minimum(means, highest)
    sample = weighted_sample(means, weights, means, highest, draws @ blocks.total(), rounding.step)
    calms = Calms(calm_limit, (draws @ calm_times) / (draws @ times)) if calm_limit else None
    return Resamples(sample, edges, calms)


def adjusted_test(fitted: Fitted, resamples: Resamples) -> tuple[float, float, float]:
    """Test one period's fit against its resamples. Give the KS statistic, critical value and p."""
    sample, edges, calms = resamples.sample, resamples.edges, resamples.calms
    measured = sample.weights.cumsum(axis=1)
    if calms:
        # Stray values within the gap belong with the calms, at their limit.
        is_above = edges > calms.limit * (1 + 1e-9)
        at_limit = sample.weights[:, ~is_above].sum(axis=1, keepdims=True)
        shares = calms.shares[:, None]
        measured = shares + (1 - shares) * np.hstack([at_limit, measured[:, is_above]])
        edges = np.append(calms.limit, edges[is_above])
    expected = fitted.cdf(edges)[0]
    if calms and sample.step >= _COARSE_STEP:
        expected = expected + _rounding_residuals(fitted, sample, edges)
    distance = np.abs(measured[0] - expected).max()
    residuals = measured - fit_family(fitted.family, sample, calms, fitted.values).cdf(edges)
    by_chance = np.abs(residuals[1:] - residuals[0]).max(axis=1)
    by_chance = np.sort(by_chance[np.isfinite(by_chance)])
    if len(by_chance) < 0.9 * RESAMPLES:
        return distance, np.nan, np.nan
    critical = by_chance[-int(LEVEL * (len(by_chance) + 1))]
    return distance, critical, (1 + np.sum(by_chance >= distance)) / (1 + len(by_chance))


def _rounding_residuals(fitted: Fitted, sample: Sample, edges: Floats) -> Floats:
    """The residuals that a censored fit leaves on its own distribution, once that is rounded.

    The likelihood takes rounded speeds as exact. Where few steps lie above the calms, that alone
    would have a true family rejected too often.
    """
    step, first = sample.step, round(fitted.calm_limit / sample.step + 0.5)
    multiples = np.arange(first, 3 * edges[-1] / step)
    speeds, own = multiples * step, np.round(sample.speeds[0] / step).astype(int) - first
    speeds[own[own >= 0]] = sample.speeds[0, own >= 0]  # as the record writes them
    below = fitted.cdf((np.append(first - 1, multiples) + 0.5) * step)
    weights = np.diff(below) * (np.diff(below) > 1e-9)
    ideal = weighted_sample(speeds, weights, speeds, speeds, sample.count[:1], step)
    again = fit_family(fitted.family, ideal, Calms(fitted.calm_limit, below[:, 0]), fitted.values)
    return np.nan_to_num(fitted.cdf(edges) - again.cdf(edges))[0]
