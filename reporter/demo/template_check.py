"""What would go wrong on the scheduled night, found now with the demo record."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache, partial

from reporter.analysis import assess
from reporter.analysis.portfolio import portfolio_site, ranked
from reporter.analysis.results import Assessment
from reporter.config import Config, PortfolioConfig, Scheduled
from reporter.demo import RECORD, SITE
from reporter.errors import InputError, ReporterError
from reporter.model.request import ReportRequest
from reporter.model.timezones import zone
from reporter.options import RenderOptions
from reporter.readers import read_files
from reporter.rendering.email import email_texts
from reporter.rendering.pdf import require_pango
from reporter.rendering.portfolio import portfolio_html, portfolio_variables
from reporter.rendering.template_lint import stray_blocks, wrong_names
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables
from reporter.schedule.periods import in_earlier_years, period_on
from reporter.sources import FilesSource

Attempt = tuple[str, Callable[[], object]]

_FALLIBLE = ("templates", "stylesheet", "logo", "picture", "language", "sections", "hide")
_LAST_MONTH, _EMPTY_MONTH = date(2017, 12, 1), date(2018, 2, 1)


@cache
def demo_assessment(month: date = _LAST_MONTH) -> Assessment:
    """Assess the demo record as for that month's scheduled report."""
    return assess(read_files([RECORD], SITE), SITE, _request(month))


def _request(month: date) -> ReportRequest:
    local = zone(str(SITE.timezone))
    period = period_on(month, "month", local)
    return ReportRequest(period, in_earlier_years(period, "month", local, 2015))


def faults(config: Config) -> list[str]:
    """List what would fail in a config's secrets and templates. Nothing is sent or written."""
    return _failures(_attempts(config))


def risks(config: Config) -> list[str]:
    """List blocks that replace nothing, and what would fail only in a period without data."""
    folders = dict.fromkeys(site.templates for site in config.named(None))
    return [line for folder in folders for line in stray_blocks(folder)] + _failures(
        (f"in site '{site.id}', for a period without data, ", partial(_render, site, _EMPTY_MONTH))
        for site in _looks(config)
        if site.templates
    )


def translations(config: Config) -> list[str]:
    """Say how complete each of a config's languages is, English aside."""
    from reporter.rendering.catalogue import completeness

    used = dict.fromkeys((each.language, each.templates) for each in config.named(None))
    return [completeness(code, own) for code, own in used if code.partition("_")[0] != "en"]


def _failures(attempts: Iterable[Attempt]) -> list[str]:
    found = []
    for subject, attempt in attempts:
        try:
            attempt()
        except ReporterError as error:
            found.append(f"{subject}{error}")
    return found


def _attempts(config: Config) -> Iterator[Attempt]:
    if config.smtp:
        yield "in [smtp], ", config.smtp.password
        yield "in [smtp], ", config.smtp.trust
        if config.smtp.oauth:
            yield "in [smtp.oauth], ", config.smtp.oauth.secrets
    if any("pdf" in each.formats for each in config.named(None)):
        yield "", require_pango
    for site in config.sites:
        for source in site.reference:
            yield f"in site '{site.id}', for the reference, ", source.require_secrets
            if isinstance(source, FilesSource):
                yield (
                    f"in site '{site.id}', for the reference, ",
                    partial(source.matches, config.folder),
                )
        yield f"in site '{site.id}', ", site.source.require_secrets
        if isinstance(site.source, FilesSource):
            yield f"in site '{site.id}', ", partial(site.source.matches, config.folder)
    for each in _looks(config):
        yield f"in site '{each.id}', ", partial(_lint, each)


def _looks(config: Config) -> list[Scheduled]:
    """The first of each kind and look that differs from the built-in one."""
    first: dict[str, Scheduled] = {}
    for site in config.named(None):
        own = site.given(RenderOptions)
        if look := {key: own[key] for key in _FALLIBLE if key in own}:
            first.setdefault(f"{type(site)} {look} {sorted(site.vars)}", site)
    return list(first.values())


def _lint(site: Scheduled) -> None:
    from reporter.rendering.charts import CHARTS  # loads matplotlib
    from reporter.rendering.charts.portfolio import PORTFOLIO_CHARTS

    if wrong := wrong_names(Templates(site), [*CHARTS, *PORTFOLIO_CHARTS]):
        raise InputError("\n".join(wrong))
    _render(site, _LAST_MONTH)


def _render(site: Scheduled, month: date) -> None:
    from reporter.rendering.page import report_page

    assessment, templates = demo_assessment(month), Templates(site)
    if isinstance(site, PortfolioConfig):
        members = [portfolio_site(SITE.id, assessment)]
        portfolio = ranked(site.id, members, (), None, _request(month))
        portfolio_html(portfolio, templates)
        email_texts(templates, portfolio_variables(portfolio, templates.labels), "portfolio/mail")
        return
    report_page(assessment).html(templates)
    email_texts(templates, template_variables(assessment, templates.labels), "mail")
