"""The report's charts, as inline SVG. A new one is a function and an entry here."""

from collections.abc import Callable

import matplotlib
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts import daily, distribution, panels, periods, review, roses
from reporter.rendering.charts.canvas import style, to_svg

CHARTS: dict[str, Callable[[Assessment], Figure]] = {
    chart.__name__: chart
    for chart in (
        review.period_speed,
        review.period_recovery,
        review.period_years,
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


def draw(name: str, assessment: Assessment) -> str:
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a notebook's own style must not reach the report
        matplotlib.rcParams.update(style(name))
        return to_svg(CHARTS[name](assessment))
