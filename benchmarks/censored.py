"""Bias of the censored Weibull fit, and the adjusted test's level, on simulated airport years.

Usage: censored.py [YEARS]   (by default 1,000 for each distribution)
"""

import sys

import numpy as np
from scipy import signal, stats

from reporter.analysis.fitting.censored import fit_family
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.ks_bootstrap import adjusted_test, resample
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.fitting.sample import Calms

KNOT, HOURS, CORRELATION = 1852 / 3600, 8760, 0.93
LIMIT = 2.5 * KNOT


def trial(distribution, seed: int) -> tuple[float, float, bool]:
    """One persistent year in whole knots, calm up to 2 knots: k, c and whether it is rejected."""
    noise = np.random.default_rng(seed).standard_normal(HOURS + 200)
    series = signal.lfilter([np.sqrt(1 - CORRELATION**2)], [1, -CORRELATION], noise)[200:]
    knots = np.round(distribution.ppf(stats.norm.cdf(series)) / KNOT)
    speeds, seconds = np.where(knots > 2, knots * KNOT, 0), 3600 * np.arange(HOURS)
    resamples = resample(seconds, speeds, np.ones(HOURS), Rounding(None, KNOT), LIMIT)
    calms = Calms(LIMIT, resamples.calms.shares[:1])
    fitted = fit_family(FAMILIES["weibull"], resamples.sample.take([0]), calms)
    return *np.ravel(fitted.values), adjusted_test(fitted, resamples)[2] <= 0.05


def main() -> None:
    years, is_sound = int(sys.argv[1]) if len(sys.argv) > 1 else 1000, True
    for k, c in ((2, 3), (2, 5), (1.5, 1.6)):
        trials = [trial(stats.weibull_min(k, scale=c), seed) for seed in range(years)]
        *pair, rejected = np.mean(trials, axis=0)
        bias = np.divide(pair, (k, c)) - 1
        print(f"k {k}, c {c}: bias {bias[0]:+.2%} and {bias[1]:+.2%}, {rejected:.1%} rejected")
        is_sound &= np.abs(bias).max() <= 0.02 and 0.02 <= rejected <= 0.09
    others = [trial(stats.lognorm(0.6, scale=3), seed)[2] for seed in range(years // 10)]
    print(f"Lognormal: {np.mean(others):.0%} of {len(others)} years rejected")
    sys.exit(not is_sound)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main()
