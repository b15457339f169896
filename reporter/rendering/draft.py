"""A page whose charts are still to be drawn, so that they can be drawn while it is laid out."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from reporter.system.second_core import each_in_background

_PLACEHOLDER = re.compile(r'<svg class="drawing" data-chart="(\w+)"></svg>')


def placeholder(name: str) -> str:
    """Give the empty drawing that stands for a chart in a draft."""
    return f'<svg class="drawing" data-chart="{name}"></svg>'


def placeholders(text: str) -> list[str]:
    """List the placeholders in a draft's text, in order."""
    return [found[0] for found in _PLACEHOLDER.finditer(text)]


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
        with each_in_background(list(self.charts.values())) as results:
            drawn = dict(zip(self.charts, results, strict=True))
            yield lambda part: _PLACEHOLDER.sub(lambda found: drawn[found[1]](), part)
