"""The parts of an assessment that a dated record and a frequency table share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.analysis import distribution, doubts, estimators
from reporter.analysis.comparison import Comparison
from reporter.analysis.observed import LEAST_VALUES, Observed
from reporter.analysis.ranking import recommend
from reporter.analysis.results import Assessment, Overview, Period, Rose, Settings, Verdict
from reporter.findings import finding

WHOLE_RECORD = np.array([0])


def assemble(
    overview: Overview,
    settings: Settings,
    verdict: Verdict,
    whole: Observed,
    comparison: Comparison,
    roses: tuple[Rose, ...],
    bin_widths: Sequence[float],
    yearly: tuple[Period, ...] = (),
) -> Assessment:
    is_fitted = bool(comparison.fits)
    if not is_fitted:
        unfitted = doubts.notes([finding("no-fit", needed=LEAST_VALUES)])
        overview = replace(overview, findings=overview.findings + unfitted)
    return Assessment(
        **vars(overview),
        verdict=verdict,
        settings=settings,
        weibull=comparison.weibull,
        rayleigh=comparison.rayleigh,
        recommendation=recommend(comparison.fits),
        fits=comparison.fits,
        weibull_methods=tuple(
            estimators.estimate_weibull(whole, method)[0]
            for method in estimators.WEIBULL_METHODS
            if is_fitted
        ),
        rayleigh_methods=tuple(
            estimators.estimate_rayleigh(whole, method)[0]
            for method in estimators.RAYLEIGH_METHODS
            if is_fitted
        ),
        frequency=distribution.speed_classes(whole, comparison),
        bin_widths=distribution.ranks_by_bin_width(whole, comparison.fits, bin_widths),
        roses=roses,
        _curves=distribution.curves(whole, comparison, yearly),
        yearly=yearly,
    )
