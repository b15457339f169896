"""Critical values and p for the textbook tests, which take the parameters as known."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from reporter.model.record import Floats

LEVEL = 0.05
AD_CRITICAL = 2.492  # Anderson and Darling 1954


def decision(p: float | None) -> str | None:
    """Reject or accept a fit by its p-value."""
    return None if p is None else "reject" if p <= LEVEL else "accept"


def chi2_p(statistic: Floats, degrees_of_freedom: Floats) -> Floats:
    """Give the probability of a larger χ² statistic."""
    return special.chdtrc(degrees_of_freedom, statistic)


def chi2_critical(degrees_of_freedom: Floats) -> Floats:
    """Give the χ² statistic above which a fit is rejected."""
    return special.chdtri(degrees_of_freedom, LEVEL)


def ks_p(statistic: Floats, count: Floats) -> Floats:
    """Give the KS p-value by Kolmogorov's limit, with the small-sample shift of Vrbik 2018."""
    x = np.sqrt(count) * statistic
    return special.kolmogorov(x + 1 / (6 * np.sqrt(count)) + (x - 1) / (4 * count))


def ks_critical(count: Floats) -> Floats:
    """Give the KS statistic above which a fit to so many values is rejected."""
    shifted = special.kolmogi(LEVEL) - 1 / (6 * np.sqrt(count)) + 1 / (4 * count)
    return shifted / (1 + 1 / (4 * count)) / np.sqrt(count)


def ad_p(statistic: Floats) -> Floats:
    """Give the p-value of the Anderson-Darling statistic.

    The limit of A² (Marsaglia and Marsaglia 2004, J. Stat. Softw. 9(2)). Their polynomial falls too
    fast in the far tail, where the leading term √3·erfc(√A²) takes over.
    """
    z = np.clip(statistic, 1e-3, None)
    body = polyval(z, [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691])
    tail = polyval(np.minimum(z, 6), [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146])
    far = np.sqrt(3) * special.erfc(np.sqrt(z)) * (1 + 11 / (36 * z))
    return np.select(
        [z < 2, z < 6],
        [1 - np.exp(-1.2337141 / z) / np.sqrt(z) * body, -np.expm1(-np.exp(tail))],
        far,
    )
