"""The third step for a site: hand its queued mail to the server, one recipient at a time."""

import time
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from reporter.deliver.addresses import parsed
from reporter.deliver.smtp import MailError
from reporter.pipeline.context import SiteContext
from reporter.store.ledger import Delivery

_LONGEST_PAUSE = 3600


def mail_reports(context: SiteContext[Any]) -> None:
    """Send the site's queued reports. Those that fail stay queued."""
    wanted = _still_wanted(context, context.site.recipients, are_alerts=False)
    queued = _latest_editions(context, wanted)
    if not queued or any(_is_ready(context, delivery) for delivery in queued):
        with context.step("mail"):
            _send(context, queued)


def mail_alerts(context: SiteContext[Any]) -> None:
    """Send the site's queued alerts. Those that fail stay queued."""
    queued = _still_wanted(context, context.config.alert_to, are_alerts=True)
    if any(_is_ready(context, delivery) for delivery in queued):
        with context.catching_errors():
            _send(context, queued)


def _still_wanted(
    context: SiteContext[Any], recipients: Sequence[str], are_alerts: bool
) -> list[Delivery]:
    """Mail for an address that has left the config goes to any that has come in its place."""
    ledger, site = context.ledger, context.site.id

    def unsent() -> list[Delivery]:
        return [each for each in ledger.unsent(site) if (each.period is None) == are_alerts]

    if not (queued := unsent()):
        return []
    wanted = {_bare(each): each for each in recipients}
    for delivery in queued:
        if _bare(delivery.recipient) not in wanted:
            known = set(map(_bare, ledger.addressees(delivery.email)))
            newcomers = [wanted[address] for address in wanted if address not in known]
            ledger.queue(
                ledger.email(delivery.email), site, delivery.period, newcomers, delivery.edition
            )
            ledger.withdraw(delivery)
            context.log.info(
                f"{_about(delivery)} is not sent: the config no longer has that address."
            )
    return unsent()


def _latest_editions(context: SiteContext[Any], queued: Sequence[Delivery]) -> list[Delivery]:
    latest = {
        (each.period, _bare(each.recipient)): each
        for each in sorted(queued, key=attrgetter("edition"))
    }
    for delivery in set(queued) - set(latest.values()):
        context.ledger.withdraw(delivery)
    return [each for each in queued if each in latest.values()]


def _bare(recipient: str) -> str:
    return parsed(recipient).addr_spec.lower()


def _is_ready(context: SiteContext[Any], delivery: Delivery) -> bool:
    if not context.options.is_serving or delivery.tried_at is None:
        return True
    pause = 60 * context.config.poll_minutes * (2 ** min(delivery.attempts - 1, 20) - 1)
    return not 0 <= time.time() - delivery.tried_at < min(pause, _LONGEST_PAUSE)


def _send(context: SiteContext[Any], queued: Sequence[Delivery]) -> None:
    failed: dict[str, list[str]] = {}
    for delivery in queued:
        context.check_stop()
        if context.options.is_dry or context.mailer is None:
            context.log.info(f"would mail {_about(delivery)}.")
            continue
        try:
            context.mailer.send(context.ledger.email(delivery.email), delivery.recipient)
        except MailError as error:
            context.ledger.note_attempt(delivery, time.time(), str(error))
            failed.setdefault(str(error), []).append(_about(delivery))
        else:
            context.ledger.note_attempt(delivery, time.time(), None)
            context.log.info(f"mailed {_about(delivery)}.")
    for cause, (first, *others) in failed.items():
        more = f" and {len(others)} more" if others else ""
        context.fail(f"could not mail {first}{more}, and will try again: {cause}")


def _about(delivery: Delivery) -> str:
    return f"{delivery.period or 'an alert'} to {delivery.recipient}"
