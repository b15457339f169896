"""A mast's vanes against each other, and one series of directions from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from reporter.model.record import Floats, Integers, Mask
from reporter.model.sensors import signed_angle
from reporter.quality.drift import LEAST_VALUES, Dispute, departures, judge, throughout
from reporter.quality.sensors import CheckedSensor

_VEER = 0.15  # degrees for each m between two vanes, by which the wind itself may turn
_LEAST_AGREEMENT = 0.3  # length of the mean unit vector of the differences


@dataclass(frozen=True)
class VaneOffset:
    """How far a vane reads clockwise of the directions that the report uses."""

    sensor: str
    reference: str
    offset: float | None
    count: int
    filled: int


def angle_differences(first: Floats, second: Floats) -> Floats:
    """Give first − second in degrees, in the turn that starts where the fewest of them lie.

    So differences near ±180° stay together, and their median means something.
    """
    turns = (first - second) % 360
    counts = np.histogram(turns[~np.isnan(turns)], 12, (0, 360))[0]
    crowding = (2 * counts + np.roll(counts, 1) + np.roll(counts, -1))[2:10]
    return np.where(turns > 30 * (crowding.argmin() + 2.5), turns - 360, turns)


def vane_disputes(
    vanes: Sequence[CheckedSensor], seconds: Integers, is_windy: Mask, limit: float
) -> Iterator[Dispute]:
    """Compare each vane with the next one down, by a limit in degrees."""
    for pair in pairwise(vanes):
        differences = np.where(is_windy, angle_differences(pair[0].valid, pair[1].valid), np.nan)
        if np.count_nonzero(~np.isnan(differences)) < LEAST_VALUES:
            continue
        allowed = limit + _veer(*pair)
        usual, found = departures(differences, seconds, allowed)
        if abs(usual := signed_angle(usual)) > allowed:
            found.append(throughout(differences, usual))
        others = sorted((v for v in vanes if v not in pair), key=lambda v: _veer(v, pair[0]))
        for departure in found:
            witnesses = [(vane.valid, _veer(vane, pair[0])) for vane in others[:3]]
            yield judge(pair, departure, witnesses, angle_differences)


def _veer(vane: CheckedSensor, other: CheckedSensor) -> float:
    return _VEER * abs((vane.height or 0) - (other.height or 0))


def aligned_directions(
    vanes: Sequence[CheckedSensor], seconds: Integers, is_windy: Mask, limit: float
) -> tuple[Floats, tuple[VaneOffset, ...]]:
    """Give the first vane's directions, with gaps filled from the others less their offsets.

    A vane that hardly ran beside the others fills in as it is. One that does not follow them at
    all fills nothing.
    """
    directions, offsets = vanes[0].valid if vanes else np.full(len(seconds), np.nan), []
    for vane in vanes[1:]:
        differences = np.where(is_windy, angle_differences(vane.valid, directions), np.nan)
        known, usual = ~np.isnan(differences), None
        turns, is_taken = np.zeros(len(seconds)), np.isnan(directions) & ~np.isnan(vane.valid)
        if known.sum() >= LEAST_VALUES:
            usual, found = departures(differences, seconds, limit + _veer(vane, vanes[0]))
            turns += usual
            for departure in found:
                turns[departure.rows] += departure.size
            if abs(np.exp(1j * np.radians(differences - turns)[known]).mean()) < _LEAST_AGREEMENT:
                usual, is_taken = None, np.zeros_like(is_taken)
        directions = np.where(is_taken, (vane.values - turns.round(1)) % 360, directions)
        offset = None if usual is None else signed_angle(usual)
        offsets.append(
            VaneOffset(vane.name, vanes[0].name, offset, int(known.sum()), int(is_taken.sum()))
        )
    return directions, tuple(offsets)
