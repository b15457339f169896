"""What would go wrong on the scheduled night, found now with the demo record."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache, partial

from reporter.analysis import assess
from reporter.analysis.results import Assessment
from reporter.config import Config, SiteConfig
from reporter.demo import RECORD, SITE
from reporter.errors import ReporterError
from reporter.readers import read_files
from reporter.record import Occasion
from reporter.rendering.letter import letter_texts
from reporter.rendering.pdf import require_pango
from reporter.schedule.periods import in_earlier_years, period_on
from reporter.sources import FilesSource
from reporter.timezones import zone


@cache
def demo_assessment() -> Assessment:
    local = zone(str(SITE.timezone))
    period = period_on(date(2017, 12, 1), "month", local)
    occasion = Occasion(period, in_earlier_years(period, "month", local, 2015))
    return assess(read_files([RECORD], SITE), SITE, occasion)


def faults(config: Config) -> list[str]:
    """Nothing is fetched, sent or written."""
    found = []
    for subject, trial in _trials(config):
        try:
            trial()
        except ReporterError as error:
            found.append(f"{subject}{error}")
    return found


def _trials(config: Config) -> Iterator[tuple[str, Callable[[], object]]]:
    if config.smtp:
        yield "in [smtp], ", config.smtp.password
        yield "in [smtp], ", config.smtp.trust
    if any("pdf" in site.formats for site in config.sites):
        yield "", require_pango
    for site in config.sites:
        yield f"in site '{site.id}', ", site.source.require_secrets
        if isinstance(site.source, FilesSource):
            yield f"in site '{site.id}', ", partial(site.source.matches, config.folder)
    for site in {site.templates: site for site in config.sites if site.templates}.values():
        yield f"in site '{site.id}', ", partial(_render, site)


def _render(site: SiteConfig) -> None:
    from reporter.rendering.page import to_html  # loads matplotlib

    to_html(demo_assessment(), site.templates)
    letter_texts(demo_assessment(), site)
