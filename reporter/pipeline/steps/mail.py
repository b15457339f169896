"""The third step for a site: hand its queued mail to the server, one recipient at a time."""

import time
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from reporter.deliver.addresses import bare
from reporter.deliver.refusals import MailError
from reporter.pipeline.context import SiteContext
from reporter.store.ledger import Delivery

_LONGEST_PAUSE = 3600
_MOST_UNCONFIRMED = 2  # times that one message is sent without an answer


def mail_reports(context: SiteContext[Any]) -> None:
    """Send the site's queued reports. Those that fail stay queued."""
    wanted = _still_wanted(context, context.site.recipients, are_alerts=False)
    queued = _latest_editions(context, wanted)
    pending = [each for each in queued if not each.is_given_up]
    if not pending or any(_is_ready(context, delivery) for delivery in pending):
        with context.step("mail"):
            _send(context, queued)


def mail_alerts(context: SiteContext[Any]) -> None:
    """Send the site's queued alerts. Those that fail stay queued."""
    queued = _still_wanted(context, context.config.alert_to, are_alerts=True)
    if any(_is_ready(context, each) for each in queued if not each.is_given_up):
        with context.catching_errors():
            _send(context, queued)


def _still_wanted(
    context: SiteContext[Any], recipients: Sequence[str], are_alerts: bool
) -> list[Delivery]:
    """Drop the mail of addresses that have left the config.

    Where just one has left and one has come, that is a correction, and the new one gets the mail.
    """
    ledger, site = context.ledger, context.site.id
    key, wanted = "alert_to" if are_alerts else "recipients", {bare(r): r for r in recipients}

    def unsent() -> list[Delivery]:
        return [each for each in ledger.unsent(site) if (each.period is None) == are_alerts]

    queued, last_seen = unsent(), ledger.note(site, key)
    for delivery in queued:
        if bare(delivery.recipient) in wanted or delivery.details.get("is_extra"):
            continue
        addressees = set(map(bare, ledger.addressees(delivery.email)))
        before = set(last_seen) if bare(delivery.recipient) in (last_seen or ()) else addressees
        left, came = before - wanted.keys(), wanted.keys() - before
        successors = (
            [wanted[each] for each in came - addressees] if len(left) == len(came) == 1 else []
        )
        with ledger.transaction():
            email = ledger.email(delivery.email)
            ledger.queue(email, site, delivery.period, successors, delivery.edition)
            ledger.withdraw(delivery)
        outcome = f"goes to {successors[0]} instead" if successors else "is not sent"
        context.log.info(f"{_about(delivery)} {outcome}: the config no longer has that address.")
    if queued or last_seen is not None:
        ledger.set_note(site, key, list(wanted) if queued else None)
    return unsent() if queued else []


def _latest_editions(context: SiteContext[Any], queued: Sequence[Delivery]) -> list[Delivery]:
    latest = {
        (each.period, bare(each.recipient)): each
        for each in sorted(queued, key=attrgetter("edition"))
    }
    for delivery in set(queued) - set(latest.values()):
        context.ledger.withdraw(delivery)
    return [each for each in queued if each in latest.values()]


def _is_ready(context: SiteContext[Any], delivery: Delivery) -> bool:
    if not context.options.is_serving or delivery.tried_at is None:
        return True
    pause = 60 * context.config.poll_minutes * (2 ** min(delivery.attempts - 1, 20) - 1)
    return not 0 <= time.time() - delivery.tried_at < min(pause, _LONGEST_PAUSE)


def _send(context: SiteContext[Any], queued: Sequence[Delivery]) -> None:
    failed: dict[str, list[str]] = {}
    sent = []
    for delivery in (each for each in queued if not each.is_given_up):
        context.check_stop()
        if context.options.is_dry or context.mailer is None:
            context.log.info(f"would mail {_about(delivery)}.")
            continue
        try:
            context.mailer.send(context.ledger.email(delivery.email), delivery.recipient)
        except MailError as error:
            is_given_up = _note_failure(context, delivery, error)
            cause = f"and will {'not ' * is_given_up}try again: {error}"
            failed.setdefault(cause, []).append(_about(delivery))
        else:
            context.ledger.note_attempt(delivery, time.time(), None)
            context.log.info(f"mailed {_about(delivery)}.")
            sent.append(delivery)
    for cause, (first, *others) in failed.items():
        more = f" and {len(others)} more" if others else ""
        context.fail(f"could not mail {first}{more}, {cause}")
    for delivery in queued:
        if delivery.is_given_up and any(_supersedes(each, delivery) for each in sent):
            context.ledger.withdraw(delivery)
            context.log.info(f"{_about(delivery)} failed earlier, and is dropped for newer mail.")


def _supersedes(sent: Delivery, failed: Delivery) -> bool:
    """An old report that is sent by hand does not make up for a later one."""
    is_older = sent.details.get("is_extra") and str(sent.period) < str(failed.period)
    return bare(sent.recipient) == bare(failed.recipient) and not is_older


def _note_failure(context: SiteContext[Any], delivery: Delivery, error: MailError) -> bool:
    """Keep what alerts need to know about a failure, and tell whether the delivery is given up."""
    known = delivery.details
    is_same = known.get("fault") == error.fault
    unconfirmed = known.get("unconfirmed", 0) + (error.outlook == "unknown")
    is_given_up = error.outlook == "permanent" or unconfirmed >= _MOST_UNCONFIRMED
    details = known | {
        "fault": error.fault,
        "since": known["since"] if is_same else context.real_now,
        "failures": known["failures"] + 1 if is_same else 1,
        "unconfirmed": unconfirmed,
        "is_given_up": is_given_up,
    }
    if bare(delivery.recipient) in map(bare, context.site.recipients) and is_given_up:
        details.pop("is_extra", None)  # it has taken the place of the client's own mail
    if is_given_up and details.get("is_extra"):
        context.ledger.withdraw(delivery)  # no change of the config could ever remove it
    else:
        context.ledger.note_attempt(replace(delivery, details=details), time.time(), str(error))
    return is_given_up


def _about(delivery: Delivery) -> str:
    return f"{delivery.period or 'an alert'} to {delivery.recipient}"
