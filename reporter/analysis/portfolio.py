"""Many sites side by side. Field names are the keys of a portfolio's report.json."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reporter.analysis.results import FORMAT_VERSION, Assessment, Level, Note, Use, Verdict
from reporter.model.record import Site
from reporter.model.request import ReportRequest
from reporter.version import __version__

_USUAL_HEIGHT = 50.0


@dataclass(frozen=True)
class SeasonFit:
    """One season's means and best fit at one site."""

    season: str | None
    thin: bool
    mean_speed: float | None
    power_density: float | None
    best_fit: str | None


@dataclass(frozen=True)
class Health:
    """The extent of a site's data, and the warnings about them."""

    start: str | None
    end: str | None
    days: float | None
    coverage: float | None
    period_coverage: float | None
    warnings: tuple[Note, ...]


@dataclass(frozen=True)
class PortfolioSite:
    """One site's row in a portfolio."""

    id: str
    rank: int | None
    site: Site
    verdict: Verdict
    at_height: Level | None
    best_fit: str | None
    seasonal: tuple[SeasonFit, ...]
    health: Health
    modelled: bool
    credits: tuple[str, ...]
    sha256: str
    uses: tuple[Use, ...]
    corrected: bool
    _heights: tuple[Level, ...]


@dataclass(frozen=True)
class AbsentSite:
    """A site that a portfolio leaves out, with the reason."""

    id: str
    name: str
    reason: str


@dataclass(frozen=True)
class PortfolioPeriod:
    """The period that a scheduled portfolio reports on."""

    label: str
    start: str
    end: str
    edition: int


@dataclass(frozen=True, repr=False)
class Portfolio:
    """Several sites, ranked at one height."""

    format_version: int
    version: str
    name: str
    common_height: float
    period: PortfolioPeriod | None
    sites: tuple[PortfolioSite, ...]
    absent: tuple[AbsentSite, ...]


def portfolio_site(key: str, assessment: Assessment) -> PortfolioSite:
    """Reduce an assessment to what a portfolio needs, so that thousands fit in memory."""
    record, period = assessment.record, assessment.period
    warnings = tuple(note for note in assessment.findings if note.level == "warning")
    recent = period.coverage if period else None
    return PortfolioSite(
        id=key,
        rank=None,
        site=assessment.site,
        verdict=assessment.verdict,
        at_height=None,
        best_fit=assessment.recommendation.distribution if assessment.recommendation else None,
        seasonal=tuple(
            SeasonFit(own.season, own.thin, own.mean_speed, own.power_density, own.best_fit)
            for own in assessment.seasonal
        ),
        health=Health(record.start, record.end, record.days, record.coverage, recent, warnings),
        modelled=any(file.kind == "model" for file in record.files),
        credits=tuple(dict.fromkeys(file.credit for file in record.files if file.credit)),
        sha256=record.sha256,
        uses=assessment.uses,
        corrected=bool(assessment.long_term and assessment.long_term.applied),
        _heights=assessment.heights,
    )


def ranked(
    name: str,
    members: Sequence[PortfolioSite],
    absent: Sequence[AbsentSite],
    height: float | None,
    request: ReportRequest | None = None,
) -> Portfolio:
    """Rank the sites by their power density at a common height.

    Each site must have been assessed for a given height. Sites without a verdict come last.
    """
    rated = [each for each in members if each._heights]
    measured_at = {each.site.height for each in rated}
    common = height or (measured_at.pop() if len(measured_at) == 1 else _USUAL_HEIGHT)
    levels = [(next(h for h in each._heights if h.height == common), each) for each in rated]
    levels.sort(key=lambda pair: (-pair[0].power_density, pair[1].id))
    sites = (
        *(
            replace(each, rank=rank, at_height=level)
            for rank, (level, each) in enumerate(levels, 1)
        ),
        *(each for each in members if not each._heights),
    )
    period = None
    if request:
        span = request.period
        period = PortfolioPeriod(
            span.label, span.start.isoformat(), span.end.isoformat(), request.edition
        )
    return Portfolio(FORMAT_VERSION, __version__, name, common, period, sites, tuple(absent))
