"""Pure calculation: a record goes in and frozen results come out.

Empty periods and fits without a solution pass through the arrays as NaN and leave as None, so
NumPy's warnings about them are switched off here.
"""

import numpy as np

from reporter.analysis.frequency_table import TableStudy
from reporter.analysis.results import Assessment, Overview
from reporter.analysis.time_series import RecordStudy
from reporter.model.record import FrequencyTable, Occasion, Record
from reporter.options import AnalysisOptions
from reporter.quality import screen


@np.errstate(all="ignore")
def describe(data: Record | FrequencyTable, options: AnalysisOptions) -> Overview:
    if isinstance(data, FrequencyTable):
        return TableStudy(data, options).overview()
    return RecordStudy(screen(data, options), options).overview()


@np.errstate(all="ignore")
def assess(
    data: Record | FrequencyTable, options: AnalysisOptions, occasion: Occasion | None = None
) -> Assessment:
    if isinstance(data, FrequencyTable):
        return TableStudy(data, options).assess()
    return RecordStudy(screen(data, options), options).assess(occasion)
