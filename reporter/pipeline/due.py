"""Which reports are due. The rules of "What is due" in docs/scheduling.md are applied here.

`_decide` holds the rules that sites and portfolios share. They differ only in what they wait for.
"""

from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from reporter.config import PortfolioConfig, SiteConfig
from reporter.errors import InputError, ReporterError
from reporter.ingest.record import open_store
from reporter.model.record import DAY, HOUR, Integers
from reporter.model.request import Span
from reporter.pipeline.context import SiteContext
from reporter.pipeline.history import intentions, set_intention
from reporter.pipeline.late_data import Arrival, arrival, awaits_data, reissue_time
from reporter.pipeline.recovery import adopt_reports, may_have_been_sent
from reporter.pipeline.steps.pull import Pull
from reporter.rendering.pdf import require_pango
from reporter.schedule.extent import DataExtent
from reporter.store.ledger import ReportEntry
from reporter.store.observations_file import store_path
from reporter.system.files import stamp

# A source that has only just failed probably has the data, so a report waits for it this long.
_GRACE = DAY
_COPY_TIME = 600  # a file that grows for longer is a logger's, and never ends
_LOOKING_BACK = 800 * DAY  # far enough for a new portfolio to find its first yearly period
# After a long stop, a report for each period of a feed that died long ago would tell nothing.
_EMPTY_PERIODS_LAPSE = 100 * DAY
WITHHOLDING = 14 * DAY  # of an empty report, in which its data may come or the operator may act


class Decision(NamedTuple):
    """What a pass is to do about the periods of a site or portfolio."""

    due: tuple[Span, ...] = ()  # to be written now
    late: tuple[Span, ...] = ()  # past their release, and waiting for data
    quiet_until: float | None = None  # no other falls due before this, unless data come
    unmailed: tuple[Span, ...] = ()  # those of `due` that the clients may have had already


def is_idle(context: SiteContext[SiteConfig], pull: Pull) -> bool:
    """Whether the site's last decision still holds, so that its store need not be loaded."""
    quiet_until = context.state.quiet_until or -np.inf
    if pull.is_unchanged and context.now < quiet_until and not context.options.reissue:
        context.log.info(f"nothing is new, and nothing is due before {context.clock(quiet_until)}.")
        return True
    context.state.quiet_until = None
    context.save_state()
    return False


def decide_for_site(context: SiteContext[SiteConfig], pull: Pull) -> Decision:
    """Find a site's due periods: those whose data have come, or whose `wait_days` are over."""
    timetable, extent = context.timetable, DataExtent(context.timetable, pull.seconds)
    if not len(extent.seconds):
        if context.options.reissue:
            raise InputError("nothing can be reissued, since there are no data yet.")
        if not pull.has_source_failed:
            context.log.info(f"no data yet from {context.site.source.title}.")
        return Decision()

    def is_ready(period: Span) -> bool:
        waited_until = _waited_until(context, pull)
        return extent.has_arrived(period) or waited_until >= timetable.deadline(period)

    def arrivals(period: Span, seconds: Integers = extent.seconds) -> dict[str, Arrival]:
        return {"": arrival(context.site, timetable, seconds, period)}

    # Format 1 did not keep what a report had, so it is taken to be all that came before this pass.
    for entry, period in _awaiting_data(context):
        if "arrivals" not in entry.details:
            had = arrivals(period, extent.seconds if pull.earlier is None else pull.earlier)
            context.ledger.put(replace(entry, details=entry.details | {"arrivals": had}))
    # While a new site's first pull is unfinished, its latest period is not known yet.
    is_copying = pull.is_growing and context.now < context.state.watched_since + _COPY_TIME
    decision = _decide(
        context, extent, is_ready, arrivals, not (pull.has_source_failed or is_copying)
    )
    if decision.late:
        newest = f"the newest value is from {context.clock(extent.seconds[-1])}"
        context.log.info(f"{decision.late[0].label} waits for its last data; {newest}.")
    elif decision.quiet_until and not decision.due:
        context.log.info(f"nothing is due before {context.clock(decision.quiet_until)}.")
    return decision


