"""Twin anemometers: their ratio by direction, the tower's shadow in it, and their disputes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import log

import numpy as np

from reporter.model.record import DAY, Floats, Integers, Mask
from reporter.model.sensors import is_near
from reporter.quality import drift
from reporter.quality.runs import Runs
from reporter.quality.sensors import CheckedSensor

LEAST_SPEED = 3.0  # m/s: in lighter winds, friction and offsets rule the ratio
BINS, BIN_WIDTH = 72, 5
NO_DIRECTION = BINS  # the bin of the rows without one
_TWIN_SHARE, _TWIN_METRES = 0.07, 2.5
LEAST_IN_BIN = 3
_WAKE_DEPTH, _WAKE_EDGE = 0.05, 0.02
_WIDEST_WAKE = 150  # degrees
_HALF_WAKE = 30  # degrees, where only the boom's bearing tells
_STEEPEST_SHEAR = 0.4
SEASONAL_SHEAR = 0.15  # by which the exponent may change from month to month
_LEAST_AGAINST_PROFILE = 0.08
DAYS_WITHOUT_VANE = 15
_ICE_DAYS = 21
FURTHEST_LEVEL = 3.1  # as a ratio of heights, for one level to tell about another


def direction_bins(directions: Floats) -> Integers:
    """Give each row's 5° bin. The first is centred on north."""
    bins = np.floor(directions / BIN_WIDTH + 0.5) % BINS
    return np.nan_to_num(bins, nan=NO_DIRECTION).astype(np.int64)


def log_ratios(first: Floats, second: Floats) -> Floats:
    """Give ln(first/second) where both speeds pass 3 m/s, else NaN."""
    return np.log(
        np.where(np.minimum(first, second) > LEAST_SPEED, first / np.fmax(second, 1), np.nan)
    )


def behind_tower(boom: float | None) -> Mask:
    """Mark the bins within 30° of the direction from which the wind reaches a boom last."""
    if boom is None:
        return np.zeros(BINS + 1, bool)
    return np.append(np.abs((np.arange(BINS) * BIN_WIDTH - boom) % 360 - 180) <= _HALF_WAKE, False)


@dataclass(frozen=True, eq=False)
class TwinPair:
    """Two anemometers at one level. Ratios are logarithms, of the first over the second."""

    cups: tuple[CheckedSensor, CheckedSensor]
    profile: Floats  # by bin: the ratio less its usual value, or NaN where too few values tell
    wakes: tuple[Mask, Mask]  # by bin, for each cup
    usual: float
    by_height: float  # the part of the usual ratio that their heights explain
    scatter: float
    departures: Sequence[drift.Departure]

    def residuals(self, bins: Integers) -> Floats:
        """Give each row's ratio less that which is usual in its direction, also in light winds."""
        first, second = (np.maximum(cup.valid, 0.1) for cup in self.cups)
        return np.log(first / second) - np.nan_to_num(self.profile)[bins] - self.usual

    @property
    def never_agree(self) -> bool:
        """Whether they differ too much even at their best."""
        return any(each.sound is None for each in self.departures)

    def is_disputed(self, count: int) -> Mask:
        """Mark the rows in which the two disagree."""
        rows = np.zeros(count, bool)
        for departure in self.departures:
            rows[departure.rows] = True
        return rows


def twin_cups(cups: Sequence[CheckedSensor]) -> Iterator[tuple[CheckedSensor, CheckedSensor]]:
    """Pair the anemometers that stand at one level or up to 2.5 m apart, or that have no height."""
    for first, second in combinations(cups, 2):
        one, other = first.height or 0, second.height or 0
        is_close = is_near(one, other, _TWIN_SHARE) and abs(one - other) <= _TWIN_METRES
        if is_close or is_near(one, other):
            yield first, second


