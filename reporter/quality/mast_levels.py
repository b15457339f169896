"""A mast's sound values beyond its main series: other heights, and the speed's deviations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reporter.model.record import Floats, Integers, Mask
from reporter.model.sensors import SensorDescription, boom_angle, is_near
from reporter.quality.sensors import CheckedSensor

_LEAST_SHARE = 0.5  # of the main series' values
_ENOUGH_OF_BEST = 0.8
_TEN_MINUTES = 600


@dataclass(frozen=True, eq=False)
class MastLevel:
    """One anemometer, with a value or NaN for each row of the main series."""

    name: str
    height: float
    speeds: Floats


@dataclass(frozen=True, eq=False)
class SpeedStd:
    """An anemometer's means, with the standard deviation within each."""

    name: str
    speeds: Floats
    deviations: Floats


def levels(
    sensors: Sequence[CheckedSensor], main: CheckedSensor, height: float, kept: Mask
) -> list[MastLevel]:
    """Pick an anemometer for each height, on the main one's side, whose shadow they then share."""
    if not (main.height and is_near(main.height, height)):
        return []
    found, own = [], main.sensor.description
    cups = [cup for cup in sensors if cup.quantity == "speed" and cup.height]
    others = {cup.height or 0 for cup in cups if not is_near(cup.height or 0, height)}
    for at in sorted({height, *others}):
        there = [main] if at == height else [cup for cup in cups if cup.height == at]
        counts = {cup: np.count_nonzero(~np.isnan(cup.valid[kept])) for cup in there}
        least = max(_ENOUGH_OF_BEST * max(counts.values()), _LEAST_SHARE * kept.sum())
        if valid := [cup for cup in there if counts[cup] >= least]:
            best = min(
                valid, key=lambda cup: (*_sides_apart(cup.sensor.description, own), -counts[cup])
            )
            found.append(MastLevel(best.name, at, best.valid[kept]))
    return found


def speed_std(main: CheckedSensor, steps: Integers, kept: Mask) -> SpeedStd | None:
    """Give the main anemometer's 10-minute standard deviations, if it has any.

    The standard's categories are for 10 minutes, and other steps give other deviations.
    """
    if (deviations := main.sensor.channels.get("std")) is None:
        return None
    deviations = np.where(steps == _TEN_MINUTES, deviations, np.nan)
    return SpeedStd(main.name, main.valid[kept], deviations[kept])


def _sides_apart(cup: SensorDescription, main: SensorDescription) -> tuple[float, bool]:
    is_unknown = (cup.boom is None) != (main.boom is None)
    return 90 if is_unknown else boom_angle(cup.boom, main.boom), cup.tag != main.tag