def decide_for_portfolio(context: SiteContext[PortfolioConfig]) -> Decision:
    """Find a portfolio's due periods: those for which none of its sites still waits."""
    own, timetable, ledger = context.site, context.timetable, context.ledger
    members = context.config.members(own)
    newest = {each.id: state.newest for each in members if (state := ledger.site(each.id))}
    if not (last := max(filter(None, newest.values()), default=None)):
        context.log.info("none of its sites has data yet.")
        return Decision()

    def is_ready(site: SiteConfig, period: Span) -> bool:
        end = context.timetable_for(site).same_days(period).end.timestamp()
        has_arrived = (newest.get(site.id) or -np.inf) + HOUR >= end
        is_reported = site.every == own.every and period.label in ledger.reports(site.id)
        return has_arrived or is_reported or context.real_now >= end + site.days_of_waiting * DAY

    # It counts as one site with hourly values, up to the newest of any of its own.
    first_day = own.report_from or timetable.local(min(last, context.now)).date()
    first = next(timetable.periods_from(first_day)).start.timestamp() - _LOOKING_BACK
    hours = np.arange(last, min(first, last - 1), -HOUR).astype(np.int64)[::-1]
    extent = DataExtent(timetable, hours)
    decision = _decide(
        context,
        extent,
        lambda period: all(is_ready(s, period) for s in members),
        _member_arrivals(context),
    )
    if decision.late:
        context.log.info(f"{decision.late[0].label} waits for the last data of its sites.")
    return decision


def _decide(
    context: SiteContext[Any],
    extent: DataExtent,
    is_ready: Callable[[Span], bool],
    arrivals: Callable[[Span], Mapping[str, Arrival]],
    may_start: bool = True,
) -> Decision:
    site, state, timetable, now = context.site, context.state, context.timetable, context.now
    adopt_reports(context)
    if context.options.reissue:
        asked = _request_reissue(context, context.options.reissue, extent)
        if context.options.to:
            return Decision((asked,))
    # A period is written again when asked for, when a kill or a missing PDF left it unfinished,
    # when the data that it lacked have come, or when it has been withheld for long enough.
    renewals = {
        period: moment
        for entry, period in _awaiting_data(context)
        if (moment := _renewal(context, entry, arrivals(period))) is not None
    }
    renewed = tuple(period for period, moment in renewals.items() if moment <= context.real_now)
    again = _unfinished(context, extent) + renewed
    # A new site, or one whose `every` has changed, starts with its latest period.
    if state.every != site.every:
        if not may_start:
            state.awaited = timetable.period_at(now).label
            return Decision(again)
        state.every, state.watched_since = site.every, now
        state.first_day = extent.latest_period(now).start.date().isoformat()
        context.save_state()
    # From there on, each finished period gets one report.
    first_day = site.report_from or date.fromisoformat(str(state.first_day))
    owed = owed_periods(extent, first_day, state.watched_since, now, context.reports())
    # It goes out at its release time, once its data have come or the wait for them is over.
    released = [period for period in owed if timetable.release(period) <= now]
    due = tuple(filter(is_ready, released))
    late = tuple(period for period in released if period not in due)
    state.awaited = next((each for each in owed if each not in due), timetable.period_at(now)).label
    waits = [moment for period, moment in renewals.items() if period not in renewed]
    quiet_until = min([timetable.next_release(now), *map(timetable.deadline, late), *waits])
    unmailed = tuple(
        period
        for period in due
        if period not in again and may_have_been_sent(context, extent, period)
    )
    return Decision(again + due, late, quiet_until, unmailed)


