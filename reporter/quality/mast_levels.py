"""One series for each level of a mast, by selective averaging of its anemometers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reporter.model.record import Floats, Integers, Mask
from reporter.model.sensors import SensorDescription, boom_angle, is_near
from reporter.quality.selection import ENOUGH_OF_BEST, combined
from reporter.quality.sensors import CheckedSensor
from reporter.quality.twins import LEAST_SPEED, NO_DIRECTION, TwinPair, behind_tower

LEAST_SHARE = 0.5  # of the main series' values
_TEN_MINUTES = 600
_LEAST_DEFICIT = 0.04  # that is taken for a wake where no direction is known
_SAME_SIDE = 30  # degrees


@dataclass(frozen=True, eq=False)
class MastLevel:
    """One level's speeds, with a value or NaN for each row of the main series."""

    name: str
    height: float
    speeds: Floats
    is_shadowed: Mask | None = None  # the rows in which its only cup stands behind the tower


@dataclass(frozen=True, eq=False)
class SpeedStd:
    """A level's means, with the standard deviation within each."""

    name: str
    speeds: Floats
    deviations: Floats


class SelectiveAverage:
    """The mean of the twins that are clear of the tower, at the height of the first of `cups`.

    A cup in the wake counts only where no clear one has a value, and is then raised by the
    deficit measured in that direction. Cups that are no twins of the first only fill gaps.
    A twin that never agrees with the first is scaled to it, since their mean is surely wrong.
    """

    def __init__(
        self, cups: Sequence[CheckedSensor], pairs: Sequence[TwinPair], bins: Integers
    ) -> None:
        main, self._cups = cups[0], cups
        self._scales, self.rests_on = {main: 1.0}, [main]
        for pair in (each for each in pairs if main in each.cups):
            is_first = pair.cups[0] is main
            twin, ratio = pair.cups[is_first], pair.usual if pair.never_agree else pair.by_height
            self._scales[twin] = np.exp(ratio if is_first else -ratio)
            self.rests_on += [] if pair.never_agree else [twin]
        self.twins = list(self._scales)
        self._bins = bins
        self._pairs = [pair for pair in pairs if set(pair.cups) <= set(self.twins)]
        self._is_clear = {cup: ~self._is_shadowed(cup) for cup in self.twins}

    @property
    def name(self) -> str:
        """The names of the cups that set the level's speed."""
        return " + ".join(cup.name for cup in self.rests_on)

    def speeds(self) -> Floats:
        """Give the level's speed in each row."""
        if len(self.twins) == 1:
            return combined(self._cups)
        scaled = {cup: cup.valid * scale for cup, scale in self._scales.items()}
        speeds = known_mean(
            [np.where(self._is_clear[cup], own, np.nan) for cup, own in scaled.items()]
        )
        raised = known_mean(
            [own * np.exp(self._deficits(cup))[self._bins] for cup, own in scaled.items()]
        )
        for filler in (raised, combined(self._cups)):
            speeds = np.where(np.isnan(speeds), filler, speeds)
        return speeds.round(6)  # so that equal means are equal floats

    def speed_std(self, steps: Integers, kept: Mask) -> SpeedStd | None:
        """Give the clear cups' 10-minute standard deviations, if they have any.

        The standard's categories are for 10 minutes, and other steps give other deviations.
        """
        if not (cups := [cup for cup in self.twins if "std" in cup.sensor.channels]):
            return None
        speeds, deviations = [], []
        for cup in cups:
            own = cup.sensor.channels["std"]
            is_used = self._is_clear[cup] & ~np.isnan(cup.valid) & (steps == _TEN_MINUTES)
            # One twin's blank, logged as zero, must not halve the other's deviation.
            is_used &= own > 0 if len(cups) > 1 else ~np.isnan(own)
            speeds.append(np.where(is_used, cup.values * self._scales[cup], np.nan)[kept])
            deviations.append(np.where(is_used, own, np.nan)[kept])
        return SpeedStd(
            " + ".join(cup.name for cup in cups), known_mean(speeds), known_mean(deviations)
        )

    def _sides(self, cup: CheckedSensor) -> list[tuple[TwinPair, int]]:
        return [(pair, pair.cups.index(cup)) for pair in self._pairs if cup in pair.cups]

    def _deficits(self, cup: CheckedSensor) -> Floats:
        """By bin, as logarithms."""
        deficits = np.zeros(NO_DIRECTION + 1)
        for pair, side in self._sides(cup):
            deficits = np.fmax(deficits, pair.wakes[side] * pair.profile * (2 * side - 1))
        return deficits

    def _is_shadowed(self, cup: CheckedSensor) -> Mask:
        """By the measured wake; else by the boom; else, without a direction, by a clear deficit."""
        rows, is_blind = np.zeros(len(self._bins), bool), self._bins == NO_DIRECTION
        for pair, side in self._sides(cup):
            twin = pair.cups[1 - side]
            own, other = (behind_tower(each.sensor.description.boom) for each in (cup, twin))
            rows |= (pair.wakes[side] | (own & ~other & np.isnan(pair.profile)))[self._bins]
            if is_blind.any():
                least = np.exp(max(_LEAST_DEFICIT, 3 * pair.scatter))
                is_behind = twin.valid * self._scales[twin] > least * cup.valid * self._scales[cup]
                is_behind &= (twin.valid > LEAST_SPEED) & ~pair.is_disputed(len(rows))
                rows |= is_blind & is_behind
        return rows


