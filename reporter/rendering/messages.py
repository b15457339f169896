"""Findings and advice in a report's language. The JSON keeps the English."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from reporter.analysis.results import Assessment, Note
from reporter.messages.advice import ADVICE, Action
from reporter.messages.findings import MESSAGES
from reporter.model.record import MONTHS
from reporter.rendering.labels import Labels
from reporter.rendering.language import PLACEHOLDER, filled_in, marked

Said = TypeVar("Said", Note, Action)

# The facts that are our own words. All others are numbers or the user's text.
_WORDED = {
    "format", "gap", "months", "order", "reason", "roles", "rule", "rules", "step", "units", "way",
    "what",
}  # fmt: skip
# Stores hold facts as English text, so each is translated by finding its form here.
_PHRASES = (
    marked("they move in steps of {step}, converted to that unit"),
    marked("a median of {speed} m/s is rare on land"),
    marked("speeds in {unit}, as their pressures or station numbers show"),
    marked("times in UTC, the service's default"),
    marked("times in UTC, and the station's latest position and height throughout"),
    marked("speeds in tenths of m/s"),
    marked("speeds in m/s and times in UTC"),
    marked("speeds in km/h"),
    marked("{first} and {count} more"),
    marked("{first} and {second}"),
    marked("{first} or {second}"),
    marked("{first}, {second}"),
    marked("column {number} is taken as the {role}"),
    marked("{first} to {last}"),
    marked("elevation ({metres} m)"),
    marked("latitude ({degrees}°)"),
    marked("longitude ({degrees}°)"),
    marked("{count} days"),
    marked("{hours} h"),
    marked("whole {unit}"),
    marked("0.1 knots"),
    *(marked("day/month/year"), marked("month/day/year"), marked("year/month/day")),
    *(marked("all valid"), marked("follow day by day"), marked("higher"), marked("lower")),
    *(marked("speed"), marked("direction"), marked("speed unit"), marked("measuring height")),
    *(marked("excluded"), marked("doubtful by the provider"), marked("iced"), marked("icing")),
    *(marked("dead"), marked("stuck"), marked("spikes"), marked("knots")),
    *(marked("shape"), marked("scale"), marked("power"), marked("weight"), marked("mean")),
    marked("upper"),
    *(marked("table"), marked("frequency table"), marked("upper class limit")),
)
_FORMS = {
    phrase: re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(phrase)))
    for phrase in _PHRASES
}


def translated(assessment: Assessment, labels: Labels) -> Assessment:
    verdict, period = assessment.verdict, assessment.period

    def said(items: tuple[Said, ...], messages: Mapping[str, str]) -> tuple[Said, ...]:
        return tuple(reworded(item, messages, labels, period is not None) for item in items)

    return replace(
        assessment,
        findings=said(assessment.findings, MESSAGES),
        verdict=replace(verdict, next_steps=said(verdict.next_steps, ADVICE)),
        period=period and replace(period, actions=said(period.actions, ADVICE)),
    )


def reworded(item: Said, messages: Mapping[str, str], labels: Labels, has_config: bool) -> Said:
    """The reader of a scheduled report has a config, and no command line."""
    _ = labels.language.text

    def as_key(flag: re.Match[str]) -> str:
        return _("the site's {key}", key=flag[1].replace("-", "_")) if has_config else flag[0]

    def shown(value: object, form: str) -> str:
        return value if isinstance(value, str) else labels.localised(format(value, form))

    facts = {
        key: phrase(fact, labels) if key in _WORDED and isinstance(fact, str) else fact
        for key, fact in item._facts.items()
    }
    text = re.sub(r"--([a-z-]+)", as_key, _(messages[item.code]))
    return replace(item, message=filled_in(text, facts, shown))


def phrase(text: str, labels: Labels) -> str:
    """One of the program's own words, such as a file's format, in the report's language."""
    if text in MONTHS:
        return labels.month_name(MONTHS.index(text) + 1)
    for form, pattern in _FORMS.items():
        if found := pattern.fullmatch(text):
            parts = {name: phrase(found[name], labels) for name, _ in PLACEHOLDER.findall(form)}
            return labels.language.text(form, **parts)
    return re.sub(r"^-?\d+\.\d+", lambda number: labels.localised(number[0]), text)
