"""How each site is doing, from the ledger alone."""

from typing import Any

from reporter.config import Config, Scheduled, SiteConfig
from reporter.model.record import DAY
from reporter.pipeline.history import withheld
from reporter.schedule.timetable import Timetable
from reporter.store.ledger import Ledger, SiteState, open_ledger

FILES_NOTE = "files"  # the key of the ledger's note on held and unreadable files


def days_silent(state: SiteState, now: float) -> float:
    """Return the days since the newest value, or since the first pass if there is none."""
    return (now - (state.watched_since if state.newest is None else state.newest)) / DAY


def is_stale(site: Scheduled, state: SiteState, now: float) -> bool:
    """Whether the site has had no data for longer than its `stale_days`."""
    return isinstance(site, SiteConfig) and days_silent(state, now) > site.days_until_stale


def staleness(site: SiteConfig, state: SiteState, now: float) -> str:
    """Say in a sentence how long the site has had no data."""
    days = f"{int(days_silent(state, now))} days"
    if state.newest is None:
        return f"no data have arrived from {site.source.title} in {days}."
    newest = site.timetable(state.timezone).local(state.newest)
    return f"the feed is stale: its newest value is from {newest:%Y-%m-%d %H:%M}, {days} ago."


def file_troubles(ledger: Ledger, site: str) -> tuple[dict[str, str], dict[str, str]]:
    """Give the files that a site holds back and those that it cannot read, each with the reason."""
    files = ledger.note(site, FILES_NOTE) or {}
    return files.get("held") or {}, files.get("unread") or {}


def timetables(config: Config) -> list[tuple[Scheduled, Timetable]]:
    """Pair each site and portfolio with its timetable, using the time zones in the ledger."""
    with open_ledger(config.state_dir, as_copy=True) as ledger:
        states = [(site, ledger.site(site.id)) for site in config.named(None)]
    return [(site, site.timetable(state.timezone if state else None)) for site, state in states]


def next_release(config: Config, after: float) -> float:
    """Return the first moment after `after` at which any report may go out."""
    return min(timetable.next_release(after) for _, timetable in timetables(config))


def status(config: Config, now: float) -> dict[str, list[dict[str, Any]]]:
    """Return the state of each site and portfolio, as `status --json` prints it."""
    with open_ledger(config.state_dir, as_copy=True) as ledger:
        return {
            "sites": [_status(ledger, site, now) for site in config.sites],
            "portfolios": [_status(ledger, each, now) for each in config.portfolios],
        }


def _status(ledger: Ledger, site: Scheduled, now: float) -> dict[str, Any]:
    state = ledger.site(site.id) or SiteState(site.id, now)
    timetable, troubles = site.timetable(state.timezone), ledger.troubles(site.id)
    entries = ledger.reports(site.id)
    last = next((each for each in reversed(entries.values()) if each.state == "written"), None)

    def shown(moment: float | None) -> str | None:
        return None if moment is None else timetable.local(moment).isoformat(timespec="seconds")

    upcoming = next(timetable.upcoming(now))
    if state.awaited and state.every == site.every:
        upcoming = timetable.labelled(state.awaited) or upcoming
    unread, unsent = file_troubles(ledger, site.id)[1], ledger.unsent(site.id)
    failing = set(troubles)
    if unread:
        failing.add("pull")
    if any(each.is_given_up and each.period for each in unsent):
        failing.add("mail")
    feed = {}
    if isinstance(site, SiteConfig):
        feed = {
            "source": site.source.title,
            "newest_observation": shown(state.newest),
            "stale": is_stale(site, state, now),
            **_files_and_sensors(ledger, site.id),
        }
    return {
        "id": site.id,
        **feed,
        "last_report": last and last.period,
        "last_report_at": shown(last.written_at if last else None),
        "last_report_incomplete": last and bool(last.is_incomplete),
        "withheld": [{"period": key, "until": shown(at)} for key, at in withheld(entries).items()],
        "unsent": [
            {
                "period": each.period,
                "recipient": each.recipient,
                "error": each.error,
                "given_up": each.is_given_up,
            }
            for each in unsent
        ],
        "failing": sorted(failing),
        "last_error": state.last_error,
        "last_error_at": shown(state.last_error_at),
        "next_period": upcoming.label,
        "next_run": shown(max(timetable.release(upcoming), now)),
    }


def _files_and_sensors(ledger: Ledger, site: str) -> dict[str, list[dict[str, str]]]:
    held, unread = file_troubles(ledger, site)
    reasons = {name: own["reason"] for name, own in (ledger.note(site, "sensors") or {}).items()}
    return {
        "held": [{"file": name, "reason": why} for name, why in held.items()],
        "unread": [{"file": name, "reason": why} for name, why in unread.items()],
        "failed_sensors": [{"name": name, "reason": why} for name, why in reasons.items() if why],
    }
