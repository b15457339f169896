"""Findings and advice in a report's language. The JSON keeps the English."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from reporter.analysis.results import Assessment, Note
from reporter.messages.advice import ADVICE, Action
from reporter.messages.findings import MESSAGES
from reporter.messages.phrases import Phrase
from reporter.model.record import MONTHS
from reporter.rendering.labels import Labels
from reporter.rendering.language import filled_in

Message = TypeVar("Message", Note, Action)


def translated(assessment: Assessment, labels: Labels) -> Assessment:
    """Give the assessment with its findings and advice in the report's language."""
    verdict, period = assessment.verdict, assessment.period

    def in_language(items: tuple[Message, ...], messages: Mapping[str, str]) -> tuple[Message, ...]:
        return tuple(reworded(item, messages, labels, period is not None) for item in items)

    return replace(
        assessment,
        findings=in_language(assessment.findings, MESSAGES),
        verdict=replace(verdict, next_steps=in_language(verdict.next_steps, ADVICE)),
        period=period and replace(period, actions=in_language(period.actions, ADVICE)),
    )


def reworded(
    item: Message, messages: Mapping[str, str], labels: Labels, has_config: bool
) -> Message:
    """Word a finding or a piece of advice in the report's language.

    Options become config keys where the reader has a config and no command line.
    """
    _ = labels.language.text

    def as_key(flag: re.Match[str]) -> str:
        return _("the site's {key}", key=flag[1].replace("-", "_")) if has_config else flag[0]

    def shown(value: object, form: str) -> str:
        if not isinstance(value, Phrase):
            return value if isinstance(value, str) else labels.localised(format(value, form or "g"))
        if value.text in MONTHS:
            return labels.month_name(MONTHS.index(value.text) + 1)
        return filled_in(_(value.text), dict(value.facts), shown)

    text = re.sub(r"--([a-z-]+)", as_key, _(messages[item.code]))
    return replace(item, message=filled_in(text, item._facts, shown))
