"""Sheets of small charts on the same scales: one for each family, or each year."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, Curve
from reporter.rendering import labels
from reporter.rendering.charts.canvas import (
    FULL,
    MUTED,
    NAVY,
    RAYLEIGH,
    SPEED_AXIS,
    WEIBULL,
    legend,
    values,
)
from reporter.rendering.charts.distribution import (
    DENSITY_AXIS,
    RESIDUAL_AXIS,
    density_limit,
    measured_bars,
    speed_limit,
)
from reporter.rendering.selection import shown_years

_TALLEST = 8.0


def family_densities(assessment: Assessment) -> Figure:
    curves, families = assessment._curves, _families(assessment)
    limits = (0, density_limit(curves.whole))
    figure, panels = _sheet(assessment, list(families), DENSITY_AXIS, limits, columns=6)
    for axes, curve in zip(panels, families.values(), strict=True):
        measured_bars(axes, curves, curves.whole)
        axes.plot(curves.speeds, values(curve.density, 100), color=NAVY, linewidth=1)
    return figure


def family_residuals(assessment: Assessment) -> Figure:
    families = _families(assessment)
    gaps = [values(curve.residuals, 100) for curve in families.values()]
    reach = max(2 * float(np.median([np.nanmax(np.abs(gap)) for gap in gaps])), 0.1)
    figure, panels = _sheet(assessment, list(families), RESIDUAL_AXIS, (-reach, reach), columns=6)
    for axes, gap in zip(panels, gaps, strict=True):
        axes.fill_between(assessment._curves.edges, gap, color=NAVY, linewidth=0)
    return figure


def yearly_histograms(assessment: Assessment) -> Figure:
    curves = assessment._curves
    shapes = {str(year): curves.years[year] for year in shown_years(assessment)}
    shapes = {year: shape for year, shape in shapes.items() if shape.weibull} or shapes
    columns = len(shapes) if len(shapes) <= 5 else 4 if len(shapes) <= 8 else 6
    limits = (0, density_limit(*shapes.values()))
    figure, panels = _sheet(assessment, list(shapes), DENSITY_AXIS, limits, columns, top=0.2)
    for axes, shape in zip(panels, shapes.values(), strict=True):
        measured_bars(axes, curves, shape)
        for curve, style in ((shape.weibull, WEIBULL), (shape.rayleigh, RAYLEIGH)):
            if curve:
                axes.plot(curves.speeds, values(curve.density, 100), **style)
    legend(figure, panels[0])
    return figure


def _families(assessment: Assessment) -> dict[str, Curve]:
    curves = assessment._curves.families
    return {
        f"{fit.rank}. {labels.family(fit.distribution)}": curves[fit.distribution]
        for fit in assessment.fits
        if fit.rank
    }


def _sheet(
    assessment: Assessment,
    titles: Sequence[str],
    y_label: str,
    y_limits: tuple[float, float],
    columns: int,
    top: float = 0.0,
) -> tuple[Figure, list[Axes]]:
    rows = -(-len(titles) // columns)
    left, bottom, gap, title = 0.48, 0.38, 0.1, 0.2
    cell_width, cell_height = (
        (FULL - left) / columns,
        min(1.25 if rows == 1 else 0.9, _TALLEST / rows),
    )
    height = top + rows * cell_height + bottom
    figure = Figure(figsize=(FULL, height))
    panels = []
    for place, name in enumerate(titles):
        row, column = divmod(place, columns)
        x, y = left + column * cell_width, bottom + (rows - 1 - row) * cell_height
        size = (cell_width - gap) / FULL, max(cell_height - title, 0.02) / height
        axes = figure.add_axes((x / FULL, y / height, *size))
        axes.set(xlim=(0, speed_limit(assessment._curves)), ylim=y_limits)
        axes.locator_params(nbins=4, steps=[1, 2, 5, 10])
        axes.tick_params(labelleft=column == 0)
        axes.xaxis.set_visible(place + columns >= len(titles))
        axes.text(1, 1.04, name, transform=axes.transAxes, ha="right", size=6.8)
        panels.append(axes)
    figure.text(0.53, 0.04 / height, SPEED_AXIS, ha="center", color=MUTED)
    figure.text(
        0.012,
        (bottom + rows * cell_height / 2) / height,
        y_label,
        rotation=90,
        va="center",
        color=MUTED,
    )
    return figure, panels
