"""Fitting speed, beside a plain SciPy loop and the `fitter` package, in one run.

Usage: fitting.py [RECORD]   (by default, ten simulated years)
"""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, stats

import reporter
from reporter.analysis.fitting.censored import fit_family
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.families.family import Fitted
from reporter.analysis.fitting.sample import Calms, Grouping, count_speeds
from reporter.options import QualityOptions
from reporter.quality import check_record

SCIPY_NAMES = {
    "weibull": "weibull_min",
    "rayleigh": "rayleigh",
    "inverse-weibull": "invweibull",
    "gamma": "gamma",
    "lognormal": "lognorm",
    "inverse-gaussian": "invgauss",
    "log-logistic": "fisk",
    "pearson-5": "invgamma",
    "exponential": "expon",
    "generalized-gamma": "gengamma",
    "pearson-6": "betaprime",
}
REQUIRED_SPEED_UP = 100
KNOT = 1852 / 3600


def simulated(step: str) -> pd.Series:
    """Ten years of persistent Weibull winds with a seasonal swing."""
    times = pd.date_range("2011-01-01", "2021-01-01", freq=step, inclusive="left")
    noise = np.random.default_rng(0).standard_normal(len(times))
    chance = stats.norm.cdf(signal.lfilter([np.sqrt(1 - 0.93**2)], [1, -0.93], noise))
    scale = 8 + 1.5 * np.cos(2 * np.pi * times.day_of_year.to_numpy() / 365)
    return pd.Series(stats.weibull_min.ppf(chance, 2.1, scale=scale), times)


def period_labels(speeds: pd.Series) -> list[np.ndarray]:
    """The whole record, years and months."""
    years, months = speeds.index.year.to_numpy(), speeds.index.month.to_numpy()
    return [pd.factorize(key)[0] for key in (0 * years, years, 12 * years + months)]


def fit_together(speeds: pd.Series, labels: list[np.ndarray]) -> dict[str, Fitted]:
    groupings = [Grouping(each, each.max() + 1) for each in labels]
    sample = count_speeds(speeds.to_numpy(), np.ones(len(speeds)), groupings)
    return {name: Fitted(FAMILIES[name], FAMILIES[name].fit(sample)) for name in SCIPY_NAMES}


def fit_one_by_one(periods: list[np.ndarray]) -> dict[str, list[tuple[float, ...]]]:
    return {
        name: [getattr(stats, theirs).fit(values, floc=0) for values in periods]
        for name, theirs in SCIPY_NAMES.items()
    }


def fit_with_fitter(speeds: pd.Series) -> None:
    from fitter import Fitter

    Fitter(speeds.to_numpy(), distributions=list(SCIPY_NAMES.values()), timeout=600).fit()


def timed(
    work: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = time.process_time
) -> tuple[float, object]:
    """The median time in seconds, by default of the processor, and the result."""
    seconds = []
    for _ in range(repeats):
        started = clock()
        result = work()
        seconds.append(clock() - started)
    return float(np.median(seconds)), result


def compare(title: str, speeds: pd.Series) -> float:
    speeds = speeds[speeds > 0]
    speeds = speeds.groupby([speeds.index.year, speeds.index.month]).filter(lambda v: len(v) >= 100)
    labels = period_labels(speeds)
    periods = [speeds.to_numpy()[each == n] for each in labels for n in range(each.max() + 1)]
    ours, fitted = timed(lambda: fit_together(speeds, labels), repeats=5)
    theirs, parameters = timed(lambda: fit_one_by_one(periods))
    shortfall = max(
        getattr(stats, SCIPY_NAMES[name]).logpdf(values, *parameters[name][row]).mean()
        - fitted[name].row(row).log_pdf(values).mean()
        for name in SCIPY_NAMES
        for row, values in enumerate(periods)
    )
    print(f"{title}: {len(speeds):,} values, {len(periods) * len(SCIPY_NAMES):,} fits")
    print(
        f"  wind-reporter {ours:.3f} s, SciPy loop {theirs:.1f} s: {theirs / ours:.0f} times faster"
    )
    print(f"  largest shortfall in log-likelihood per value: {shortfall:.1e}")
    return theirs / ours


def compare_censored(speeds: pd.Series) -> float:
    """The same as an airport reports it, in whole knots and calm up to 2, against CensoredData."""
    knots, limit, labels = np.round(speeds.to_numpy() / KNOT), 2.5 * KNOT, period_labels(speeds)
    values, moving = knots * KNOT, knots > 2
    periods = [values[each == n] for each in labels for n in range(each.max() + 1)]

    def together() -> dict[str, Fitted]:
        groupings = [Grouping(each, each.max() + 1) for each in labels]
        above = [each.only(moving) for each in groupings]
        sample = count_speeds(values[moving], np.ones(moving.sum()), above)
        calms = Calms(limit, np.concatenate([g.total(~moving) / g.total() for g in groupings]))
        return {name: fit_family(FAMILIES[name], sample, calms) for name in SCIPY_NAMES}

    def censored(own: np.ndarray) -> stats.CensoredData:
        return stats.CensoredData(own[own > limit], left=np.full(np.sum(own < limit), limit))

    ours, fitted = timed(together, repeats=5)
    theirs, parameters = timed(lambda: fit_one_by_one([censored(own) for own in periods]))
    shortfall = -np.inf
    for name, their_name in SCIPY_NAMES.items():
        for row, own in enumerate(periods):
            peer, model = getattr(stats, their_name)(*parameters[name][row]), fitted[name].row(row)
            calm = peer.logcdf(limit) - np.log(model.cdf(np.array([limit]))[0, 0])
            gaps = np.where(own > limit, peer.logpdf(own) - model.log_pdf(own)[0], calm)
            shortfall = max(shortfall, gaps.mean())
    print(f"Censored calms: {len(values):,} values, {len(periods) * len(SCIPY_NAMES):,} fits")
    print(
        f"  wind-reporter {ours:.3f} s, SciPy loop {theirs:.1f} s: {theirs / ours:.0f} times faster"
    )
    print(f"  largest shortfall in log-likelihood per value: {shortfall:.1e}")
    return theirs / ours


def main() -> None:
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        hourly = check_record(reporter.read(Path(sys.argv[1])), QualityOptions()).valid["speed"]
    else:
        hourly = simulated("h").round(1)
    speed_up = min(compare("Hourly", hourly), compare_censored(0.6 * simulated("h")))
    moving = hourly[hourly > 0]
    ours, _ = timed(lambda: fit_together(moving, period_labels(moving)[:1]), repeats=5)
    theirs, _ = timed(lambda: fit_with_fitter(moving), clock=time.perf_counter)  # other processes
    print(f"  whole record only: wind-reporter {ours:.3f} s, fitter {theirs:.1f} s")
    compare("Unrounded 10-minute", simulated("10min"))
    sys.exit(speed_up < REQUIRED_SPEED_UP)


if __name__ == "__main__":
    main()
