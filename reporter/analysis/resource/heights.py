"""The wind at other heights than the anemometer's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import hypot, log

import numpy as np

from reporter.analysis.climate.statistics import Wind
from reporter.analysis.resource.shear import LEAST_ROUGHNESS_LENGTHS
from reporter.analysis.resource.uncertainty import POWER, LongTermMean, MeanErrors, interval
from reporter.analysis.resource.verdict import ClassLimits
from reporter.analysis.results import Level, Shear
from reporter.model.record import Floats
from reporter.options import ResourceOptions
from reporter.quality.mast_levels import MastLevel

_USUAL_HEIGHTS = (10.0, 30.0, 50.0, 100.0)
# Deviations of the exponent, by judgement.
_EXPONENT_ERRORS = {"measured": 0.04, "setting": 0.05, "roughness": 0.05, "assumed": 0.06}
_SAME_HEIGHT = 0.02  # as a share


def power_law(speed: Floats, from_height: float, to_height: float, exponent: float) -> Floats:
    """Carry a wind speed to another height: v2 = v1·(z2/z1)^α. Speeds in m/s, heights in m."""
    return speed * (to_height / from_height) ** exponent


def log_law(speed: Floats, from_height: float, to_height: float, roughness: float) -> Floats:
    """Carry a wind speed to another height: v2 = v1·ln(z2/z0)/ln(z1/z0).

    Speeds in m/s; heights and the roughness length z0 in m. The law fails among the obstacles,
    so z1 counts as at least four roughness lengths.
    """
    base = max(from_height / roughness, LEAST_ROUGHNESS_LENGTHS)
    return speed * (log(to_height / roughness) / log(base))


@dataclass(frozen=True, eq=False)
class ExtrapolatedSpeeds:
    """The record's speeds at some height."""

    speeds: Floats
    error: float  # of ln(speed), from the extrapolation alone

    @property
    def basis(self) -> str:
        """Whether the speeds are measured or extrapolated."""
        return "extrapolated" if self.error else "measured"


@dataclass(frozen=True, eq=False)
class Profile:
    """The measured speeds, and the shear that carries them to other heights."""

    shear: Shear
    height: float
    speeds: Floats
    levels: Sequence[MastLevel]

    def at(self, height: float) -> ExtrapolatedSpeeds:
        """Carry the record's speeds to a height in m.

        From the nearest anemometer. Its gaps are filled from the main one, in proportion.
        """
        is_trusted = self.shear.measured is None or self.shear.source != "assumed"
        others = [level for level in self.levels if level.height != self.height and is_trusted]
        nearest = min(
            [MastLevel("", self.height, self.speeds), *others],
            key=lambda level: abs(log(height / level.height)),
        )
        speeds, is_known = nearest.speeds, ~np.isnan(nearest.speeds)
        if not is_known.all():
            ratio = speeds[is_known].sum() / max(self.speeds[is_known].sum(), 1e-9)
            speeds = np.where(is_known, speeds, ratio * self.speeds)
        distance = abs(log(height / nearest.height))
        if distance <= _SAME_HEIGHT:
            return ExtrapolatedSpeeds(speeds, 0.0)
        error = _EXPONENT_ERRORS[self.shear.source] * distance
        if roughness := self.shear.roughness:
            return ExtrapolatedSpeeds(log_law(speeds, nearest.height, height, roughness), error)
        exponent = self.shear.exponent or 0
        return ExtrapolatedSpeeds(power_law(speeds, nearest.height, height, exponent), error)


def height_levels(
    profile: Profile,
    wind: Wind,
    long_term: LongTermMean,
    errors: MeanErrors,
    options: ResourceOptions,
) -> tuple[Level, ...]:
    """Estimate the long-term wind at every measured level, the hub and the usual heights."""

    def level(height: float) -> Level:
        extrapolated, limits = profile.at(height), ClassLimits(height, options.thresholds)
        speed = long_term.mean(extrapolated.speeds)
        power = long_term.mean(replace(wind, speeds=extrapolated.speeds).power)
        return Level(
            height=height,
            basis=extrapolated.basis,
            mean_speed=speed,
            mean_speed_interval_90=interval(speed, hypot(errors.speed, extrapolated.error)),
            power_density=power,
            interval_90=interval(power, hypot(errors.power, POWER * extrapolated.error)),
            wind_class=limits.wind_class(power),
            label=limits.label(power),
        )

    heights = {profile.height, options.hub_height or profile.height}
    heights |= {*_USUAL_HEIGHTS, *(each.height for each in profile.levels)}
    return tuple(map(level, sorted(heights)))
