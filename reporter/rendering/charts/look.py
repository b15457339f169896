"""What the charts take from a report's options: words, units and colours."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from numpy.typing import NDArray

from reporter.rendering.labels import Labels
from reporter.rendering.language import Language
from reporter.rendering.palette import MUTED, Palette

Style = dict[str, Any]
Array = NDArray[np.float64]

DASHED, DOTTED = (0, (4, 1.6)), (0, (1.2, 1.4))
# Okabe and Ito's and Paul Tol's colours, each with its own dashes, so that lines differ in grey
# too. Green is Rayleigh's alone, as the highlight is Weibull's.
_GREEN = "#009e73"
_MORE_COLOURS = (
    "#56b4e9", "#cc79a7", "#999933", "#882255", MUTED, "#000000", "#aa4499", "#332288",
)  # fmt: skip
_DASHES = ("solid", DASHED, DOTTED, (0, (5, 1.4, 1.2, 1.4)))


def values(figures: Iterable[float | None], factor: float = 1.0) -> Array:
    """Convert figures to a scaled array. None becomes NaN, which leaves a gap in a line."""
    return np.array(list(figures), dtype=float) * factor


@dataclass(frozen=True)
class Look:
    """The words, units and colours of one report's charts."""

    labels: Labels
    palette: Palette

    @property
    def language(self) -> Language:
        """The report's language."""
        return self.labels.language

    def text(self, message: str, /, **facts: object) -> str:
        """Translate a text and fill it in. {unit} is the display unit of speed."""
        return self.language.text(message, unit=self.labels.speed_unit, **facts)

    def speeds(self, figures: Iterable[float | None]) -> Array:
        """Convert speeds from m/s to the display unit."""
        return values(figures, self.labels.speed_factor)

    def densities(self, figures: Iterable[float | None]) -> Array:
        """Convert probability densities from shares per m/s to % per display unit."""
        return values(figures, 100 / self.labels.speed_factor)

    @property
    def speed_axis(self) -> str:
        """The label of an axis of speeds."""
        return self.text("Wind speed ({unit})")

    @property
    def mean_axis(self) -> str:
        """The label of an axis of mean speeds."""
        return self.text("Mean speed ({unit})")

    @property
    def power_axis(self) -> str:
        """The label of an axis of power densities."""
        return self.text("Power density (W/m²)")

    @property
    def accent(self) -> str:
        """The colour of the main line."""
        return self.palette.accent

    @property
    def bar(self) -> str:
        """The colour of measured bars."""
        return self.palette.tint(0.36)

    @property
    def pale(self) -> str:
        """The colour of thin data and of backgrounds."""
        return self.palette.tint(0.12)

    @property
    def reference(self) -> Style:
        """The style of a line to compare with."""
        return {"color": self.palette.highlight, "linestyle": DASHED}

    @property
    def weibull(self) -> Style:
        """The style of Weibull's line."""
        return self.reference | {"label": "Weibull"}

    @property
    def rayleigh(self) -> Style:
        """The style of Rayleigh's line."""
        return {"color": _GREEN, "linestyle": DOTTED, "label": "Rayleigh"}

    def lines(self, names: Sequence[object], most_named: int = 5) -> list[Style]:
        """Give a few names distinct styles. Many run from light to dark, and three are named."""
        colours = (self.accent, *_MORE_COLOURS)
        if len(names) <= most_named:
            return [
                {"color": colours[i], "linestyle": _DASHES[i % len(_DASHES)], "label": str(name)}
                for i, name in enumerate(names)
            ]
        named = {0, len(names) // 2, len(names) - 1}
        shades = matplotlib.colormaps["viridis"](np.linspace(0.85, 0.05, len(names)))
        return [
            {"color": shade, "linewidth": 0.8, "label": str(name) if i in named else None}
            for i, (name, shade) in enumerate(zip(names, shades, strict=True))
        ]
