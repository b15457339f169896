"""Anemometers without a working twin, checked for drift against the mast's other levels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import log

import numpy as np

from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.quality import drift, twins
from reporter.quality.sensors import CheckedSensor

_LEAST_RISE = log(1.1)  # between levels
_WIDEST_SHEAR_CHANGE = 0.35  # that weather makes in the exponent for days on end
_WAKE = 0.04
_STEADY_SHARE = 0.85


def lone_cup_disputes(
    cups: Sequence[CheckedSensor],
    pairs: Sequence[twins.TwinPair],
    seconds: Integers,
    bins: Integers,
    is_cold: Mask,
    twin_limit: float,
) -> Iterator[drift.Dispute]:
    """Find where a cup departs from the power law through the two nearest other levels.

    The limit is twice that of twins. With one other level it also allows for any change of shear,
    and neither cup can be shown to be wrong.
    """
    has_twin = {cup: np.zeros(len(seconds), bool) for cup in cups}
    for first, second in (pair.cups for pair in pairs):
        has_twin[first] |= ~np.isnan(second.valid)
        has_twin[second] |= ~np.isnan(first.valid)
    is_open = np.zeros(len(seconds), bool)  # the rows of disputes that nothing has decided
    for cup in (each for each in cups if each.height):
        alone = seconds[~has_twin[cup] & ~np.isnan(cup.valid)]
        if len(np.unique(alone // DAY)) < drift.LEAST_DAYS:
            continue
        if not (others := _other_levels(cup, cups)):
            continue
        residuals, limit = twins.log_ratios(cup.valid, others[0].valid), 2 * twin_limit
        if len(others) == 1:
            limit += _WIDEST_SHEAR_CHANGE * abs(_rise(cup, others[0]))
        else:
            residuals -= _exponents(*others) * _rise(cup, others[0])
        for departure in _departures(residuals, seconds, bins, limit):
            rows = departure.rows
            if twins.may_be_ice(departure, seconds, is_cold) or is_open[rows].mean() > 0.5:
                continue
            suspects = [each for each in (cup, *others) if has_twin[each][rows].mean() < 0.5]
            if cup not in suspects:
                continue
            dispute = drift.Dispute((cup, others[0]), departure, None)
            if len(others) > 1:
                dispute = _judge(dispute, (cup, *others), suspects)
            if abs(dispute.departure.size) > limit:
                is_open[rows] |= dispute.wrong is None
                yield dispute


def _rise(cup: CheckedSensor, other: CheckedSensor) -> float:
    return log((cup.height or 1) / (other.height or 1))


def _exponents(cup: CheckedSensor, other: CheckedSensor) -> Floats:
    return twins.log_ratios(cup.valid, other.valid) / _rise(cup, other)


def _other_levels(cup: CheckedSensor, cups: Sequence[CheckedSensor]) -> list[CheckedSensor]:
    """The most complete cup of each of the two nearest levels that mostly ran beside this one."""
    has_value, found = ~np.isnan(cup.valid), [cup]
    near = [c for c in cups if c.height and abs(_rise(cup, c)) < log(twins.FURTHEST_LEVEL)]
    shares = {c: float(np.mean(~np.isnan(c.valid[has_value]))) for c in near}
    for other in sorted(near, key=lambda c: (shares[c] < 0.9, abs(_rise(cup, c)), -shares[c])):
        if shares[other] > 0.5 and all(abs(_rise(other, each)) > _LEAST_RISE for each in found):
            found.append(other)
    return found[1:3]


def _departures(
    residuals: Floats, seconds: Integers, bins: Integers, limit: float
) -> Iterator[drift.Departure]:
    """Those that hold by day and by night, outside the directions of any cup's wake."""
    profile = twins.ratio_by_direction(residuals, seconds, bins)
    least_days = twins.DAYS_WITHOUT_VANE
    if not np.isnan(profile).all():
        residuals = residuals - np.where(np.abs(profile) < _WAKE, profile, np.nan)[bins]
        least_days = drift.LEAST_DAYS
    usual, found = drift.departures(residuals, seconds, limit, least_days)
    for departure in found:
        shares = (residuals[departure.clearest] - usual) / departure.size
        if np.mean(shares > 0.5) >= _STEADY_SHARE:
            yield departure


def _judge(
    dispute: drift.Dispute, cups: Sequence[CheckedSensor], suspects: Sequence[CheckedSensor]
) -> drift.Dispute:
    """Blame the cup without which the other two keep their shear, if there is only one.

    Where the shear leaves a choice, it falls on a cup that reads low, as worn ones do.
    """
    departure, found = dispute.departure, []
    for cup in suspects:
        near, far = sorted((c for c in cups if c is not cup), key=lambda c: abs(_rise(cup, c)))
        exponents = _exponents(near, far)
        residuals = twins.log_ratios(cup.valid, near.valid) - exponents * _rise(cup, near)
        if abs(drift.change(exponents, departure)) <= twins.SEASONAL_SHEAR:
            own = replace(departure, size=drift.change(residuals, departure))
            found.append(drift.Dispute((cup, near), own, cup))
    if len(found) > 1:
        found = [each for each in found if each.departure.size < 0]
    return found[0] if len(found) == 1 else dispute
