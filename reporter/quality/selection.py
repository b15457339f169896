"""Which of a mast's sensors the report rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import AND, listed
from reporter.model.record import DAY, Floats, Integers, Mask, Record
from reporter.model.sensors import is_near, settle_height
from reporter.quality.sensors import FAULTS, CheckedSensor

ENOUGH_OF_BEST = 0.8  # of the most complete sensor's values
_ENOUGH_IN_PERIOD = 0.25  # of the best anemometer's values
_HOPELESS_SHARE = 0.02
_NOTABLY_UNUSED = 0.1
_STEADY_DAYS = 7
_DEAD_ARC, _NARROW_ARC = 5, 30  # degrees


@dataclass(frozen=True, eq=False)
class Selection:
    """The anemometers of the report's height, the main one first."""

    cups: list[CheckedSensor]
    height: float
    findings: list[Finding]


def select_anemometers(
    record: Record, sensors: Sequence[CheckedSensor], is_current: Mask
) -> Selection:
    """Choose the anemometers that the report rests on.

    They are the user's choice, else those of the highest level that has enough valid values.
    If they have next to none in the current rows, those of the period reported on, the choice is
    made again among the anemometers that do. So a level that is taken down stops no report.
    """
    every = [s for s in sensors if s.quantity == "speed" and not np.isnan(s.values).all()]
    asked = _asked_for(record, sensors)
    cups = asked or _highest_level(record, every)
    is_named, findings = any(cup.sensor.description.is_chosen for cup in asked), []
    if not is_current.all():
        enough = _ENOUGH_IN_PERIOD * max(_count(cup.valid[is_current]) for cup in every)
        # The user's own choice holds for as long as it gives any readings, valid or not.
        own = np.fmax.reduce([cup.values if asked else cup.valid for cup in cups])
        if _count(own[is_current]) < enough:
            working = [cup for cup in every if _count(cup.valid[is_current]) >= enough]
            absent, cups, asked = cups[0], _highest_level(record, working), []
            used, at = cups[0].name, cups[0].height or record.site.height
            findings.append(finding("anemometer-absent", sensor=absent.name, used=used, height=at))
    main = cups[0].sensor.description
    is_set = record.is_height_set and bool(asked or not main.height)
    height, about_height = settle_height(main, record.site.height if is_set else None)
    if is_set and any(is_near(each.height or 0, height) for each in cups[0].sensor.descriptions):
        about_height = []
    elif not (asked or findings) and not is_near(top := record.site.height, height) and main.height:
        about_height = [finding("lower-height", top=top, height=height)]
    if len(every) > 1 and not is_named:
        findings += _about_others(cups, every, height)
    return Selection(cups, height, [*about_height, *findings])


def about_choice(sensors: Sequence[CheckedSensor], used: Sequence[CheckedSensor]) -> list[Finding]:
    """Say which of several anemometers the report uses, unless the user has named it."""
    total = sum(each.quantity == "speed" and not np.isnan(each.values).all() for each in sensors)
    if total < 2 or used[0].sensor.description.is_chosen:
        return []
    if len(used) == 1:
        return [finding("sensors", total=total, sensor=used[0].name)]
    names = listed([f"'{cup.name}'" for cup in used], AND)
    return [finding("twins-averaged", total=total, sensors=names)]


def _asked_for(record: Record, sensors: Sequence[CheckedSensor]) -> list[CheckedSensor]:
    cups = [sensor for sensor in sensors if sensor.quantity == "speed"]
    named = [cup for cup in cups if cup.sensor.description.is_chosen]
    if named or not record.is_height_set:
        return named
    height = record.site.height
    there = [
        cup
        for cup in cups
        if not cup.height or any(is_near(e.height or 0, height) for e in cup.sensor.descriptions)
    ]
    return _main_first(there or cups, height)


def _highest_level(record: Record, cups: Sequence[CheckedSensor]) -> list[CheckedSensor]:
    """An anemometer without a height is taken to be at the site's."""
    heights = {cup: cup.height or record.site.height for cup in cups}
    levels = {at: [cup for cup in cups if is_near(heights[cup], at)] for at in heights.values()}
    counts = {at: _count(combined(own)) for at, own in levels.items()}
    height = max(at for at in levels if counts[at] >= ENOUGH_OF_BEST * max(counts.values()))
    return _main_first(levels[height], height)


