"""The page that lists every report in an output folder."""

from dataclasses import dataclass

from reporter.analysis.results import plain
from reporter.options import RenderOptions
from reporter.rendering.embedding import self_contained
from reporter.rendering.templating import Templates


@dataclass(frozen=True)
class IndexEntry:
    """One report on the index page."""

    label: str
    formats: tuple[str, ...]
    verdict: str | None
    incomplete: bool


@dataclass(frozen=True)
class IndexSection:
    """The reports of one site or portfolio."""

    id: str
    name: str
    reports: tuple[IndexEntry, ...]


@dataclass(frozen=True)
class Index:
    """Everything that the index page lists."""

    shelves: tuple[IndexSection, ...]


def index_html(index: Index, options: RenderOptions) -> str:
    """Render the index page."""
    return self_contained(Templates(options).filled("index.html", plain(index)), options)
