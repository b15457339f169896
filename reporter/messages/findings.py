"""What a reader should know about the data: every assumption, omission and doubt.

A finding is a code and its facts, so that findings from many files merge and can be stored.
A message here speaks to the client. What the operator should do about it is in `remedies.py`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from reporter.messages import about_analysis, about_files, about_sensors
from reporter.messages.phrases import Fact
from reporter.messages.remedies import with_remedy

Level = Literal["warning", "note"]

# Warnings can change the verdict and stand on page 1. Notes stand in the data section.
_WARNINGS = about_files.WARNINGS | about_sensors.WARNINGS | about_analysis.WARNINGS
_NOTES = about_files.NOTES | about_sensors.NOTES | about_analysis.NOTES
MESSAGES = _WARNINGS | _NOTES


@dataclass(frozen=True)
class Finding:
    """One assumption, omission or doubt, as a code and the facts that fill its message."""

    code: str
    facts: Mapping[str, Fact]

    @property
    def level(self) -> Level:
        """Whether it is a warning or a note."""
        return "warning" if self.code in _WARNINGS else "note"

    @property
    def message(self) -> str:
        """The English text for the operator, with any remedy."""
        return with_remedy(self.code, MESSAGES[self.code]).format_map(self.facts)

    @property
    def count(self) -> int:
        """How many values or rows the finding is about, or 0 if it counts nothing."""
        return count if isinstance(count := self.facts.get("count"), int) else 0


def finding(code: str, **facts: Fact) -> Finding:
    """Make the finding with that code, from the facts that its message names."""
    return Finding(code, facts)


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Give each finding once, warnings first, with the counts of like findings added up."""
    alike: dict[object, Finding] = {}
    for item in findings:
        key = (
            item.code,
            *sorted(f for f in item.facts.items() if f[0] not in ("count", "example")),
        )
        first = alike.get(key)
        if first is None:
            alike[key] = item
        elif "count" in first.facts:
            total = first.count + item.count
            alike[key] = Finding(item.code, {**first.facts, "count": total})
    return tuple(sorted(alike.values(), key=lambda item: item.level != "warning"))
