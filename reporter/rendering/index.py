"""The page that lists every report in an output folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reporter.analysis.results import Assessment, plain
from reporter.options import RenderOptions
from reporter.rendering.embedding import self_contained
from reporter.rendering.templating import Templates


@dataclass(frozen=True)
class IndexRating:
    """One turbine's rating in a report."""

    rated_kw: float
    hub_height: float
    rating: str
    decided: bool


@dataclass(frozen=True)
class IndexEntry:
    """One report on the index page."""

    label: str
    formats: tuple[str, ...]
    verdict: str | None
    incomplete: bool
    decided: bool = True
    ratings: tuple[IndexRating, ...] = ()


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


def index_facts(assessment: Assessment) -> dict[str, Any]:
    """Give what the index says of a report beside its verdict, as plain data for the ledger."""
    verdict = assessment.verdict
    ratings = [IndexRating(u.rated_kw, u.hub_height, u.rating, u.decided) for u in assessment.uses]
    return {"decided": verdict.decided or not verdict.probabilities, "ratings": plain(ratings)}


def index_entry(
    label: str,
    formats: tuple[str, ...],
    verdict: str | None,
    incomplete: bool,
    facts: Mapping[str, Any],
) -> IndexEntry:
    """Describe a report. `facts` are its `index_facts`, which the first release did not keep."""
    ratings = tuple(IndexRating(**each) for each in facts.get("ratings", ()))
    return IndexEntry(label, formats, verdict, incomplete, facts.get("decided", True), ratings)


def index_html(index: Index, options: RenderOptions) -> str:
    """Render the index page."""
    return self_contained(Templates(options).filled("index.html", plain(index)), options)
