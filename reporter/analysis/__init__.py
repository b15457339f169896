"""Pure calculation: a record goes in and frozen results come out.

Empty periods and fits without a solution pass through the arrays as NaN and leave as None, so
NumPy's warnings about them are switched off here.
"""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reporter.analysis.assessment import build_assessment
from reporter.analysis.fitting.comparison import with_adjusted_test
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.fitting.ks_bootstrap import Resamples
from reporter.analysis.frequency_table import FrequencyTableAnalysis
from reporter.analysis.results import Assessment, Fit, Overview
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.model.record import FrequencyTable, Record
from reporter.model.request import ReportRequest
from reporter.options import AnalysisOptions
from reporter.quality import check_record


@np.errstate(all="ignore")
def describe(data: Record | FrequencyTable, options: AnalysisOptions) -> Overview:
    """Check and summarise a record or a frequency table, without fitting anything."""
    return _prepare(data, options).overview()


@np.errstate(all="ignore")
def assess(
    data: Record | FrequencyTable,
    options: AnalysisOptions,
    request: ReportRequest | None = None,
    common_height: float | None = None,
) -> Assessment:
    """Analyse a record or a frequency table in full. A request adds its period's summary.

    A portfolio's `common_height` is among the heights in place of the hub's. It moves no turbine.
    """
    prepared = _prepare(data, options, request)
    resamples = _resamples(prepared)
    return build_assessment(prepared, options, request, data.references, common_height, resamples)


class Staged(NamedTuple):
    """An assessment that holds all that the built-in templates show, and what completes it.

    It lacks the adjusted tests of each year's families but Weibull, which are half of the work.
    """

    shown: Assessment
    resamples: Mapping[int, Resamples | None]

    def whole(self) -> Assessment:
        """Give the same as `assess`."""
        return _with_yearly_tests(self.shown, self.resamples, FAMILIES.keys() - {"weibull"})


@np.errstate(all="ignore")
def assess_in_stages(
    data: Record | FrequencyTable,
    options: AnalysisOptions,
    request: ReportRequest | None = None,
    common_height: float | None = None,
) -> Staged:
    """Analyse as `assess` does, but leave for later what only data files and own templates show."""
    prepared = _prepare(data, options, request)
    resamples = _resamples(prepared)
    overall = {0: resamples.get(0)}
    shown = build_assessment(prepared, options, request, data.references, common_height, overall)
    return Staged(_with_yearly_tests(shown, resamples, {"weibull"}), resamples)


def _resamples(data: TimeSeriesAnalysis | FrequencyTableAnalysis) -> dict[int, Resamples | None]:
    return data.resamples() if isinstance(data, TimeSeriesAnalysis) and data.has_dates else {}


@np.errstate(all="ignore")
def _with_yearly_tests(
    assessment: Assessment, resamples: Mapping[int, Resamples | None], families: Container[str]
) -> Assessment:
    def tested(fit: Fit, row: int) -> Fit:
        return with_adjusted_test(fit, resamples.get(row)) if fit.distribution in families else fit

    yearly = (
        replace(year, fits=tuple(tested(fit, row) for fit in year.fits))
        for row, year in enumerate(assessment.yearly, 1)
    )
    return replace(assessment, yearly=tuple(yearly))


def _prepare(
    data: Record | FrequencyTable, options: AnalysisOptions, request: ReportRequest | None = None
) -> TimeSeriesAnalysis | FrequencyTableAnalysis:
    if isinstance(data, FrequencyTable):
        return FrequencyTableAnalysis(data, options)
    return TimeSeriesAnalysis(
        check_record(data, options, request.period if request else None), options
    )
