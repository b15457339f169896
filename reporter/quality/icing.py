"""Anemometers that ice has slowed without stopping them. docs/masts.md gives the rules in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reporter.model.record import HOUR, Floats, Integers, Mask
from reporter.quality.rules import STILL
from reporter.quality.runs import Runs
from reporter.quality.sensors import CheckedSensor, highest_speeds
from reporter.quality.twins import LEAST_SPEED, TwinPair

_SLOWED = 0.15  # as a logarithm, against a twin
_SLOWED_IN_ANY_WAKE = 0.5
_SLOWED_AGAINST_LOWER = 0.3
_TURNING = 1.5  # m/s
_FROZEN_VANE = 0.5  # degrees of standard deviation
_SMOOTH, _TOO_SMOOTH = 1 / 3, 1 / 6  # of the cup's usual turbulence intensity
_LEAST_WARM = 500
_FIRST_HOURS = 24  # of a sign: a sensor that stays frozen says nothing more about the others
_JOINED_HOURS = 3
_BEFORE, _AFTER = HOUR, 2 * HOUR  # ice builds up before it shows, and thaws slowly
_ICE_FREE = ("heated", "beheizt", "sonic", "ultrasonic", "lidar", "sodar")


@dataclass(frozen=True, eq=False)
class Weather:
    """Each row's time and step in seconds, and whether it is cold enough for ice or too warm."""

    seconds: Integers
    steps: Integers
    is_cold: Mask
    is_warm: Mask

    def lasting(self, rows: Mask, hours: float) -> Mask:
        """Keep the cold rows that are part of a run of that many hours, and of three values."""
        runs = Runs.of((rows & self.is_cold).astype(float))
        is_long = (runs.total(self.steps.astype(float)) >= hours * HOUR) & (runs.lengths >= 3)
        return rows & self.is_cold & runs.rows(is_long)


def flag_slowed_cups(
    sensors: Sequence[CheckedSensor], pairs: Sequence[TwinPair], bins: Integers, weather: Weather
) -> None:
    """Flag the cups that lag others in the cold, and all cups while two instruments show ice."""
    cups = [each for each in sensors if each.quantity == "speed"]
    slowed = {
        cup: _behind_lower_cups(cup, cups, weather) | weather.lasting(_smooth(cup, _TOO_SMOOTH), 2)
        for cup in cups
    }
    for cup, rows in (found for pair in pairs for found in _behind_twin(pair, bins, weather)):
        slowed[cup] |= rows
    signs = [
        cup.flagged("icing")
        | _stopped(cup, cups, weather)
        | weather.lasting(_smooth(cup, _SMOOTH), 1)
        for cup in cups
    ]
    wind = highest_speeds(cups, len(bins))
    is_telling = np.logical_or.reduce([wind >= LEAST_SPEED, *signs])
    signs += [_frozen(each, wind, weather) for each in sensors if each.quantity == "direction"]
    spells = _spells(signs, weather.seconds, is_telling) & weather.is_cold
    for cup in cups:
        is_ice_free = any(word in cup.sensor.description.label.split() for word in _ICE_FREE)
        cup.flag("icing", slowed[cup] | (spells & (not is_ice_free)))


def _behind_twin(
    pair: TwinPair, bins: Integers, weather: Weather
) -> Iterator[tuple[CheckedSensor, Mask]]:
    residuals, is_open = pair.residuals(bins), ~pair.is_disputed(len(bins))
    for cup, twin, wake, sign in zip(pair.cups, pair.cups[::-1], pair.wakes, (-1, 1), strict=True):
        may_be_wake = (pair.wakes[0] | pair.wakes[1] | np.isnan(pair.profile))[bins]
        least = np.where(may_be_wake, _SLOWED_IN_ANY_WAKE, max(_SLOWED, 4 * pair.scatter))
        is_behind = (sign * residuals > least) & (twin.valid > LEAST_SPEED) & is_open
        # Without a vane, a lag that warm weather never shows is no wake either.
        warm = sign * residuals[weather.is_warm & (twin.valid > LEAST_SPEED) & ~np.isnan(residuals)]
        if len(warm) >= _LEAST_WARM and not wake.any():
            rare = max(_SLOWED, 1.2 * np.quantile(warm, 0.999))
            is_behind |= (sign * residuals > rare) & (twin.valid > LEAST_SPEED) & is_open
        yield cup, weather.lasting(is_behind, 1)