def compare_twins(
    cups: tuple[CheckedSensor, CheckedSensor],
    seconds: Integers,
    bins: Integers,
    is_cold: Mask,
    limit: float,
) -> TwinPair:
    """Split the ratio of twins into a part by direction and a part by day, and judge both."""
    ratios = log_ratios(cups[0].valid, cups[1].valid)
    profile = ratio_by_direction(ratios, seconds, bins)
    wakes = (_wake(-profile), _wake(profile))
    is_clear = ~(wakes[0] | wakes[1])[bins]
    if has_profile := not np.isnan(profile).all():
        is_clear &= bins != NO_DIRECTION
    residuals = np.where(is_clear, ratios - np.nan_to_num(profile)[bins], np.nan)
    least_days = drift.LEAST_DAYS if has_profile else DAYS_WITHOUT_VANE
    usual, found = drift.departures(residuals, seconds, limit, least_days)
    found = [each for each in found if not may_be_ice(each, seconds, is_cold)]
    known = residuals[~np.isnan(residuals)]
    rise = _STEEPEST_SHEAR * log((cups[0].height or 1) / (cups[1].height or 1))
    by_height = float(np.clip(usual, min(rise, 0), max(rise, 0)))
    if len(known) >= drift.LEAST_VALUES and abs(usual - by_height) > 1.5 * limit:
        found.append(drift.throughout(residuals, usual - by_height))
    if not has_profile:
        found = [each for each in found if _is_no_wake(each, residuals, usual)]
    return TwinPair(cups, profile, wakes, usual, by_height, _scatter(known), found)


