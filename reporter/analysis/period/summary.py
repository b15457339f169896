"""A scheduled report's own period: its figures, its data recovery and what needs action."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from reporter.analysis.climate.calendar import Split
from reporter.analysis.climate.sectors import SectorIndex
from reporter.analysis.climate.statistics import Wind, measure
from reporter.analysis.fitting.sample import Grouping
from reporter.analysis.period.faults import failed_sensors, period_faults
from reporter.analysis.period.histories import sensor_histories
from reporter.analysis.period.instruments import instrument_actions
from reporter.analysis.period.sensors import period_sensors
from reporter.analysis.period.verdict_change import compare_with_sent
from reporter.analysis.plausibility import is_public
from reporter.analysis.results import (
    Gap,
    Measured,
    ReportPeriod,
    Step,
    TimeSpan,
    Usual,
    Verdict,
)
from reporter.messages.advice import Action, action
from reporter.messages.phrases import AND, listed, phrase
from reporter.model.record import DAY, HOUR, Floats, Integers, epoch_seconds, local_midnights
from reporter.model.request import ReportRequest, Span
from reporter.options import QualityOptions
from reporter.quality import CheckedRecord

_SLIVER = 0.1  # of a period, as a shift of time zone leaves
_MOST_GAPS = 10
_MOST_TRACE_POINTS = 1200
_TRACE_HOURS = (1 / 6, 0.5, 1, 3, 6, 12, 24)
# A month's mean speed seldom strays this far from its usual one; a week's or a day's often does.
_UNUSUAL_CHANGE = 0.35
_LEAST_DAYS_TO_BE_UNUSUAL = 27
_LEAST_YEARS_TO_BE_UNUSUAL = 3
_LEAST_SPREAD = 0.1  # of a month's mean speed between years; a few years can agree by chance
_UNUSUALLY_CALM = 0.9


@dataclass(frozen=True, eq=False)
class PeriodSummary:
    """Measures a report's own period, and compares it with the same one of earlier years."""

    checked: CheckedRecord
    wind: Wind
    directions: SectorIndex
    seconds: Integers
    request: ReportRequest
    options: QualityOptions

    def result(self, verdict: Verdict, before: Verdict | None) -> ReportPeriod:
        """Return the period's figures and actions. `before` is the verdict at its start."""
        span = self.request.period
        *earlier, own = self._stretches([*self.request.earlier, span])
        earlier = [stretch for stretch in earlier if (stretch.coverage or 0) >= _SLIVER]
        usual = _usual(own, earlier)
        previous, causes = compare_with_sent(
            self.request, verdict, before, self.checked.site.height, self._until
        )
        was_rated = previous is not None and previous.label != "insufficient-data"
        is_short = (own.coverage or 0) < self.options.limits.min_recovery
        ends_early = self.request.ends_early_at is not None
        histories, borders = sensor_histories(self.checked, self.options), self._calendar_borders()
        faults = period_faults(self.checked, histories, span, self.options)
        failed = failed_sensors(faults, self.checked.record.seconds[-1])
        sensors = period_sensors(histories, borders, failed)
        record = self.checked.record
        about_faults = instrument_actions(faults, sensors, record, self.options.exclude)
        about_instruments = [
            *(about_faults if own.valid or faults else ()),
            *self._about_wind(own, usual, earlier),
        ]
        actions = [
            *self._about_data(own, is_short, ends_early),
            *(() if is_public(record.origins) else about_instruments),
            *([action("review-plans")] if causes and was_rated else []),
            *self._about_settings(),
        ]
        return ReportPeriod(
            **vars(own),
            edition=self.request.edition,
            incomplete=is_short or ends_early,
            longest_gap_hours=self._longest_gap()[1] / HOUR,
            earlier=tuple(earlier),
            usual=usual,
            steps=self._steps(borders),
            previous_verdict=previous,
            verdict_moved=bool(causes),
            verdict_causes=causes,
            actions=tuple(actions),
            _trace=self._steps(self._trace_borders()),
            sensors=sensors,
            faults=faults,
            gaps=self._named_gaps(),
        )

    @property
    def _limits(self) -> tuple[float, float]:
        return self.request.period.start.timestamp(), self.request.period.end.timestamp()

    def _between(self, borders: Floats) -> list[Measured]:
        """One entry for each pair of neighbouring borders."""
        grouping = Grouping(np.searchsorted(borders, self.seconds, "right"), len(borders) + 1)
        lengths = np.concatenate([[1], np.diff(borders), [1]])
        return measure(self.wind, self.directions, Split(grouping, (), lengths))[1:-1]

    def _until(self, end: float) -> Measured:
        return self._between(np.array([min(self.seconds[0], end - 1), end]))[0]

    def _stretches(self, spans: Sequence[Span]) -> list[TimeSpan]:
        borders = np.array([(span.start.timestamp(), span.end.timestamp()) for span in spans])
        return [
            TimeSpan(
                **vars(measured),
                label=span.label,
                start=span.start.isoformat(),
                end=span.end.isoformat(),
            )
            for span, measured in zip(spans, self._between(borders.ravel())[::2], strict=True)
        ]

    def _steps(self, borders: Floats) -> tuple[Step, ...]:
        return tuple(
            Step(
                self._local(start).isoformat(),
                each.coverage or 0.0,
                each.mean_speed,
                each.max_speed,
                each.power_density,
            )
            for start, each in zip(borders, self._between(borders), strict=False)
        )

    def _calendar_borders(self) -> Floats:
        """The period's local days, or a day's hours."""
        span, (start, end) = self.request.period, self._limits
        if end - start < 2 * DAY:
            return np.append(np.arange(start, end, max(self.checked.step, HOUR)), end)
        days = pd.date_range(span.start.date(), span.end.date())
        return epoch_seconds(local_midnights(days, span.start.tzinfo)).astype(float)

    def _trace_borders(self) -> Floats:
        start, end = self._limits
        is_inside = (self.seconds >= start) & (self.seconds < end)
        step = self.wind.durations[is_inside].max(initial=self.checked.step)
        least = min(max(step, (end - start) / _MOST_TRACE_POINTS), DAY)
        width = next(round(hours * HOUR) for hours in _TRACE_HOURS if hours * HOUR >= least - 1)
        return np.append(np.arange(start, end, width), end)

    def _gaps(self) -> tuple[Floats, Floats]:
        """When each gap starts, and its seconds. Most have none."""
        start, end = self._limits
        is_inside = (self.seconds >= start) & (self.seconds < end)
        starts = np.append(start, (self.seconds + self.wind.durations)[is_inside])
        lengths = np.append(self.seconds[is_inside], end) - starts
        # Reports at 51 minutes past the hour leave no gap before the first of them.
        lengths[lengths < self.checked.step] = 0
        return starts, lengths

    def _longest_gap(self) -> tuple[float, float]:
        starts, lengths = self._gaps()
        return float(starts[lengths.argmax()]), float(lengths.max())

    def _named_gaps(self) -> tuple[Gap, ...]:
        """The longest gaps of an hour or more, in order of time."""
        (starts, lengths), found = self._gaps(), []
        cups = [each for each in self.checked.sensors if each.quantity == "speed"]
        is_flagged = np.logical_or.reduce([cup.reasons > 0 for cup in cups])
        for row in np.sort(np.argsort(-lengths, kind="stable")[:_MOST_GAPS]):
            start, end = starts[row], starts[row] + lengths[row]
            if lengths[row] >= HOUR:
                rows = slice(*np.searchsorted(self.checked.seconds, [start, end]))
                flagged = self.checked.weights[rows] @ is_flagged[rows]
                cause = "checks" if flagged > lengths[row] / 2 else "missing"
                first, last = (self._local(each).isoformat() for each in (start, end))
                found.append(Gap(first, last, float(lengths[row] / HOUR), cause))
        return tuple(found)

    def _about_data(self, own: TimeSpan, is_short: bool, ends_early: bool) -> Iterator[Action]:
        if last := self.request.stopped_at or self.request.ends_early_at:
            code = "ask-provider" if is_public(self.checked.record.origins) else "restore-feed"
            yield action(code, last=f"{last:%Y-%m-%d}")
        if ends_early:
            yield action("reissue-later")
        start, length = self._longest_gap()
        period_start, period_end = self._limits
        is_explained = ends_early and start + length >= period_end
        is_first = self.seconds[0] >= period_start and start == period_start
        if is_short and not (is_explained or (is_first and own.valid)):
            gap = phrase("{count} days", count=round(length / DAY))
            if length < 2 * DAY:
                gap = phrase("{hours} h", hours=float(f"{length / HOUR:.3g}"))
            share = np.floor(100 * (own.coverage or 0)) / 100
            yield action("find-gaps", share=share, gap=gap, start=f"{self._local(start):%Y-%m-%d}")
        if unread := self.request.unread_files:
            yield action("mend-files", files=unread)

    def _about_wind(
        self, own: TimeSpan, usual: Usual | None, earlier: Sequence[TimeSpan]
    ) -> Iterator[Action]:
        start, end = self._limits
        change = usual.mean_speed_change if usual else None
        if own.thin or end - start < _LEAST_DAYS_TO_BE_UNUSUAL * DAY:
            return
        if own.calm_share and own.calm_share >= _UNUSUALLY_CALM:
            yield action("check-calm", share=own.calm_share)
        elif change and abs(change) >= _UNUSUAL_CHANGE and _is_outlier(own, earlier):
            way = phrase("higher") if change > 0 else phrase("lower")
            yield action("check-unusual", change=abs(change), way=way)

    def _about_settings(self) -> Iterator[Action]:
        what = [phrase("speed unit")] * self.checked.is_unit_assumed
        if what := what + [phrase("measuring height")] * self.checked.is_height_assumed:
            yield action("confirm-settings", what=listed(what, AND))

    def _local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.request.period.start.tzinfo)


