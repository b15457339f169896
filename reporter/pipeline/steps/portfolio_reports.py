"""A portfolio's step: compare its sites for each period that is due, and queue the mail."""

from dataclasses import replace
from functools import partial

from reporter.analysis.portfolio import AbsentSite, PortfolioSite, ranked
from reporter.config import PortfolioConfig, SiteConfig
from reporter.errors import ReporterError
from reporter.ingest.record import open_store, stored_record
from reporter.ingest.references import with_stored_references
from reporter.model.request import ReportRequest
from reporter.pipeline.context import SiteContext
from reporter.pipeline.due import decide_for_portfolio
from reporter.pipeline.executors.local import Job, Task, WorkersError
from reporter.pipeline.job import make_portfolio, make_portfolio_site
from reporter.pipeline.late_data import Arrival, arrival
from reporter.pipeline.steps.editions import Edition, issue, report_requests
from reporter.schedule.extent import DataExtent


def report_portfolio(context: SiteContext[PortfolioConfig]) -> None:
    """Write each of the portfolio's reports that is due, and queue its mail."""
    with context.step("report"):
        for request in report_requests(context, decide_for_portfolio(context)):
            with context.catching_errors(f"{request.period.label}: "):
                _report(context, request)


def _report(context: SiteContext[PortfolioConfig], request: ReportRequest) -> None:
    own = context.as_addressed
    found: dict[str, PortfolioSite | AbsentSite] = {}
    arrivals = {site.id: Arrival() for site in context.config.members(own)}

    def assess(site: SiteConfig) -> Task[None]:
        found[site.id] = yield from _member(context, site, request, arrivals)

    context.executor.run_all((None, assess(site)) for site in context.config.members(own))
    in_order = [found[key] for key in sorted(found)]
    members = [each for each in in_order if isinstance(each, PortfolioSite)]
    absent = [each for each in in_order if isinstance(each, AbsentSite)]
    portfolio = ranked(own.name or own.id, members, absent, own.common_height, request)
    is_empty = not any(each.health.period_coverage and arrivals[each.id].share for each in members)
    is_incomplete = is_empty or not all(each.is_complete for each in arrivals.values())
    files, email = make_portfolio(own, portfolio, request)
    edition = Edition(request, files, email, is_incomplete, is_empty, arrivals)
    if paths := issue(context, edition):
        context.options.on_portfolio(portfolio, paths)


def _member(
    context: SiteContext[PortfolioConfig],
    site: SiteConfig,
    request: ReportRequest,
    arrivals: dict[str, Arrival],
) -> Task[PortfolioSite | AbsentSite]:
    """Assess one site, and enter in `arrivals` how much of the period it has.

    Its own fault leaves it out; one of the workers holds the report back.
    """
    context.check_stop()
    timetable, name = context.timetable_for(site), site.name or site.id
    period = timetable.same_days(request.period)
    site = site.model_copy(update={"name": name, "formats": ()})
    try:
        stored, _ = open_store(context.config.state_dir, site)
        seconds = stored.times_with_speed
        if not len(seconds) or seconds[0] >= period.end.timestamp():
            return AbsentSite(site.id, name, "no-data")
        arrivals[site.id] = arrival(site, timetable, seconds, period)
        last = DataExtent(timetable, seconds).ends_early_at(period)
        request = replace(request, period=period, ends_early_at=last)
        record = stored_record(stored, site, period, *request.findings())
        record = with_stored_references(record, context.config.state_dir, site)
        make = partial(make_portfolio_site, common_height=context.site.common_height)
        return (yield from context.executor.submit(Job(make, site, record, request)))
    except WorkersError:
        raise
    except ReporterError as error:
        context.fail(f"{period.label} lacks {site.id}: {error}")
        return AbsentSite(site.id, name, "failed")
