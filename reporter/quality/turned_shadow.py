"""A tower's shadow that moves, which shows a turned vane even where it is the only one."""

from dataclasses import dataclass

import numpy as np

from reporter.model.record import DAY, Floats, Integers
from reporter.model.sensors import signed_angle
from reporter.quality.drift import group_medians
from reporter.quality.twins import BIN_WIDTH, BINS, LEAST_IN_BIN, NO_DIRECTION, TwinPair, log_ratios

_LEAST_TURN = 20  # degrees
_LEAST_SPREAD = 0.02  # of the ratio by direction, for there to be a shadow
_ALIKE, _UNLIKE = 0.8, 0.4  # correlations


@dataclass(frozen=True)
class Turn:
    """From this moment on, the shadow lies so many degrees clockwise of where it did."""

    moment: int
    degrees: float


def turned_shadow(pair: TwinPair, seconds: Integers, bins: Integers) -> Turn | None:
    """Find the day and the turn that best fit one ratio by direction to the whole record.

    The fit is by least squares. It counts only if the ratios by direction before and after that
    day are alike once turned, and unlike as they are.
    """
    ratios = log_ratios(pair.cups[0].valid, pair.cups[1].valid)
    rows = np.flatnonzero(~np.isnan(ratios) & (bins != NO_DIRECTION))
    if not len(rows) or (days := seconds[rows] // DAY - seconds[rows[0]] // DAY)[-1] < 2:
        return None
    ratios = ratios[rows] - group_medians(ratios[rows], days // 7, days[-1] // 7 + 1)[days // 7]
    cells, size = days * BINS + bins[rows], (days[-1] + 1) * BINS
    sums, counts = (
        np.bincount(cells, own, size).reshape(-1, BINS).cumsum(axis=0) for own in (ratios, None)
    )
    later_sums, later_counts = sums[-1] - sums, counts[-1] - counts

    def explained(shift: int) -> Floats:
        """The sum of squares that one ratio for each bin explains, for a turn after each day."""
        pooled = sums + np.roll(later_sums, -shift, 1)
        squares: Floats = pooled**2 / np.maximum(counts + np.roll(later_counts, -shift, 1), 1)
        return np.asarray(squares.sum(axis=1))

    shift, day = divmod(int(np.argmax([explained(each) for each in range(BINS)])), len(sums))
    degrees = signed_angle(shift * BIN_WIDTH)
    before, after = (
        own[day] / np.where(count[day] >= LEAST_IN_BIN, count[day], np.nan)
        for own, count in ((sums, counts), (later_sums, later_counts))
    )
    if abs(degrees) < _LEAST_TURN or not _correlation(before, np.roll(after, -shift)) > _ALIKE:
        return None
    if _correlation(before, after) > _UNLIKE:
        return None
    return Turn(int(seconds[rows][days > day][0]), float(degrees))


def _correlation(first: Floats, second: Floats) -> float:
    """NaN unless both cover a third of the directions and show a shadow there."""
    known = ~np.isnan(first + second)
    if known.sum() < BINS / 3 or min(first[known].std(), second[known].std()) < _LEAST_SPREAD:
        return np.nan
    return float(np.corrcoef(first[known], second[known])[0, 1])
