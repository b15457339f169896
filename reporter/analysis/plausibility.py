"""Findings that only the analysis can make: things about the values that a reader should weigh."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from reporter.analysis.climate.calendar import Calendar
from reporter.analysis.climate.sectors import SectorIndex
from reporter.analysis.climate.statistics import Wind
from reporter.analysis.fitting.calms import lightest_above_gap
from reporter.analysis.fitting.empirical import LEAST_VALUES
from reporter.analysis.fitting.rounding import Rounding
from reporter.analysis.results import Economics, Measured, Note, OffGrid, Use
from reporter.messages.findings import Finding, finding, merged
from reporter.messages.phrases import Fact, phrase
from reporter.model.record import DAY, Origin
from reporter.options import ResourceOptions

_IMPLAUSIBLE_MEAN = 13.0
_COMB_STEP = 0.15  # m/s: finer rounding leaves no mark on the bins
_LEAST_TO_CHECK = 200
_MONTHS_NAMED = 6


def notes(findings: Iterable[Finding], after: Iterable[Note] = ()) -> tuple[Note, ...]:
    """Word each finding once, behind the notes in `after`, and then move warnings to the front."""
    new = (Note(item.code, item.level, item.message, item.facts) for item in merged(findings))
    return tuple(sorted((*after, *new), key=lambda note: note.level != "warning"))


def is_public(files: Sequence[Origin]) -> bool:
    """Tell whether a record is a weather service's, so that its reader has no instrument to tend.

    A plain table can have a credit too, but that is one which the user gave it.
    """
    return bool(files) and all(file.credit and file.format != "table" for file in files)


def about_omissions(has_fits: bool, lacks_turbulence: bool) -> Iterator[Finding]:
    """Explain why the fits or the turbulence are left out."""
    if not has_fits:
        yield finding("no-fit", needed=LEAST_VALUES)
    if lacks_turbulence:
        yield finding("no-turbulence")


def about_uses(
    uses: Sequence[Use],
    off_grid: OffGrid | None,
    economics: Economics | None,
    options: ResourceOptions,
) -> Iterator[Finding]:
    """Report a load, cost or price that could not be used, or that fits one turbine of several."""
    if options.load and not off_grid:
        yield finding("no-balance")
    if (options.cost or options.price) and not economics:
        yield finding("no-economics")
    if len(uses) > 1 and options.cost:
        yield finding("cost-of-first", power=uses[0].rated_kw)


def about_summary(summary: Measured) -> Iterator[Finding]:
    """Report a record that is mostly calm, implausibly windy or without directions."""
    if summary.calm_share == 1:
        yield finding("all-calm")
    elif summary.calm_share and summary.calm_share > 0.5:
        yield finding("mostly-calm", share=summary.calm_share)
    if summary.mean_speed and summary.mean_speed > _IMPLAUSIBLE_MEAN:
        yield finding("implausibly-windy", speed=summary.mean_speed)
    if summary.prevailing_direction is None and summary.calm_share != 1:
        yield finding("no-direction")


def about_directions(wind: Wind, directions: SectorIndex) -> Iterator[Finding]:
    """Report a record in which most winds have no direction."""
    directed, moving = len(directions.rows) * directions.part, np.count_nonzero(~wind.is_calm)
    if 0 < directed < moving / 2:
        yield finding("directions-missing", share=float(1 - directed / moving))


def about_values(wind: Wind, rounding: Rounding) -> Iterator[Finding]:
    """Report coarse rounding, a dominant value, and a gap above the calms."""
    if rounding.name and rounding.step > _COMB_STEP:
        yield finding("rounded-speeds", step=rounding.name)
    if len(wind.speeds) >= _LEAST_TO_CHECK and not wind.is_calm.all():
        yield from _dominant_value(wind)
        yield from _one_speed(wind)
        yield from _calm_gap(wind, rounding)


def about_times(wind: Wind, calendar: Calendar) -> Iterator[Finding]:
    """Report months that are wholly calm, and hours of the day that are unevenly covered."""
    if not wind.is_calm.all():
        yield from _calm_months(wind, calendar)
    if len(wind.speeds) >= _LEAST_TO_CHECK and _hours_are_uneven(wind, calendar):
        yield finding("hours-uneven")


def _calm_months(wind: Wind, calendar: Calendar) -> Iterator[Finding]:
    months = calendar.months
    is_still = (wind.mean(wind.is_calm, months.grouping) == 1) & (
        months.grouping.total(wind.durations) > DAY
    )
    names = [f"{months.keys[i].year}-{months.keys[i].month:02}" for i in np.flatnonzero(is_still)]
    named: Fact = ", ".join(names[:_MONTHS_NAMED])
    if len(names) > _MONTHS_NAMED:
        named = phrase("{first} and {count} more", first=named, count=len(names) - _MONTHS_NAMED)
    if names:
        yield finding("calm-months", months=named)


def _dominant_value(wind: Wind) -> Iterator[Finding]:
    energy = wind.power * wind.durations
    top = int(energy.argmax())
    share = float(energy[top] / energy.sum())
    # The windiest value of a sound record carries some tens of times the mean energy.
    if share > max(0.03, 100 / len(energy)):
        yield finding("one-value-dominates", speed=float(wind.speeds[top]), share=share)


def _one_speed(wind: Wind) -> Iterator[Finding]:
    speeds, counts = np.unique(wind.speeds[~wind.is_calm], return_counts=True)
    if (share := float(counts.max() / len(wind.speeds))) > 0.5:
        yield finding("one-speed", speed=float(speeds[counts.argmax()]), share=share)


def _calm_gap(wind: Wind, rounding: Rounding) -> Iterator[Finding]:
    if lightest := lightest_above_gap(wind, rounding):
        yield finding("calm-gap", speed=lightest)


def _hours_are_uneven(wind: Wind, calendar: Calendar) -> bool:
    """Judged by quarters of the day, which a station reporting every six hours still fills."""
    quarters = np.bincount(calendar.hours // 6, wind.durations, 4)
    return bool(quarters.min() < 0.5 * quarters.max())
