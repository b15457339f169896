"""The page that lists every report in an output folder."""

from dataclasses import dataclass

from reporter.analysis.results import plain
from reporter.options import RenderOptions
from reporter.rendering.embedding import self_contained
from reporter.rendering.templating import Templates


@dataclass(frozen=True)
class IndexEntry:
    label: str
    formats: tuple[str, ...]
    verdict: str | None
    incomplete: bool


@dataclass(frozen=True)
class IndexSection:
    id: str
    name: str
    reports: tuple[IndexEntry, ...]


@dataclass(frozen=True)
class Index:
    shelves: tuple[IndexSection, ...]


def index_html(index: Index, options: RenderOptions) -> str:
    return self_contained(Templates(options).filled("index.html", plain(index)), options)
