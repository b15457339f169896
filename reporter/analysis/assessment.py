"""The parts of an assessment that a dated record and a frequency table share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.analysis import plausibility
from reporter.analysis.fitting import curves
from reporter.analysis.fitting.comparison import Comparison
from reporter.analysis.fitting.empirical import LEAST_VALUES, EmpiricalDistribution
from reporter.analysis.fitting.estimators import (
    RAYLEIGH_METHODS,
    WEIBULL_METHODS,
    estimate_rayleigh,
    estimate_weibull,
)
from reporter.analysis.fitting.ranking import recommend
from reporter.analysis.results import Assessment, Climate, Overview, Rose, Settings, Verdict
from reporter.messages.findings import finding

WHOLE_RECORD = np.array([0])


def assemble(
    overview: Overview,
    settings: Settings,
    verdict: Verdict,
    empirical: EmpiricalDistribution,
    comparisons: Sequence[Comparison],
    roses: tuple[Rose, ...],
    climate: Climate,
    bin_widths: Sequence[float],
    years: Sequence[int] = (),
) -> Assessment:
    """Row 0 of `observed` and `comparisons` is the whole record, and the years follow it."""
    whole, comparison = empirical.take(WHOLE_RECORD), comparisons[0]
    weibulls, rayleighs = [], []
    if comparison.fits:
        weibulls = [estimate_weibull(whole, method)[0] for method in WEIBULL_METHODS]
        rayleighs = [estimate_rayleigh(whole, method)[0] for method in RAYLEIGH_METHODS]
    else:
        unfitted = plausibility.notes([finding("no-fit", needed=LEAST_VALUES)])
        overview = replace(overview, findings=overview.findings + unfitted)
    return Assessment(
        **vars(overview),
        verdict=verdict,
        settings=settings,
        weibull=comparison.weibull,
        rayleigh=comparison.rayleigh,
        recommendation=recommend(comparison.fits),
        fits=comparison.fits,
        weibull_methods=tuple(weibulls),
        rayleigh_methods=tuple(rayleighs),
        frequency=curves.speed_classes(whole, comparison),
        bin_widths=curves.ranks_by_bin_width(whole, comparison.fits, bin_widths),
        roses=roses,
        _climate=climate,
        _curves=curves.curves(empirical, comparisons, years, weibulls),
    )
