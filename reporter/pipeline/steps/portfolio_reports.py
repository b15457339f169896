"""A portfolio's step: compare its sites for each period that is due, and queue the mail."""

from dataclasses import dataclass, replace

import numpy as np

from reporter.analysis.portfolio import Absence, Standing, ranked
from reporter.config import PortfolioConfig, SiteConfig
from reporter.errors import ReporterError
from reporter.ingest.record import stored_record
from reporter.model.record import DAY, Occasion, Span
from reporter.pipeline.context import Visit
from reporter.pipeline.executors.local import Crew, Waiting, Work, WorkersError
from reporter.pipeline.job import make_portfolio, make_standing
from reporter.pipeline.steps.editions import Issuing
from reporter.pipeline.steps.site_reports import ending_early
from reporter.schedule.due import Agenda
from reporter.schedule.periods import period_on
from reporter.schedule.timetable import Timetable
from reporter.store import observations
from reporter.store.ledger import SiteState

_LOOKING_BACK = 800 * DAY  # far enough for a new portfolio to find its first yearly period
_HOUR = 3600


@dataclass
class Comparing:
    visit: Visit[PortfolioConfig]
    crew: Crew

    def run(self) -> None:
        visit, issuing = self.visit, Issuing(self.visit)
        with visit.step("report"):
            if (agenda := self._agenda()) is None:
                visit.say("none of its sites has data yet.")
                return
            again = issuing.unfinished(agenda)
            issuing.start_watching(agenda)
            owed = issuing.owed(agenda)
            due = [period for period in owed if self._is_due(period)]
            issuing.await_next([period for period in owed if period not in due])
            if late := [each for each in owed if each not in due and self._is_released(each)]:
                visit.say(f"{late[0].label} waits for the last data of its sites.")
            for period in issuing.in_order([*again, *due]):
                with visit.contained(f"{period.label}: "):
                    if not issuing.only_says(period):
                        self._report(Occasion(period, (), issuing.edition(period)), issuing)

    @property
    def _members(self) -> list[SiteConfig]:
        return self.visit.config.members(self.visit.site)

    def _agenda(self) -> Agenda | None:
        """As if it were one site with hourly values, up to the newest of any of its own."""
        visit = self.visit
        states = (visit.ledger.site(site.id) for site in self._members)
        newest = max((state.newest for state in states if state and state.newest), default=None)
        if newest is None:
            return None
        first_day = visit.site.report_from or visit.timetable.local(min(newest, visit.now)).date()
        first = next(visit.timetable.periods_from(first_day)).start.timestamp() - _LOOKING_BACK
        hours = np.arange(newest, min(first, newest - 1), -_HOUR).astype(np.int64)[::-1]
        return Agenda(visit.timetable, hours, visit.now)

    def _is_released(self, period: Span) -> bool:
        return self.visit.timetable.release(period) <= self.visit.now

    def _is_due(self, period: Span) -> bool:
        """Once each site's data have come, or the site itself has stopped waiting for them."""
        ledger = self.visit.ledger

        def is_ready(site: SiteConfig) -> bool:
            state = ledger.site(site.id)
            end = _same_days(period, self._timetable_of(site, state)).end.timestamp()
            has_arrived = bool(state and state.newest and state.newest + _HOUR >= end)
            is_reported = site.every == self.visit.site.every and period.label in ledger.reports(
                site.id
            )
            waited = self.visit.real_now >= end + site.days_of_waiting * DAY
            return has_arrived or is_reported or waited

        return self._is_released(period) and all(map(is_ready, self._members))

    def _timetable_of(self, site: SiteConfig, state: SiteState | None) -> Timetable:
        """Ours on the site's own clock, so that its figures are those of its report."""
        zone = site.timetable(state.timezone if state else None).zone
        return replace(self.visit.timetable, zone=zone)

    def _report(self, occasion: Occasion, issuing: Issuing) -> None:
        own = self.visit.site
        found: dict[str, Standing | Absence] = {}

        def work(site: SiteConfig) -> Work:
            found[site.id] = yield from self._standing(site, occasion)

        self.crew.drive(map(work, self._members))
        in_order = [found[key] for key in sorted(found)]
        standings = [each for each in in_order if isinstance(each, Standing)]
        absent = [each for each in in_order if isinstance(each, Absence)]
        portfolio = ranked(own.name or own.id, standings, absent, own.common_height, occasion)
        paths = issuing.issue(occasion, *make_portfolio(own, portfolio, occasion))
        self.visit.orders.on_portfolio(portfolio, paths)

    def _standing(self, site: SiteConfig, occasion: Occasion) -> Waiting[Standing | Absence]:
        """A site's own fault leaves it out. A fault of the workers holds the whole report back."""
        visit, name = self.visit, site.name or site.id
        visit.check_stop()
        timetable = self._timetable_of(site, visit.ledger.site(site.id))
        period = _same_days(occasion.period, timetable)
        occasion = replace(occasion, period=period)
        bare = {"name": name, "turbine": (), "hub_height": visit.site.common_height, "formats": ()}
        site = site.model_copy(update=bare)
        try:
            stored = observations.load(visit.config.store_of(site))
            seconds = stored.times_with_speed
            if not len(seconds) or seconds[0] >= period.end.timestamp():
                return Absence(site.id, name, "no-data")
            doubts = ending_early(period, Agenda(timetable, seconds, visit.now))
            record = stored_record(stored, site, period, *doubts)
            return (yield from self.crew.done(make_standing, site, record, occasion))
        except WorkersError:
            raise
        except ReporterError as error:
            visit.fail(f"{period.label} lacks {site.id}: {error}")
            return Absence(site.id, name, "failed")


def _same_days(period: Span, timetable: Timetable) -> Span:
    return period_on(period.start.date(), timetable.every, timetable.zone)
