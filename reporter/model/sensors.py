"""Sensors, each with an identity that lasts across files and a channel for each statistic."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from reporter.messages.findings import Finding, finding

DEFAULT_HEIGHT = 10.0  # m, where neither the files nor the user give one
STATISTICS = ("mean", "std", "max", "min")
SUSPECT = "suspect"  # a channel that is 1 where the provider doubts the mean
SAME_LEVEL = 0.02  # heights that differ by less than this share are one level of a mast
SAME_SPEED = 0.06  # m/s: one value, rounded in two units


@dataclass(frozen=True)
class SensorDescription:
    """What one file says about a sensor. Its heading is parsed into these fields once."""

    quantity: str  # such as "speed", "direction" or "temperature"
    name: str  # the heading of its mean, to show and for the user to name it by
    label: str = ""  # the heading's words, without statistic, unit and height
    height: float | None = None
    boom: float | None = None  # its bearing in degrees
    tag: str | None = None  # what else tells it from a twin, such as "b" or "ch 2"
    height_basis: Literal["heading", "doubtful", "number", "file", "mast"] | None = None
    headings: tuple[tuple[str, str], ...] = ()  # each statistic with its heading
    is_chosen: bool = False  # by speed_column or direction_column
    stated_unit: str | None = None  # the unit of speed that the file names, or "%" for a rating
    assumed_unit: str | None = None  # the one applied, where that is not the file's own
    listed_until: float | None = None  # when a description takes it down, on the logger's clock


@dataclass(frozen=True)
class Mounting:
    """A stretch of time for which a description of a sensor holds, in seconds since 1970."""

    description: SensorDescription
    start: int
    end: int  # the time of the last value


@dataclass(frozen=True, eq=False)
class Sensor:
    """One instrument. Each channel has a value or NaN for every row, in the quantity's unit."""

    description: SensorDescription
    channels: Mapping[str, NDArray[np.float64]]
    findings: tuple[Finding, ...] = ()  # which matter only if the report rests on this sensor
    mountings: tuple[Mounting, ...] = ()  # in order of time, once files are merged

    @property
    def is_anemometer(self) -> bool:
        """Whether it has mean wind speeds, and not gusts alone."""
        return self.description.quantity == "speed" and "mean" in self.channels

    @property
    def descriptions(self) -> list[SensorDescription]:
        """Every way in which the files have described it."""
        return [each.description for each in self.mountings] or [self.description]

    def take(self, rows: NDArray[np.bool_] | NDArray[np.int64] | slice) -> "Sensor":
        """Keep those rows of every channel."""
        channels = {statistic: values[rows] for statistic, values in self.channels.items()}
        return Sensor(self.description, channels, self.findings, self.mountings)


def settle_height(main: SensorDescription, chosen: float | None) -> tuple[float, list[Finding]]:
    """Give the report's height in m: the user's, else the main anemometer's, else the default."""
    named = main.height
    if chosen:
        if named and not is_near(named, chosen):
            return chosen, [finding("height-overridden", chosen=chosen, named=named)]
        return chosen, []
    if named is None:
        return DEFAULT_HEIGHT, [finding("height-assumed")]
    if main.height_basis == "mast":
        return named, []
    if main.height_basis == "file":
        return named, [finding("height-from-file", height=named)]
    doubts = {"doubtful": "height-doubtful", "number": "height-without-unit"}
    code = doubts.get(main.height_basis or "", "height-from-header")
    return named, [finding(code, height=named, column=main.name)]


def listing_order(sensor: SensorDescription) -> tuple[int, float, list[str], str]:
    """Sort anemometers first, then vanes, each from the top down and then by name.

    Where a column stands in a file must not decide which twin the report rests on.
    """
    kind = {"speed": 0, "direction": 1}.get(sensor.quantity, 2)
    return (
        kind,
        -(sensor.height or 0),
        [word.rjust(4, "0") if word.isdecimal() else word for word in sensor.label.split()],
        sensor.name.casefold(),
    )


def is_near(height: float, other: float, share: float = SAME_LEVEL) -> bool:
    """Tell whether two heights differ by at most that share of the greater."""
    return abs(height - other) <= share * max(height, other)


def signed_angle(degrees: float) -> float:
    """Give the same angle within −180° to 180°."""
    return (degrees + 180) % 360 - 180


def boom_angle(bearing: float | None, other: float | None) -> float:
    """Give the angle between two booms, from 0 to 180°. It is 0 unless both are known."""
    return 0 if bearing is None or other is None else abs(signed_angle(bearing - other))
