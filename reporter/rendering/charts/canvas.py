"""The look that all charts share. Sizes are in inches, and margins are fixed for speed."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from reporter.rendering.assets import FONTS

Style = dict[str, Any]

FULL, HALF, HEIGHT = 7.0, 3.4, 2.05
ROSE_HEIGHT = 2.5  # also of the charts that stand beside a rose
INK, MUTED, RULE = "#1c2b36", "#5a6b78", "#dde4e9"
NAVY, BAR, PALE, ORANGE, GREEN, SKY = (
    "#14456b",
    "#a9c3d6",
    "#e3ecf2",
    "#d55e00",
    "#009e73",
    "#56b4e9",
)
# Okabe and Ito's colours, each with its own dashes, so that lines differ in grey too.
BEST: Style = {"color": NAVY, "linewidth": 1.6}
WEIBULL: Style = {"color": ORANGE, "linestyle": (0, (4, 1.6)), "label": "Weibull"}
RAYLEIGH: Style = {"color": GREEN, "linestyle": (0, (1.2, 1.4)), "label": "Rayleigh"}
_COLOURS = (NAVY, GREEN, ORANGE, SKY, "#cc79a7", "#e69f00", MUTED, "#000000")
_DASHES = ("solid", (0, (4, 1.6)), (0, (1.2, 1.2)), (0, (5, 1.4, 1.2, 1.4)))
SPEED_AXIS = "Wind speed (m/s)"
POWER_AXIS = "Power density (W/m²)"


def style(chart: str) -> dict[Any, Any]:
    _load_fonts()
    return {
        "svg.fonttype": "none",
        "svg.hashsalt": chart,
        "font.family": "Inter",
        "font.size": 7,
        "text.color": INK,
        "axes.labelcolor": MUTED,
        "axes.edgecolor": MUTED,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.spines.left": False,
        "axes.grid": True,
        "axes.grid.axis": "y",
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": RULE,
        "grid.linewidth": 0.5,
        "xtick.color": MUTED,
        "ytick.color": MUTED,
        "xtick.major.size": 2,
        "xtick.major.width": 0.6,
        "ytick.left": False,
        "ytick.major.pad": 0,
        "lines.linewidth": 1.2,
        "lines.markersize": 2.6,
        "lines.scale_dashes": False,
        "legend.frameon": False,
        "legend.columnspacing": 1.1,
        "legend.handlelength": 1.9,
        "legend.handletextpad": 0.5,
        "legend.labelspacing": 0.25,
        "legend.borderpad": 0,
    }


@cache
def _load_fonts() -> None:
    font_manager.fontManager.addfont(FONTS[400])


def canvas(
    x_label: str, y_label: str, width: float = HALF, height: float = HEIGHT, top: float = 0.24
) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height))
    left, bottom, right = 0.48, 0.38 if x_label else 0.22, 0.08
    axes = figure.add_axes(
        (left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height)
    )
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.locator_params(axis="y", nbins=5, steps=[1, 2, 5, 10])
    return figure, axes


def legend(figure: Figure, axes: Axes, columns: int = 5) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="upper right", ncols=columns, borderaxespad=0.3)


def values(figures: Iterable[float | None], factor: float = 1.0) -> NDArray[np.float64]:
    """None becomes NaN, which leaves a gap in a line."""
    return np.array(list(figures), dtype=float) * factor


def line_styles(labels: Sequence[object], most_named: int = 5) -> list[Style]:
    """Distinct lines for a few labels. Many run from light to dark, and three are named."""
    if len(labels) <= most_named:
        return [
            {"color": _COLOURS[i], "linestyle": _DASHES[i % len(_DASHES)], "label": str(label)}
            for i, label in enumerate(labels)
        ]
    named = {0, len(labels) // 2, len(labels) - 1}
    shades = matplotlib.colormaps["viridis"](np.linspace(0.85, 0.05, len(labels)))
    return [
        {"color": shade, "linewidth": 0.8, "label": str(label) if i in named else None}
        for i, (label, shade) in enumerate(zip(labels, shades, strict=True))
    ]


def to_svg(figure: Figure) -> str:
    """Without what would clash inside a page: the preamble, a global style and repeated ids."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", transparent=True)
    svg = buffer.getvalue()
    svg = re.sub(r"<(metadata|style)\b.*?</\1>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r'(<svg[^>]*?) width="[^"]*" height="[^"]*"', r"\1", svg, count=1)
    return re.sub(r"\s+", " ", re.sub(r"(\.\d\d)\d{4}\b", r"\1", svg))
