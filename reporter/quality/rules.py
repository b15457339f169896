"""The rules that find a faulty sensor. docs/input.md gives each in words."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reporter.model.record import Floats, Integers, Mask
from reporter.options import Limits
from reporter.quality.runs import Runs

STILL = 0.5  # m/s: a cup at rest reports its calibration offset, not zero
_TURNING = 3.0
_FEW_REPEATS = 0.1
_RARE_CALMS = 0.03
_WIDEST_SPIKE = 6
_FLICKER = 0.11  # m/s
_LAST_DIGIT = 0.011  # m/s
_VANE_FLICKER = 1.01  # degrees
_WHOLE_UNIT = 0.27  # m/s: just under 1 km/h
_LONGEST_ICING_HOURS = 24 * 21  # beyond that, a sensor is called dead or stuck
# Real hourly records hold twelve equal values in a row.
_LEAST_HOURLY_RUN = 13
_LEAST_FINE_RUN = 6


@dataclass(frozen=True, eq=False)
class SensorSeries:
    """One sensor's readings, with what was measured beside them (NaN where nothing was)."""

    values: Floats
    seconds: Integers
    hours: Floats  # that each reading stands for
    temperature: Floats
    beside: Floats  # the highest speed of the other anemometers at this height or lower
    above: Floats  # and of those higher up; for a vane, both are of all anemometers

    @cached_property
    def is_still(self) -> Mask:
        """The readings of a cup at rest."""
        return self.values <= STILL

    @cached_property
    def runs(self) -> Runs:
        """Runs of one value."""
        return Runs.of(self.values)

    @cached_property
    def still_runs(self) -> Runs:
        """Runs of one value, with all readings at rest counted as one value."""
        return Runs.of(np.where(self.is_still, 0, self.values))

    @cached_property
    def is_fine(self) -> bool:
        """Whether readings come often, and so exactly that they seldom repeat."""
        return bool(np.median(self.hours) < 0.75 and np.mean(self.runs.lengths > 1) < _FEW_REPEATS)

    @cached_property
    def is_light_and_coarse(self) -> Mask:
        """Light winds in whole units, which can round to one value for days."""
        steps = np.diff(np.unique(self.values[self.runs.starts]))
        step = float(np.median(steps)) if len(steps) > 1 else 0
        return (self.values <= 3.01 * step) & (_WHOLE_UNIT <= step <= 1.01)


Rule = Callable[[SensorSeries, Limits], Mask]
RULES: dict[tuple[str, str], Rule] = {}


def applies(check: str, quantity: str) -> Callable[[Rule], Rule]:
    """Register a function as the way to apply a check to the sensors of one quantity."""
    return lambda rule: RULES.setdefault((quantity, check), rule)


def _at_rest_while_others_turn(series: SensorSeries) -> Mask:
    """By run. On a still night the wind above can blow while a low cup rests."""
    runs = series.still_runs
    above = runs.mean(series.above)
    others_turn = (runs.mean(series.beside) >= _TURNING) | (above >= 2 * _TURNING)
    others_turn |= (above >= _TURNING) & (runs.total(series.hours) >= 24)
    # Between winds that blow opposite ways a lidar finds a real calm, which is brief and uneven.
    high, low = (each.reduceat(series.values, runs.starts) for each in (np.maximum, np.minimum))
    is_held = (high - low <= _LAST_DIGIT) | (runs.total(series.hours) >= 0.49)
    return series.is_still[runs.starts] & others_turn & is_held & (runs.lengths >= 3)


@applies("icing", "speed")
def iced_anemometer(series: SensorSeries, limits: Limits) -> Mask:
    """Flag speeds that stay constant, or drop suddenly to rest, in the cold."""
    runs = series.still_runs
    hours, levels = runs.total(series.hours), series.values[runs.starts]
    is_cold = runs.mean(series.temperature) <= limits.icing_temperature
    is_long = (runs.lengths >= _LEAST_FINE_RUN) & (hours >= (0.99 if series.is_fine else 6))
    is_frozen_on = is_long & (levels > STILL)
    if not series.is_fine:
        is_frozen_on &= (runs.lengths >= _LEAST_HOURLY_RUN) & (levels > 3 * STILL)
        is_frozen_on &= ~series.is_light_and_coarse[runs.starts]
    # A real calm comes and goes gently, and is no rarity where it lasts.
    is_at_rest = is_long & (levels <= STILL)
    is_abrupt = np.maximum(np.append(0, levels[:-1]), np.append(levels[1:], 0)) >= _TURNING
    calms_are_rare = np.mean(series.is_still & ~runs.rows(is_cold & is_at_rest)) < _RARE_CALMS
    is_stopped = (is_at_rest & is_abrupt & calms_are_rare) | _at_rest_while_others_turn(series)
    return runs.rows(is_cold & (is_frozen_on | is_stopped) & (hours < _LONGEST_ICING_HOURS))


@applies("dead", "speed")
def dead_anemometer(series: SensorSeries, limits: Limits) -> Mask:
    """Flag an anemometer that rests while others turn, or for longer than any calm."""
    is_resting = at_rest(series.values, series.hours)
    rests = Runs.of(is_resting.astype(float))
    is_endless = rests.rows(rests.total(series.hours * is_resting) >= 24 * limits.dead_days)
    return series.still_runs.rows(_at_rest_while_others_turn(series)) | is_endless