def ratio_by_direction(ratios: Floats, seconds: Integers, bins: Integers) -> Floats:
    """Give each bin's ratio less the usual one, by median polish, so that no drift marks it."""
    rows = np.flatnonzero(~np.isnan(ratios) & (bins != NO_DIRECTION))
    profile = np.full(BINS + 1, np.nan)
    if len(rows) < drift.LEAST_VALUES:
        return profile
    rows = rows[:: len(rows) // 100_000 + 1]
    ratios, bins, weeks = ratios[rows], bins[rows], (seconds[rows] - seconds[0]) // (7 * DAY)
    for _ in range(3):
        levels = drift.group_medians(ratios - np.nan_to_num(profile)[bins], weeks, weeks[-1] + 1)
        profile = drift.group_medians(ratios - levels[weeks], bins, BINS + 1, LEAST_IN_BIN)
    filled = np.flatnonzero(~np.isnan(profile))
    if not len(filled):
        return profile
    clear = profile[filled]
    if len(filled) < BINS / 2:
        # A wake may cover most of the directions seen. Clear ones are the half nearest to 1:1.
        distances = np.abs(clear + np.median(levels[weeks]))
        clear = clear[distances <= np.median(distances)]
    # Directions in tens of degrees or compass points leave bins empty between the filled ones.
    every = np.arange(BINS)
    gaps = np.abs((every[:, None] - filled + BINS // 2) % BINS - BINS // 2).min(axis=1)
    between = np.interp(every, filled, profile[filled] - np.median(clear), period=BINS)
    return np.append(np.where(gaps <= 2, between, np.nan), np.nan)


def _wake(deficits: Floats) -> Mask:
    """The bins around a deficit of 5%, out to where it is under 2%, and one more on each side."""
    own = np.nan_to_num(deficits[:BINS])
    own = np.median([np.roll(own, shift) for shift in (-1, 0, 1)], axis=0)
    start = int(own.argmin())  # so that no wake is cut in two at north
    own = np.roll(own, -start)
    runs = Runs.of((own > _WAKE_EDGE).astype(float))
    is_wake = (runs.total(own > _WAKE_DEPTH) > 0) & (runs.lengths * BIN_WIDTH <= _WIDEST_WAKE)
    wake = np.roll(runs.rows(is_wake), start)
    return np.append(wake | np.roll(wake, 1) | np.roll(wake, -1), False)


def _days(departure: drift.Departure, seconds: Integers) -> float:
    return float(np.ptp(seconds[departure.rows]) / DAY)


def may_be_ice(departure: drift.Departure, seconds: Integers, is_cold: Mask) -> bool:
    """Tell whether a departure is short and cold enough to be left to the check for ice."""
    return bool(_days(departure, seconds) < _ICE_DAYS and is_cold[departure.rows].mean() > 0.8)


def _is_no_wake(departure: drift.Departure, residuals: Floats, usual: float) -> bool:
    """Without directions: a wake comes and goes with the wind, and a fault is steady."""
    own = residuals[departure.clearest]
    shares = (own - usual) / departure.size + (departure.sound is None)
    is_steady = np.mean(np.abs(shares - 1) < 0.35) > 0.6 and np.mean(np.abs(shares) < 0.25) < 0.1
    if departure.sound is None:
        return bool(is_steady)
    return bool(is_steady and _scatter(own) <= 2.5 * _scatter(residuals[departure.sound]) + 0.003)


def _scatter(ratios: Floats) -> float:
    """A robust standard deviation, from one value to the next, so that no drift enters."""
    return 1.05 * float(np.median(np.abs(np.diff(ratios)))) if len(ratios) > 1 else 0.0


def twin_disputes(pair: TwinPair, cups: Sequence[CheckedSensor]) -> Iterator[drift.Dispute]:
    """Ask the mast's other anemometers which twin is wrong in each of their departures."""
    height = pair.cups[0].height or 1
    rises = {c: log((c.height or 1) / height) for c in cups if c not in pair.cups}
    others = sorted(rises, key=lambda cup: abs(rises[cup]))
    for departure in pair.departures:
        if departure.sound is None:
            near = [cup for cup in others if abs(rises[cup]) < log(2.1)]
            witnesses = _at_the_level(near, rises, _LEAST_AGAINST_PROFILE)
            yield drift.judge(pair.cups, departure, witnesses, log_ratios)
            continue
        witnesses = [(c.valid, SEASONAL_SHEAR * abs(rises[c])) for c in others[:4]]
        dispute = drift.judge(pair.cups, departure, witnesses, log_ratios)
        if dispute.wrong is None:
            # A change of shear moves each other level, but hardly the power law through two.
            witnesses = _at_the_level(others, rises, 0.0)
            dispute = drift.judge(pair.cups, departure, witnesses, log_ratios)
        yield dispute


def _at_the_level(
    others: Sequence[CheckedSensor], rises: dict[CheckedSensor, float], least: float
) -> list[drift.Witness]:
    """A third cup there, else the power law through the two nearest other levels."""
    if there := [(cup.valid, 0.0) for cup in others if abs(rises[cup]) <= _TWIN_SHARE]:
        return there
    near = [cup for cup in others if cup.height and abs(rises[cup]) < log(FURTHEST_LEVEL)]
    witnesses = []
    for one, other in list(combinations(near, 2))[:6]:
        if abs(span := rises[one] - rises[other]) > abs(rises[one]) / 2:
            exponents = log_ratios(one.valid, other.valid) / span
            witnesses.append((one.valid * np.exp(-exponents * rises[one]), least))
    return witnesses


def judge_by_shadow(
    dispute: drift.Dispute, cups: Sequence[CheckedSensor], seconds: Integers
) -> drift.Dispute:
    """Decide between two vanes by the tower, whose shadow stays in place for the sound one.

    The twins' ratio by direction is learnt outside the departure. Within it, the directions of the
    sound vane must leave under half as much of the ratio's variance as the other's.
    """
    departure, blamed = dispute.departure, set()
    if dispute.wrong or departure.sound is None:
        return dispute
    is_inside = np.zeros(len(seconds), bool)
    is_inside[departure.rows] = True
    bins = {vane: direction_bins(vane.valid) for vane in dispute.sensors}
    for first, second in twin_cups(cups):
        ratios, errors = log_ratios(first.valid, second.valid), []
        for own in bins.values():
            profile = ratio_by_direction(np.where(is_inside, np.nan, ratios), seconds, own)
            errors.append((ratios - profile[own])[is_inside])
        known = ~np.isnan(errors[0] + errors[1])
        if known.sum() >= drift.LEAST_VALUES:
            variances = np.array([np.var(own[known]) for own in errors])
            if variances.max() > max(2 * variances.min(), _WAKE_EDGE**2):
                blamed.add(dispute.sensors[int(variances.argmax())])
    return replace(dispute, wrong=blamed.pop()) if len(blamed) == 1 else dispute
