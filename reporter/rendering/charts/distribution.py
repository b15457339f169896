"""Charts of the speed distribution and its fits."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, Curve, Curves, Shape
from reporter.rendering import labels
from reporter.rendering.charts.canvas import (
    BAR,
    BEST,
    FULL,
    HALF,
    HEIGHT,
    INK,
    MUTED,
    NAVY,
    PALE,
    RAYLEIGH,
    ROSE_HEIGHT,
    SPEED_AXIS,
    WEIBULL,
    Style,
    canvas,
    legend,
    line_styles,
    values,
)
from reporter.rendering.selection import shown_years

DENSITY_AXIS = "Time (% per m/s)"
RESIDUAL_AXIS = "Measured − fitted (% of time)"
_CUMULATIVE_AXIS = "Time at or below (%)"
_MEASURED_DOTS: Style = {"color": INK, "marker": "o", "linewidth": 0, "label": "Measured"}


def histogram(assessment: Assessment) -> Figure:
    return _histogram(assessment, FULL, 2.4)


def small_histogram(assessment: Assessment) -> Figure:
    return _histogram(
        assessment, HALF, ROSE_HEIGHT if assessment.roses or assessment.monthly else HEIGHT
    )


def cumulative(assessment: Assessment) -> Figure:
    curves = assessment._curves
    figure, axes = _by_speed(curves, _CUMULATIVE_AXIS)
    for curve, style in _leading_fits(assessment):
        axes.plot(curves.speeds, values(curve.cumulative, 100), **style)
    _measured_cumulative(axes, curves)
    legend(figure, axes, columns=2)
    return figure


def residuals(assessment: Assessment) -> Figure:
    curves = assessment._curves
    figure, axes = _by_speed(curves, RESIDUAL_AXIS)
    axes.axhline(0, color=MUTED, linewidth=0.6)
    for curve, style in _leading_fits(assessment):
        axes.plot(curves.edges, values(curve.residuals, 100), **style)
    legend(figure, axes, columns=2)
    return figure


def time_above(assessment: Assessment) -> Figure:
    figure, axes = _by_speed(assessment._curves, "Time above (%)")
    speeds = [each.speed_to for each in assessment.frequency]
    shares = values((each.share_above for each in assessment.frequency), 100)
    axes.fill_between(speeds, shares, color=PALE, linewidth=0, zorder=0)
    axes.plot(speeds, shares, color=NAVY)
    axes.set_ylim(0, 100)
    return figure


def yearly_density(assessment: Assessment) -> Figure:
    edges = np.array(assessment._curves.edges)
    figure, axes = _by_speed(assessment._curves, DENSITY_AXIS, top=0.24)
    for shape, style in _years(assessment):
        axes.plot((edges[1:] + edges[:-1]) / 2, values(shape.density, 100), **style)
    axes.set_ylim(bottom=0)
    legend(figure, axes)
    return figure


def yearly_cumulative(assessment: Assessment) -> Figure:
    figure, axes = _by_speed(assessment._curves, _CUMULATIVE_AXIS, top=0.24)
    for shape, style in _years(assessment):
        axes.plot(assessment._curves.edges, values(shape.cumulative, 100), **style)
    axes.set(ylim=(0, 102), yticks=range(0, 101, 20))
    legend(figure, axes)
    return figure


def method_cumulative(assessment: Assessment) -> Figure:
    curves = assessment._curves
    figure, axes = _by_speed(curves, _CUMULATIVE_AXIS, height=2.3, top=0.48)
    for curve, style in _methods(curves):
        axes.plot(curves.speeds, values(curve.cumulative, 100), linewidth=0.9, **style)
    _measured_cumulative(axes, curves)
    legend(figure, axes, columns=3)
    return figure


def method_residuals(assessment: Assessment) -> Figure:
    curves = assessment._curves
    figure, axes = _by_speed(curves, RESIDUAL_AXIS, height=2.3, top=0.48)
    axes.axhline(0, color=MUTED, linewidth=0.6)
    for curve, style in _methods(curves):
        axes.plot(curves.edges, values(curve.residuals, 100), linewidth=0.9, **style)
    legend(figure, axes, columns=3)
    return figure


def measured_bars(axes: Axes, curves: Curves, shape: Shape) -> None:
    density = values(shape.density, 100)
    axes.stairs(density, curves.edges, fill=True, color=BAR, linewidth=0, label="Measured")


def density_limit(*shapes: Shape) -> float:
    return 1.25 * max(np.nanmax(values(shape.density, 100), initial=1) for shape in shapes)


def speed_limit(curves: Curves) -> float:
    """A little beyond all but the last ten-thousandth of the time."""
    reached = np.searchsorted(values(curves.whole.cumulative), 0.9999)
    return curves.edges[min(int(reached) + 1, len(curves.edges) - 1)]


def _histogram(assessment: Assessment, width: float, height: float) -> Figure:
    curves = assessment._curves
    figure, axes = _by_speed(curves, DENSITY_AXIS, width, height, 0.24 if width > HALF else 0.34)
    measured_bars(axes, curves, curves.whole)
    if len(curves.edges) < 80:
        axes.vlines(curves.edges[1:], 0, values(curves.whole.density, 100), "white", linewidth=0.7)
    for curve, style in _leading_fits(assessment):
        axes.plot(curves.speeds, values(curve.density, 100), **style)
    axes.set_ylim(0, density_limit(curves.whole))
    legend(figure, axes, columns=4 if width > HALF else 2)
    return figure


def _by_speed(
    curves: Curves, label: str, width: float = HALF, height: float = HEIGHT, top: float = 0.34
) -> tuple[Figure, Axes]:
    figure, axes = canvas(SPEED_AXIS, label, width, height, top)
    axes.set_xlim(0, speed_limit(curves))
    axes.locator_params(axis="x", steps=[1, 2, 5, 10])
    return figure, axes


def _measured_cumulative(axes: Axes, curves: Curves) -> None:
    every = -(-len(curves.edges) // 40)
    axes.plot(
        curves.edges[::every], values(curves.whole.cumulative[::every], 100), **_MEASURED_DOTS
    )
    axes.set(ylim=(0, 102), yticks=range(0, 101, 20))


def _leading_fits(assessment: Assessment) -> Iterator[tuple[Curve, Style]]:
    curves, advice = assessment._curves, assessment.recommendation
    if advice:
        label = f"Rank 1: {labels.family(advice.distribution)}"
        yield curves.families[advice.distribution], BEST | {"label": label}
    for curve, style in ((curves.whole.weibull, WEIBULL), (curves.whole.rayleigh, RAYLEIGH)):
        if curve:
            yield curve, style


def _years(assessment: Assessment) -> Iterator[tuple[Shape, Style]]:
    shapes = assessment._curves.years
    years = [year for year in shown_years(assessment) if shapes[year].cumulative[0] is not None]
    return zip((shapes[year] for year in years), line_styles(years), strict=True)


def _methods(curves: Curves) -> Iterator[tuple[Curve, Style]]:
    styles = line_styles([labels.method(name) for name in curves.methods], most_named=8)
    return zip(curves.methods.values(), styles, strict=True)