def known_mean(series: Sequence[Floats]) -> Floats:
    """Give each row's mean of the series that have a value there."""
    counts = np.sum([~np.isnan(own) for own in series], axis=0)
    means: Floats = np.nansum(series, axis=0) / np.where(counts, counts, np.nan)
    return means


def levels(
    sensors: Sequence[CheckedSensor],
    main: SelectiveAverage,
    height: float,
    pairs: Sequence[TwinPair],
    bins: Integers,
    kept: Mask,
) -> list[MastLevel]:
    """Give every level that has enough values, from the lowest up.

    Without `pairs`, a level is its cup on the main one's side, whose shadow they then share.
    """
    first = main.twins[0]
    if not (first.height and is_near(first.height, height)):
        return []
    cups, heights = [cup for cup in sensors if cup.quantity == "speed" and cup.height], [height]
    for at in (cup.height or 0 for cup in cups):
        heights += [] if any(is_near(at, other) for other in heights) else [at]
    found: list[tuple[MastLevel, list[CheckedSensor]]] = []
    for at in sorted(heights):
        there = _by_side([cup for cup in cups if is_near(cup.height or 0, at)], first, kept)
        average = main if at == height else SelectiveAverage(there[:1], pairs, bins)
        speeds = average.speeds()[kept]
        if np.count_nonzero(~np.isnan(speeds)) >= LEAST_SHARE * len(speeds):
            found.append((MastLevel(average.name, at, speeds), average.twins))
    booms = [cup.sensor.description.boom for _, twins in found for cup in twins]
    if all(boom_angle(boom, other) <= _SAME_SIDE for boom in booms for other in booms):
        return [level for level, _ in found]
    return [
        replace(level, is_shadowed=behind_tower(twins[0].sensor.description.boom)[bins[kept]])
        if len(twins) == 1
        else level
        for level, twins in found
    ]


def _by_side(cups: Sequence[CheckedSensor], main: CheckedSensor, kept: Mask) -> list[CheckedSensor]:
    """Those with enough values first, and of them the nearest to the main one's boom."""
    counts = {cup: np.count_nonzero(~np.isnan(cup.valid[kept])) for cup in cups}
    enough, own = ENOUGH_OF_BEST * max(counts.values()), main.sensor.description
    return sorted(
        cups,
        key=lambda c: (counts[c] < enough, *_sides_apart(c.sensor.description, own), -counts[c]),
    )


def _sides_apart(cup: SensorDescription, main: SensorDescription) -> tuple[float, bool]:
    is_unknown = (cup.boom is None) != (main.boom is None)
    return 90 if is_unknown else boom_angle(cup.boom, main.boom), cup.tag != main.tag
