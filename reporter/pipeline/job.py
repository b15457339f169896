"""The work of one report, from a record to the bytes of its files. It touches no store."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from reporter.analysis import Staged, assess_in_stages
from reporter.analysis.portfolio import Portfolio, PortfolioSite, portfolio_site
from reporter.analysis.results import Assessment
from reporter.config import PortfolioConfig, Scheduled, SiteConfig
from reporter.config.settings import with_config_keys
from reporter.model.email import Email
from reporter.model.record import Record
from reporter.model.request import ReportRequest
from reporter.rendering import Rendered, load_charts, render_report
from reporter.rendering.email import email_texts, report_email
from reporter.rendering.labels import Labels
from reporter.rendering.portfolio import portfolio_variables, render_portfolio
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables
from reporter.system.garbage import release_memory

_MANY_ROWS = 200_000


class Report(NamedTuple):
    """A site's finished report, before anything is written or sent."""

    assessment: Assessment
    files: Rendered
    email: Email | None


def make_report(site: SiteConfig, record: Record, request: ReportRequest) -> Report:
    """Assess a record, and render the site's report and its mail."""
    is_large = len(record.seconds) > _MANY_ROWS
    if is_large:
        release_memory()  # what reading and merging took
    staged = _assessed(site, record, request)
    if is_large:
        release_memory()
    load_charts(site)
    # A user's templates, which may be the mail's, can show any part of the result.
    assessment = staged.whole() if site.templates else staged.shown
    files = render_report(assessment, site, None if site.templates else staged.whole)
    email = _email(site, "mail", partial(template_variables, assessment), files, request)
    return Report(assessment, files, email)


def make_portfolio_site(
    site: SiteConfig, record: Record, request: ReportRequest, common_height: float | None = None
) -> PortfolioSite:
    """Assess a record for its place in a portfolio."""
    return portfolio_site(site.id, _assessed(site, record, request, common_height).shown)


def make_portfolio(
    options: PortfolioConfig, portfolio: Portfolio, request: ReportRequest
) -> tuple[Rendered, Email | None]:
    """Render a portfolio's report and its mail."""
    files = render_portfolio(portfolio, options)
    variables = partial(portfolio_variables, portfolio)
    return files, _email(options, "portfolio/mail", variables, files, request)


def _assessed(
    site: SiteConfig, record: Record, request: ReportRequest, common_height: float | None = None
) -> Staged:
    assessment, resamples = assess_in_stages(record, site, request, common_height)
    notes = (replace(note, message=with_config_keys(note.message)) for note in assessment.findings)
    return Staged(replace(assessment, findings=tuple(notes)), resamples)


def _email(
    own: Scheduled,
    folder: str,
    variables: Callable[[Labels], dict[str, Any]],
    files: Rendered,
    request: ReportRequest,
) -> Email | None:
    if not own.recipients:
        return None
    templates = Templates(own)
    texts = email_texts(templates, variables(templates.labels), folder)
    return report_email(texts, files, own.id, request.period.label, request.edition)
