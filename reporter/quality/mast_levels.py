"""A mast's sound values beyond its main series: other heights, and the speed's deviations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.model.record import Floats, Integers, Mask, deviation_key
from reporter.quality.sensors import Sensor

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
    name: str
    speeds: Floats
    deviations: Floats


def levels(sensors: Sequence[Sensor], main: Sensor, height: float, kept: Mask) -> list[MastLevel]:
    """One for each height, on the main one's side of the mast, whose shadow they then share."""
    if main.height != height:
        return []
    found = []
    cups = [sensor for sensor in sensors if sensor.quantity == "speed" and sensor.height]
    for at in sorted({sensor.height or 0 for sensor in cups}):
        own = [main] if at == height else [cup for cup in cups if cup.height == at]
        counts = {cup: np.count_nonzero(~np.isnan(cup.valid[kept])) for cup in own}
        least = max(_ENOUGH_OF_BEST * max(counts.values()), _LEAST_SHARE * kept.sum())
        if valid := [cup for cup in own if counts[cup] >= least]:
            best = max(valid, key=lambda cup: (_boom(cup) == _boom(main), counts[cup]))
            found.append(MastLevel(best.name, at, best.valid[kept]))
    return found


def speed_std(rows: pd.DataFrame, main: Sensor, steps: Integers, kept: Mask) -> SpeedStd | None:
    """The standard's categories are for 10 minutes; other steps give other deviations."""
    if (key := deviation_key(main.key)) not in rows:
        return None
    deviations = np.where(steps == _TEN_MINUTES, rows[key].to_numpy(), np.nan)
    return SpeedStd(main.name, main.valid[kept], deviations[kept])


def _boom(sensor: Sensor) -> str:
    return re.sub(r"[\d.]+", "", sensor.name).lower()
