"""The second step for a site: write the reports that are due, and queue their mail."""

from dataclasses import dataclass

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.record import stored_record
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY
from reporter.model.request import ReportRequest, Span
from reporter.pipeline.context import SiteContext
from reporter.pipeline.executors.local import Executor, Work
from reporter.pipeline.job import make_report
from reporter.pipeline.status import days_silent, is_stale
from reporter.pipeline.steps.editions import Editions
from reporter.pipeline.steps.pull import Pull
from reporter.schedule.due import Agenda
from reporter.schedule.periods import in_earlier_years

# A source that has only just failed probably has the data, so a report waits for it this long.
_GRACE = DAY
_COPY_TIME = 600  # a file that grows for longer is a logger's, and never ends


@dataclass
class SiteReports:
    context: SiteContext[SiteConfig]
    pull: Pull
    executor: Executor

    def run(self) -> Work:
        context, editions = self.context, Editions(self.context)
        if self.pull.has_source_failed and not self.pull.is_loaded and context.errors:
            return  # the store itself failed, which has been said
        quiet_until = context.state.quiet_until or -float("inf")
        if self.pull.is_unchanged and context.now < quiet_until and not context.options.reissue:
            context.say(f"nothing is new, and nothing is due before {context.clock(quiet_until)}.")
            return
        context.state.quiet_until = None
        context.save_state()
        with context.step("report"):
            seconds = self.pull.seconds
            if not len(seconds):
                if context.options.reissue:
                    raise InputError("nothing can be reissued, since there are no data yet.")
                if not self.pull.has_source_failed:
                    context.say(f"no data yet from {context.site.source.title}.")
                return
            agenda = Agenda(context.timetable, seconds, context.now)
            due, next_change = self._due(agenda, editions)
            for period in editions.in_order(due):
                with context.contained(f"{period.label}: "):
                    if not editions.only_says(period):
                        yield from self._report(period, agenda, editions)
            if editions.is_watching and not context.errors:
                context.state.quiet_until = next_change

    def _due(self, agenda: Agenda, editions: Editions) -> tuple[list[Span], float]:
        """With the first moment at which another may fall due, if no data come."""
        context, timetable, again = (
            self.context,
            self.context.timetable,
            editions.unfinished(agenda),
        )
        # While a new site's first pull is unfinished, its latest period is not known yet.
        is_copying = self.pull.is_growing and context.now < context.state.watched_since + _COPY_TIME
        if not (self.pull.has_source_failed or is_copying):
            editions.start_watching(agenda)
        owed, release = editions.owed(agenda), timetable.next_release(context.now)
        due = [period for period in owed if agenda.is_due(period, self._waited_until())]
        waiting = [period for period in owed if period not in due]
        editions.await_next(waiting)
        if late := [period for period in waiting if timetable.release(period) <= context.now]:
            newest = f"the newest value is from {context.clock(agenda.seconds[-1])}"
            context.say(f"{late[0].label} waits for its last data; {newest}.")
        elif editions.is_watching and not due and not again:
            context.say(f"nothing is due before {context.clock(release)}.")
        return [*again, *due], min([release, *map(timetable.deadline, late)])

    def _waited_until(self) -> float:
        """The moment up to which late data have had their chance."""
        context, now = self.context, self.context.real_now
        trouble = context.ledger.troubles(context.site.id).get("pull")
        if self.pull.has_source_failed and trouble and now < trouble.since + _GRACE:
            return -float("inf")
        return now - _GRACE if self.pull.is_under_way else now

    def _report(self, period: Span, agenda: Agenda, editions: Editions) -> Work:
        site, timetable = self.context.site, self.context.timetable
        named = site.model_copy(update={"name": site.name or site.id})
        record = stored_record(self.pull.stored, named, period, *self._doubts(period, agenda))
        first_year = timetable.local(agenda.seconds[0]).year - 1  # a week can start in the old year
        earlier = in_earlier_years(period, site.every, timetable.zone, first_year)
        request = ReportRequest(period, earlier, editions.edition(period))
        report = yield from self.executor.submit(make_report, site, record, request)
        verdict, own = report.assessment.verdict, report.assessment.period
        is_incomplete = bool(own and own.incomplete)
        paths = editions.issue(request, report.files, report.email, verdict.label, is_incomplete)
        self.context.options.on_report(report.assessment, paths)

    def _doubts(self, period: Span, agenda: Agenda) -> list[Finding]:
        context, doubts = self.context, list(self.pull.doubts)
        if early := ending_early(period, agenda):
            doubts += [*early, finding("source-failed")] if self.pull.has_source_failed else early
        following = context.timetable.period_at(period.end.timestamp())
        if is_stale(context.site, context.state, context.real_now) and (
            agenda.seconds[-1] < following.end.timestamp() and not agenda.has_arrived(following)
        ):
            days = int(days_silent(context.state, context.real_now))
            doubts.append(
                finding("feed-stopped", last=context.clock(agenda.seconds[-1]), days=days)
            )
        return doubts


def ending_early(period: Span, agenda: Agenda) -> list[Finding]:
    if not agenda.ends_early(period):
        return []
    code = "period-incomplete" if agenda.has_values(period) else "period-empty"
    last = agenda.timetable.local(agenda.last_value(period))
    return [finding(code, label=period.label, last=f"{last:%Y-%m-%d %H:%M}")]
