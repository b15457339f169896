"""Charts of the speed distribution and its fits."""

from collections.abc import Iterable, Iterator

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.climate.calendar import HOURS_PER_YEAR
from reporter.analysis.results import Assessment, Curve, Curves, Shape
from reporter.rendering.charts.canvas import FULL, HALF, HEIGHT, Plot
from reporter.rendering.charts.look import Look, Style, values
from reporter.rendering.palette import INK, MUTED
from reporter.rendering.selection import shown_years

Lines = Iterable[tuple[Curve, Style]]


def histogram(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured histogram and the leading fits, at full width."""
    return _histogram(assessment, look, FULL, 2.2)


def small_histogram(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured histogram and the leading fits, at half width."""
    return _histogram(assessment, look, HALF, 1.8)


def cumulative(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured cumulative distribution and the leading fits."""
    return _cumulative(assessment._curves, look, _leading_fits(assessment, look), HEIGHT)


def residuals(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured less the fitted cumulative share, for the leading fits."""
    return _residuals(assessment._curves, look, _leading_fits(assessment, look), HEIGHT)


def method_cumulative(assessment: Assessment, look: Look) -> Figure:
    """Draw the cumulative Weibull distribution by each method of estimation."""
    return _cumulative(assessment._curves, look, _methods(assessment._curves, look), 2.3)


def method_residuals(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured less the fitted cumulative share, for each Weibull method."""
    return _residuals(assessment._curves, look, _methods(assessment._curves, look), 2.3)


def time_above(assessment: Assessment, look: Look) -> Figure:
    """Draw the share of a mean year above each speed."""
    plot = _by_speed(assessment._curves, look, look.text("Time above (%)"))
    speeds = look.speeds(each.speed_to for each in assessment.frequency)
    shares = values((each.hours_above for each in assessment.frequency), 100 / HOURS_PER_YEAR)
    plot.axes.fill_between(speeds, shares, color=look.pale, linewidth=0, zorder=-1)
    plot.axes.plot(speeds, shares, color=look.accent)
    plot.axes.set_ylim(0, 100)
    return plot.finished()


def yearly_density(assessment: Assessment, look: Look) -> Figure:
    """Draw each year's measured density."""
    edges = look.speeds(assessment._curves.edges)
    plot = _by_speed(assessment._curves, look, density_axis(look))
    for shape, style in _years(assessment, look):
        plot.axes.plot((edges[1:] + edges[:-1]) / 2, look.densities(shape.density), **style)
    plot.axes.set_ylim(bottom=0)
    return plot.finished()


def yearly_cumulative(assessment: Assessment, look: Look) -> Figure:
    """Draw each year's measured cumulative distribution."""
    edges = look.speeds(assessment._curves.edges)
    plot = _by_speed(assessment._curves, look, look.text("Time at or below (%)"))
    for shape, style in _years(assessment, look):
        plot.axes.plot(edges, values(shape.cumulative, 100), **style)
    plot.axes.set_ylim(0, 102)
    return plot.finished()


def density_axis(look: Look) -> str:
    """Label an axis of probability density."""
    return look.text("Time (% per {unit})")


def residual_axis(look: Look) -> str:
    """Label an axis of residuals."""
    return look.text("Measured − fitted (%)")


def density_limit(look: Look, *shapes: Shape) -> float:
    """Give a top for the density axis that leaves room above every histogram."""
    return 1.35 * max(np.nanmax(look.densities(shape.density), initial=1) for shape in shapes)


def speed_limit(curves: Curves, look: Look) -> float:
    """Give an end for the speed axis, just beyond all but a ten-thousandth of the time."""
    reached = np.searchsorted(values(curves.whole.cumulative), 0.9999)
    return float(look.speeds(curves.edges)[min(int(reached) + 1, len(curves.edges) - 1)])


def _histogram(assessment: Assessment, look: Look, width: float, height: float) -> Figure:
    curves = assessment._curves
    plot = _by_speed(curves, look, density_axis(look), width, height)
    edges, density = look.speeds(curves.edges), look.densities(curves.whole.density)
    plot.axes.stairs(density, edges, fill=True, color=look.bar, lw=0, label=look.text("Measured"))
    if len(edges) < 80:
        plot.axes.vlines(edges[1:], 0, density, "white", linewidth=0.7, zorder=1.5)
    for curve, style in _leading_fits(assessment, look):
        plot.axes.plot(look.speeds(curves.speeds), look.densities(curve.density), **style)
    # The fitted peaks stay in view, unless one is a spike that would flatten the bars.
    limit = density_limit(look, curves.whole)
    plot.axes.set_ylim(0, np.clip(plot.axes.get_ylim()[1], limit, 1.5 * limit))
    return plot.finished()


def _cumulative(curves: Curves, look: Look, lines: Lines, height: float) -> Figure:
    plot = _by_speed(curves, look, look.text("Time at or below (%)"), height=height)
    for curve, style in lines:
        plot.axes.plot(look.speeds(curves.speeds), values(curve.cumulative, 100), **style)
    every = -(-len(curves.edges) // 40)
    points = look.speeds(curves.edges[::every]), values(curves.whole.cumulative[::every], 100)
    plot.axes.plot(*points, color=INK, marker="o", linewidth=0, label=look.text("Measured"))
    plot.axes.set_ylim(0, 102)
    return plot.finished()


def _residuals(curves: Curves, look: Look, lines: Lines, height: float) -> Figure:
    plot = _by_speed(curves, look, residual_axis(look), height=height)
    edges = look.speeds(curves.edges)
    plot.axes.plot(edges[[0, -1]], [0, 0], color=MUTED, linewidth=0.6)
    for curve, style in lines:
        plot.axes.plot(edges, values(curve.residuals, 100), **style)
    return plot.finished()


def _by_speed(
    curves: Curves, look: Look, label: str, width: float = HALF, height: float = HEIGHT
) -> Plot:
    plot = Plot(look, look.speed_axis, label, width, height)
    plot.axes.set_xlim(0, speed_limit(curves, look))
    return plot


def _leading_fits(assessment: Assessment, look: Look) -> Iterator[tuple[Curve, Style]]:
    curves, advice = assessment._curves, assessment.recommendation
    usual = {
        "weibull": (curves.whole.weibull, look.weibull),
        "rayleigh": (curves.whole.rayleigh, look.rayleigh),
    }
    if advice:
        best, twin = curves.families[advice.distribution], usual.get(advice.distribution)
        name = look.text("Rank 1: {family}", family=look.labels.family(advice.distribution))
        if twin and twin[0] and np.allclose(values(twin[0].cumulative), values(best.cumulative)):
            usual[advice.distribution] = (best, twin[1] | {"label": name})  # one line, one colour
        else:
            yield best, {"color": look.accent, "lw": 1.6, "label": name}
    yield from ((curve, style) for curve, style in usual.values() if curve)


def _years(assessment: Assessment, look: Look) -> Iterator[tuple[Shape, Style]]:
    shapes = assessment._curves.years
    years = [year for year in shown_years(assessment) if shapes[year].cumulative[0] is not None]
    return zip((shapes[year] for year in years), look.lines(years), strict=True)


def _methods(curves: Curves, look: Look) -> Lines:
    styles = look.lines([look.labels.method(name) for name in curves.methods], most_named=9)
    return zip(curves.methods.values(), (own | {"linewidth": 0.9} for own in styles), strict=True)
