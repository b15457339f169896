"""The chart of a report's period, sensor by sensor."""

from datetime import datetime
from itertools import groupby

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts.canvas import FULL, Plot
from reporter.rendering.charts.look import Look
from reporter.rendering.palette import MUTED

_ROW, _FRAME = 0.125, 0.45  # inches
_FLAGGED = "#e69f00"
_FILLED = 0.8  # of a row
_LONGEST_NAME = 28
_MOST_TICKS = 11


def sensor_days(assessment: Assessment, look: Look) -> Figure:
    """Draw a strip for each sensor, which shows each day's valid, flagged and missing values."""
    if not (assessment.period and (sensors := assessment.period.sensors)):
        raise ValueError("this chart is for scheduled reports. Put it inside {% if period %}")
    plot = Plot(look, "", "", FULL, _FRAME + _ROW * len(sensors))
    kinds = {
        look.text("Recovered"): look.bar,
        look.text("Failed the checks"): _FLAGGED,
        look.text("Missing"): MUTED,
    }
    boxes: list[list[list[tuple[float, float]]]] = [[] for _ in kinds]
    for row, sensor in enumerate(reversed(sensors)):
        left = 0
        for (delivered, valid), alike in groupby(sensor._steps):
            right = left + len(list(alike))
            limits = [row + _FILLED * (share - 0.5) for share in (0, valid, delivered, 1)]
            for own, low, high in zip(boxes, limits, limits[1:], strict=False):
                if high - low > 1e-6:
                    own.append([(left, low), (right, low), (right, high), (left, high)])
            left = right
    for (name, colour), own in zip(kinds.items(), boxes, strict=True):
        if own:
            plot.axes.add_collection(PolyCollection(own, facecolor=colour, label=name))
    starts = [datetime.fromisoformat(step.start) for step in assessment.period.steps]
    plot.axes.set(xlim=(0, len(starts)), ylim=(-0.6, len(sensors) - 0.5))
    is_one_day = starts[0].date() == starts[-1].date()
    ticks = {
        place + 0.5 * (not is_one_day): f"{at:%H:%M}" if is_one_day else look.labels.short_day(at)
        for place, at in list(enumerate(starts))[:: -(-len(starts) // _MOST_TICKS)]
    }
    names = {float(row): _shortened(each.name) for row, each in enumerate(reversed(sensors))}
    return plot.finished(ticks, names, has_grid=False)


def _shortened(name: str) -> str:
    """Twins differ at the end of their names, so the middle goes."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