def _is_outlier(own: TimeSpan, earlier: Sequence[TimeSpan]) -> bool:
    """Whether ln(mean speed) is over 3·s·√(1 + 1/n) from its mean in the n earlier years.

    That is three standard errors of a prediction, where s is the years' standard deviation.
    """
    logs = np.log([each.mean_speed for each in earlier if each.mean_speed and not each.thin])
    if len(logs) < _LEAST_YEARS_TO_BE_UNUSUAL or not own.mean_speed:
        return False
    error = max(logs.std(ddof=1), _LEAST_SPREAD) * np.sqrt(1 + 1 / len(logs))
    return bool(abs(np.log(own.mean_speed) - logs.mean()) > 3 * error)


def _usual(own: TimeSpan, earlier: Sequence[TimeSpan]) -> Usual | None:
    full = [(each.mean_speed or 0, each.power_density or 0) for each in earlier if not each.thin]
    if not full:
        return None
    speed, power = np.mean(full, axis=0).tolist()
    # Part of a period says little against whole ones.
    if own.thin or own.mean_speed is None or own.power_density is None or not speed:
        return Usual(len(full), speed, power, None, None, None)
    rank = 1 + sum(other > own.mean_speed for other, _ in full)
    changes = (own.mean_speed / speed - 1, own.power_density / power - 1)
    return Usual(len(full), speed, power, *changes, rank)
