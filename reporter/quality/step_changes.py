"""Changes of level in a record, as a new instrument, a moved mast or another unit leave."""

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


def step_change(
    seconds: Integers, speeds: Floats, durations: Floats, least: float
) -> list[Finding]:
    """Warn of a lasting shift in the level of the speeds.

    It fits ln(monthly mean) with a level for each calendar month and one step, at the step's best
    place. `least` is the smallest shift to warn of, as a share.
    """
    months, labels = np.unique(
        seconds.astype("datetime64[s]").astype("datetime64[M]"), return_inverse=True
    )
    times = np.bincount(labels, durations)
    means = np.bincount(labels, durations * speeds) / times
    is_used = (times >= _LEAST_MONTH_SECONDS) & (means > 0)
    months, logs = months[is_used], np.log(means[is_used])
    if len(months) < 12 + _LEAST_MONTHS:
        return []
    places = np.arange(_LEAST_MONTHS, len(months) - _LEAST_MONTHS + 1)
    series = np.vstack([logs, np.arange(len(months)) >= places[:, None]])
    calendar = months.astype(np.int64) % 12
    for month in np.unique(calendar):
        series[:, calendar == month] -= series[:, calendar == month].mean(axis=1, keepdims=True)
    anomalies, steps = series[0], series[1:]
    spread = np.maximum(np.vecdot(steps, steps), 1e-12)
    sizes = steps @ anomalies / spread
    freedom = len(months) - len(np.unique(calendar)) - 1
    noise = np.maximum(anomalies @ anomalies - sizes**2 * spread, 1e-12) / freedom
    t = np.abs(sizes) * np.sqrt(spread / noise)
    best = int(t.argmax())
    change = float(np.expm1(sizes[best]))
    if t[best] < _LEAST_T or abs(change) < least:
        return []
    way = phrase("higher") if change > 0 else phrase("lower")
    return [finding("step-change", month=str(months[places[best]]), size=abs(change), way=way)]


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
