"""Charts of other heights, turbulence and energy."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.model.units import METRES
from reporter.rendering.charts.canvas import FULL, Plot, month_ticks
from reporter.rendering.charts.daily import by_hour, hour_axis
from reporter.rendering.charts.look import Array, Look, values
from reporter.rendering.charts.periods import bars
from reporter.rendering.palette import INK

Part = TypeVar("Part")


def height_profile(assessment: Assessment, look: Look) -> Figure:
    """Draw the mean speed against height, with its 90% interval."""
    levels, unit = _required(assessment.heights), look.labels.heights_in
    plot = Plot(look, look.mean_axis, look.text("Height ({length})", length=unit), FULL, 1.9)
    heights = values((level.height for level in levels), 1 / METRES[unit])
    speeds = look.speeds(level.mean_speed for level in levels)
    low, high = (
        look.speeds(level.mean_speed_interval_90[end] for level in levels) for end in (0, 1)
    )
    plot.axes.fill_betweenx(
        heights, low, high, color=look.bar, lw=0, label=look.text("90% interval")
    )
    plot.axes.plot(speeds, heights, color=look.accent, label=look.text("Estimate"))
    own = np.array([level.basis == "measured" for level in levels])
    name = look.text("Measured")
    plot.axes.plot(speeds[own], heights[own], marker="o", markersize=4, lw=0, color=INK, label=name)
    plot.axes.set(xlim=(0.9 * low.min(), 1.05 * high.max() or 1), ylim=(0, 1.05 * heights.max()))
    return plot.finished()


def shear_by_sector(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured shear exponent by direction."""
    sectors = _required(_required(_required(assessment.shear).measured).by_sector)
    plot = Plot(look, "", look.text("Shear exponent"))
    exponents = values(sector.exponent for sector in sectors)
    bars(plot, exponents, [False] * len(sectors), look.bar, None)
    plot.axes.set_ylim(bottom=min(1.08 * np.nanmin(exponents, initial=0), 0))
    return _by_sector(plot, [sector.direction for sector in sectors])


def shear_by_hour(assessment: Assessment, look: Look) -> Figure:
    """Draw the measured shear exponent by hour of the day."""
    exponents = values(_required(_required(_required(assessment.shear).measured).by_hour))
    plot = Plot(look, hour_axis(assessment, look), look.text("Shear exponent"))
    plot.axes.plot(exponents, color=look.accent, marker="o")
    plot.axes.set_ylim(_from_zero(exponents))
    return by_hour(plot)


def turbulence_by_speed(assessment: Assessment, look: Look) -> Figure:
    """Draw the turbulence intensity by speed, with the categories' limits."""
    rows = _required(_required(assessment.turbulence).by_speed)
    plot = Plot(look, look.speed_axis, _intensity_axis(look))
    speeds = look.speeds(row.speed for row in rows)
    names = list(rows[0].limits)
    for name, style in zip(names, look.lines(["", *names])[1:], strict=True):
        plot.axes.plot(speeds, values((r.limits[name] for r in rows), 100), lw=0.8, **style)
    high = values((row.representative for row in rows), 100)
    plot.axes.plot(speeds, high, color=INK, marker="s", label=look.text("Representative"))
    means = values((row.mean for row in rows), 100)
    plot.axes.plot(speeds, means, color=look.accent, marker="o", label=look.text("Mean"))
    plot.axes.set_ylim(0, max(40, 1.05 * high.max()))
    return plot.finished()


def turbulence_by_sector(assessment: Assessment, look: Look) -> Figure:
    """Draw the turbulence intensity by direction."""
    sectors = _required(_required(assessment.turbulence).by_sector)
    plot = Plot(look, "", _intensity_axis(look))
    means = values((sector.mean for sector in sectors), 100)
    bars(plot, means, [False] * len(sectors), look.bar, look.text("Mean"))
    high = values((sector.representative for sector in sectors), 100)
    plot.axes.plot(high, color=INK, marker="s", lw=0, label=look.text("Representative"))
    plot.axes.set_ylim(_from_zero(high))
    return _by_sector(plot, [sector.direction for sector in sectors])


def monthly_capacity(assessment: Assessment, look: Look) -> Figure:
    """Draw each turbine's capacity factor by calendar month."""
    turbines = _required(assessment.energy).turbines
    plot = Plot(look, "", look.text("Capacity factor (%)"), FULL, 1.8)
    styles = look.lines(
        [look.labels.turbine_title(each.name)[:40] for each in turbines], most_named=8
    )
    for turbine, style in zip(turbines, styles, strict=True):
        shares = values((month.capacity_factor for month in turbine.calendar_months), 100)
        plot.axes.plot(shares, marker="o", **style)
    plot.axes.set(xlim=(-0.6, 11.6), ylim=(0, max(plot.axes.get_ylim()[1], 1)))
    return plot.finished(month_ticks(look))


def _required(part: Part | None) -> Part:
    if not part:
        raise ValueError("this record has no data for that chart. Put it inside {% if %}")
    return part


def _intensity_axis(look: Look) -> str:
    return look.text("Turbulence intensity (%)")


def _from_zero(figures: Array) -> tuple[float, float]:
    return 1.1 * np.nanmin(figures, initial=0), 1.1 * np.nanmax(figures, initial=0.01)


def _by_sector(plot: Plot, directions: Sequence[float]) -> Figure:
    """Only the four main points are named, as all twelve would touch."""
    compass = plot.look.labels.compass
    return plot.finished({i: "" if own % 90 else compass(own) for i, own in enumerate(directions)})
