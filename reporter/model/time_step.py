"""The record's time step, and one routine reading for each step."""

import numpy as np

from reporter.model.record import DAY, HOUR, Integers, Mask

_LONE_VALUE_STEP = HOUR
_USUAL_STEPS = (21_600, 10_800, 3600, 1800, 1200, 900, 600, 300)
# A stormy day of special reports, or a patchy one, is no change of step.
_SHORTEST_RUN_DAYS = 5
_REGULAR_SHARE = 0.8


def step_of_each(seconds: Integers) -> Integers:
    """Find the sampling step in force at each of the sorted times, in seconds."""
    if len(seconds) < 2:
        return np.full(len(seconds), _LONE_VALUE_STEP)
    gaps = np.diff(seconds)
    gaps = np.where(gaps >= 45, np.round(gaps / 60).astype(np.int64) * 60, gaps)
    gaps = np.append(gaps, gaps[-1])
    usual, share = _commonest(gaps[:-1])
    if share < 0.25:
        usual = _common_divisor(gaps) or int(np.median(gaps))
    starts = np.flatnonzero(np.diff(seconds // DAY, prepend=-np.inf))
    sizes = np.diff(starts, append=len(gaps))
    daily = gaps[starts]
    is_uneven = np.minimum.reduceat(gaps, starts) < np.maximum.reduceat(gaps, starts)
    for day in np.flatnonzero(is_uneven):
        step, share = _commonest(gaps[starts[day] :][: sizes[day]])
        daily[day] = step if share >= _REGULAR_SHARE - 1 / sizes[day] else 0
    steps = np.repeat(_settled_steps(daily, sizes, usual), sizes)
    for rows in np.split(np.arange(len(seconds)), np.flatnonzero(np.diff(steps)) + 1):
        if HOUR < steps[rows[0]] < DAY:
            steps[rows] = min(steps[rows[0]], _closest_fixed_hours(seconds[rows]))
    return steps


def _common_divisor(gaps: Integers) -> int | None:
    """The step of a record that has lost most rows: nearly all its gaps are multiples of it."""
    fitting = (s for s in _USUAL_STEPS if np.mean(gaps % s == 0) > 0.95 and np.any(gaps == s))
    return next(fitting, None)


def _closest_fixed_hours(seconds: Integers) -> int:
    """The least time between the hours at which a station reports on most days."""
    days = len(np.unique(seconds // DAY))
    hours, counts = np.unique(seconds % DAY, return_counts=True)
    fixed = hours[(counts >= max(0.6 * days, 3)) & (hours % HOUR == hours[counts.argmax()] % HOUR)]
    return int(np.diff(fixed, append=fixed[0] + DAY).min()) if len(fixed) else DAY


def routine_readings(seconds: Integers, steps: Integers) -> Mask:
    """Mark, in each step, the reading nearest the minute at which the station usually reports."""
    routine = np.zeros(len(seconds), dtype=bool)
    for rows in np.split(np.arange(len(seconds)), np.flatnonzero(np.diff(steps)) + 1):
        step, times = int(steps[rows[0]]), seconds[rows]
        phase, _ = _commonest(times % step)
        slots = (times - phase + step // 2) // step
        order = np.lexsort((np.abs(times - phase - slots * step), slots))
        routine[rows[order[np.diff(slots[order], prepend=-np.inf) > 0]]] = True
        # Readings a full step apart never compete, wherever the slots' borders fall.
        apart = np.diff(times, prepend=-np.inf, append=np.inf) >= 0.9 * step
        routine[rows[apart[:-1] & apart[1:]]] = True
    return routine


def _commonest(values: Integers) -> tuple[int, float]:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()]), float(counts.max() / len(values))


def _settled_steps(daily: Integers, rows: Integers, usual: int) -> Integers:
    """Each day's step: its own within a long run or next to one, else that of the last long run."""
    regular = np.flatnonzero(daily)
    trusted = np.zeros(len(daily), dtype=bool)
    for run in np.split(regular, np.flatnonzero(np.diff(daily[regular])) + 1):
        is_full = (
            len(run) > 0 and daily[run[0]] < DAY / 4 and np.sum(rows[run] * daily[run]) >= 0.9 * DAY
        )
        # In a record of a few days, one full day at a step is all the evidence there can be.
        trusted[run] = len(run) >= _SHORTEST_RUN_DAYS or (is_full and len(run) >= len(daily) / 5)
    if not trusted.any():
        return np.full(len(daily), usual)
    known = np.flatnonzero(trusted)
    after = np.searchsorted(known, np.arange(len(daily)))
    earlier = daily[known[np.maximum(after - 1, 0)]]
    later = daily[known[np.minimum(after, len(known) - 1)]]
    # Between two steps the finer one holds, so that no real reading is taken for an extra one.
    is_either = (daily == earlier) | (daily == later)
    return np.where(trusted | is_either, daily, np.minimum(earlier, later))
