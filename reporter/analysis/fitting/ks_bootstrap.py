"""A Kolmogorov-Smirnov test that allows for persistence, rounding and fitted parameters.

The fit's distance from the data is set against the distances that arise from resampling
five-day blocks of the record and fitting again.
"""

from dataclasses import dataclass

import numpy as np

from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.fitting.sample import Grouping, Sample, speed_groups, weighted_sample
from reporter.analysis.fitting.significance import LEVEL
from reporter.model.record import DAY, Floats, Integers

RESAMPLES = 199
_BLOCK_SECONDS = 5 * DAY
_LEAST_BLOCKS = 12
_MOST_GROUPS = 64
_SEED = 1


@dataclass(frozen=True, eq=False)
class Resamples:
    """One period's values, resampled in blocks.

    Row 0 is the period itself. `edges` are the upper ends of the rounding intervals.
    """

    sample: Sample
    edges: Floats


def resample(
    seconds: Integers, speeds: Floats, durations: Floats, rounding: Rounding
) -> Resamples | None:
    """Resample one period's speeds above calm in blocks. Too few blocks give None."""
    starts, labels = np.unique((seconds - seconds[:1]) // _BLOCK_SECONDS, return_inverse=True)
    if len(starts) < _LEAST_BLOCKS:
        return None
    blocks = Grouping(labels, len(starts))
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
    return Resamples(sample, edges)


def adjusted_test(fitted: Fitted, resamples: Resamples) -> tuple[float, float, float]:
    """Test one period's fit against its resamples. Give the KS statistic, critical value and p."""
    family, sample = fitted.family, resamples.sample
    measured = sample.weights.cumsum(axis=1)
    distance = np.abs(measured[0] - fitted.cdf(resamples.edges)[0]).max()
    values = family.refit(sample, fitted.values) if family.refit else family.fit(sample)
    residuals = measured - Fitted(family, values).cdf(resamples.edges)
    by_chance = np.abs(residuals[1:] - residuals[0]).max(axis=1)
    by_chance = np.sort(by_chance[np.isfinite(by_chance)])
    if len(by_chance) < 0.9 * RESAMPLES:
        return distance, np.nan, np.nan
    critical = by_chance[-int(LEVEL * (len(by_chance) + 1))]
    return distance, critical, (1 + np.sum(by_chance >= distance)) / (1 + len(by_chance))
