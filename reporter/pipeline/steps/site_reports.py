"""The second step for a site: write the reports that are due, and queue their mail."""

from dataclasses import dataclass

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.record import stored_record
from reporter.messages.findings import Finding, finding
from reporter.model.record import DAY, Occasion, Span
from reporter.pipeline.context import Visit
from reporter.pipeline.executors.local import Crew, Work
from reporter.pipeline.job import make_report
from reporter.pipeline.status import days_silent, is_stale
from reporter.pipeline.steps.editions import Issuing
from reporter.pipeline.steps.pull import Pull
from reporter.schedule.due import Agenda
from reporter.schedule.periods import in_earlier_years

# A source that has only just failed probably has the data, so a report waits for it this long.
_GRACE = DAY
_COPY_TIME = 600  # a file that grows for longer is a logger's, and never ends


@dataclass
class Reporting:
    visit: Visit[SiteConfig]
    pull: Pull
    crew: Crew

    def run(self) -> Work:
        visit, issuing = self.visit, Issuing(self.visit)
        if self.pull.has_source_failed and not self.pull.is_loaded and visit.errors:
            return  # the store itself failed, which has been said
        quiet_until = visit.state.quiet_until or -float("inf")
        if self.pull.is_unchanged and visit.now < quiet_until and not visit.orders.reissue:
            visit.say(f"nothing is new, and nothing is due before {visit.clock(quiet_until)}.")
            return
        visit.state.quiet_until = None
        visit.save_state()
        with visit.step("report"):
            seconds = self.pull.seconds
            if not len(seconds):
                if visit.orders.reissue:
                    raise InputError("nothing can be reissued, since there are no data yet.")
                if not self.pull.has_source_failed:
                    visit.say(f"no data yet from {visit.site.source.title}.")
                return
            agenda = Agenda(visit.timetable, seconds, visit.now)
            due, next_change = self._due(agenda, issuing)
            for period in issuing.in_order(due):
                with visit.contained(f"{period.label}: "):
                    if not issuing.only_says(period):
                        yield from self._report(period, agenda, issuing)
            if issuing.is_watching and not visit.errors:
                visit.state.quiet_until = next_change

    def _due(self, agenda: Agenda, issuing: Issuing) -> tuple[list[Span], float]:
        """With the first moment at which another may fall due, if no data come."""
        visit, timetable, again = self.visit, self.visit.timetable, issuing.unfinished(agenda)
        # While a new site's first pull is unfinished, its latest period is not known yet.
        is_copying = self.pull.is_growing and visit.now < visit.state.watched_since + _COPY_TIME
        if not (self.pull.has_source_failed or is_copying):
            issuing.start_watching(agenda)
        owed, release = issuing.owed(agenda), timetable.next_release(visit.now)
        due = [period for period in owed if agenda.is_due(period, self._waited_until())]
        waiting = [period for period in owed if period not in due]
        issuing.await_next(waiting)
        if late := [period for period in waiting if timetable.release(period) <= visit.now]:
            newest = f"the newest value is from {visit.clock(agenda.seconds[-1])}"
            visit.say(f"{late[0].label} waits for its last data; {newest}.")
        elif issuing.is_watching and not due and not again:
            visit.say(f"nothing is due before {visit.clock(release)}.")
        return [*again, *due], min([release, *map(timetable.deadline, late)])

    def _waited_until(self) -> float:
        """The moment up to which late data have had their chance."""
        visit, now = self.visit, self.visit.real_now
        trouble = visit.ledger.troubles(visit.site.id).get("pull")
        if self.pull.has_source_failed and trouble and now < trouble.since + _GRACE:
            return -float("inf")
        return now - _GRACE if self.pull.is_under_way else now

    def _report(self, period: Span, agenda: Agenda, issuing: Issuing) -> Work:
        site, timetable = self.visit.site, self.visit.timetable
        named = site.model_copy(update={"name": site.name or site.id})
        record = stored_record(self.pull.stored, named, period, *self._doubts(period, agenda))
        first_year = timetable.local(agenda.seconds[0]).year - 1  # a week can start in the old year
        earlier = in_earlier_years(period, site.every, timetable.zone, first_year)
        occasion = Occasion(period, earlier, issuing.edition(period))
        report = yield from self.crew.done(make_report, site, record, occasion)
        verdict, own = report.assessment.verdict, report.assessment.period
        is_incomplete = bool(own and own.incomplete)
        paths = issuing.issue(occasion, report.files, report.letter, verdict.label, is_incomplete)
        self.visit.orders.on_report(report.assessment, paths)

    def _doubts(self, period: Span, agenda: Agenda) -> list[Finding]:
        visit, doubts = self.visit, list(self.pull.doubts)
        if early := ending_early(period, agenda):
            doubts += [*early, finding("source-failed")] if self.pull.has_source_failed else early
        following = visit.timetable.period_at(period.end.timestamp())
        if is_stale(visit.site, visit.state, visit.real_now) and (
            agenda.seconds[-1] < following.end.timestamp() and not agenda.has_arrived(following)
        ):
            days = int(days_silent(visit.state, visit.real_now))
            doubts.append(finding("feed-stopped", last=visit.clock(agenda.seconds[-1]), days=days))
        return doubts


def ending_early(period: Span, agenda: Agenda) -> list[Finding]:
    if not agenda.ends_early(period):
        return []
    code = "period-incomplete" if agenda.has_values(period) else "period-empty"
    last = agenda.timetable.local(agenda.last_value(period))
    return [finding(code, label=period.label, last=f"{last:%Y-%m-%d %H:%M}")]
