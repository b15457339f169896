"""A mast's sensors checked against each other: vanes, twins, cups without a twin, then ice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from reporter.model.record import Floats, Integers, Mask, Record
from reporter.options import QualityOptions
from reporter.quality import icing, twins
from reporter.quality.drift import Dispute
from reporter.quality.lone_cups import lone_cup_disputes
from reporter.quality.rules import STILL
from reporter.quality.selection import select_vanes
from reporter.quality.sensors import CheckedSensor, highest_speeds, is_measured_in_time
from reporter.quality.vanes import aligned_directions, vane_disputes

_TURNING = 2.0  # m/s


@dataclass(frozen=True, eq=False)
class CrossChecks:
    """What the sensors show about each other."""

    pairs: Sequence[twins.TwinPair]
    disputes: Sequence[Dispute]
    bins: Integers  # each row's direction, as the pairs count it
    is_windy: Mask

    @property
    def misaligned(self) -> list[CheckedSensor]:
        """The sensors that others show to be wrong throughout."""
        return _wrong_throughout(self.disputes)


def cross_check(
    record: Record,
    sensors: Sequence[CheckedSensor],
    steps: Integers,
    temperature: Floats,
    options: QualityOptions,
) -> CrossChecks:
    """Compare the sensors, and flag those that drift or that ice has slowed."""
    seconds, limits, skipped = record.seconds, options.limits, options.skip_checks
    present = [each for each in sensors if not np.isnan(each.valid).all()]
    cups = [each for each in present if each.quantity == "speed"]
    vanes = [each for each in present if each.quantity == "direction"]
    is_windy = highest_speeds(cups, len(seconds)) > twins.LEAST_SPEED
    if not (cups and is_measured_in_time(record)):
        return CrossChecks((), (), np.full(len(seconds), twins.NO_DIRECTION), is_windy)

    disputes: list[Dispute] = []
    if "drift" not in skipped:
        about_vanes = vane_disputes(vanes, seconds, is_windy, limits.vane_difference)
        disputes += _set_aside(twins.judge_by_shadow(each, cups, seconds) for each in about_vanes)
    ordered = select_vanes(vanes, cups[0].height or record.site.height, _wrong_throughout(disputes))
    directions = aligned_directions(ordered, seconds, is_windy, limits.vane_difference)[0]
    bins, is_cold = twins.direction_bins(directions), temperature <= limits.icing_temperature
    pairs = []
    for both in twins.twin_cups(cups):
        pair = twins.compare_twins(both, seconds, bins, is_cold, limits.twin_difference)
        # Without heights, only their agreement shows that they stand at one level.
        if both[0].height or abs(pair.usual) <= limits.twin_difference:
            pairs.append(pair)
            if "drift" not in skipped:
                disputes += _set_aside(twins.twin_disputes(pair, cups))
    if "drift" not in skipped:
        lone = lone_cup_disputes(cups, pairs, seconds, bins, is_cold, limits.twin_difference)
        disputes += _set_aside(lone)
    if "icing" not in skipped and is_cold.any():
        weather = icing.Weather(seconds, steps, is_cold, temperature > limits.icing_temperature)
        icing.flag_slowed_cups(present, pairs, bins, weather)
    if "dead" not in skipped:
        _flag_dropped_values(cups)
    return CrossChecks(pairs, disputes, bins, is_windy)


def _flag_dropped_values(cups: Sequence[CheckedSensor]) -> None:
    """Flag sudden values at rest beside a cup that turns well, as a loose contact gives them."""
    for cup in cups:
        top = cup.height or 0
        near = (other for other in cups if top / 2.1 <= (other.height or 0) <= 1.1 * top)
        fastest = highest_speeds(near, len(cup.values))
        padded = np.pad(cup.values, 1)
        is_abrupt = np.fmax(padded[:-2], padded[2:]) > _TURNING
        cup.flag("dead", (cup.values <= STILL) & is_abrupt & (fastest > twins.LEAST_SPEED))


def _set_aside(disputes: Iterable[Dispute]) -> list[Dispute]:
    """Flag each wrong sensor at once, so that its next comparison finds nothing more.

    A vane that is turned throughout can still fill gaps. A sensor that the user has chosen keeps
    its values if none would be left.
    """
    found = []
    for dispute in disputes:
        found.append(dispute)
        if (wrong := dispute.wrong) is None:
            continue
        is_kept = wrong.quantity == "direction" or wrong.sensor.description.is_chosen
        if dispute.departure.sound is not None or not is_kept:
            rows = np.zeros(len(wrong.values), bool)
            rows[dispute.departure.rows] = True
            wrong.flag("drift", rows)
    return found


def _wrong_throughout(disputes: Sequence[Dispute]) -> list[CheckedSensor]:
    return [each.wrong for each in disputes if each.wrong and each.departure.sound is None]
