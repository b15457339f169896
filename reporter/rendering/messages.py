"""Findings and advice as a report words them. The JSON keeps the English, with the remedies."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from reporter.analysis.results import Assessment, Note
from reporter.messages.advice import ADVICE, Action
from reporter.messages.findings import MESSAGES
from reporter.messages.phrases import Fact, Phrase
from reporter.messages.remedies import statement, with_remedy
from reporter.model.record import MONTHS
from reporter.rendering.labels import Labels
from reporter.rendering.language import Language, filled_in

Message = TypeVar("Message", Note, Action)
_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?")


def translated(assessment: Assessment, labels: Labels) -> Assessment:
    """Give the assessment with its findings and advice as the client reads them."""
    verdict, period = assessment.verdict, assessment.period
    return replace(
        assessment,
        findings=for_client(assessment.findings, labels),
        verdict=replace(verdict, next_steps=for_client(verdict.next_steps, labels)),
        period=period and replace(period, actions=for_client(period.actions, labels)),
    )


def for_client(items: Iterable[Message], labels: Labels) -> tuple[Message, ...]:
    """Word findings or advice in the report's language, without what is for the operator."""
    _ = labels.language.text

    def shown(value: object, form: str) -> str:
        if isinstance(value, str) and _DATE.fullmatch(value):
            with suppress(ValueError):  # a cell that is quoted because it is no date
                return labels.day(value) + value[10:].replace(" ", ", ")
        if not isinstance(value, Phrase):
            return value if isinstance(value, str) else labels.localised(format(value, form or "g"))
        if value.text in MONTHS:
            return labels.month_name(MONTHS.index(value.text) + 1)
        return filled_in(_(value.text), dict(value.facts), shown)

    return tuple(
        replace(item, message=filled_in(text, _facts(item, labels), shown))
        for item in items
        if (text := _statement(item, labels.language))
    )


def _facts(item: Note | Action, labels: Labels) -> dict[str, Fact]:
    """Give an item's facts, with a turbine's title in place of its name."""
    return {
        key: labels.turbine_title(str(value)) if key == "turbine" else value
        for key, value in item._facts.items()
    }


def _statement(item: Note | Action, language: Language) -> str | None:
    message = (ADVICE if isinstance(item, Action) else MESSAGES)[item.code]
    if (english := statement(item.code, message)) is None:
        return None
    if (text := language.text(english)) != english:
        return text
    # A catalogue made for the first release translates the message and its remedy as one text.
    whole = with_remedy(item.code, message)
    if "--" not in whole or language.text(whole) == whole:
        return english
    sentences = re.split(r"(?<=[.。])\s+", language.text(whole))
    return " ".join(sentence for sentence in sentences if "--" not in sentence) or english
