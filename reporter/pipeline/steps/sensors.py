"""After a pull: note which sensors have failed, so that idle passes and `status` know it too."""

from dataclasses import replace
from typing import Any

from reporter.config import SiteConfig
from reporter.errors import InputError
from reporter.ingest.record import stored_record
from reporter.model.record import DAY, Record
from reporter.model.sensors import Sensor
from reporter.pipeline.context import SiteContext
from reporter.pipeline.steps.pull import Pull
from reporter.quality.exclusions import named_by
from reporter.quality.failures import Condition, batteries, wind_conditions
from reporter.store.observations import Observations

Failures = dict[str, dict[str, Any]]  # by the name that a sensor had when it failed

_RECENT = 60 * DAY
_RECHARGED = 1.025  # times the limit, so that a voltage near it brings no stream of alerts
_FAULTS = {
    "drift": "has been out of line with the mast's other sensors since {}",
    "silent": "has given no values since {}, while the other sensors go on",
    "dead": "seems dead: it has been at rest since {}",
    "stuck": "seems stuck: its reading has not changed since {}",
    "icing": "is iced or broken: it has not moved since {}, in the cold",
    "range": "has given impossible values since {}",
}


def watch_sensors(context: SiteContext[SiteConfig], pull: Pull) -> None:
    """Bring the ledger's note of failed sensors up to date, if the store is open anyway.

    A sensor leaves the note only when it is seen to work. One that is excluded, or has left the
    recent rows, stays there without a reason, and so is neither news nor a recovery.
    """
    if not pull.is_loaded:
        return
    known: Failures = context.ledger.note(context.site.id, "sensors") or {}
    with context.catching_errors("the sensors cannot be checked: "):
        try:
            record = _recent_record(context, pull.stored, known)
            found = _failures(context, record, known) if record else known
        except InputError:
            return  # the record's report says what is wrong with it
        context.ledger.set_note(context.site.id, "sensors", found)
        for name in found.keys() - known.keys():
            context.log.warning(found[name]["reason"])


def _recent_record(
    context: SiteContext[SiteConfig], stored: Observations, known: Failures
) -> Record | None:
    """A drift shows only against the days before it, so those stay in view while it lasts."""
    now, batches = context.real_now, []
    end = min(context.state.newest or now, now)
    drifts = (each["since"] for each in known.values() if each.get("reason") and "since" in each)
    start = min([end - _RECENT, *(since - _RECENT / 2 for since in drifts)])
    for batch in stored.batches:
        if batch.state == "stored" and batch.span[1] > start:
            rows = ((r, (r.seconds > start) & (r.seconds <= now)) for r in batch.readings)
            if readings := tuple(each.take(own) for each, own in rows if own.any()):
                batches.append(replace(batch, readings=readings))
    # The anemometer at the site's height may be the very one that has gone.
    site = context.site.model_copy(update={"height": None})
    return stored_record(Observations(batches), site, None) if batches else None


def _failures(context: SiteContext[SiteConfig], record: Record, known: Failures) -> Failures:
    found = {name: each | {"reason": None} for name, each in known.items()}

    def name_of(sensor: Sensor) -> str:
        names = (each.name for each in sensor.descriptions)
        return next((name for name in names if name in known), sensor.description.name)

    # An exclusion may name a sensor that only the older rows have.
    exclude = tuple(each for each in context.site.exclude if named_by(each, record.sensors))
    for condition in wind_conditions(record, context.site.model_copy(update={"exclude": exclude})):
        name, quantity = name_of(condition.sensor), condition.sensor.description.quantity
        if condition.state == "sound":
            found.pop(name, None)
        elif condition.state == "failed" and not known.get(name, {}).get("reason"):
            found[name] = {"quantity": quantity, "reason": _reason(context, record, condition)}
            if condition.fault == "drift":
                found[name]["since"] = condition.since
        elif condition.state != "excluded" and name in known:
            found[name] = known[name]
    for battery in batteries(record, exclude):
        name = name_of(battery.sensor)
        if name in known:
            found[name] = known[name]
            if battery.latest >= _RECHARGED * known[name].get("limit", battery.limit):
                del found[name]
        elif battery.latest < battery.limit:
            reason = (
                f"the battery '{name}' is low: it has sunk to {battery.latest:.1f} V or less on "
                f"two days running, against {battery.usual:.1f} V on its better days. Have it and "
                "its charger checked before the logger stops."
            )
            found[name] = {"quantity": "voltage", "reason": reason, "limit": battery.limit}
    return found


def _reason(context: SiteContext[SiteConfig], record: Record, condition: Condition) -> str:
    own = condition.sensor.description
    kind = "anemometer" if own.quantity == "speed" else "vane"
    since = context.clock(condition.since)
    if condition.since == record.seconds[0]:
        since += " or before"
    fault = _FAULTS.get(condition.fault, "has given no valid values since {}").format(since)
    return f"the {kind} '{own.name}' {fault}. Have it and its cable checked."