def owed_periods(
    extent: DataExtent, first_day: date, watched_since: float, now: float, reported: Container[str]
) -> list[Span]:
    """List the finished periods that have no report yet, oldest first.

    One without values is left out if it ended before the site's first pass, or is long overdue.
    """

    def is_worth_reporting(period: Span) -> bool:
        lapses = extent.timetable.deadline(period) + _EMPTY_PERIODS_LAPSE
        is_missed = period.end.timestamp() > watched_since and now < lapses
        return is_missed or extent.has_values(period)

    first_day = max(first_day, extent.timetable.local(extent.seconds[0]).date())
    periods = extent.timetable.periods_from(first_day)
    finished = takewhile(lambda period: period.end.timestamp() <= now, periods)
    return [each for each in finished if each.label not in reported and is_worth_reporting(each)]


def _waited_until(context: SiteContext[SiteConfig], pull: Pull) -> float:
    """Return the moment up to which late data have had their chance."""
    now, trouble = context.real_now, context.ledger.troubles(context.site.id).get("pull")
    if pull.has_source_failed and trouble and now < trouble.since + _GRACE:
        return -np.inf
    return now - _GRACE if pull.is_under_way else now


def _awaiting_data(context: SiteContext[Any]) -> list[tuple[ReportEntry, Span]]:
    entries = (e for e in context.reports().values() if awaits_data(e) and e.ends_at <= context.now)
    return [(e, period) for e in entries if (period := context.timetable.labelled(e.period))]


def _renewal(
    context: SiteContext[Any], entry: ReportEntry, found: Mapping[str, Arrival]
) -> float | None:
    """Give the moment at which an empty or incomplete report is written again, as things stand."""
    moment = reissue_time(context, entry, found)
    if moment is None and entry.state == "withheld":
        return float(entry.details["withheld_until"])
    return moment


def _member_arrivals(context: SiteContext[PortfolioConfig]) -> Callable[[Span], dict[str, Arrival]]:
    """Give a function that measures what each site holds of a period.

    A store is opened only if a report lacks its data and it has changed since the last look.
    """
    own, state_dir = context.site, context.config.state_dir
    awaiting, kept = _awaiting_data(context), context.ledger.note(own.id, "arrivals") or {}
    found: dict[str, Any] = {}
    for site in context.config.members(own):
        had = ((e.details["arrivals"].get(site.id), period) for e, period in awaiting)
        if not (periods := [p for values, p in had if values and not Arrival(*values).is_complete]):
            continue
        key = repr([stamp(store_path(state_dir, site.id)), [p.label for p in periods]])
        if kept.get(site.id, {}).get("key") == key:
            found[site.id] = kept[site.id]
            continue
        with suppress(ReporterError):  # the site's own step reports a damaged store
            timetable = context.timetable_for(site)
            seconds = open_store(state_dir, site)[0].times_with_speed
            found[site.id] = {"key": key} | {
                p.label: arrival(site, timetable, seconds, timetable.same_days(p)) for p in periods
            }
    context.ledger.set_note(own.id, "arrivals", found or None)
    return lambda p: {
        key: Arrival(*each[p.label]) for key, each in found.items() if p.label in each
    }


def _unfinished(context: SiteContext[Any], extent: DataExtent) -> tuple[Span, ...]:
    entries = context.reports().values()
    without_pdf = {entry.period for entry in entries if entry.state == "lacks-pdf"}
    labels = {entry.period for entry in entries if entry.state == "requested"}
    labels |= intentions(context).keys() - without_pdf
    if without_pdf:
        with context.catching_errors():
            if "pdf" in context.site.formats:
                require_pango()
            labels |= without_pdf
    periods = filter(None, map(context.timetable.labelled, labels))
    return tuple(p for p in periods if extent.seconds[0] < p.end.timestamp() <= context.now)


def _request_reissue(context: SiteContext[Any], label: str, extent: DataExtent) -> Span:
    """Enter the request before the work, so that the next pass ends what a killed one began."""
    period = context.timetable.labelled(label)
    if period is None or not extent.seconds[0] < period.end.timestamp() <= context.now:
        raise InputError(f"{label} cannot be issued: it has not ended, or precedes all data.")
    if not context.options.to:
        set_intention(context, label, "unmailed" if context.options.is_mail_off else "asked")
    return period
