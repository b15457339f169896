"""Wind roses: north up and clockwise, each petal pointing to where the wind comes from.

They are drawn on plain axes, several times faster than on polar ones.
"""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from reporter.analysis.results import Assessment, Rose, Sector
from reporter.rendering.charts.canvas import FULL, HALF, bare_axes, legend, rules
from reporter.rendering.charts.look import Array, Look
from reporter.rendering.palette import MUTED, RULE
from reporter.rendering.selection import shown_years

_CELL = 2.6  # radii
_LEGEND = 0.16


class Layer(NamedTuple):
    """One set of petals in a rose."""

    length: Callable[[Sector], float]
    fill: float  # the part of its sector that a petal takes
    colour: str
    name: str


def rose(assessment: Assessment, look: Look) -> Figure:
    """Draw the shares of time and of energy by direction, in one rose."""
    return _single(assessment.roses[0], look, _both(look), 1.8)


def frequency_rose(assessment: Assessment, look: Look) -> Figure:
    """Draw the share of the time by direction, banded by speed."""
    whole = assessment.roses[0]
    return _single(whole, look, _bands(whole, look), 2.3)


def period_rose(assessment: Assessment, look: Look) -> Figure:
    """Draw the rose of a scheduled report's period, inside the whole record's."""
    if not (assessment.period and (own := assessment.period.rose)):
        raise ValueError("this record has no data for that chart. Put it inside {% if %}")
    shares = {sector.direction: sector.share for sector in own.sectors}
    layers = [
        Layer(attrgetter("share"), 0.9, look.bar, look.text("Whole record")),
        Layer(lambda sector: shares[sector.direction], 0.4, look.accent, look.text("This period")),
    ]
    return _single(assessment.roses[0], look, layers, 1.8)


def energy_rose(assessment: Assessment, look: Look) -> Figure:
    """Draw the share of the energy by direction."""
    layer = _both(look)[1]._replace(fill=0.9)
    return _single(assessment.roses[0], look, [layer], 2.3)


def yearly_roses(assessment: Assessment, look: Look) -> Figure:
    """Draw a rose for each year."""
    years, layers = shown_years(assessment), _both(look)
    roses = [each for each in assessment.roses if each.year in years]
    columns = min(max(len(roses), 4), 5 if len(roses) <= 10 else 7 if len(roses) < 50 else 12)
    rows, cell = -(-len(roses) // columns), FULL / columns
    figure, axes = bare_axes(FULL, _LEGEND + cell * rows)
    rings, indent = _rings(roses, layers), max(columns - len(roses), 0) / 2
    for place, each in enumerate(roses):
        row, column = divmod(place, columns)
        centre = cell * np.array([column + indent + 0.5, rows - row - 0.5])
        _draw(axes, centre, cell / _CELL, each, layers, rings, look if place == 0 else None)
        axes.text(centre[0] - 0.47 * cell, centre[1] + 0.39 * cell, str(each.year), size=7.5)
    legend(figure, axes)
    return figure


def _both(look: Look) -> list[Layer]:
    return [
        Layer(attrgetter("share"), 0.9, look.bar, look.text("Share of winds")),
        Layer(attrgetter("energy_share"), 0.4, look.accent, look.text("Share of energy")),
    ]


def _bands(rose: Rose, look: Look) -> list[Layer]:
    """Each petal reaches to the end of its band, and lies behind the slower ones."""
    starts = [look.labels.speed(start, None) for start in rose.band_speeds]
    names = [f"<{starts[1]}", *(f"≥{start}" for start in starts[1:])]

    def layer(band: int) -> Layer:
        share = (band + 1) / len(names)
        colour = look.palette.tint(0.08 + 0.92 * share**1.3)
        return Layer(lambda sector: sum(sector.speed_shares[: band + 1]), 0.9, colour, names[band])

    return [layer(band) for band in range(len(names))]


def _single(rose: Rose, look: Look, layers: Sequence[Layer], height: float) -> Figure:
    figure, axes = bare_axes(HALF, height)
    middle = (height - _LEGEND) / 2
    centre = np.array([HALF / 2, middle])
    _draw(axes, centre, middle - 0.15, rose, layers, _rings([rose], layers), look)
    legend(figure, axes)
    return figure


def _rings(roses: Sequence[Rose], layers: Sequence[Layer]) -> Sequence[float]:
    top = max(layer.length(s) for rose in roses for s in rose.sectors for layer in layers)
    return MaxNLocator(5, steps=[1, 2, 3, 4, 5, 10]).tick_values(0, top)[1:]


def _points(degrees: Array | Sequence[float], radius: float) -> Array:
    return radius * np.column_stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])


def _draw(
    axes: Axes,
    centre: Array,
    radius: float,
    rose: Rose,
    layers: Sequence[Layer],
    rings: Sequence[float],
    look: Look | None,
) -> None:
    """With a look, the rose is labelled."""
    scale = radius / rings[-1]
    for ring in rings:
        axes.add_artist(Circle(tuple(centre), scale * ring, fill=False, ec=RULE, lw=0.5, zorder=0))
    rules(axes, [centre + _points([a, a + 180], radius) for a in range(0, 180, 45)], RULE, 0)
    arc = np.linspace(-180, 180, 5) / len(rose.sectors)
    for place, (length, fill, colour, name) in enumerate(layers):
        tips = (_points(s.direction + fill * arc, scale * length(s)) for s in rose.sectors)
        petals = [centre + np.vstack([[0, 0], tip]) for tip in tips]
        drawn = PolyCollection(petals, facecolor=colour, label=name if look else None)
        drawn.set_zorder(2 - fill - place / 100)
        axes.add_collection(drawn, autolim=False)
    if look is None:
        return
    for angle in range(0, 360, 90):
        ((x, y),) = centre + _points([angle], radius + 0.07)
        axes.text(x, y, look.labels.compass(angle), ha="center", va="center")
    slanting = [s for s in rose.sectors if 20 < s.direction % 90 < 70] or rose.sectors
    emptiest = min(slanting, key=lambda s: max(s.share, s.energy_share)).direction
    for ring in sorted({rings[-1], rings[(len(rings) - 1) // 2 if radius > 0.5 else -1]}):
        ((x, y),) = centre + _points([emptiest], scale * ring)
        share = look.labels.localised(f"{100 * ring:g}%")
        axes.text(x, y, share, ha="center", va="center", size=6, color=MUTED)
