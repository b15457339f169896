"""Charts by month and year."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, Period
from reporter.rendering.charts.canvas import (
    BAR,
    FULL,
    INK,
    MUTED,
    NAVY,
    ORANGE,
    PALE,
    POWER_AXIS,
    RAYLEIGH,
    ROSE_HEIGHT,
    WEIBULL,
    canvas,
    legend,
    values,
)
from reporter.rendering.labels import MONTHS
from reporter.rendering.selection import shown_years

_MEAN_AXIS = "Mean speed (m/s)"


def calendar_power(assessment: Assessment) -> Figure:
    figure, axes = canvas("", POWER_AXIS, height=ROSE_HEIGHT)
    _bars(axes, assessment.calendar_months, "power_density", NAVY, label=None)
    limit = assessment.verdict.bands[1].low
    if limit < 3 * axes.get_ylim()[1]:
        label = f"Off-grid limit, {limit:.0f} W/m²"
        axes.axhline(limit, color=ORANGE, linestyle=WEIBULL["linestyle"], label=label)
    _name_months(axes)
    legend(figure, axes)
    return figure


def calendar_r2(assessment: Assessment) -> Figure:
    figure, axes = canvas("", "R²")
    _fitted(axes, assessment.calendar_months, "r2")
    _name_months(axes)
    legend(figure, axes)
    return figure


def monthly_speed(assessment: Assessment) -> Figure:
    return _month_by_month(assessment, "mean_speed", _MEAN_AXIS)


def monthly_power(assessment: Assessment) -> Figure:
    return _month_by_month(assessment, "power_density", POWER_AXIS)


def yearly_speed(assessment: Assessment) -> Figure:
    return _year_by_year(assessment, "mean_speed", _MEAN_AXIS)


def yearly_power(assessment: Assessment) -> Figure:
    return _year_by_year(assessment, "power_density", POWER_AXIS)


def _month_by_month(assessment: Assessment, quantity: str, label: str) -> Figure:
    figure, axes = canvas("", label, FULL, 1.8)
    years = shown_years(assessment)
    months = [period for period in assessment.monthly if period.year in years]
    _measured_and_fitted(axes, months, quantity)
    step = next(
        step for step in (1, 3, 6, 12, 24, 60, 120, 1200, 12_000) if len(months) <= 13 * step
    )
    ticks = {
        place: str(year) if step >= 12 else f"{MONTHS[month - 1][:3]} {year}"
        for place, period in enumerate(months)
        if (year := period.year) and (month := period.month) and (12 * year + month - 1) % step == 0
    }
    axes.set_xticks(list(ticks), list(ticks.values()))
    legend(figure, axes)
    return figure


def _year_by_year(assessment: Assessment, quantity: str, label: str) -> Figure:
    figure, axes = canvas("", label, height=1.8)
    years = shown_years(assessment)
    _measured_and_fitted(axes, [each for each in assessment.yearly if each.year in years], quantity)
    step = -(-len(years) // 7)
    axes.set_xticks(range(0, len(years), step), map(str, years[::step]))
    legend(figure, axes)
    return figure


def _measured_and_fitted(axes: Axes, periods: Sequence[Period], quantity: str) -> None:
    _bars(axes, periods, quantity, BAR, label="Measured")
    _fitted(axes, periods, quantity)
    axes.set_ylim(bottom=0)


def _bars(
    axes: Axes, periods: Sequence[Period], quantity: str, colour: str, label: str | None
) -> None:
    """Each kind of bar is one stepped outline, which draws far faster than a patch for each."""
    heights = values(getattr(period, quantity) for period in periods)
    is_thin = np.array([period.thin for period in periods])
    edges = (np.arange(len(periods))[:, None] + [-0.38, 0.38]).ravel()
    kinds = ((~is_thin, colour, INK, 0, label), (is_thin, PALE, MUTED, 0.4, "Thin data"))
    for own, face, edge, outline, name in kinds:
        if np.isfinite(heights[own]).any():
            steps = np.column_stack([np.where(own, heights, np.nan), heights * np.nan]).ravel()[:-1]
            axes.stairs(steps, edges, fill=True, fc=face, ec=edge, lw=outline, label=name)
    axes.set_xlim(-0.6, len(periods) - 0.4)


def _fitted(axes: Axes, periods: Sequence[Period], quantity: str) -> None:
    for name, style, marker in (("weibull", WEIBULL, "o"), ("rayleigh", RAYLEIGH, "s")):
        fitted = values(getattr(getattr(period, name), quantity, None) for period in periods)
        if np.isfinite(fitted).any():
            axes.plot(fitted, marker=marker if len(periods) <= 60 else "", **style)


def _name_months(axes: Axes) -> None:
    axes.set_xticks(range(12), [name[:3] for name in MONTHS])
    axes.set_xlim(-0.6, 11.6)
