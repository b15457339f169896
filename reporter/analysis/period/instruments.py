"""What a report's period asks to be done about the instruments."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime

from reporter.analysis.period.faults import DISAGREEMENT
from reporter.analysis.results import PeriodFault, PeriodSensor
from reporter.messages.advice import Action, action
from reporter.messages.phrases import AND, OR, Fact, listed, phrase
from reporter.model.record import DAY, Record
from reporter.model.sensors import is_near
from reporter.options import Exclusion
from reporter.options.checks import CHECKS
from reporter.quality.failures import batteries

_MOST_NAMED, _MOST_FAILED_NAMED = 3, 8
_MENDED_AFTER = 3 * DAY  # without a faulty value
_WORDS = {check.name: phrase(check.flagged_as) for check in CHECKS if check.is_fault} | {
    "silent": phrase("silent"),
    "range": phrase("out of range"),
}


def instrument_actions(
    faults: Sequence[PeriodFault],
    sensors: Sequence[PeriodSensor],
    record: Record,
    exclusions: Sequence[Exclusion],
) -> Iterator[Action]:
    """Name the sensors that have failed or disagree, faults that have passed, and what is left."""
    failed = {sensor.name for sensor in sensors if sensor.has_failed}
    wind = {sensor.name for sensor in sensors if sensor.quantity in ("speed", "direction")}
    lasting = [
        each
        for each in faults
        if each.end is None and (each.sensor in failed or each.rule == DISAGREEMENT)
    ]
    spells: dict[int, list[PeriodFault]] = {}
    for fault in sorted(lasting, key=lambda each: (each.sensor not in wind, not each.is_new)):
        spells.setdefault(fault.spell, []).append(fault)
    for alike in spells.values():
        rule, date = alike[0].rule, alike[0].start[:10]
        if rule == DISAGREEMENT:
            state = phrase("they have disagreed since {date}", date=date)
        elif len(alike) > 1:
            state = phrase("they have been {rule} since {date}", rule=_WORDS[rule], date=date)
        else:
            state = phrase("it has been {rule} since {date}", rule=_WORDS[rule], date=date)
        yield action("inspect-sensor", sensors=_named(alike, _MOST_FAILED_NAMED), state=state)
    named, settled = {each.sensor for each in lasting}, record.seconds[-1] - _MENDED_AFTER

    def is_mended(fault: PeriodFault) -> bool:
        """An earlier report has asked for it, and the sensor has since been working."""
        end = datetime.fromisoformat(fault.end).timestamp() if fault.end else math.inf
        return not fault.is_new and end < settled

    if passed := [
        f for f in faults if f.sensor in wind - named and f.rule in _WORDS and not is_mended(f)
    ]:
        rules = listed([_WORDS[rule] for rule in sorted({each.rule for each in passed})], OR)
        state = phrase("values were flagged as {rules} in this period", rules=rules)
        yield action("inspect-sensor", sensors=_named(passed, _MOST_NAMED), state=state)
    yield from _about_spares(sensors)
    for battery in batteries(record, exclusions):
        if battery.latest < battery.limit:
            yield action("charge-battery", latest=battery.latest, usual=battery.usual)


def _named(faults: Sequence[PeriodFault], most: int) -> Fact:
    names: list[Fact] = [f"'{name}'" for name in sorted({each.sensor for each in faults})]
    return listed(names, AND) if len(names) <= most else phrase("the sensors")


def _about_spares(sensors: Sequence[PeriodSensor]) -> Iterator[Action]:
    """Say if failures have left one vane or top anemometer, or none."""
    cups = [each for each in sensors if each.quantity == "speed" and each.height]
    top = max((cup.height or 0 for cup in cups), default=0)
    for kind, own in (
        (phrase("top anemometer"), [cup for cup in cups if is_near(cup.height or 0, top, 0.05)]),
        (phrase("vane"), [each for each in sensors if each.quantity == "direction"]),
    ):
        working = [each.name for each in own if not each.has_failed]
        if len(own) > 1 and len(working) == 1:
            yield action("last-sensor", kind=kind, sensor=working[0])
        elif own and not working and len(sensors) > len(own):
            yield action("no-sensor-left", kind=kind)
