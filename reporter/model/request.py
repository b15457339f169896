"""What a scheduled report is asked to cover."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Span:
    """A named stretch of time, from `start` up to but not including `end`."""

    label: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class ReportRequest:
    """What a scheduled report is about."""

    period: Span
    earlier: tuple[Span, ...]  # the same period in earlier years
    edition: int = 1
