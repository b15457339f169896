"""What a report's period asks to be done about the instruments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from reporter.analysis.results import PeriodFault, PeriodSensor
from reporter.messages.advice import Action, action
from reporter.messages.phrases import AND, OR, Fact, listed, phrase
from reporter.model.record import Record
from reporter.model.sensors import is_near
from reporter.options.checks import CHECKS
from reporter.quality.failures import batteries

_SILENT = phrase("silent")
_FLAGGED_AS = {check.name: check.flagged_as for check in CHECKS}


def instrument_actions(
    faults: Sequence[PeriodFault], sensors: Sequence[PeriodSensor], record: Record
) -> Iterator[Action]:
    """Name each sensor that has failed, those whose faults have passed, and what is left."""
    lasting = {fault.sensor: fault for fault in faults if fault.end is None}
    for name, fault in sorted(lasting.items(), key=lambda item: not item[1].is_new):
        state = phrase(
            "it has been {rule} since {date}", rule=_worded(fault.rule), date=fault.start[:10]
        )
        yield action("inspect-sensor", sensors=f"'{name}'", state=state)
    rules: dict[str, dict[str, None]] = defaultdict(dict)
    for fault in (each for each in faults if each.sensor not in lasting):
        rules[fault.sensor][fault.rule] = None
    if rules:
        every = sorted({rule for own in rules.values() for rule in own})
        state = phrase("{rules} at times in this period", rules=listed([*map(_worded, every)], OR))
        yield action("inspect-sensor", sensors=listed([f"'{n}'" for n in rules], AND), state=state)
    yield from _about_spares(sensors)
    for battery in batteries(record):
        if battery.latest < battery.limit:
            yield action("charge-battery", latest=battery.latest, usual=battery.usual)


def _worded(rule: str) -> Fact:
    return _SILENT if rule == _SILENT.text else phrase(_FLAGGED_AS[rule])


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
