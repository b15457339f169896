"""The last step for a site: one alert when something stays wrong, and one when it is mended."""

import logging
import time
from typing import Any

from reporter.config import Config
from reporter.deliver.smtp import Mailer, MailError
from reporter.model.email import Email
from reporter.pipeline.context import SiteContext
from reporter.pipeline.status import is_stale, problems, staleness

log = logging.getLogger(__name__)
_HEADLINES = {
    "feed": ("data are not arriving as they should", "data are arriving again"),
    "sensor": ("the anemometer seems dead or stuck", "the anemometer turns again"),
    "reports": ("reports keep failing", "reports are being written again"),
    "mail": ("mail keeps failing", "mail is going out again"),
}
_FOOTER = "\n\nOne more message follows when this is mended. 'wind-reporter status' shows more.\n"


def queue_alerts(context: SiteContext[Any]) -> None:
    """Queue an alert for each lasting problem that is new, and a notice for each that is mended."""
    site, ledger, now = context.site, context.ledger, context.real_now
    if is_stale(site, context.state, now):
        context.log.warning(staleness(site, context.state, now))
    if not context.config.alert_to:
        return
    found = problems(site, context.state, ledger.troubles(site.id), now)
    alerted = ledger.alerts(site.id)
    for topic, (wrong, mended) in _HEADLINES.items():
        key = f"alert/{site.id}/{topic}/{time.time_ns()}"
        if found.get(topic) and topic not in alerted:
            text = f"Site {site.id}: {found[topic]}{_FOOTER}"
            email = Email(key, f"[wind-reporter] Alert for {site.id}: {wrong}", text)
        elif topic in alerted and topic not in found:
            text = f"Site {site.id}: {mended}. Nothing needs doing.\n"
            email = Email(key, f"[wind-reporter] Recovered, {site.id}: {mended}", text)
        else:
            continue
        with ledger.together():
            ledger.set_alert(site.id, topic, is_open=topic in found)
            ledger.queue(email, site.id, None, context.config.alert_to)


def alert_about_ledger(config: Config, mailer: Mailer | None, failure: str | None) -> None:
    """Mail the operator once when the ledger fails, and once when it works again.

    With no ledger to remember the alert, an empty file does, which a full disk still takes.
    """
    marker = config.state_dir / "alerted"
    if not (mailer and config.alert_to) or marker.exists() == (failure is not None):
        return
    key = f"alert/ledger/{time.time_ns()}"
    email = (
        Email(key, "[wind-reporter] Alert: no site can be reported", failure + _FOOTER)
        if failure
        else Email(key, "[wind-reporter] Recovered: sites are reported again", "All is well.\n")
    )
    try:
        marker.touch()  # if this fails, every pass would repeat the alert
        is_told = False
        for recipient in config.alert_to:
            try:
                mailer.send(email, recipient)
                is_told = True
            except MailError as error:
                log.error(f"could not mail an alert to {recipient}: {error}")
        if is_told != (failure is not None):
            marker.unlink()
    except OSError as error:
        log.error(f"{marker}: cannot be written ({error.strerror}), so no alert is mailed.")
