"""A portfolio to report files."""

from dataclasses import replace
from typing import Any

from reporter.analysis.portfolio import Portfolio
from reporter.analysis.results import plain
from reporter.options import RenderOptions
from reporter.rendering import Rendered, rendered
from reporter.rendering.labels import Labels
from reporter.rendering.messages import for_client
from reporter.rendering.templating import Templates


def render_portfolio(portfolio: Portfolio, options: RenderOptions) -> Rendered:
    """Render a portfolio's report in the formats that the options name."""
    return rendered(portfolio, options, lambda: portfolio_html(portfolio, Templates(options)))


def portfolio_html(portfolio: Portfolio, templates: Templates) -> str:
    """Render a portfolio as one self-contained HTML text."""
    from reporter.rendering.charts.portfolio import PORTFOLIO_CHARTS  # loads matplotlib
    from reporter.rendering.page import Page

    page = Page("portfolio/report.html", portfolio, portfolio_variables, lambda: PORTFOLIO_CHARTS)
    return page.html(templates)


def portfolio_variables(portfolio: Portfolio, labels: Labels) -> dict[str, Any]:
    """Give a portfolio as plain data for templates, with its warnings translated."""
    sites = []
    for each in portfolio.sites:
        notes = for_client(each.health.warnings, labels)
        sites.append(replace(each, health=replace(each.health, warnings=notes)))
    return plain(replace(portfolio, sites=tuple(sites)))
