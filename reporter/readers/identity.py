"""Which sensors of different files are one instrument."""

from collections.abc import Callable, Iterable
from functools import partial

from reporter.model.sensors import SensorDescription, boom_angle, is_near
from reporter.readers.reading import Layout

Test = Callable[[SensorDescription, SensorDescription], bool]

_REMOUNTED = 0.05  # as a share of the height, which moves the mean speed by under 1%
_SAME_BOOM = 25  # degrees


def identify(layouts: Iterable[Layout], set_height: float | None) -> dict[Layout, list[int]]:
    """Number each file's sensors, so that one instrument has the same number in all.

    The tests go from the surest to the weakest, and a match counts only if it is the only one both
    ways. A sensor without a match is a new one, so two instruments are never spliced on a guess.
    `set_height` is the user's, for an anemometer whose file gives none.
    """
    known: list[list[SensorDescription]] = []
    found: dict[Layout, list[int]] = {}
    for layout in dict.fromkeys(layouts):
        numbers: dict[int, int] = {}
        is_alone = partial(_is_the_only_one, layout, [names[0] for names in known], set_height)
        for test in (
            _has_same_name,
            _is_named_alike,
            partial(_is_in_place, 0),
            partial(_is_in_place, _REMOUNTED),
            is_alone,
        ):
            numbers |= _sole_matches(layout, known, numbers, test)
        for place, description in enumerate(layout):
            if numbers.setdefault(place, len(known)) == len(known):
                known.append([])
            if description not in known[numbers[place]]:
                known[numbers[place]].append(description)
        found[layout] = [numbers[place] for place in range(len(layout))]
    return found


def _sole_matches(
    layout: Layout, known: list[list[SensorDescription]], settled: dict[int, int], test: Test
) -> dict[int, int]:
    free = sorted(set(range(len(known))) - set(settled.values()))
    pairs = [
        (place, number)
        for place, own in enumerate(layout)
        if place not in settled
        for number in free
        if own.quantity == known[number][0].quantity
        and any(test(own, name) for name in known[number])
        and all(_is_within_reach(own, name) for name in known[number])
    ]
    places, numbers = [place for place, _ in pairs], [number for _, number in pairs]
    return {p: n for p, n in pairs if places.count(p) == numbers.count(n) == 1}


def _is_within_reach(own: SensorDescription, other: SensorDescription) -> bool:
    """Small moves must not add up to a large one."""
    return not (own.height and other.height) or is_near(own.height, other.height, _REMOUNTED)


def _has_same_name(own: SensorDescription, other: SensorDescription) -> bool:
    return (own.name, own.height) == (other.name, other.height)


def _is_named_alike(own: SensorDescription, other: SensorDescription) -> bool:
    return (own.label, own.height) == (other.label, other.height)


def _is_in_place(reach: float, own: SensorDescription, other: SensorDescription) -> bool:
    """At the same height, on the same boom. A logger channel may change where the boom is known."""
    has_booms = own.boom is not None and other.boom is not None
    return (
        bool(own.height and other.height and is_near(own.height, other.height, reach))
        and boom_angle(own.boom, other.boom) <= _SAME_BOOM
        and (has_booms or own.tag == other.tag or None in (own.tag, other.tag))
    )


def _is_the_only_one(
    layout: Layout,
    known: list[SensorDescription],
    set_height: float | None,
    own: SensorDescription,
    other: SensorDescription,
) -> bool:
    """A station's one sensor of a kind stays the same, whatever each file calls it."""
    counts = (sum(each.quantity == own.quantity for each in group) for group in (layout, known))
    if set(counts) != {1} or (own.height and other.height):
        return False
    if any(each.height_basis == "file" and not each.height for each in (own, other)):
        return False  # its provider lists heights, and none for this period
    named = own.height or other.height
    is_moved = own.quantity == "speed" and named and set_height
    is_twin = own.tag != other.tag and all(each.tag and each.tag.isalpha() for each in (own, other))
    is_twin |= own.is_chosen and other.is_chosen and own.label != other.label
    return (
        not (is_moved and not is_near(named or 0, set_height or 0, _REMOUNTED))
        and not is_twin
        and boom_angle(own.boom, other.boom) <= _SAME_BOOM
    )
