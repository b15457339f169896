"""The description that the options give: a Task 43 file, with the entries of `sensors` over it."""

import math
from dataclasses import replace

from reporter.errors import InputError
from reporter.options import ReadOptions
from reporter.options.sensors import SensorOptions
from reporter.readers.channels.heading_parts import parse_heading
from reporter.readers.mast.description import Installation, MastDescription, Period
from reporter.readers.mast.task43 import LOCATION, read_task43
from reporter.system.encoding import fold

_QUANTITIES = {"wind": "speed", "pressure": "station_pressure", "availability": "signal_quality"}


def mast_description(options: ReadOptions) -> tuple[MastDescription | None, ReadOptions]:
    """Give what the options say of the mast, if anything, and the options that remain."""
    if not (options.mast or options.sensors):
        return None, options
    mast = MastDescription()
    if options.mast:
        mast = read_task43(options.mast, options.select.get(LOCATION))
        if mast.is_one_of_several:
            others = {key: value for key, value in options.select.items() if key != LOCATION}
            options = options.model_copy(update={"select": others})
    own = [found for each in options.sensors for found in _by_hand(each, mast)]
    kept = list(mast.installations)
    for sensor in options.sensors:
        # Before and after the time for which it is ignored, a column is read by its heading.
        if sensor.ignore and not any(_is_about(sensor, each) for each in (*kept, *_used(own))):
            whole = sensor.model_copy(update={"start": None, "end": None, "ignore": False})
            kept += _by_hand(whole, mast) if sensor.start or sensor.end else []
        kept = _outside(sensor, kept)
        own = [*_outside(sensor, _used(own)), *_ignored(own)] if sensor.ignore else own
    return replace(mast, installations=_with_ends([*kept, *own])), options


def _with_ends(installations: list[Installation]) -> tuple[Installation, ...]:
    ends: dict[tuple[str, float | None], float] = {}
    for each in sorted(_used(installations), key=lambda each: each.period.end):
        ends[each.name, each.height] = each.period.end
    last = (ends.get((each.name, each.height), math.inf) for each in installations)
    return tuple(
        replace(each, listed_until=end) if end < math.inf else each
        for each, end in zip(installations, last, strict=True)
    )


def _used(installations: list[Installation]) -> list[Installation]:
    return [each for each in installations if not each.is_ignored]


def _ignored(installations: list[Installation]) -> list[Installation]:
    return [each for each in installations if each.is_ignored]


def _is_about(sensor: SensorOptions, installation: Installation) -> bool:
    return fold(installation.column) == fold(sensor.column)


def _outside(sensor: SensorOptions, installations: list[Installation]) -> list[Installation]:
    """Cut an entry's time out of the installations of its column."""
    cut = Period.between(sensor.start, sensor.end)
    around = (Period(end=cut.start), Period(start=cut.end))
    return [
        replace(each, period=each.period & part)
        for each in installations
        for part in (around if _is_about(sensor, each) else [Period()])
        if each.period & part
    ]


def _by_hand(sensor: SensorOptions, mast: MastDescription) -> list[Installation]:
    """What an entry leaves unsaid is as the Task 43 file has it, or else as the heading does."""
    period = Period.between(sensor.start, sensor.end)
    listed = [each for each in mast.installations if _is_about(sensor, each)]
    parts = parse_heading(sensor.column)
    is_speed = sensor.units or sensor.ignore  # any other unit comes with its quantity
    quantity = sensor.quantity or parts.role or ("speed" if is_speed else None)
    quantity = _QUANTITIES.get(quantity or "", quantity)
    if not (listed or quantity):
        raise InputError(
            f"sensors: the heading '{sensor.column}' does not say what is measured. Add its "
            'quantity, as in quantity = "speed".'
        )
    channels = {"mean": sensor.column, "std": sensor.std, "max": sensor.max, "min": sensor.min}
    plain = Installation(sensor.column, quantity, {}, height=parts.height, boom=parts.boom)
    return [
        replace(
            each,
            quantity=quantity if sensor.quantity else each.quantity,
            channels={**each.channels, **{key: name for key, name in channels.items() if name}},
            period=shared,
            height=sensor.height or each.height,
            boom=each.boom if sensor.boom is None else sensor.boom % 360,
            unit=sensor.units or each.unit,
            is_ignored=sensor.ignore,
            is_unit_set=sensor.units is not None,
        )
        for each in listed or [plain]
        if (shared := each.period & period)
    ]
