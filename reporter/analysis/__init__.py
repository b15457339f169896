"""Pure calculation: a record goes in and frozen results come out.

Empty periods and fits without a solution pass through the arrays as NaN and leave as None, so
NumPy's warnings about them are switched off here.
"""

import numpy as np

from reporter.analysis.assessment import build_assessment
from reporter.analysis.frequency_table import FrequencyTableAnalysis
from reporter.analysis.results import Assessment, Overview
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
    return build_assessment(prepared, options, request, data.references, common_height)


def _prepare(
    data: Record | FrequencyTable, options: AnalysisOptions, request: ReportRequest | None = None
) -> TimeSeriesAnalysis | FrequencyTableAnalysis:
    if isinstance(data, FrequencyTable):
        return FrequencyTableAnalysis(data, options)
    return TimeSeriesAnalysis(
        check_record(data, options, request.period if request else None), options
    )
