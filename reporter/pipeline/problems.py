"""Each thing that is wrong with a site, under a topic of its own, from the ledger alone.

A topic is a kind, such as "feed", or a kind and a name, such as "held:march.csv".
"""

import shlex
from collections.abc import Iterator, Mapping

from reporter.config import Scheduled, SiteConfig
from reporter.deliver.addresses import bare
from reporter.model.record import DAY
from reporter.pipeline.status import file_troubles, is_stale, staleness
from reporter.store.ledger import Delivery, Ledger, SiteState, Trouble, storable

Problem = tuple[str, str | None]  # a topic, and its text if it has lasted long enough for an alert

_PASSES_BEFORE_ALERT = 3


def problems(
    ledger: Ledger, site: Scheduled, state: SiteState, now: float
) -> dict[str, str | None]:
    """Describe a site's problems by topic. None marks one that is too young for an alert."""
    found: dict[str, str | None] = {}
    troubles, unsent = ledger.troubles(site.id), ledger.unsent(site.id)
    held, unread = file_troubles(ledger, site.id)
    sensors = ledger.note(site.id, "sensors") or {}
    ages = ledger.note(site.id, "unread_ages") or {}
    lasting = {name for name, (since, passes) in ages.items() if _is_lasting(since, passes, now)}
    for topic, text in (
        *_of_feed(ledger, site, state, troubles.get("pull"), now),
        *((f"held:{name}", _held(site, name, reason)) for name, reason in held.items()),
        *((f"unread:{name}", text if name in lasting else None) for name, text in unread.items()),
        *((f"{_sensor_kind(own)}:{name}", own["reason"]) for name, own in sensors.items()),
        *_of_step("reference", troubles.get("reference"), now),
        *_of_step("reports", troubles.get("report"), now),
        *(problem for each in unsent for problem in _of_delivery(each, now)),
        # A mail step can also fail before it reaches any delivery.
        *_of_step("server", None if any(d.error for d in unsent) else troubles.get("mail"), now),
    ):
        found[storable(topic)] = text or found.get(storable(topic))
    return found


def age_unread_files(ledger: Ledger, site: str, now: float) -> None:
    """Count another pass for each file that cannot be read, until it is worth an alert."""
    known, ages = ledger.note(site, "unread_ages") or {}, {}
    for name in file_troubles(ledger, site)[1]:
        since, passes = known.get(name, (now, 0))
        ages[name] = [since, min(passes + 1, _PASSES_BEFORE_ALERT)]
    if ages != known:
        ledger.set_note(site, "unread_ages", ages or None)


def missing_data_remedy(ledger: Ledger, site: Scheduled) -> str:
    """Tell the operator where to look for data that have not come."""
    if not isinstance(site, SiteConfig):
        return "Look at the feeds of its sites."
    if names := [name for files in file_troubles(ledger, site.id) for name in files]:
        more = f" and {len(names) - 1} more" if names[1:] else ""
        return (
            f"The data may be in {names[0]}{more}, which could not be used. For the reason: "
            f"wind-reporter files --site {site.id}"
        )
    return (
        "Check the source, and the logger and its link. If the data always come this late, raise "
        "the site's stale_days and wait_days."
    )


def _is_lasting(since: float, passes: int, now: float) -> bool:
    return passes >= _PASSES_BEFORE_ALERT or (passes > 1 and now - since >= DAY)


def _of_step(topic: str, trouble: Trouble | None, now: float) -> Iterator[Problem]:
    if trouble:
        yield topic, trouble.message if _is_lasting(trouble.since, trouble.passes, now) else None


def _of_feed(
    ledger: Ledger, site: Scheduled, state: SiteState, pull: Trouble | None, now: float
) -> Iterator[Problem]:
    yield from _of_step("feed", pull, now)
    if isinstance(site, SiteConfig) and is_stale(site, state, now):
        cause = pull.message if pull else missing_data_remedy(ledger, site)
        yield "feed", f"{staleness(site, state, now)}\n{cause}"


def _held(site: Scheduled, name: str, reason: str) -> str:
    return (
        f"{name} is held back, and counts for nothing: {reason.rstrip('.')}. If it is right, let "
        f"it in: wind-reporter files --site {site.id} --accept {shlex.quote(name)}\n"
        f"If not, drop it: wind-reporter files --site {site.id} --forget {shlex.quote(name)}"
    )


def _sensor_kind(failure: Mapping[str, object]) -> str:
    return {"speed": "anemometer", "direction": "vane"}.get(str(failure["quantity"]), "battery")


def _of_delivery(delivery: Delivery, now: float) -> Iterator[Problem]:
    address, own = f"address:{bare(delivery.recipient)}", delivery.details
    yield address, None  # it has not recovered while its mail waits, for whatever reason
    fault = own.get("fault", "server")
    # An alert about the mail server could itself only queue behind the alert that has failed.
    if not delivery.error or (delivery.period is None and fault != "address"):
        return
    text = f"{delivery.period or 'an alert'} could not be mailed to {delivery.recipient}: "
    text += delivery.error
    if delivery.is_given_up:
        text += "\nThis mail is not tried again, but the next one will be."
        if delivery.period:
            text += (
                f" To send it once more: wind-reporter run --site {delivery.site} "
                f"--reissue {delivery.period} --to {shlex.quote(bare(delivery.recipient))}"
            )
    is_due = delivery.is_given_up or _is_lasting(own.get("since", now), own.get("failures", 0), now)
    yield address if fault == "address" else fault, text if is_due else None
