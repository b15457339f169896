"""What a report's period asks to be done about the instruments."""

from collections.abc import Iterator, Sequence

from reporter.analysis.results import PeriodFault, PeriodSensor
from reporter.messages.advice import Action, action
from reporter.messages.phrases import AND, OR, Fact, listed, phrase
from reporter.model.record import Record
from reporter.model.sensors import is_near
from reporter.options.checks import CHECKS
from reporter.quality.failures import batteries

_MOST_NAMED = 3
_SILENT = phrase("silent")
_FLAGGED_AS = {check.name: check.flagged_as for check in CHECKS}


def instrument_actions(
    faults: Sequence[PeriodFault], sensors: Sequence[PeriodSensor], record: Record
) -> Iterator[Action]:
    """Name each sensor that has failed, those whose faults have passed, and what is left."""
    failed = {sensor.name for sensor in sensors if sensor.has_failed}
    lasting = {each.sensor: each for each in faults if each.end is None and each.sensor in failed}
    for name, fault in sorted(lasting.items(), key=lambda item: not item[1].is_new):
        state = phrase(
            "it has been {rule} since {date}", rule=_worded(fault.rule), date=fault.start[:10]
        )
        yield action("inspect-sensor", sensors=f"'{name}'", state=state)
    if passed := [each for each in faults if each.sensor not in lasting]:
        rules = listed([*map(_worded, sorted({each.rule for each in passed}))], OR)
        names: list[Fact] = [f"'{name}'" for name in sorted({each.sensor for each in passed})]
        which = listed(names, AND) if len(names) <= _MOST_NAMED else phrase("the sensors")
        state = phrase("values were flagged as {rules} in this period", rules=rules)
        yield action("inspect-sensor", sensors=which, state=state)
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
