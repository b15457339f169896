"""A page whose charts are still to be drawn, so that they can be drawn while it is parsed."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from reporter.system.second_core import in_background

_PLACEHOLDER = re.compile(r'<svg class="drawing" data-chart="(\w+)"></svg>')


def placeholder(name: str) -> str:
    """Give the empty drawing that stands for a chart in a draft."""
    return f'<svg class="drawing" data-chart="{name}"></svg>'


@dataclass(frozen=True)
class Draft:
    """A page's HTML with placeholders, and the function that draws each as SVG."""

    text: str
    charts: Mapping[str, Callable[[], str]] = field(default_factory=dict)

    @contextmanager
    def drawing(self) -> Iterator[Callable[[str], str]]:
        """Start drawing, and give a function that replaces the placeholders in any part of it."""
        if not self.charts:
            yield lambda part: part
            return
        with in_background(lambda: {name: draw() for name, draw in self.charts.items()}) as drawn:
            yield lambda part: _PLACEHOLDER.sub(lambda found: drawn()[found[1]], part)
