"""The last step for a site: one alert for each thing that stays wrong, and one when it ends."""

import logging
import uuid
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from reporter.config import Config
from reporter.deliver.addresses import bare
from reporter.deliver.refusals import MailError
from reporter.deliver.smtp import Mailer
from reporter.model.email import Email
from reporter.pipeline.context import SiteContext
from reporter.pipeline.problems import age_unread_files, problems
from reporter.pipeline.recovery import orphans_beside
from reporter.pipeline.status import is_stale, staleness

log = logging.getLogger(__name__)


class _Kind(NamedTuple):
    """The headlines of one kind of problem, with a place for the names of what has it."""

    wrong: str
    ended: str
    most_apart: int = 5  # more than this in one pass share a mail
    is_shared: bool = False  # by all sites, so that only the first to have it tells of it


_KINDS = {
    "feed": _Kind("data are not arriving as they should", "data are arriving again"),
    "reference": _Kind("the long-term reference keeps failing", "the long-term reference is back"),
    "held": _Kind("held back: {}", "no longer held back: {}"),
    "unread": _Kind("cannot read {}", "read at last, or removed: {}", most_apart=1),
    "anemometer": _Kind("anemometer failure: {}", "anemometer working again: {}"),
    "vane": _Kind("vane failure: {}", "vane working again: {}"),
    "battery": _Kind("low battery: {}", "battery charged again: {}"),
    "reports": _Kind("reports keep failing", "reports are being written again"),
    "server": _Kind("mail keeps failing", "mail is going out again", is_shared=True),
    "address": _Kind("mail does not reach {}", "mail no longer fails for {}", is_shared=True),
    "orphan": _Kind("no site has the data of {}", "the data of {} were moved", is_shared=True),
    "size": _Kind("a report is too large to mail", "no report is kept back by its size"),
    "sensor": _Kind("", "the anemometer turns again"),
    "mail": _Kind("", "mail is going out again"),
}
# Two topics of format 1, with the kinds that have taken their place.
_SUCCESSORS = {"sensor": ("anemometer",), "mail": ("server", "address", "size")}
_MOST_LISTED = 50
_FOOTER = "\n\nOne more message follows when this is mended. 'wind-reporter status' shows more.\n"


def queue_alerts(context: SiteContext[Any]) -> None:
    """Queue an alert for each lasting problem that is new, and a notice for each that has ended."""
    site, ledger, now = context.site, context.ledger, context.real_now
    if is_stale(site, context.state, now):
        context.log.warning(staleness(site, context.state, now))
    if not context.config.alert_to:
        return
    age_unread_files(ledger, site.id, now)
    found = problems(ledger, site, context.state, now)
    found |= {f"orphan:{old}": text for old, text in orphans_beside(context).items()}
    _hand_over_old_topics(context, found)
    alerted = ledger.alerts(site.id)
    for topics in _grouped_by_mail(
        topic for topic in found if found[topic] and topic not in alerted
    ):
        texts = [str(found[topic]) for topic in topics]
        subject = f"Alert for {site.id}: {_kind(topics[0]).wrong.format(_names(topics))}"
        _queue_alert(
            context, topics, subject, f"Site {site.id}: {_listed(texts)}{_FOOTER}", is_open=True
        )
    for topics in _grouped_by_mail(alerted - found.keys()):
        ended = _kind(topics[0]).ended
        text = _listed([f"{ended.format(_names([topic]))}." for topic in topics])
        subject = f"Recovered, {site.id}: {ended.format(_names(topics))}"
        _queue_alert(context, topics, subject, f"Site {site.id}: {text}\n", is_open=False)


def _hand_over_old_topics(context: SiteContext[Any], found: dict[str, str | None]) -> None:
    """Let an alert of format 1 go on under its new topics, or keep it open until they are known."""
    ledger, site = context.ledger, context.site.id
    for old in ledger.alerts(site) & _SUCCESSORS.keys():
        successors = [topic for topic in found if topic.partition(":")[0] in _SUCCESSORS[old]]
        if lasting := [topic for topic in successors if found[topic]]:
            with ledger.transaction():
                ledger.set_alert(site, old, is_open=False)
                if len(lasting) == 1:  # of several, it is not known which the alert had named
                    ledger.set_alert(site, lasting[0], is_open=True)
        elif successors or (old == "sensor" and ledger.note(site, "sensors") is None):
            found[old] = None


def _grouped_by_mail(topics: Iterable[str]) -> Iterator[list[str]]:
    for name, group in groupby(sorted(topics), lambda topic: topic.partition(":")[0]):
        own = list(group)
        if kind := _KINDS.get(name):  # a later release may have opened others
            is_apart = len(own) <= kind.most_apart or kind.is_shared
            yield from [[topic] for topic in own] if is_apart else [own]


def _queue_alert(
    context: SiteContext[Any], topics: Sequence[str], subject: str, text: str, is_open: bool
) -> None:
    site, ledger = context.site.id, context.ledger
    to = [each for each in context.config.alert_to if f"address:{bare(each)}" not in topics]
    if _kind(topics[0]).is_shared:
        others = {each.id for each in context.config.named(None)} - {site}
        to = [] if others & ledger.alerted_sites(topics[0]) else to
    with ledger.transaction():
        for topic in topics:
            ledger.set_alert(site, topic, is_open)
        ledger.queue(_email(subject, text), site, None, to)


def _kind(topic: str) -> _Kind:
    return _KINDS[topic.partition(":")[0]]


def _names(topics: Sequence[str]) -> str:
    return topics[0].partition(":")[2] + (f" and {len(topics) - 1} more" if topics[1:] else "")


def _listed(texts: Sequence[str]) -> str:
    more = [f"And {len(texts) - _MOST_LISTED:,} more."] if texts[_MOST_LISTED:] else []
    return "\n\n".join([*texts[:_MOST_LISTED], *more])


def _email(subject: str, text: str) -> Email:
    return Email(f"alert/{uuid.uuid4().hex}", f"[wind-reporter] {subject}", text)


def alert_about_ledger(config: Config, mailer: Mailer | None, failure: str | None) -> None:
    """Mail the operator once when the ledger fails, and once when it works again.

    With no ledger to remember the alert, an empty file does, which a full disk still takes.
    """
    marker = config.state_dir / "alerted"
    if not (mailer and config.alert_to) or marker.exists() == (failure is not None):
        return
    email = (
        _email("Alert: no site can be reported", failure + _FOOTER)
        if failure
        else _email(
            "Recovered: passes run again",
            "The failure that stopped every pass has ended. "
            "'wind-reporter status' shows how each site stands.\n",
        )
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
