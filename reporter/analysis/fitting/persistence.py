"""How many successive values of a record are worth one independent value."""

import numpy as np

from reporter.analysis.fitting.sample import Grouping
from reporter.model.record import DAY, Floats, Integers

BLOCK_SECONDS = 5 * DAY  # longer than most spells of weather
_LEAST_BLOCKS = 20


def persistence(seconds: Integers, speeds: Floats, months: Grouping) -> float:
    """Estimate the integrated autocorrelation time of the speeds, in values, by batch means.

    τ = Σ(a block's sum of anomalies)² / Σ anomaly², over five-day blocks, or shorter ones in a
    short record. Anomalies are from each month's own mean. Independent values give 1.
    """
    anomalies = speeds - (months.total(speeds) / months.total())[months.labels]
    elapsed = seconds - seconds[0]
    length = max(min(BLOCK_SECONDS, int(elapsed[-1]) // _LEAST_BLOCKS), 1)
    sums, total = np.bincount(elapsed // length, anomalies), anomalies @ anomalies
    return max(float(sums @ sums / total), 1.0) if total > 1e-9 else 1.0
