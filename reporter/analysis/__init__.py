"""Pure calculation: a record goes in and frozen results come out.

Empty periods and fits without a solution pass through the arrays as NaN and leave as None, so
NumPy's warnings about them are switched off here.
"""

import numpy as np

from reporter.analysis.frequency_table import FrequencyTableAnalysis
from reporter.analysis.results import Assessment, Overview
from reporter.analysis.time_series import TimeSeriesAnalysis
from reporter.model.record import FrequencyTable, Record
from reporter.model.request import ReportRequest
from reporter.options import AnalysisOptions
from reporter.quality import check_record


@np.errstate(all="ignore")
def describe(data: Record | FrequencyTable, options: AnalysisOptions) -> Overview:
    if isinstance(data, FrequencyTable):
        return FrequencyTableAnalysis(data, options).overview()
    return TimeSeriesAnalysis(check_record(data, options), options).overview()


@np.errstate(all="ignore")
def assess(
    data: Record | FrequencyTable, options: AnalysisOptions, request: ReportRequest | None = None
) -> Assessment:
    if isinstance(data, FrequencyTable):
        return FrequencyTableAnalysis(data, options).assess()
    return TimeSeriesAnalysis(check_record(data, options), options).assess(request)
