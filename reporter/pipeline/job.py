"""The work of one report, from a record to the bytes of its files. It touches no store."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from reporter.analysis import assess
from reporter.analysis.portfolio import Portfolio, Standing, standing
from reporter.analysis.results import Assessment
from reporter.config import PortfolioConfig, Scheduled, SiteConfig, with_config_keys
from reporter.model.record import Letter, Occasion, Record
from reporter.rendering import Rendered, render_report
from reporter.rendering.email import letter_texts, report_letter
from reporter.rendering.labels import Labels
from reporter.rendering.portfolio import portfolio_variables, render_portfolio
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables


@dataclass(frozen=True)
class Report:
    assessment: Assessment
    files: Rendered
    letter: Letter | None


def make_report(site: SiteConfig, record: Record, occasion: Occasion) -> Report:
    assessment = _assessed(site, record, occasion)
    files = render_report(assessment, site)
    letter = _letter(site, "mail", partial(template_variables, assessment), files, occasion)
    return Report(assessment, files, letter)


def make_standing(site: SiteConfig, record: Record, occasion: Occasion) -> Standing:
    return standing(site.id, _assessed(site, record, occasion))


def make_portfolio(
    options: PortfolioConfig, portfolio: Portfolio, occasion: Occasion
) -> tuple[Rendered, Letter | None]:
    files = render_portfolio(portfolio, options)
    variables = partial(portfolio_variables, portfolio)
    return files, _letter(options, "portfolio/mail", variables, files, occasion)


def _assessed(site: SiteConfig, record: Record, occasion: Occasion) -> Assessment:
    assessment = assess(record, site, occasion)
    notes = (replace(note, message=with_config_keys(note.message)) for note in assessment.findings)
    return replace(assessment, findings=tuple(notes))


def _letter(
    own: Scheduled,
    folder: str,
    variables: Callable[[Labels], dict[str, Any]],
    files: Rendered,
    occasion: Occasion,
) -> Letter | None:
    if not own.recipients:
        return None
    templates = Templates(own)
    texts = letter_texts(templates, variables(templates.labels), folder)
    return report_letter(texts, files, own.id, occasion.period.label, occasion.edition)
