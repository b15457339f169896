"""The frame that all charts share. Sizes are in inches, and margins are fixed for speed."""

import textwrap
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
_LEGEND_ROW, _LINE = 0.13, 0.11
_MOST_LETTERS_AN_INCH = 30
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


def wrapped(text: str, room: float, most_lines: int = 3) -> str:
    """Break a text into lines of at most `room` inches. What does not fit ends in an ellipsis."""

    def fits(line: str) -> bool:
        return text_width(line, FONT_SIZE) <= room * POINTS_PER_INCH

    if fits(text):
        return text
    for letters in range(min(len(text), int(room * _MOST_LETTERS_AN_INCH)), 1, -1):
        lines = textwrap.wrap(text, letters, max_lines=most_lines, placeholder="…")
        if all(map(fits, lines)):
            return "\n".join(lines)
    return "…"


def _extra_height(*texts: str) -> float:
    return _LINE * max((text.count("\n") for text in texts), default=0)


def label(figure: Figure, x: float, y: float, text: str, **more: Any) -> None:
    """Write a text at so many inches from the lower left corner."""
    placing: dict[str, Any] = {"ha": "center", "va": "center", "color": MUTED} | more
    figure.text(x, y, text, transform=figure.dpi_scale_trans, **placing)


def legend(figure: Figure, axes: Axes) -> float:
    """Draw the legend in as few rows as fit, and give its height."""
    handles, names = axes.get_legend_handles_labels()
    if not handles:
        return 0.0
    room = figure.get_figwidth() * POINTS_PER_INCH
    names = [wrapped(name, (room - _LEGEND_KEY) / POINTS_PER_INCH) for name in names]
    widths = np.array([text_width(name, FONT_SIZE) + _LEGEND_KEY for name in names])
    columns = next(
        count
        for count in range(len(names), 0, -1)
        if count == 1 or sum(own.max() for own in np.array_split(widths, count)) <= room
    )
    figure.legend(handles, names, loc="upper right", ncols=columns, borderaxespad=0.3)
    return _LEGEND_ROW * -(-len(names) // columns) + sum(map(_extra_height, names))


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
        y_label = wrapped(self.y_label, height)
        left = max(LEFT, widest / POINTS_PER_INCH + 0.22) + _extra_height(y_label)
        x_label = wrapped(self.x_label, width - left)
        bottom = (
            (0.38 if x_label else 0.22) + _extra_height(x_label) + _extra_height(*x_ticks.values())
        )
        top = 0.1 + legend(figure, axes)
        across, up = width - left - 0.14, height - bottom - top
        axes.set_position((left / width, bottom / height, across / width, up / height))
        for x, text in x_ticks.items():
            label(
                figure,
                left + across * (x - x0) / (x1 - x0),
                bottom - 0.11 - _extra_height(text) / 2,
                text,
            )
        for y, text in y_ticks.items():
            label(figure, left - 0.05, bottom + up * (y - y0) / (y1 - y0), text, ha="right")
        label(figure, left + across / 2, 0.08 + _extra_height(x_label) / 2, x_label)
        middle = min(bottom + up / 2, height - text_width(y_label, FONT_SIZE) / POINTS_PER_INCH / 2)
        label(figure, 0.07 + _extra_height(y_label) / 2, middle, y_label, rotation=90)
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
