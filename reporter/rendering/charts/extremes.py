"""The chart of the strongest winds."""

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts.canvas import FULL, Plot
from reporter.rendering.charts.look import Look
from reporter.rendering.charts.periods import LEVEL

_PERIODS = (0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)


def return_periods(assessment: Assessment, look: Look) -> Figure:
    """Draw the storms' peaks and the fitted speed against the return period."""
    if not (assessment.extremes and assessment.extremes._fitted):
        raise ValueError("this record has no data for that chart. Put it inside {% if %}")
    plot = Plot(look, look.text("Return period (years)"), look.speed_axis, FULL, 1.7)
    years, *speeds = zip(*assessment.extremes._fitted, strict=True)
    places, (fitted, low, high) = np.log(years), map(look.speeds, speeds)
    plot.axes.fill_between(
        places, low, high, color=look.pale, lw=0, label=look.text("90% interval")
    )
    plot.axes.plot(places, fitted, label=look.text("Fitted"), **LEVEL)
    years, peaks = zip(*assessment.extremes._measured, strict=True)
    storms = np.log(years), look.speeds(peaks)
    plot.axes.plot(*storms, marker="o", lw=0, color=look.accent, label=look.text("Storms"))
    plot.axes.set_xlim(places[0] - 0.1, places[-1])
    return plot.finished({np.log(each): look.labels.significant(each) for each in _PERIODS})
