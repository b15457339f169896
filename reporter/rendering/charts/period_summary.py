"""Charts of a scheduled report's own period."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, ReportPeriod, Step
from reporter.rendering.charts.canvas import FULL, Plot
from reporter.rendering.charts.look import Array, Look, values
from reporter.rendering.charts.periods import LEVEL, bars
from reporter.rendering.palette import MUTED

_HEIGHT = 1.5
_MOST_YEARS = 12


def period_speed(assessment: Assessment, look: Look) -> Figure:
    """Draw the speed through the report's period, beside the mean of earlier years."""
    period, plot = _period(assessment), Plot(look, "", look.speed_axis, FULL, 1.6)
    edges, speeds = _edges(period._trace, period), look.speeds(s.mean_speed for s in period._trace)
    middles, hours = (edges[1:] + edges[:-1]) / 2, (edges[1] - edges[0]) / 3600
    name = look.text("Means over {time}", time=look.labels.duration(hours))
    if len(period.steps) > 1 and period.steps[0].start[:10] != period.steps[1].start[:10]:
        plot.axes.plot(middles, speeds, color=look.palette.tint(0.5), linewidth=0.6, label=name)
        means = look.speeds(step.mean_speed for step in period.steps)
        plot.axes.plot(
            np.repeat(_edges(period.steps, period), 2)[1:-1],
            np.repeat(means, 2),
            color=look.accent,
            label=look.text("Daily means"),
        )
    else:
        plot.axes.plot(middles, speeds, color=look.accent, marker="o", label=name)
    if period.usual:
        usual, name = look.speeds([period.usual.mean_speed] * 2), look.text("Mean of earlier years")
        plot.axes.plot(edges[[0, -1]], usual, label=name, **LEVEL)
    plot.axes.set_ylim(bottom=0)
    return _by_time(plot, period, most=12)


def period_recovery(assessment: Assessment, look: Look) -> Figure:
    """Draw the share of usable values through the report's period."""
    period, plot = _period(assessment), Plot(look, "", look.text("Usable (%)"), height=_HEIGHT)
    edges, shares = _edges(period.steps, period), values((s.coverage for s in period.steps), 100)
    plot.axes.stairs(shares, edges, fill=True, color=look.bar, label=look.text("Recovered"))
    if (shares < 100).any():
        full, colour = np.full(len(shares), 100), MUTED
        plot.axes.stairs(
            full, edges, baseline=shares, fill=True, color=colour, label=look.text("Missing")
        )
    plot.axes.set_ylim(0, 100)
    return _by_time(plot, period, most=6)


def period_years(assessment: Assessment, look: Look) -> Figure:
    """Draw the period's mean speed beside that of the same period in earlier years."""
    period, plot = _period(assessment), Plot(look, "", look.mean_axis, height=_HEIGHT)
    shown = [*period.earlier, period][-_MOST_YEARS:]
    speeds = look.speeds(each.mean_speed for each in shown)
    bars(plot, speeds, [each.thin for each in shown], look.bar, None)
    if not period.thin:
        plot.axes.bar(len(shown) - 1, speeds[-1], 0.76, color=look.accent)
    margin = max(5 - len(shown), 0) / 2 + 0.6
    plot.axes.set_xlim(-margin, len(shown) - 1 + margin)
    places = range(len(shown) - 1, -1, -len(shown) // 8)
    return plot.finished({place: shown[place].label[:4] for place in places})


def _period(assessment: Assessment) -> ReportPeriod:
    if assessment.period is None:
        raise ValueError("this chart is for scheduled reports. Put it inside {% if period %}")
    return assessment.period


def _edges(steps: Sequence[Step], period: ReportPeriod) -> Array:
    moments = [*(step.start for step in steps), period.end]
    return values(datetime.fromisoformat(moment).timestamp() for moment in moments)


def _by_time(plot: Plot, period: ReportPeriod, most: int) -> Figure:
    starts, labels = [datetime.fromisoformat(step.start) for step in period.steps], plot.look.labels
    if starts[0].date() == starts[-1].date():
        ticks = {start: f"{start:%H:%M}" for start in starts}
    elif len(starts) > 100:
        ticks = {start: labels.month_short(start.month) for start in starts if start.day == 1}
    else:
        ticks = {start: labels.short_day(start) for start in starts}
    plot.axes.set_xlim(*_edges(period.steps, period)[[0, -1]])
    shown = list(ticks)[:: -(-len(ticks) // most)]
    return plot.finished({start.timestamp(): ticks[start] for start in shown})
