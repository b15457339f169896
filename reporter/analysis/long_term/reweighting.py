"""New weights for measured values, under which they have given means."""

import numpy as np

from reporter.model.record import Floats

_MOST_STEPS = 200
_TOLERANCE = 1e-10
_LONGEST_STEP = 2.0  # in the logarithm of any one weight


def reweighted(weights: Floats, quantities: Floats, ratios: Floats) -> Floats | None:
    """Change the weights as little as makes each quantity's mean grow by its ratio.

    `quantities` has a row x for each ratio. The weights nearest in relative entropy are
    w·exp(λ·x), and Newton's method finds λ (raking: Deville and Särndal 1992, "Calibration
    estimators in survey sampling"). They add up to 1. None means that no weights give those means.
    """
    misses = quantities / (ratios * (quantities @ weights))[:, None] - 1
    if not np.isfinite(misses).all():
        return None
    logs = np.log(weights)
    for _ in range(_MOST_STEPS):
        found = np.exp(logs - logs.max())
        found /= found.sum()
        miss = misses @ found
        if np.abs(miss).max() < _TOLERANCE:
            return found
        covariance = (misses * found) @ misses.T - np.outer(miss, miss)
        step = np.linalg.lstsq(covariance, miss)[0] @ misses
        logs -= step / max(np.abs(step).max() / _LONGEST_STEP, 1)
    return None
