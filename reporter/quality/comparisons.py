"""What the sensors show about each other, for the report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import phrase
from reporter.model.record import Floats, Integers, Mask, utc_index
from reporter.model.sensors import boom_angle, signed_angle
from reporter.quality.cross_checks import CrossChecks
from reporter.quality.drift import LEAST_VALUES, Dispute, group_medians
from reporter.quality.runs import Runs
from reporter.quality.sensors import CheckedSensor
from reporter.quality.turned_shadow import turned_shadow
from reporter.quality.twins import BIN_WIDTH, BINS, LEAST_IN_BIN, TwinPair, log_ratios
from reporter.quality.vanes import VaneOffset

_MISPLACED = 45  # degrees


@dataclass(frozen=True)
class Shadow:
    """The directions, clockwise, in which one twin stands in the tower's wake."""

    sensor: str
    from_direction: float
    to_direction: float
    direction: float
    deficit: float
    share: float


@dataclass(frozen=True)
class DirectionRatio:
    """The mean ratio of twins in one sector of 5°."""

    direction: float
    ratio: float | None
    count: int


@dataclass(frozen=True)
class MonthRatio:
    """The median ratio of twins in one month, outside the tower's wake."""

    year: int
    month: int
    ratio: float | None
    count: int


@dataclass(frozen=True)
class Twins:
    """Two anemometers at one level. Each ratio is `sensor` over `reference`."""

    name: str
    sensor: str
    reference: str
    height: float | None
    ratio: float
    count: int
    shadows: tuple[Shadow, ...]
    by_direction: tuple[DirectionRatio, ...]
    by_month: tuple[MonthRatio, ...]


@dataclass(frozen=True)
class Disagreement:
    """A stretch in which `sensor` reads `difference` above `reference`, beyond what is usual."""

    sensor: str
    reference: str
    quantity: str
    start: str
    end: str
    difference: float
    identified: bool
    throughout: bool


def twin_results(checks: CrossChecks, seconds: Integers, local: tzinfo) -> tuple[Twins, ...]:
    """Give the ratio of each pair of twins that ran together, by direction and by month."""
    if not checks.pairs:
        return ()
    times = utc_index(seconds).tz_convert(local)
    months = (12 * times.year + times.month - 1).to_numpy(np.int64)
    found = (_twins(pair, checks.bins, months) for pair in checks.pairs)
    return tuple(each for each in found if each)


