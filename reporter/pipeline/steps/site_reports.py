"""The second step for a site: write the reports that are due, and queue their mail."""

from dataclasses import replace

from reporter.config import SiteConfig
from reporter.ingest.record import stored_record
from reporter.ingest.references import with_stored_references
from reporter.model.request import ReportRequest
from reporter.pipeline.context import SiteContext
from reporter.pipeline.due import decide_for_site, is_idle
from reporter.pipeline.executors.local import Job, Task
from reporter.pipeline.history import verdict_facts, withheld
from reporter.pipeline.job import make_report
from reporter.pipeline.late_data import arrival, lacked_its_end
from reporter.pipeline.status import days_silent, is_stale
from reporter.pipeline.steps.editions import Edition, issue, report_requests
from reporter.pipeline.steps.pull import Pull
from reporter.rendering.index import index_facts
from reporter.schedule.extent import DataExtent
from reporter.schedule.periods import in_earlier_years

_SPILL = 0.05  # of the next period, which a file cut on another clock can hold


def report_site(context: SiteContext[SiteConfig], pull: Pull) -> Task[None]:
    """Write each of the site's reports that is due, and queue its mail."""
    has_store_failed = pull.has_source_failed and not pull.is_loaded and context.errors
    if has_store_failed or is_idle(context, pull):
        return
    with context.step("report"):
        decision = decide_for_site(context, pull)
        for request in report_requests(context, decision):
            with context.catching_errors(f"{request.period.label}: "):
                yield from _report(context, pull, _with_facts(context, pull, request))
        if not context.errors and decision.quiet_until:
            context.state.quiet_until = min(
                [decision.quiet_until, *withheld(context.reports()).values()]
            )


def _report(context: SiteContext[SiteConfig], pull: Pull, request: ReportRequest) -> Task[None]:
    site = context.as_addressed
    named = site.model_copy(update={"name": site.name or site.id})
    record = stored_record(pull.stored, named, request.period, *request.findings())
    record = with_stored_references(record, context.config.state_dir, site)
    report = yield from context.executor.submit(Job(make_report, site, record, request))
    own, period, timetable = report.assessment.period, request.period, context.timetable
    is_empty = not (own and own.valid) or DataExtent(timetable, pull.seconds).is_empty(period)
    edition = Edition(
        request,
        report.files,
        report.email,
        is_incomplete=is_empty or bool(own and own.incomplete),
        is_empty=is_empty,
        arrivals={"": arrival(site, timetable, pull.seconds, period)},
        verdict=verdict_facts(report.assessment),
        index=index_facts(report.assessment),
    )
    if paths := issue(context, edition):
        context.options.on_report(report.assessment, paths)


def _with_facts(
    context: SiteContext[SiteConfig], pull: Pull, request: ReportRequest
) -> ReportRequest:
    """Add the same period of earlier years, and what is known about missing data."""
    timetable, period, seconds = context.timetable, request.period, pull.seconds
    extent, following = DataExtent(timetable, seconds), timetable.period_at(period.end.timestamp())
    first_year = timetable.local(seconds[0]).year - 1  # a week can start in the old year
    stops_next = seconds[-1] < following.end.timestamp() and not extent.has_arrived(following)
    has_stopped = stops_next and is_stale(context.site, context.state, context.real_now)
    # A feed that has just brought the end of the period is late, and has not stopped.
    if extent.ends_early_at(period) is None and lacked_its_end(context.reports().get(period.label)):
        has_stopped = has_stopped and extent.share(following) > _SPILL
    return replace(
        request,
        earlier=in_earlier_years(period, timetable.every, timetable.zone, first_year),
        ends_early_at=extent.ends_early_at(period),
        stopped_at=timetable.local(seconds[-1]) if has_stopped else None,
        days_silent=int(days_silent(context.state, context.real_now)),
        has_source_failed=pull.has_source_failed,
        unread_files=pull.unread_files,
    )
