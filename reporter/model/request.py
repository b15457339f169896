"""What a scheduled report is asked to cover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from reporter.messages.findings import Finding, finding


@dataclass(frozen=True)
class Span:
    """A named stretch of time, from `start` up to but not including `end`."""

    label: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class SentVerdict:
    """The verdict of a report that has gone out, and what it rested on, as far as that is known."""

    period: str
    ends_at: float
    label: str | None  # None for a report that was found without its JSON
    power_density: float | None = None
    height: float | None = None
    limits: Sequence[float] = ()  # where each verdict starts, in W/m²
    valid: int | None = None  # the count of values
    measured_power: float | None = None  # their plain mean, in W/m²


@dataclass(frozen=True)
class ReportRequest:
    """The period of a scheduled report, and what the pass knows about its missing data."""

    period: Span
    earlier: tuple[Span, ...] = ()  # the same period in earlier years
    edition: int = 1
    sent: tuple[SentVerdict, ...] = ()  # for this period, and then for the last one before it
    ends_early_at: datetime | None = None  # the last value, if the data end before the period
    stopped_at: datetime | None = None  # the newest value, if the feed has stopped
    days_silent: int = 0
    has_source_failed: bool = False
    unread_files: str = ""  # their names, with commas between

    def findings(self) -> Iterator[Finding]:
        """Give the findings that tell the reader about the missing data."""
        if self.unread_files:
            yield finding("files-unread", files=self.unread_files)
        if last := self.ends_early_at:
            is_empty = last.timestamp() < self.period.start.timestamp()
            code = "period-empty" if is_empty else "period-incomplete"
            yield finding(code, label=self.period.label, last=f"{last:%Y-%m-%d %H:%M}")
            if self.has_source_failed:
                yield finding("source-failed")
        if last := self.stopped_at:
            yield finding("feed-stopped", last=f"{last:%Y-%m-%d %H:%M}", days=self.days_silent)
