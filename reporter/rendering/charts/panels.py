"""Sheets of small charts on the same scales: one for each family, or each year."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, Curve, Curves, Shape
from reporter.rendering.charts.canvas import (
    FULL,
    LEFT,
    bare_axes,
    label,
    legend,
    round_ticks,
    rules,
)
from reporter.rendering.charts.distribution import (
    density_axis,
    density_limit,
    residual_axis,
    speed_limit,
)
from reporter.rendering.charts.look import Array, Look, Style, values
from reporter.rendering.palette import INK, MUTED, RULE
from reporter.rendering.selection import shown_years

_TALLEST = 7.0
_BOTTOM, _GAP, _TITLE = 0.38, 0.12, 0.2


def family_densities(assessment: Assessment, look: Look) -> Figure:
    """Draw each family's density over the histogram, in a panel of its own."""
    curves, families = assessment._curves, _families(assessment, look)
    limits = (0, density_limit(look, curves.whole))
    sheet = _Sheet(curves, look, list(families), density_axis(look), limits, columns=6)
    sheet.bars([curves.whole] * len(families), None)
    sheet.densities(families.values(), {"color": look.accent})
    return sheet.figure


def family_residuals(assessment: Assessment, look: Look) -> Figure:
    """Draw each family's residuals, in a panel of its own."""
    curves, families = assessment._curves, _families(assessment, look)
    gaps = [values(curve.residuals, 100) for curve in families.values()]
    reach = max(2 * float(np.median([np.nanmax(np.abs(gap)) for gap in gaps])), 0.1)
    sheet = _Sheet(curves, look, list(families), residual_axis(look), (-reach, reach), columns=6)
    edges = np.pad(look.speeds(curves.edges), 1, "edge")
    areas = [sheet.placed(place, edges, np.pad(gap, 1)) for place, gap in enumerate(gaps)]
    sheet.axes.add_collection(PolyCollection(areas, facecolor=look.accent), autolim=False)
    return sheet.figure


def yearly_histograms(assessment: Assessment, look: Look) -> Figure:
    """Draw each year's histogram with its Weibull and Rayleigh, in a panel of its own."""
    curves = assessment._curves
    shapes = {str(year): curves.years[year] for year in shown_years(assessment)}
    shapes = {year: shape for year, shape in shapes.items() if shape.weibull} or shapes
    columns = len(shapes) if len(shapes) <= 5 else 4 if len(shapes) <= 8 else 6
    limits = (0, density_limit(look, *shapes.values()))
    sheet = _Sheet(curves, look, list(shapes), density_axis(look), limits, columns, top=0.2)
    sheet.bars(shapes.values(), look.text("Measured"))
    sheet.densities((shape.weibull for shape in shapes.values()), look.weibull)
    sheet.densities((shape.rayleigh for shape in shapes.values()), look.rayleigh)
    legend(sheet.figure, sheet.axes)
    return sheet.figure


def _families(assessment: Assessment, look: Look) -> dict[str, Curve]:
    curves = assessment._curves.families
    return {
        f"{fit.rank}. {look.labels.family(fit.distribution)}": curves[fit.distribution]
        for fit in assessment.fits
        if fit.rank
    }


class _Sheet:
    """All panels share one pair of matplotlib's axes, which are slow to make."""

    def __init__(
        self,
        curves: Curves,
        look: Look,
        titles: Sequence[str],
        y_label: str,
        y_limits: tuple[float, float],
        columns: int,
        top: float = 0.0,
    ) -> None:
        rows = -(-len(titles) // columns)
        self.curves, self.look, self.columns, self.rows = curves, look, columns, rows
        self.low = np.array([0, y_limits[0]])
        self.high = np.array([speed_limit(curves, look), y_limits[1]])
        self.cell = np.array(
            [(FULL - LEFT) / columns, min(1.2 if rows == 1 else 0.85, _TALLEST / rows)]
        )
        self.figure, self.axes = bare_axes(FULL, top + rows * self.cell[1] + _BOTTOM)
        for place, title in enumerate(titles):
            self._frame(place, title, has_scale=place + columns >= len(titles))
        label(self.figure, (FULL + LEFT) / 2, 0.08, look.speed_axis)
        label(self.figure, 0.07, _BOTTOM + (rows * self.cell[1] - _TITLE) / 2, y_label, rotation=90)

    def placed(self, place: int, x: Iterable[float], y: Iterable[float]) -> Array:
        """A panel's points in inches. What lies beyond its scales is held at the edge."""
        row, column = divmod(place, self.columns)
        corner = (LEFT, _BOTTOM) + self.cell * (column, self.rows - 1 - row)
        points = np.nan_to_num(np.column_stack([values(x), values(y)]))
        shares = np.clip((points - self.low) / (self.high - self.low), 0, 1)
        return corner + shares * np.maximum(self.cell - (_GAP, _TITLE), 0.02)

    def bars(self, shapes: Iterable[Shape], name: str | None) -> None:
        edges = np.repeat(self.look.speeds(self.curves.edges), 2)
        areas = [
            self.placed(place, edges, np.pad(np.repeat(self.look.densities(shape.density), 2), 1))
            for place, shape in enumerate(shapes)
        ]
        drawn = PolyCollection(areas, facecolor=self.look.bar, label=name)
        self.axes.add_collection(drawn, autolim=False)

    def densities(self, curves: Iterable[Curve | None], style: Style) -> None:
        speeds = self.look.speeds(self.curves.speeds)
        lines = [
            self.placed(place, speeds, self.look.densities(curve.density))
            for place, curve in enumerate(curves)
            if curve
        ]
        self.axes.add_collection(LineCollection(lines, linewidth=1, **style), autolim=False)

    def _frame(self, place: int, title: str, has_scale: bool) -> None:
        (left, bottom), (right, top) = self.placed(place, *zip(self.low, self.high, strict=True))
        label(self.figure, right, top + 0.07, title, ha="right", color=INK, size=6.6)
        y_ticks = round_ticks(self.look, self.low[1], self.high[1], 4)
        heights = self.placed(place, [0] * len(y_ticks), y_ticks)[:, 1]
        rules(self.axes, [[(left, y), (right, y)] for y in heights], RULE, 0)
        rules(self.axes, [[(left, bottom), (right, bottom)]], MUTED, 3)
        if place % self.columns == 0:
            for y, text in zip(heights, y_ticks.values(), strict=True):
                label(self.figure, left - 0.05, y, text, ha="right")
        if has_scale:
            x_ticks = round_ticks(self.look, 0, self.high[0], 4)
            places = self.placed(place, x_ticks, [0] * len(x_ticks))[:, 0]
            for x, text in zip(places, x_ticks.values(), strict=True):
                if x < right - 0.03:  # or it would run into the next panel's zero
                    label(self.figure, x, bottom - 0.09, text)