def _main_first(cups: Sequence[CheckedSensor], height: float) -> list[CheckedSensor]:
    counts = {cup: _count(cup.valid) for cup in cups}
    enough = ENOUGH_OF_BEST * max(counts.values())
    return sorted(
        cups,
        key=lambda cup: (counts[cup] < enough, not cup.height, abs((cup.height or 0) - height)),
    )


def _about_others(
    cups: list[CheckedSensor], every: list[CheckedSensor], height: float
) -> Iterator[Finding]:
    """Say what the choice has assumed, and how much it leaves unused."""
    for cup in cups:
        if not cup.height and any(other.height for other in every):
            yield finding("height-unknown", sensor=cup.name, height=height)
    used, anywhere = _count(combined(cups)), _count(combined(every))
    if anywhere - used > _NOTABLY_UNUSED * anywhere:
        yield finding("other-heights-unused", share=1 - used / anywhere, height=height)


def select_vanes(
    sensors: Sequence[CheckedSensor], height: float, misaligned: Sequence[CheckedSensor]
) -> list[CheckedSensor]:
    """Choose the user's vane alone, else all: the nearest in height first, the misaligned last."""
    found = [sensor for sensor in sensors if sensor.quantity == "direction"]
    named = [vane for vane in found if vane.sensor.description.is_chosen]
    counts = {vane: _count(vane.valid) for vane in found}
    enough = ENOUGH_OF_BEST * max(counts.values(), default=0)
    # Beside vanes with heights, one without is that of a weather station on the ground.
    return named or sorted(
        found,
        key=lambda vane: (
            vane in misaligned,
            abs(vane.height - height) if vane.height else np.inf,
            counts[vane] < enough,
        ),
    )


def about_unmoving_vanes(vanes: Sequence[CheckedSensor], seconds: Integers) -> list[Finding]:
    """Warn of directions that do not turn. Under a week of them is used all the same."""
    main, days = vanes[0], np.ptp(seconds) / DAY
    is_flagged = days >= _STEADY_DAYS and (main.flagged("stuck") | main.flagged("icing")).any()
    if is_flagged and all(_arc(vane.values) < _DEAD_ARC for vane in vanes):
        for vane in vanes:
            vane.flag("stuck", vane.reasons == 0)
        return [finding("vane-dead", sensor=main.name)]
    if unflag_if_nothing_left(vanes):
        return [finding("vane-unmoving")]
    directions = combined(vanes)
    if days < 4 * _STEADY_DAYS or _count(directions) < 100:
        return []
    arc = _arc(directions)
    return [finding("directions-narrow", sensor=main.name, arc=arc)] if arc < _NARROW_ARC else []


def _arc(directions: Floats) -> float:
    """The angle that holds 99% of them. Measured from one of them, it may cross north."""
    if not len(known := directions[~np.isnan(directions)]):
        return 0
    turns = (known - np.quantile(known, 0.5, method="lower") + 180) % 360
    return float(np.ptp(np.quantile(turns, [0.005, 0.995])))


def combined(sensors: Sequence[CheckedSensor]) -> Floats:
    """Give the first sensor's valid values, with its gaps filled from the others in turn."""
    values = sensors[0].valid
    for sensor in sensors[1:]:
        values = np.where(np.isnan(values), sensor.valid, values)
    return values


def gap_filling_findings(sensors: Sequence[CheckedSensor]) -> list[Finding]:
    """Say how many of the first sensor's gaps the others have filled."""
    filled = _count(combined(sensors)) - _count(sensors[0].valid)
    others = "', '".join(sensor.name for sensor in sensors[1:])
    return (
        [finding("gaps-filled", sensor=sensors[0].name, others=others, count=filled)]
        if filled
        else []
    )


def unflag_if_nothing_left(sensors: Sequence[CheckedSensor]) -> bool:
    """Take the main sensor's flags back if next to nothing is left, and tell whether it did.

    A result under a warning is better than none.
    """
    main = sensors[0]
    flagged = np.logical_or.reduce([main.flagged(rule) for rule in FAULTS])
    if _count(combined(sensors)) >= _HOPELESS_SHARE * flagged.sum():
        return False
    main.reasons[flagged] = 0
    return True


def _count(values: Floats) -> int:
    return int(np.count_nonzero(~np.isnan(values)))
