"""The frame that all charts share. Sizes are in inches, and margins are fixed for speed."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reporter.rendering.assets import FONT
from reporter.rendering.charts.look import Look
from reporter.rendering.charts.svg import POINTS_PER_INCH, text_width
from reporter.rendering.palette import INK, MUTED, RULE

Ticks = Mapping[float, str]

FULL, HALF, HEIGHT = 7.0, 3.4, 1.95
FONT_SIZE = 7
LEFT = 0.48
_LEGEND_ROW = 0.13
_LEGEND_KEY = 3.6 * FONT_SIZE  # points for an entry's sample and its gaps


@cache
def style() -> dict[Any, Any]:
    """Register the report's font, and give matplotlib's settings for all charts."""
    font_manager.fontManager.addfont(FONT)
    return {
        "figure.dpi": POINTS_PER_INCH,
        "figure.frameon": False,
        "font.family": "Inter",
        "font.size": FONT_SIZE,
        "text.color": INK,
        "text.parse_math": False,
        "axes.titley": 1.0,
        "lines.linewidth": 1.2,
        "lines.markersize": 2.6,
        "lines.scale_dashes": False,
        "legend.frameon": False,
        "legend.columnspacing": 1.1,
        "legend.handlelength": 1.9,
        "legend.handletextpad": 0.5,
        "legend.labelspacing": 0.25,
        "legend.borderpad": 0,
    }


def bare_axes(width: float, height: float) -> tuple[Figure, Axes]:
    """Make a figure that one hidden pair of axes fills, with inches as coordinates."""
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    return figure, axes


def round_ticks(look: Look, low: float, high: float, most: int) -> Ticks:
    """Choose round places between two limits, with their labels."""
    places = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    slack = 1e-9 * (high - low)
    decimals = max(0, -int(np.floor(np.log10(places[1] - places[0]) + 1e-9)))
    return {
        float(place): look.labels.number(place, decimals)
        for place in places
        if low - slack <= place <= high + slack
    }


def label(figure: Figure, x: float, y: float, text: str, **more: Any) -> None:
    """Write a text at so many inches from the lower left corner."""
    placing: dict[str, Any] = {"ha": "center", "va": "center", "color": MUTED} | more
    figure.text(x, y, text, transform=figure.dpi_scale_trans, **placing)


def legend(figure: Figure, axes: Axes) -> float:
    """Draw the legend in as few rows as fit, and give its height."""
    handles, names = axes.get_legend_handles_labels()
    if not handles:
        return 0.0
    widths = np.array([text_width(name, FONT_SIZE) + _LEGEND_KEY for name in names])
    room = figure.get_figwidth() * POINTS_PER_INCH
    columns = next(
        count
        for count in range(len(names), 0, -1)
        if count == 1 or sum(own.max() for own in np.array_split(widths, count)) <= room
    )
    figure.legend(handles, names, loc="upper right", ncols=columns, borderaxespad=0.3)
    return _LEGEND_ROW * -(-len(names) // columns)


class Plot:
    """One pair of axes. Its ticks are plain text and lines, since matplotlib's own cost more than
    all the rest of a chart."""

    def __init__(
        self, look: Look, x_label: str, y_label: str, width: float = HALF, height: float = HEIGHT
    ) -> None:
        self.look, self.x_label, self.y_label = look, x_label, y_label
        self.figure = Figure(figsize=(width, height))
        self.axes = self.figure.add_axes((0, 0, 1, 1))
        self.axes.set_axis_off()

    def finished(
        self, x_ticks: Ticks | None = None, y_ticks: Ticks | None = None, has_grid: bool = True
    ) -> Figure:
        """Add the ticks, labels and legend, and give the figure."""
        figure, axes, look = self.figure, self.axes, self.look
        (width, height), (x0, x1), (y0, y1) = (
            figure.get_size_inches(),
            axes.get_xlim(),
            axes.get_ylim(),
        )
        x_ticks = round_ticks(look, x0, x1, int(2.2 * width)) if x_ticks is None else x_ticks
        y_ticks = round_ticks(look, y0, y1, 5) if y_ticks is None else y_ticks
        widest = max((text_width(text, FONT_SIZE) for text in y_ticks.values()), default=0)
        left = max(LEFT, widest / POINTS_PER_INCH + 0.22)
        bottom, top = 0.38 if self.x_label else 0.22, 0.1 + legend(figure, axes)
        across, up = width - left - 0.14, height - bottom - top
        axes.set_position((left / width, bottom / height, across / width, up / height))
        for x, text in x_ticks.items():
            label(figure, left + across * (x - x0) / (x1 - x0), bottom - 0.11, text)
        for y, text in y_ticks.items():
            label(figure, left - 0.05, bottom + up * (y - y0) / (y1 - y0), text, ha="right")
        label(figure, left + across / 2, 0.08, self.x_label)
        half = text_width(self.y_label, FONT_SIZE) / POINTS_PER_INCH / 2
        label(figure, 0.07, min(bottom + up / 2, height - half), self.y_label, rotation=90)
        rules(axes, [[(x0, y), (x1, y)] for y in y_ticks if has_grid], RULE, 0)
        marks = [[(x, y0), (x, y0 - (y1 - y0) * 0.03 / up)] for x in x_ticks]
        rules(axes, [[(x0, y0), (x1, y0)], *marks], MUTED, 3)
        axes.set(xlim=(x0, x1), ylim=(y0, y1))
        return figure


def rules(axes: Axes, lines: Sequence[Any], colour: str, layer: int) -> None:
    """Draw thin straight lines, such as a grid's."""
    drawn = LineCollection(lines, colors=colour, linewidths=0.5, zorder=layer, clip_on=False)
    axes.add_collection(drawn, autolim=False)


def month_ticks(look: Look) -> Ticks:
    """Give the months' short names at the places 0 to 11."""
    return {month: look.labels.month_short(month + 1) for month in range(12)}