def _twins(pair: TwinPair, bins: Integers, months: Integers) -> Twins | None:
    first, second = pair.cups
    # A drift must show by month, although its values are set aside.
    drifting = [np.where(cup.flagged("drift"), cup.values, cup.valid) for cup in (second, first)]
    every, sound = np.exp(log_ratios(*drifting)), np.exp(log_ratios(second.valid, first.valid))
    if (count := int(np.count_nonzero(~np.isnan(every)))) < LEAST_VALUES:
        return None
    ratios = every if np.isnan(sound).all() else sound
    known = ~np.isnan(ratios)
    counts, sums = (np.bincount(bins[known], own, BINS + 1)[:BINS] for own in (None, ratios[known]))
    by_direction = tuple(
        DirectionRatio(
            float(BIN_WIDTH * i), float(total / n) if n >= LEAST_IN_BIN else None, int(n)
        )
        for i, (total, n) in enumerate(zip(sums, counts, strict=True))
    )
    clear = np.where((pair.wakes[0] | pair.wakes[1])[bins], np.nan, every)
    labels = months - months.min()
    counts = np.bincount(labels, ~np.isnan(clear))
    medians = group_medians(clear, labels, len(counts), LEAST_VALUES)
    by_month = tuple(
        MonthRatio(month // 12, month % 12 + 1, None if np.isnan(ratio) else float(ratio), int(n))
        for month, (ratio, n) in enumerate(zip(medians, counts, strict=True), int(months.min()))
    )
    shares = np.bincount(bins, minlength=BINS + 1) / len(bins)
    shadows = (
        shadow
        for cup, wake, sign in zip(pair.cups, pair.wakes, (-1, 1), strict=True)
        for shadow in _shadows(cup, wake, sign * pair.profile, shares)
    )
    return Twins(
        name=f"{second.name} / {first.name}",
        sensor=second.name,
        reference=first.name,
        height=first.height,
        ratio=float(np.exp(-pair.usual)),
        count=count,
        shadows=tuple(shadows),
        by_direction=by_direction if any(each.ratio for each in by_direction) else (),
        by_month=by_month,
    )


def _shadows(cup: CheckedSensor, wake: Mask, deficits: Floats, shares: Floats) -> Iterator[Shadow]:
    order = np.roll(np.arange(BINS), -int(wake[:BINS].argmin()))
    for own in np.split(order, Runs.of(wake[order].astype(float)).starts[1:]):
        if wake[own[0]]:
            deepest = own[np.nan_to_num(deficits[own]).argmax()]
            yield Shadow(
                sensor=cup.name,
                from_direction=float(BIN_WIDTH * own[0]),
                to_direction=float(BIN_WIDTH * own[-1]),
                direction=float(BIN_WIDTH * deepest),
                deficit=float(-np.expm1(-deficits[deepest])),
                share=float(shares[own].sum()),
            )


def about_shadows(twins: Sequence[Twins], sensors: Sequence[CheckedSensor]) -> list[Finding]:
    """Warn if no wake lies opposite its boom, since the directions may then all be turned."""
    booms = {each.name: each.sensor.description.boom for each in sensors}
    angles = [
        boom_angle(shadow.direction, boom + 180)
        for shadow in (shadow for pair in twins for shadow in pair.shadows)
        if (boom := booms[shadow.sensor]) is not None
    ]
    is_turned = len(angles) > 1 and min(angles) > _MISPLACED
    return [finding("shadow-misplaced", angle=float(np.median(angles)))] if is_turned else []


def about_turned_shadow(checks: CrossChecks, seconds: Integers, local: tzinfo) -> list[Finding]:
    """Warn if the tower's shadow has moved, unless the vanes are known to disagree."""
    if any(d.wrong is None and d.sensors[0].quantity == "direction" for d in checks.disputes):
        return []
    for pair in checks.pairs:
        if turn := turned_shadow(pair, seconds, checks.bins):
            date = f"{datetime.fromtimestamp(turn.moment, local):%Y-%m-%d}"
            return [finding("shadow-moved", date=date, angle=abs(turn.degrees))]
    return []


def about_vanes(offsets: Sequence[VaneOffset]) -> Iterator[Finding]:
    """Say which vanes filled gaps, and which does not follow the main one."""
    for each in offsets:
        sensor, other = each.reference, each.sensor
        if each.offset is None and each.count >= LEAST_VALUES:
            yield finding("vanes-unrelated", sensor=sensor, other=other)
        elif each.filled and each.offset is None:
            yield finding("gaps-filled", sensor=sensor, others=other, count=each.filled)
        elif each.filled and each.offset is not None:
            turn = abs(each.offset)
            yield finding("vane-filled", sensor=sensor, other=other, offset=turn, count=each.filled)


def disagreements(
    disputes: Sequence[Dispute], seconds: Integers, local: tzinfo
) -> tuple[Disagreement, ...]:
    """Describe each dispute once, from the side of the wrong sensor if that is known."""
    found: dict[object, Disagreement] = {}
    for dispute in disputes:
        (reference, sensor), size = dispute.sensors, -dispute.departure.size
        # Of two cups that may each be wrong, the slower is named first: worn ones read low.
        is_faster = dispute.wrong is None and sensor.quantity == "speed" and size > 0
        if dispute.wrong is reference or is_faster:
            reference, sensor, size = sensor, reference, -size
        start, end = (
            datetime.fromtimestamp(int(moment), local).isoformat()
            for moment in seconds[dispute.departure.rows][[0, -1]]
        )
        found[dispute.wrong or dispute.sensors, start] = Disagreement(
            sensor=sensor.name,
            reference=reference.name,
            quantity=sensor.quantity,
            start=start,
            end=end,
            difference=float(np.expm1(size)) if sensor.quantity == "speed" else signed_angle(size),
            identified=dispute.wrong is not None,
            throughout=dispute.departure.sound is None,
        )
    return tuple(found.values())


def about_disagreements(
    found: Sequence[Disagreement], sensors: Sequence[CheckedSensor]
) -> Iterator[Finding]:
    """Give one warning for each pair and outcome, with the span and the largest difference."""
    chosen = {each.name for each in sensors if each.sensor.description.is_chosen}
    groups: dict[tuple[str, str, bool], list[Disagreement]] = {}
    for each in found:
        groups.setdefault((each.sensor, each.reference, each.identified), []).append(each)
    for (sensor, other, identified), own in groups.items():
        worst = max(own, key=lambda each: abs(each.difference))
        start, end = min(each.start for each in own)[:10], max(each.end for each in own)[:10]
        if identified and sensor in chosen and any(each.throughout for each in own):
            yield finding("chosen-wrong", sensor=sensor)
            continue
        if worst.quantity == "speed":
            code = "twin-wrong" if identified else "twins-disagree"
        else:
            code = "vane-wrong" if identified else "vanes-disagree"
        way = phrase("higher") if worst.difference > 0 else phrase("lower")
        size = abs(worst.difference)
        yield finding(code, sensor=sensor, other=other, size=size, way=way, start=start, end=end)
