"""The report's charts, as inline SVG.

Every public function `(assessment: Assessment, look: Look) -> Figure` in the modules listed here
is a chart, which templates draw by the function's name.
"""

from collections.abc import Callable
from typing import TypeVar

import matplotlib
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment
from reporter.rendering.charts import (
    daily,
    distribution,
    extremes,
    long_term,
    panels,
    period_summary,
    periods,
    resource,
    roses,
    sensors,
    twins,
)
from reporter.rendering.charts.canvas import style
from reporter.rendering.charts.look import Look
from reporter.rendering.charts.svg import to_svg

Subject = TypeVar("Subject")

_MODULES = (
    period_summary, sensors, long_term, resource, extremes, periods, daily, roses, distribution,
    panels, twins,
)  # fmt: skip
_SIGNATURE = {"assessment": Assessment, "look": Look, "return": Figure}
CHARTS: dict[str, Callable[[Assessment, Look], Figure]] = {
    name: function
    for module in _MODULES
    for name, function in vars(module).items()
    if not name.startswith("_") and getattr(function, "__annotations__", None) == _SIGNATURE
}


def draw(chart: Callable[[Subject, Look], Figure], subject: Subject, look: Look) -> str:
    """Draw one chart in the report's style, as SVG."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # a notebook's own style must not reach the report
        matplotlib.rcParams.update(style())
        return to_svg(chart(subject, look))
