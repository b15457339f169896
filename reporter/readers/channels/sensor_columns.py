"""Grouping a table's columns by sensor: each mean with its deviation and its extremes."""

from dataclasses import dataclass

from reporter.readers.channels.heading_parts import HeadingParts
from reporter.readers.channels.quantities import QUANTITIES, quantity_named
from reporter.readers.mast.description import Installation
from reporter.readers.tables.table import Table


@dataclass(frozen=True)
class SensorColumns:
    """The positions of one sensor's columns, by statistic."""

    quantity: str
    channels: dict[str, int]
    is_chosen: bool = False
    northward: int | None = None  # for wind in components, whose mean is the eastward one
    installation: Installation | None = None  # where the mast's description has it

    @property
    def first(self) -> int:
        """The column that names the sensor: its mean, if it has one."""
        return next(iter(self.channels.values()))


def with_statistics(
    table: Table,
    parsed: list[HeadingParts],
    sensors: list[SensorColumns],
    taken: set[int],
    may_add: bool,
) -> list[SensorColumns]:
    """Give each sensor its deviations and extremes, from among the columns not taken.

    With `may_add`, a statistic without a mean, such as a battery's minimum, is a sensor too.
    """
    free = [
        (column, parts)
        for column, parts in enumerate(parsed)
        if column not in taken and len(table.names[column]) <= 120 and parts.statistic != "mean"
    ]
    found = list(sensors)
    # A gust, which is a mean over a few seconds, comes before the highest single sample.
    for column, parts in sorted(
        free,
        key=lambda each: (not each[1].is_gust, len(each[1].terms), table.names[each[0]].casefold()),
    ):
        is_speed = parts.is_gust or (parts.height and not parts.terms)  # as in "Std 80m"
        quantity = quantity_named(parts.label) or ("speed" if is_speed else None)
        if parts.is_gust and (quantity != "speed" or (parts.label and not _is_about_wind(parts))):
            continue
        # A column has a sensor for each height that it was described at.
        distinct = list({each.first: each for each in found}.values())
        if owner := _owner(parsed, distinct, column, parts, quantity):
            for each in found:
                if each.first == owner.first:
                    each.channels.setdefault(parts.statistic, column)
        elif may_add and quantity in QUANTITIES:
            found.append(SensorColumns(quantity, {parts.statistic: column}))
    return found


def _is_about_wind(parts: HeadingParts) -> bool:
    """'Gust 80m N' is, and 'gust factor' is not."""
    is_bare = all(len(word) <= 3 or word.isdecimal() for word in parts.label.split())
    return is_bare or quantity_named(parts.label) == "speed"


def _owner(
    parsed: list[HeadingParts],
    sensors: list[SensorColumns],
    column: int,
    own: HeadingParts,
    quantity: str | None,
) -> SensorColumns | None:
    """The sensor that is named alike, else the only one of its quantity in that place."""
    known = [(each, parsed[each.first]) for each in sensors]
    alike = [
        each
        for each, parts in known
        if own.label and (parts.label, parts.height) == (own.label, own.height)
    ]
    if not (alike or own.label or own.height or own.is_gust):  # a bare "SD" follows its mean
        alike = [each for each in sensors if column - 1 in each.channels.values()]
    if not alike:
        of_kind = [(each, parts) for each, parts in known if each.quantity == quantity]
        alike = [each for each, parts in of_kind if _is_same_place(own, parts, len(of_kind) == 1)]
    return alike[0] if len(alike) == 1 else None


def _is_same_place(own: HeadingParts, mean: HeadingParts, is_alone: bool) -> bool:
    pairs = ((own.height, mean.height), (own.boom, mean.boom), (own.tag, mean.tag))
    return all(said == known or (said is None and is_alone) for said, known in pairs)
