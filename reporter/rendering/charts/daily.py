"""Charts by hour of the day."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, DailyCycle
from reporter.rendering.charts.canvas import FULL, INK, canvas, legend, line_styles, values
from reporter.rendering.labels import MONTHS
from reporter.rendering.selection import shown_years


def diurnal_seasons(assessment: Assessment) -> Figure:
    seasons = {cycle.season.title(): cycle for cycle in assessment.diurnal if cycle.season}
    return _cycles(assessment, seasons)


def diurnal_years(assessment: Assessment) -> Figure:
    years = shown_years(assessment)
    return _cycles(assessment, {str(c.year): c for c in assessment.diurnal if c.year in years})


def month_by_hour(assessment: Assessment) -> Figure:
    figure, axes = canvas(_hour_axis(assessment), "", FULL, 2.3, top=0.05)
    speeds = np.full((12, 24), np.nan)
    for cycle in assessment.diurnal:
        if cycle.month:
            speeds[cycle.month - 1] = values(cycle.mean_speed)
    low, high = np.nanmin(speeds), np.nanmax(speeds)
    mesh = axes.pcolormesh(
        np.arange(25) - 0.5, np.arange(13) - 0.5, speeds,
        cmap="YlGnBu", vmin=low, vmax=max(high, low + 0.1), edgecolors="white", linewidth=0.4,
    )  # fmt: skip
    axes.set_yticks(range(12), [name[:3] for name in MONTHS])
    axes.set(xticks=range(0, 24, 2), ylim=(11.5, -0.5))
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)
    bar = figure.colorbar(mesh, ax=axes, label="Mean speed (m/s)", fraction=0.06, pad=0.015)
    bar.outline.set_linewidth(0)
    return figure


def _cycles(assessment: Assessment, cycles: Mapping[str, DailyCycle]) -> Figure:
    figure, axes = canvas(_hour_axis(assessment), "Mean speed (m/s)", height=2.2)
    styles = [*line_styles(list(cycles), 4), {"color": INK, "label": "All", "marker": "o", "lw": 0}]
    for cycle, style in zip([*cycles.values(), assessment.diurnal[0]], styles, strict=True):
        speeds = values(cycle.mean_speed)
        measured = np.flatnonzero(np.isfinite(speeds))
        axes.plot(measured, speeds[measured], **style)
    axes.set(xticks=range(0, 24, 3), xlim=(-0.5, 23.5))
    legend(figure, axes)
    return figure


def _hour_axis(assessment: Assessment) -> str:
    is_own_clock = any(note.code == "timezone-assumed" for note in assessment.findings)
    return f"Hour of the day ({'the file’s clock' if is_own_clock else assessment.site.timezone})"
