"""Charts of the long-term correction."""

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, LongTerm
from reporter.rendering.charts.canvas import Plot
from reporter.rendering.charts.look import Look
from reporter.rendering.charts.periods import LEVEL
from reporter.rendering.palette import INK

_MOST_POINTS = 800
_MOST_YEAR_LABELS = 7


def reference_scatter(assessment: Assessment, look: Look) -> Figure:
    """Draw the site's daily mean speeds against the reference's."""
    days = _applied(assessment)._days
    others, own = map(look.speeds, zip(*days[:: -(-len(days) // _MOST_POINTS)], strict=True))
    plot = Plot(
        look, look.text("Daily mean at the reference ({unit})"), look.text("At the site ({unit})")
    )
    plot.axes.plot(others, own, marker="o", markersize=1.8, mew=0, lw=0, color=look.accent)
    plot.axes.set(xlim=(0, 1.05 * others.max()), ylim=(0, 1.05 * own.max()))
    return plot.finished()


def reference_years(assessment: Assessment, look: Look) -> Figure:
    """Draw the reference's yearly mean speeds, and mark the time that the site was measured."""
    result, plot = _applied(assessment), Plot(look, "", look.mean_axis)
    means, (start, end) = (
        {each.year: each.mean_speed for each in result.reference_years},
        result._concurrent,
    )
    years = np.arange(min([*means, int(start)]), max([*means, int(end)]) + 1)
    speeds = look.speeds(means.get(year) for year in years.tolist())
    usual, during = look.speeds([result.reference_mean_speed, result.reference_concurrent_speed])
    low, high = (
        0.94 * np.nanmin([*speeds, usual, during]),
        1.04 * np.nanmax([*speeds, usual, during]),
    )
    plot.axes.fill_between([start, end], low, high, color=look.pale, lw=0, zorder=-1)
    plot.axes.plot(years + 0.5, speeds, color=look.accent, marker="o", label=look.text("Year"))
    limits = (years[0], years[-1] + 1)
    plot.axes.plot(limits, [usual] * 2, label=look.text("Long term"), **LEVEL)
    plot.axes.plot([start, end], [during] * 2, color=INK, lw=2.2, label=look.text("Time measured"))
    plot.axes.set(xlim=limits, ylim=(low, high))
    return plot.finished(
        {year + 0.5: str(year) for year in years[:: -(-len(years) // _MOST_YEAR_LABELS)]}
    )


def _applied(assessment: Assessment) -> LongTerm:
    if not (assessment.long_term and assessment.long_term.applied):
        raise ValueError("this record has no data for that chart. Put it inside {% if %}")
    return assessment.long_term
