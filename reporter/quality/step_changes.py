"""Changes of level in a record, as a new instrument, a moved mast or another unit leave."""

from typing import NamedTuple

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import phrase
from reporter.model.record import DAY, Floats, Integers

_LEAST_MONTHS = 6  # on each side
_LEAST_MONTH_SECONDS = 15 * DAY
# The best of many candidates, among months that are not independent, needs far more than t = 2.
_LEAST_T = 5.5
_STRETCH_DAYS = 20
_ODD_RATIO = 2.4


class LevelStep(NamedTuple):
    """The most significant step in a series of logarithms."""

    place: int  # of the first value after it
    size: float
    t: float


def monthly_means(seconds: Integers, values: Floats, durations: Floats) -> tuple[Integers, Floats]:
    """Give the months, counted from 1970, that have 15 days of values, and each one's mean."""
    months, labels = np.unique(
        seconds.astype("datetime64[s]").astype("datetime64[M]"), return_inverse=True
    )
    times = np.bincount(labels, durations)
    is_used = times >= _LEAST_MONTH_SECONDS
    means = np.bincount(labels, durations * values)[is_used] / times[is_used]
    return months[is_used].astype(np.int64), means


def best_step(logs: Floats, groups: Integers, margin: int) -> LevelStep:
    """Fit a level for each group and one step, at the place where the step's t is largest.

    At least `margin` values lie on each side of it.
    """
    places = np.arange(margin, len(logs) - margin + 1)
    series = np.vstack([logs, np.arange(len(logs)) >= places[:, None]])
    for group in np.unique(groups):
        series[:, groups == group] -= series[:, groups == group].mean(axis=1, keepdims=True)
    anomalies, steps = series[0], series[1:]
    spread = np.maximum(np.vecdot(steps, steps), 1e-12)
    sizes = steps @ anomalies / spread
    freedom = len(logs) - len(np.unique(groups)) - 1
    noise = np.maximum(anomalies @ anomalies - sizes**2 * spread, 1e-12) / freedom
    t = np.abs(sizes) * np.sqrt(spread / noise)
    best = int(t.argmax())
    return LevelStep(int(places[best]), float(sizes[best]), float(t[best]))


def monthly_step(months: Integers, means: Floats) -> LevelStep | None:
    """Find the best step in ln(monthly mean), with a level for each calendar month.

    Its place is a month, counted from 1970. Under 18 months give None.
    """
    months, means = months[means > 0], means[means > 0]
    if len(months) < 12 + _LEAST_MONTHS:
        return None
    step = best_step(np.log(means), months % 12, _LEAST_MONTHS)
    return step._replace(place=int(months[step.place]))


def step_change(
    seconds: Integers, speeds: Floats, durations: Floats, least: float
) -> list[Finding]:
    """Warn of a lasting shift in the level of the speeds, of at least the share `least`."""
    step = monthly_step(*monthly_means(seconds, speeds, durations))
    if not step or step.t < _LEAST_T or abs(change := float(np.expm1(step.size))) < least:
        return []
    way = phrase("higher") if change > 0 else phrase("lower")
    month = str(np.datetime64(step.place, "M"))
    return [finding("step-change", month=month, size=abs(change), way=way)]


def odd_stretch(seconds: Integers, speeds: Floats) -> list[Finding]:
    """Warn of weeks far windier than the rest, as when one pasted file was in km/h."""
    days, labels = np.unique(seconds // DAY, return_inverse=True)
    if len(days) < 3 * _STRETCH_DAYS:
        return []
    daily = np.bincount(labels, speeds) / np.bincount(labels)
    means = np.convolve(daily, np.full(_STRETCH_DAYS, 1 / _STRETCH_DAYS), "valid")
    usual = float(np.median(means))
    if not means.max() > _ODD_RATIO * usual > 0:
        return []
    middle = days[means.argmax() + _STRETCH_DAYS // 2].astype("datetime64[D]")
    return [finding("odd-stretch", date=str(middle), ratio=float(means.max() / usual))]
