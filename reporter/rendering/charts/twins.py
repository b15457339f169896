"""Charts of a mast's sensors against each other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts.canvas import Plot
from reporter.rendering.charts.look import Array, Look, values

_LONGEST_NAME = 44
_MOST_NAMED = 8


def twins_by_direction(assessment: Assessment, look: Look) -> Figure:
    """Draw the ratio of each pair of twins by direction, which shows the tower's shadow."""
    twins = assessment.quality.twins
    ratios = [values(each.ratio for each in pair.by_direction) for pair in twins]
    # North stands at both ends.
    plot = _ratios(assessment, look, [np.append(own, own[:1]) for own in ratios], "")
    sectors = max(map(len, ratios))
    plot.axes.set_xlim(0, sectors)
    return plot.finished({sectors * i / 4: look.labels.compass(90 * i) for i in range(5)})


def twins_by_month(assessment: Assessment, look: Look) -> Figure:
    """Draw the ratio of each pair of twins by month, which shows a drift or a step."""
    twins = assessment.quality.twins
    ratios = [values(each.ratio for each in pair.by_month) for pair in twins]
    plot = _ratios(assessment, look, ratios, "o" if max(map(len, ratios), default=0) <= 36 else "")
    months = twins[0].by_month
    plot.axes.set_xlim(-1, len(months))
    step = -(-len(months) // 4)
    short = look.labels.month_short
    return plot.finished(
        {i: f"{short(each.month)} {each.year}" for i, each in enumerate(months) if i % step == 0}
    )


def _ratios(assessment: Assessment, look: Look, ratios: Sequence[Array], marker: str) -> Plot:
    if not any(map(len, ratios)):
        raise ValueError("this record has no data for that chart. Put it inside {% if %}")
    plot = Plot(look, "", look.text("Ratio of speeds"))
    names = [pair.name[:_LONGEST_NAME] for pair in assessment.quality.twins]
    for own, style in zip(ratios, look.lines(names, _MOST_NAMED), strict=True):
        plot.axes.plot(own, marker=marker, **style)
    every = np.concatenate([*ratios, [0.96, 1.04]])
    plot.axes.set_ylim(np.nanmin(every) - 0.01, np.nanmax(every) + 0.01)
    return plot
