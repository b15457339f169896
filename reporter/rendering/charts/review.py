"""Charts of a scheduled report's own period."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from reporter.analysis.results import Assessment, ReportPeriod, Step
from reporter.rendering.charts.canvas import (
    BAR,
    FULL,
    MUTED,
    NAVY,
    ORANGE,
    PALE,
    SPEED_AXIS,
    WEIBULL,
    canvas,
    legend,
    values,
)
from reporter.rendering.labels import MONTHS

_HEIGHT = 1.55
_MOST_YEARS = 12


def period_speed(assessment: Assessment) -> Figure:
    period = _period(assessment)
    figure, axes = canvas("", SPEED_AXIS, FULL, 1.8)
    edges, speeds = _edges(period._trace, period), values(s.mean_speed for s in period._trace)
    middles, minutes = (edges[1:] + edges[:-1]) / 2, round((edges[1] - edges[0]) / 60)
    label = f"{minutes}-minute means" if minutes < 60 else f"{minutes // 60}-hour means"
    is_daily = len(period.steps) > 1 and period.steps[0].start[:10] != period.steps[1].start[:10]
    axes.plot(
        middles, speeds, color="#7f9db3" if is_daily else NAVY, linewidth=0.6 if is_daily else 1.2,
        marker="" if is_daily else "o", label=label,
    )  # fmt: skip
    if is_daily:
        means = values(step.mean_speed for step in period.steps)
        axes.stairs(means, _edges(period.steps, period), baseline=None, color=NAVY, lw=1.2,
                    label="Daily means", zorder=3)  # fmt: skip
    if period.usual:
        label = "Mean of earlier years"
        axes.axhline(period.usual.mean_speed, color=ORANGE, ls=WEIBULL["linestyle"], label=label)
    axes.set_ylim(bottom=0)
    _name_times(axes, period, most=12)
    legend(figure, axes)
    return figure


def period_recovery(assessment: Assessment) -> Figure:
    period = _period(assessment)
    figure, axes = canvas("", "Usable values (%)", height=_HEIGHT)
    edges, shares = _edges(period.steps, period), values((s.coverage for s in period.steps), 100)
    axes.stairs(shares, edges, fill=True, color=BAR, label="Recovered")
    if (shares < 100).any():
        full = np.full(len(shares), 100)
        axes.stairs(full, edges, baseline=shares, fill=True, color=ORANGE, label="Missing")
    axes.set(ylim=(0, 100), yticks=(0, 50, 100))
    _name_times(axes, period, most=6)
    legend(figure, axes)
    return figure


def period_years(assessment: Assessment) -> Figure:
    period = _period(assessment)
    figure, axes = canvas("", "Mean speed (m/s)", height=_HEIGHT)
    shown = [*period.earlier, period][-_MOST_YEARS:]
    kinds = {
        None: [place for place, each in enumerate(shown) if not each.thin],
        "Thin data": [place for place, each in enumerate(shown) if each.thin and each.valid],
    }
    for label, places in kinds.items():
        colours = [PALE if label else NAVY if shown[place] is period else BAR for place in places]
        if places:
            heights = values(shown[place].mean_speed for place in places)
            axes.bar(
                places, heights, 0.7, color=colours, ec=MUTED, lw=0.4 * bool(label), label=label
            )
    step = -(-len(shown) // 8)
    places = list(range(len(shown)))[::-step]
    axes.set_xticks(places, [shown[place].label[:4] for place in places])
    margin = max(5 - len(shown), 0) / 2 + 0.6
    axes.set_xlim(-margin, len(shown) - 1 + margin)
    legend(figure, axes)
    return figure


def _period(assessment: Assessment) -> ReportPeriod:
    if assessment.period is None:
        raise ValueError("this chart is for scheduled reports. Put it inside {% if period %}")
    return assessment.period


def _edges(steps: Sequence[Step], period: ReportPeriod) -> NDArray[np.float64]:
    moments = [*(step.start for step in steps), period.end]
    return values(datetime.fromisoformat(moment).timestamp() for moment in moments)


def _name_times(axes: Axes, period: ReportPeriod, most: int) -> None:
    starts = [datetime.fromisoformat(step.start) for step in period.steps]
    if starts[0].date() == starts[-1].date():
        ticks = {start: f"{start:%H:%M}" for start in starts}
    elif len(starts) > 100:
        ticks = {start: MONTHS[start.month - 1][:3] for start in starts if start.day == 1}
    else:
        ticks = {start: f"{start.day} {MONTHS[start.month - 1][:3]}" for start in starts}
    shown = list(ticks)[:: -(-len(ticks) // most)]
    axes.set_xticks([start.timestamp() for start in shown], [ticks[start] for start in shown])
    axes.set_xlim(*_edges(period.steps, period)[[0, -1]])
