"""The report's charts, as inline SVG. A new one is a function and an entry here."""

from collections.abc import Callable
from typing import TypeVar

import matplotlib
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts import (
    daily,
    distribution,
    panels,
    period_summary,
    periods,
    resource,
    roses,
)
from reporter.rendering.charts.canvas import style
from reporter.rendering.charts.look import Look
from reporter.rendering.charts.svg import to_svg

Subject = TypeVar("Subject")

CHARTS: dict[str, Callable[[Assessment, Look], Figure]] = {
    chart.__name__: chart
    for chart in (
        period_summary.period_speed,
        period_summary.period_recovery,
        period_summary.period_years,
        resource.height_profile,
        resource.shear_by_sector,
        resource.shear_by_hour,
        resource.turbulence_by_speed,
        resource.turbulence_by_sector,
        resource.monthly_capacity,
        periods.calendar_power,
        periods.calendar_r2,
        periods.monthly_speed,
        periods.monthly_power,
        periods.yearly_speed,
        periods.yearly_power,
        daily.diurnal_seasons,
        daily.diurnal_years,
        daily.month_by_hour,
        roses.rose,
        roses.frequency_rose,
        roses.energy_rose,
        roses.yearly_roses,
        distribution.histogram,
        distribution.small_histogram,
        distribution.cumulative,
        distribution.residuals,
        distribution.time_above,
        distribution.yearly_density,
        distribution.yearly_cumulative,
        distribution.method_cumulative,
        distribution.method_residuals,
        panels.family_densities,
        panels.family_residuals,
        panels.yearly_histograms,
    )
}


def draw(chart: Callable[[Subject, Look], Figure], subject: Subject, look: Look) -> str:
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a notebook's own style must not reach the report
        matplotlib.rcParams.update(style())
        return to_svg(chart(subject, look))
