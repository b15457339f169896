"""Charts that compare sites."""

from collections.abc import Callable, Iterator, Sequence
from math import cos, radians

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from reporter.analysis.portfolio import Portfolio
from reporter.rendering.charts.canvas import FONT_SIZE, FULL, Plot, round_ticks
from reporter.rendering.charts.look import Array, Look, values
from reporter.rendering.charts.svg import POINTS_PER_INCH, text_width
from reporter.rendering.palette import INK, MUTED

MOST_RANKED = 25
_MOST_LABELLED = 60
_MAP = np.array([FULL - 0.62, 2.3])  # inches
_LONGEST_NAME = 28


def ranking(portfolio: Portfolio, look: Look) -> Figure:
    """Draw the sites in the order of their ranks."""
    shown = [(each, each.at_height) for each in portfolio.sites[:MOST_RANKED] if each.at_height]
    plot = Plot(look, look.power_axis, "", FULL, 0.7 + 0.17 * len(shown))
    rows = -np.arange(len(shown), dtype=float)
    spans = [[(end, -row) for end in level.interval_90] for row, (_, level) in enumerate(shown)]
    plot.axes.add_collection(
        LineCollection(spans, color=look.bar, lw=5, label=look.text("90% interval"))
    )
    powers = values(level.power_density for _, level in shown)
    plot.axes.plot(powers, rows, "o", color=look.accent, markersize=5, label=look.text("Estimate"))
    widest = max((level.interval_90[1] for _, level in shown), default=0) or 1
    plot.axes.set(xlim=(0, 1.04 * widest), ylim=(0.3 - len(shown), 0.6))
    names = {-row: f"{each.rank}. {_short(each.site.name)}" for row, (each, _) in enumerate(shown)}
    return plot.finished(y_ticks={float(row): name for row, name in names.items()})


def positions(portfolio: Portfolio, look: Look) -> Figure:
    """Map the sites on an equirectangular grid that is true to scale at the middle latitude."""
    placed = [
        each for each in portfolio.sites if None not in (each.site.latitude, each.site.longitude)
    ]
    if not placed:
        raise ValueError("no site has a position. Put this chart inside {% if %}")
    points = np.column_stack(
        [values(e.site.longitude for e in placed), values(e.site.latitude for e in placed)]
    )
    if np.ptp(points[:, 0] % 360) + 1e-6 < np.ptp(points[:, 0]):
        points[:, 0] %= 360  # the sites lie on both sides of the date line
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    stretch = np.array([max(cos(radians(middle[1])), 0.2), 1])
    scale = stretch * np.min(0.8 * _MAP / (stretch * np.maximum(np.ptp(points, axis=0), 0.02)))
    low, high = middle - _MAP / scale / 2, middle + _MAP / scale / 2
    plot = Plot(look, look.text("Longitude (°)"), look.text("Latitude (°)"), FULL, _MAP[1] + 0.61)
    labels = np.array(
        [e.verdict.label if e.verdict.decided else "insufficient-data" for e in placed]
    )
    is_weak, is_unjudged = labels == "off-grid-only", labels == "insufficient-data"
    for own, marker, colour, name in (
        (is_unjudged, "s", MUTED, look.text("No verdict")),
        (is_weak, "s", look.palette.ratings["poor"], look.text("Off-grid only")),
        (
            ~is_weak & ~is_unjudged,
            "o",
            look.palette.ratings["good"],
            look.text("Marginal or better"),
        ),
    ):
        if own.any():
            plot.axes.plot(*points[own].T, marker, color=colour, markersize=5, label=name)
    names = [f"{each.rank or '–'}. {_short(each.site.name)}" for each in placed]
    if len(placed) > 12:
        names = [str(each.rank or "") for each in placed[:_MOST_LABELLED]]
    for name, corner in _free_places(names, (points - low) * scale):
        x, y = low + corner / scale
        plot.axes.text(x, y, name, color=INK, va="center")
    plot.axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ticks = round_ticks(look, low[0], high[0], 10)
    wrapped = {at: look.labels.significant((at + 180) % 360 - 180, 6) for at in ticks}
    return plot.finished(wrapped, round_ticks(look, max(low[1], -90), min(high[1], 90), 5))


def _free_places(names: Sequence[str], points: Array) -> Iterator[tuple[str, Array]]:
    """Where each label starts, in inches. One with no free place beside its point is left out."""
    taken = [(x - 0.03, x + 0.03, y) for x, y in points]
    for name, (x, y) in zip(names, points, strict=False):
        width = text_width(name, FONT_SIZE) / POINTS_PER_INCH
        for left, level in (
            (a, y + b) for b in (0, 0.11, -0.11) for a in (x + 0.07, x - 0.07 - width)
        ):
            is_hit = any(
                a < left + width and left < b and abs(c - level) < 0.1 for a, b, c in taken
            )
            if not is_hit and 0 < left < _MAP[0] - width:
                taken.append((left - 0.03, left + width + 0.03, level))
                yield name, np.array([left, level])
                break


def _short(name: str) -> str:
    return name if len(name) <= 1.5 * _LONGEST_NAME else name[:_LONGEST_NAME] + "…"


PORTFOLIO_CHARTS: dict[str, Callable[[Portfolio, Look], Figure]] = {
    chart.__name__: chart for chart in (ranking, positions)
}
