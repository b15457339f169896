"""Charts by hour of the day."""

from collections.abc import Mapping

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from reporter.analysis.results import Assessment, DailyCycle
from reporter.rendering.charts.canvas import FULL, HALF, Plot, month_ticks, round_ticks
from reporter.rendering.charts.look import Look
from reporter.rendering.palette import INK
from reporter.rendering.selection import shown_years

_CELL = np.array([(-0.48, -0.46), (0.48, -0.46), (0.48, 0.46), (-0.48, 0.46)])


def diurnal_seasons(assessment: Assessment, look: Look) -> Figure:
    """Draw the mean speed by hour, with a line for each season."""
    return _cycles(assessment, look, _seasons(assessment, look))


def daily_cycle(assessment: Assessment, look: Look) -> Figure:
    """Draw the mean speed by hour, with a line for each season, at full width."""
    return _cycles(assessment, look, _seasons(assessment, look), FULL)


def diurnal_years(assessment: Assessment, look: Look) -> Figure:
    """Draw the mean speed by hour, with a line for each year."""
    years = shown_years(assessment)
    return _cycles(
        assessment, look, {str(c.year): c for c in assessment.diurnal if c.year in years}
    )


def month_by_hour(assessment: Assessment, look: Look) -> Figure:
    """Draw the mean speed by month and hour as a heat map."""
    plot, speeds = Plot(look, hour_axis(assessment, look), "", FULL, 2.3), np.full((12, 24), np.nan)
    for cycle in assessment.diurnal:
        if cycle.month:
            speeds[12 - cycle.month] = look.speeds(cycle.mean_speed)
    low, high = np.nanmin(speeds), max(np.nanmax(speeds), np.nanmin(speeds) + 0.1)
    inner = [(at, text) for at, text in round_ticks(look, low, high, 9).items() if low < at < high]
    levels = np.where(np.isnan(speeds), -1, np.digitize(speeds, [at for at, _ in inner]))
    names = [f"<{inner[0][1]}", *(f"≥{text}" for _, text in inner)]
    names[-1] += f" {look.labels.speed_unit}"
    for level, name in enumerate(names):
        cells = [_CELL + place for place in np.argwhere(level == levels.T)]
        colour = look.palette.tint(0.08 + 0.92 * level / len(inner))
        plot.axes.add_collection(PolyCollection(cells, facecolor=colour, label=name))
    plot.axes.set(xlim=(-0.5, 23.5), ylim=(-0.6, 11.5))
    months = {11 - place: name for place, name in month_ticks(look).items()}
    return plot.finished({hour: str(hour) for hour in range(0, 24, 2)}, months, has_grid=False)


def hour_axis(assessment: Assessment, look: Look) -> str:
    """Label the axis of hours with its time zone."""
    if any(note.code == "timezone-assumed" for note in assessment.findings):
        return look.text("Hour of the day (the data’s own clock)")
    return look.text("Hour of the day ({zone})", zone=assessment.site.timezone)


def by_hour(plot: Plot) -> Figure:
    """Finish a plot whose x axis is the hour of the day."""
    plot.axes.set_xlim(-0.5, 23.5)
    return plot.finished({hour: str(hour) for hour in range(0, 24, 3)})


def _seasons(assessment: Assessment, look: Look) -> dict[str, DailyCycle]:
    return {look.labels.season(c.season): c for c in assessment.diurnal if c.season}


def _cycles(
    assessment: Assessment, look: Look, cycles: Mapping[str, DailyCycle], width: float = HALF
) -> Figure:
    plot = Plot(
        look, hour_axis(assessment, look), look.mean_axis, width, 2.1 if width == HALF else 1.7
    )
    overall = {"color": INK, "label": look.text("All"), "marker": "o", "lw": 0}
    styles = [*look.lines(list(cycles), 4), overall]
    for cycle, style in zip([*cycles.values(), assessment.diurnal[0]], styles, strict=True):
        speeds = look.speeds(cycle.mean_speed)
        measured = np.flatnonzero(np.isfinite(speeds))
        plot.axes.plot(measured, speeds[measured], **style)
    return by_hour(plot)
