"""Wind roses: north up and clockwise, each petal pointing to where the wind comes from.

They are drawn on plain axes, several times faster than on polar ones.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from reporter.analysis.results import Assessment, Rose
from reporter.rendering.charts.canvas import (
    BAR,
    FULL,
    HALF,
    MUTED,
    NAVY,
    ORANGE,
    ROSE_HEIGHT,
    RULE,
    Style,
    legend,
)
from reporter.rendering.selection import shown_years

_CELL = 2.6  # a rose has radius 1
_PER_ROW = 5
# The share drawn, the part of its sector that a petal fills, and its look.
Layer = tuple[str, float, Style]
_TIME: Layer = ("share", 0.9, {"facecolor": BAR, "label": "Share of winds"})
_ENERGY: Layer = ("energy_share", 0.4, {"facecolor": NAVY, "label": "Share of energy"})


def rose(assessment: Assessment) -> Figure:
    return _single(assessment.roses[0], [_TIME, _ENERGY])


def frequency_rose(assessment: Assessment) -> Figure:
    return _single(assessment.roses[0], [("share", 0.9, _TIME[2] | {"facecolor": NAVY})])


def energy_rose(assessment: Assessment) -> Figure:
    return _single(assessment.roses[0], [("energy_share", 0.9, _ENERGY[2] | {"facecolor": ORANGE})])


def yearly_roses(assessment: Assessment) -> Figure:
    years = shown_years(assessment)
    roses = [each for each in assessment.roses if each.year in years]
    columns = min(
        max(len(roses), 4), _PER_ROW if len(roses) <= 10 else 7 if len(roses) < 50 else 12
    )
    rows = -(-len(roses) // columns)
    figure, axes = _sheet(FULL, 0.2 + FULL / columns * rows)
    rings = _rings(roses, [_TIME, _ENERGY])
    for place, each in enumerate(roses):
        row, column = divmod(place, columns)
        indent = max(columns - len(roses), 0) / 2
        centre = np.array([column + indent + 0.5, -row - 0.5]) * _CELL
        _draw(axes, centre, each, [_TIME, _ENERGY], rings, is_labelled=place == 0)
        axes.text(centre[0] - 1.2, centre[1] + 1.02, str(each.year), size=7.5)
    axes.set(xlim=(0, columns * _CELL), ylim=(-rows * _CELL, 0))
    legend(figure, axes)
    return figure


def _single(rose: Rose, layers: Sequence[Layer]) -> Figure:
    figure, axes = _sheet(HALF, ROSE_HEIGHT)
    _draw(axes, np.zeros(2), rose, layers, _rings([rose], layers), is_labelled=True)
    axes.set(xlim=(-1.25, 1.25), ylim=(-1.22, 1.22))
    legend(figure, axes)
    return figure


def _sheet(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1 - 0.2 / height), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def _rings(roses: Sequence[Rose], layers: Sequence[Layer]) -> Sequence[float]:
    top = max(getattr(s, key) for rose in roses for s in rose.sectors for key, _, _ in layers)
    return MaxNLocator(5, steps=[1, 2, 3, 4, 5, 10]).tick_values(0, top)[1:]


def _points(degrees: NDArray[np.float64], radius: float) -> NDArray[np.float64]:
    return radius * np.column_stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])


def _draw(
    axes: Axes,
    centre: NDArray[np.float64],
    rose: Rose,
    layers: Sequence[Layer],
    rings: Sequence[float],
    is_labelled: bool,
) -> None:
    lines = [_points(np.linspace(0, 360, 61), ring / rings[-1]) for ring in rings]
    lines += [_points(np.array([angle, angle + 180.0]), 1) for angle in range(0, 180, 45)]
    axes.add_collection(
        LineCollection([centre + line for line in lines], colors=RULE, linewidths=0.5, zorder=0)
    )
    arc = np.linspace(-180, 180, 5) / len(rose.sectors)
    for key, fill, style in layers:
        tips = (
            _points(s.direction + fill * arc, getattr(s, key) / rings[-1]) for s in rose.sectors
        )
        petals = [centre + np.vstack([[0, 0], tip]) for tip in tips]
        label = style["label"] if is_labelled else None
        axes.add_collection(PolyCollection(petals, facecolor=style["facecolor"], label=label))
    if is_labelled:
        for name, (x, y) in zip(
            "NESW", centre + _points(np.linspace(0, 270, 4), 1.13), strict=True
        ):
            axes.text(x, y, name, ha="center", va="center")
        emptiest = min(rose.sectors, key=lambda s: max(s.share, s.energy_share)).direction
        for ring in (rings[-1], rings[(len(rings) - 1) // 2]):
            ((x, y),) = centre + _points(np.array([emptiest]), 0.96 * ring / rings[-1])
            axes.text(x, y, f"{100 * ring:g}%", ha="center", va="center", size=6, color=MUTED)