def _behind_lower_cups(cup: CheckedSensor, cups: Sequence[CheckedSensor], weather: Weather) -> Mask:
    """The wind may fall with height, so the lag must be beyond any that warm weather shows."""
    top = cup.height or 0
    lower = highest_speeds(
        [c for c in cups if top / 2.1 < (c.height or 0) < top / 1.1], len(cup.values)
    )
    lags = np.log(np.where(lower > LEAST_SPEED, lower, np.nan) / np.maximum(cup.valid, 0.1))
    if len(warm := lags[weather.is_warm & ~np.isnan(lags)]) < _LEAST_WARM:
        return np.zeros(len(lags), bool)
    return weather.lasting(lags > max(_SLOWED_AGAINST_LOWER, 1.2 * np.quantile(warm, 0.999)), 1)


def _smooth(cup: CheckedSensor, share: float) -> Mask:
    """A cup that is heavy with ice follows no gusts. A deviation of zero is a logger's blank."""
    deviations = cup.sensor.channels.get("std", np.nan)
    intensities = deviations / np.where(
        (cup.valid > _TURNING) & (deviations > 0), cup.valid, np.nan
    )
    known = intensities[~np.isnan(intensities)]
    is_smooth: Mask = intensities < (share * np.median(known) if len(known) else 0)
    return is_smooth


def _stopped(cup: CheckedSensor, cups: Sequence[CheckedSensor], weather: Weather) -> Mask:
    beside = [c for c in cups if (c.height or 0) <= 1.1 * (cup.height or np.inf)]
    fastest = highest_speeds(beside, len(cup.values))
    is_resting = (cup.valid <= STILL) & (fastest >= _TURNING)
    if "std" in cup.sensor.channels:  # it tells a cup that is held from one in a near calm
        is_resting |= (
            (cup.valid <= STILL) & (cup.sensor.channels["std"] == 0) & (fastest > 2 * STILL)
        )
    return weather.lasting(is_resting, 0.5)


def _frozen(vane: CheckedSensor, wind: Floats, weather: Weather) -> Mask:
    is_frozen = vane.flagged("icing")
    deviations = vane.sensor.channels.get("std", np.full(len(wind), np.nan))
    is_still = (deviations < _FROZEN_VANE) & (vane.reasons == 0)
    if is_still.sum() < np.count_nonzero(deviations >= _FROZEN_VANE):  # else it logs none
        is_frozen |= weather.lasting(is_still & (wind > STILL), 0.5)
    return is_frozen


def _spells(signs: Sequence[Mask], seconds: Integers, is_telling: Mask) -> Mask:
    """The stretches in which signs follow each other closely and come from two instruments.

    Some must come from a cup or in a fair wind, since a vane also rests in a near calm.
    """
    onsets = []
    for sign in signs:
        times = seconds[sign]
        is_first = np.diff(times, prepend=-np.inf) > _JOINED_HOURS * HOUR
        since = times[is_first][np.cumsum(is_first) - 1]
        onsets.append(times[times - since < _FIRST_HOURS * HOUR])
    times, found = np.unique(np.concatenate(onsets)), np.zeros(len(seconds), bool)
    starts = times[np.diff(times, prepend=-np.inf) > _JOINED_HOURS * HOUR]
    ends = times[np.diff(times, append=np.inf) > _JOINED_HOURS * HOUR]

    def within(own: Integers) -> Integers:
        return np.searchsorted(own, ends, "right") - np.searchsorted(own, starts)

    is_spell = np.sum([within(own) > 0 for own in onsets], axis=0) >= 2
    is_spell &= within(np.intersect1d(times, seconds[is_telling])) >= 3
    for start, end in zip(starts[is_spell] - _BEFORE, ends[is_spell] + _AFTER, strict=True):
        found[np.searchsorted(seconds, start) : np.searchsorted(seconds, end, "right")] = True
    return found
