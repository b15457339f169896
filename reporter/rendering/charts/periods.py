"""Charts by month and year."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, Period
from reporter.rendering.charts.canvas import FULL, Plot, month_ticks
from reporter.rendering.charts.look import DASHED, Array, Look, values
from reporter.rendering.palette import INK, MUTED
from reporter.rendering.selection import shown_years

_HEIGHT = 1.7
# A level to compare with. It has no colour, since the coloured lines are the fits.
LEVEL: dict[str, Any] = {"color": INK, "linestyle": DASHED, "linewidth": 0.9}


def calendar_power(assessment: Assessment, look: Look) -> Figure:
    """Draw each calendar month's power density, with the off-grid limit."""
    plot, months = Plot(look, "", look.power_axis, height=1.8), assessment.calendar_months
    powers = values(month.power_density for month in months)
    bars(plot, powers, [month.thin for month in months], look.bar, None)
    limit = assessment.verdict.bands[1].low
    if limit < 3 * plot.axes.get_ylim()[1]:
        name = look.text("Off-grid limit, {power} W/m²", power=look.labels.number(limit))
        plot.axes.plot([-1, 12], [limit, limit], label=name, **LEVEL)
        plot.axes.set_ylim(0, max(1.05 * limit, plot.axes.get_ylim()[1]))
    return plot.finished(month_ticks(look))


def calendar_r2(assessment: Assessment, look: Look) -> Figure:
    """Draw the R² of Weibull and Rayleigh in each calendar month."""
    plot = Plot(look, "", "R²")
    _fitted(plot, assessment.calendar_months, "r2", 1)
    plot.axes.set_xlim(-0.6, 11.6)
    return plot.finished(month_ticks(look))


def monthly_speed(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured and fitted mean speed of every month."""
    return _month_by_month(assessment, Plot(look, "", look.mean_axis, FULL, _HEIGHT), "mean_speed")


def monthly_power(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured and fitted power density of every month."""
    plot = Plot(look, "", look.power_axis, FULL, _HEIGHT)
    return _month_by_month(assessment, plot, "power_density")


def yearly_speed(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured and fitted mean speed of every year."""
    return _year_by_year(assessment, Plot(look, "", look.mean_axis, height=_HEIGHT), "mean_speed")


def yearly_power(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured and fitted power density of every year."""
    plot = Plot(look, "", look.power_axis, height=_HEIGHT)
    return _year_by_year(assessment, plot, "power_density")


def bars(plot: Plot, heights: Array, thin: Sequence[bool], colour: str, name: str | None) -> None:
    """Draw bars, pale for incomplete periods, and fit the axes to them."""
    look, is_thin = plot.look, np.array(thin)
    kinds = ((~is_thin, colour, 0, name), (is_thin, look.pale, 0.4, look.text("Incomplete")))
    for own, face, outline, label in kinds:
        shapes = [
            [(x - 0.38, 0), (x - 0.38, heights[x]), (x + 0.38, heights[x]), (x + 0.38, 0)]
            for x in np.flatnonzero(own & np.isfinite(heights))
        ]
        if shapes:
            drawn = PolyCollection(shapes, facecolor=face, ec=MUTED, lw=outline, label=label)
            plot.axes.add_collection(drawn, autolim=False)
    highest = np.nanmax(heights, initial=0) or 1
    plot.axes.set(xlim=(-0.6, len(heights) - 0.4), ylim=(0, 1.08 * highest))


def _month_by_month(assessment: Assessment, plot: Plot, quantity: str) -> Figure:
    years, short = shown_years(assessment), plot.look.labels.month_short
    months = [period for period in assessment.monthly if period.year in years]
    _measured_and_fitted(plot, months, quantity)
    step = next(
        step for step in (1, 3, 6, 12, 24, 60, 120, 1200, 12_000) if len(months) <= 12 * step
    )
    ticks = {
        float(place): str(year) if step >= 12 else f"{short(month)} {year}"
        for place, period in enumerate(months)
        if (year := period.year) and (month := period.month) and (12 * year + month - 1) % step == 0
    }
    return plot.finished(ticks)


def _year_by_year(assessment: Assessment, plot: Plot, quantity: str) -> Figure:
    years = shown_years(assessment)
    _measured_and_fitted(plot, [each for each in assessment.yearly if each.year in years], quantity)
    return plot.finished({i: str(years[i]) for i in range(0, len(years), -(-len(years) // 7))})


def _measured_and_fitted(plot: Plot, periods: Sequence[Period], quantity: str) -> None:
    look = plot.look
    factor = look.labels.speed_factor if quantity == "mean_speed" else 1
    heights = values((getattr(period, quantity) for period in periods), factor)
    bars(plot, heights, [period.thin for period in periods], look.bar, look.text("Measured"))
    highest = _fitted(plot, periods, quantity, factor)
    top = plot.axes.get_ylim()[1]
    plot.axes.set_ylim(0, min(max(top, 1.05 * highest), 2 * top))


def _fitted(plot: Plot, periods: Sequence[Period], quantity: str, factor: float) -> float:
    """Returns the highest value drawn."""
    look, highest = plot.look, 0.0
    for name, style, marker in (("weibull", look.weibull, "o"), ("rayleigh", look.rayleigh, "s")):
        fitted = values((getattr(getattr(p, name), quantity, None) for p in periods), factor)
        if np.isfinite(fitted).any():
            plot.axes.plot(fitted, marker=marker if len(periods) <= 60 else "", **style)
            highest = max(highest, np.nanmax(fitted))
    return highest
