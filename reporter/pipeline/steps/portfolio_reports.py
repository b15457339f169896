"""A portfolio's step: compare its sites for each period that is due, and queue the mail."""

from dataclasses import dataclass, replace

import numpy as np

from reporter.analysis.portfolio import AbsentSite, PortfolioSite, ranked
from reporter.config import PortfolioConfig, SiteConfig
from reporter.errors import ReporterError
from reporter.ingest.record import stored_record
from reporter.model.record import DAY
from reporter.model.request import ReportRequest, Span
from reporter.pipeline.context import SiteContext
from reporter.pipeline.executors.local import Executor, Waiting, Work, WorkersError
from reporter.pipeline.job import make_portfolio, make_portfolio_site
from reporter.pipeline.steps.editions import Editions
from reporter.pipeline.steps.site_reports import ending_early
from reporter.schedule.due import Agenda
from reporter.schedule.periods import period_on
from reporter.schedule.timetable import Timetable
from reporter.store import observations
from reporter.store.ledger import SiteState

_LOOKING_BACK = 800 * DAY  # far enough for a new portfolio to find its first yearly period
_HOUR = 3600


@dataclass
class PortfolioReports:
    context: SiteContext[PortfolioConfig]
    executor: Executor

    def run(self) -> None:
        context, editions = self.context, Editions(self.context)
        with context.step("report"):
            if (agenda := self._agenda()) is None:
                context.say("none of its sites has data yet.")
                return
            again = editions.unfinished(agenda)
            editions.start_watching(agenda)
            owed = editions.owed(agenda)
            due = [period for period in owed if self._is_due(period)]
            editions.await_next([period for period in owed if period not in due])
            if late := [each for each in owed if each not in due and self._is_released(each)]:
                context.say(f"{late[0].label} waits for the last data of its sites.")
            for period in editions.in_order([*again, *due]):
                with context.contained(f"{period.label}: "):
                    if not editions.only_says(period):
                        self._report(ReportRequest(period, (), editions.edition(period)), editions)

    @property
    def _members(self) -> list[SiteConfig]:
        return self.context.config.members(self.context.site)

    def _agenda(self) -> Agenda | None:
        """As if it were one site with hourly values, up to the newest of any of its own."""
        context = self.context
        states = (context.ledger.site(site.id) for site in self._members)
        newest = max((state.newest for state in states if state and state.newest), default=None)
        if newest is None:
            return None
        first_day = (
            context.site.report_from or context.timetable.local(min(newest, context.now)).date()
        )
        first = next(context.timetable.periods_from(first_day)).start.timestamp() - _LOOKING_BACK
        hours = np.arange(newest, min(first, newest - 1), -_HOUR).astype(np.int64)[::-1]
        return Agenda(context.timetable, hours, context.now)

    def _is_released(self, period: Span) -> bool:
        return self.context.timetable.release(period) <= self.context.now

    def _is_due(self, period: Span) -> bool:
        """Once each site's data have come, or the site itself has stopped waiting for them."""
        ledger = self.context.ledger

        def is_ready(site: SiteConfig) -> bool:
            state = ledger.site(site.id)
            end = _same_days(period, self._timetable_of(site, state)).end.timestamp()
            has_arrived = bool(state and state.newest and state.newest + _HOUR >= end)
            is_reported = site.every == self.context.site.every and period.label in ledger.reports(
                site.id
            )
            waited = self.context.real_now >= end + site.days_of_waiting * DAY
            return has_arrived or is_reported or waited

        return self._is_released(period) and all(map(is_ready, self._members))

    def _timetable_of(self, site: SiteConfig, state: SiteState | None) -> Timetable:
        """Ours on the site's own clock, so that its figures are those of its report."""
        zone = site.timetable(state.timezone if state else None).zone
        return replace(self.context.timetable, zone=zone)

    def _report(self, request: ReportRequest, editions: Editions) -> None:
        own = self.context.site
        found: dict[str, PortfolioSite | AbsentSite] = {}

        def work(site: SiteConfig) -> Work:
            found[site.id] = yield from self._portfolio_site(site, request)

        self.executor.run_all(map(work, self._members))
        in_order = [found[key] for key in sorted(found)]
        members = [each for each in in_order if isinstance(each, PortfolioSite)]
        absent = [each for each in in_order if isinstance(each, AbsentSite)]
        portfolio = ranked(own.name or own.id, members, absent, own.common_height, request)
        paths = editions.issue(request, *make_portfolio(own, portfolio, request))
        self.context.options.on_portfolio(portfolio, paths)

    def _portfolio_site(
        self, site: SiteConfig, request: ReportRequest
    ) -> Waiting[PortfolioSite | AbsentSite]:
        """A site's own fault leaves it out. A fault of the workers holds the whole report back."""
        context, name = self.context, site.name or site.id
        context.check_stop()
        timetable = self._timetable_of(site, context.ledger.site(site.id))
        period = _same_days(request.period, timetable)
        request = replace(request, period=period)
        bare = {
            "name": name,
            "turbine": (),
            "hub_height": context.site.common_height,
            "formats": (),
        }
        site = site.model_copy(update=bare)
        try:
            stored = observations.load(context.config.store_of(site))
            seconds = stored.times_with_speed
            if not len(seconds) or seconds[0] >= period.end.timestamp():
                return AbsentSite(site.id, name, "no-data")
            doubts = ending_early(period, Agenda(timetable, seconds, context.now))
            record = stored_record(stored, site, period, *doubts)
            return (yield from self.executor.submit(make_portfolio_site, site, record, request))
        except WorkersError:
            raise
        except ReporterError as error:
            context.fail(f"{period.label} lacks {site.id}: {error}")
            return AbsentSite(site.id, name, "failed")


def _same_days(period: Span, timetable: Timetable) -> Span:
    return period_on(period.start.date(), timetable.every, timetable.zone)