def at_rest(speeds: Floats, hours: Floats) -> Mask:
    """Mark calms, and the odd twitch of a seized cup between two days of them."""
    is_still = speeds <= STILL
    runs = Runs.of(is_still.astype(float))
    is_long = np.pad(runs.total(hours * is_still) >= 24, 1)
    return is_still | runs.rows(is_long[:-2] & is_long[2:] & (runs.lengths <= 2))


@applies("stuck", "speed")
def stuck_anemometer(series: SensorSeries, limits: Limits) -> Mask:
    """Flag speeds above calm that stay constant, or flicker only in their last digit.

    Light winds in whole units count a quarter of their time.
    """
    runs = series.runs
    hours = np.where(series.is_light_and_coarse, series.hours / 4, series.hours)
    least = limits.stuck_hours / (4 if series.is_fine else 1)
    is_long = (runs.total(hours) >= least - 1e-6) & (runs.lengths >= min(_LEAST_HOURLY_RUN, least))
    # A seized sensor may still flicker in its last digit.
    near, low, high = _flickering_runs(series.values, _FLICKER)
    is_flickering = (near.total(hours) >= 2 * limits.stuck_hours) & (
        near.lengths >= _LEAST_HOURLY_RUN
    )
    is_flickering &= (high - low <= 2 * _FLICKER) & (low > 2 * STILL)
    return runs.rows(is_long & ~series.is_still[runs.starts]) | near.rows(is_flickering)


def _flickering_runs(values: Floats, flicker: float) -> tuple[Runs, Floats, Floats]:
    """The runs in which no step exceeds the flicker, with the lowest and highest value of each."""
    runs = Runs.of(np.cumsum(np.abs(np.diff(values, prepend=0)) > flicker).astype(float))
    return runs, np.minimum.reduceat(values, runs.starts), np.maximum.reduceat(values, runs.starts)


@applies("spike", "speed")
def spikes(series: SensorSeries, limits: Limits) -> Mask:
    """Flag a few readings far above those on both sides, which no other anemometer saw."""
    values, found = series.values, np.zeros(len(series.values), dtype=bool)
    is_high = (values > _ordinary_top(values)) & (len(values) > 3)
    firsts: list[int] = np.flatnonzero(
        is_high & (np.diff(values, prepend=0) > limits.spike_jump)
    ).tolist()
    for first in firsts:
        for after in range(first + 1, min(first + _WIDEST_SPIKE, len(values)) + 1):
            reach = 3.5 * 3600 * series.hours[first] * (after - first)
            sides = [i for i in (first - 1, after) if 0 <= i < len(values)]
            sides = [i for i in sides if abs(series.seconds[i] - series.seconds[first]) <= reach]
            lowest, around = values[first:after].min(), values[sides].max(initial=0)
            if sides and lowest - around > limits.spike_jump and lowest > 2 * around:
                found[first:after] = True
                break
    return found & ~(np.fmax(series.beside, series.above) > values / 2)


def _ordinary_top(values: Floats) -> float:
    """Where readings hardly follow one another, as with long steps, any jump is ordinary. A spike
    must then also lie far beyond the record's own tail."""
    usual_jump = np.median(np.abs(np.diff(values)))
    if usual_jump <= np.median(np.abs(values - np.median(values))):
        return 0.0
    high, highest = np.quantile(values, [0.8, 0.99], method="lower")
    return float(highest * (highest / max(high, STILL)) ** 1.5)


def _unmoved_hours(series: SensorSeries) -> Floats:
    """By run. A vane has no reason to move in a calm."""
    return series.runs.total(series.hours * (series.beside > 2 * STILL))


@applies("icing", "direction")
def iced_vane(series: SensorSeries, limits: Limits) -> Mask:
    """Flag finely sampled directions that stay constant for an hour of wind in the cold."""
    runs, hours = series.runs, _unmoved_hours(series)
    is_cold = runs.mean(series.temperature) <= limits.icing_temperature
    is_long = (hours >= 0.99) & (hours < _LONGEST_ICING_HOURS) & (runs.lengths >= _LEAST_FINE_RUN)
    return runs.rows(is_cold & is_long & series.is_fine)


@applies("stuck", "direction")
def stuck_vane(series: SensorSeries, limits: Limits) -> Mask:
    """Flag directions that stay constant, or only flicker, while the wind blows.

    Coarse directions get a longer limit, since trade winds can hold one compass point for days.
    """
    is_compass = len(np.unique(series.values[series.runs.starts])) <= 17
    least = limits.stuck_hours * (7 if is_compass else 0.25 if series.is_fine else 3)
    is_constant = (_unmoved_hours(series) >= least) & (series.runs.lengths >= _LEAST_HOURLY_RUN)
    near, low, high = _flickering_runs(np.unwrap(series.values, period=360), _VANE_FLICKER)
    hours = near.total(series.hours * (series.beside > 2 * STILL))
    is_long = hours >= limits.stuck_hours * (1 if np.median(series.hours) < 0.75 else 3)
    is_flickering = (
        (low < high) & (high - low <= 3 * _VANE_FLICKER) & (near.lengths >= _LEAST_HOURLY_RUN)
    )
    return series.runs.rows(is_constant) | near.rows(is_long & is_flickering)
