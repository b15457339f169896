"""Each column's role: guessed from its heading, and then checked against its values."""

from dataclasses import dataclass, field, replace
from itertools import permutations

import numpy as np

from reporter.errors import NotWindDataError
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import AND, listed, phrase
from reporter.model.units import units_named
from reporter.readers.channels.directions import is_compass_point
from reporter.readers.channels.evidence import Sample
from reporter.readers.channels.heading_parts import HeadingParts, parse_headings
from reporter.readers.formats.description import Format
from reporter.readers.headings import (
    TIME_ROLES,
    is_second_best,
    names_air_alone,
    says_mean,
    says_wind,
)
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.columns import Roles, holds_dates, unnamed_time_parts
from reporter.readers.timestamps.parse import is_half_of_day
from reporter.system.encoding import fold

_ONE_LETTER = {"m": "month", "d": "day", "h": "hour"}
_PRESSURES = {"pa": "station_pressure", "ps": "sea_level_pressure"}  # PS alone is at the surface
_FASTEST_SWAPPED = 60  # in any unit


@dataclass
class ColumnRoles:
    """A table's parsed headings, its columns by role, and why any was overruled or passed over."""

    table: Table
    sample: Sample
    parts: list[HeadingParts]
    by_role: Roles = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def of(self, role: str) -> list[int]:
        """Give the columns that have a role."""
        return list(self.by_role.get(role, []))

    def move(self, column: int, role: str | None, reason: str) -> None:
        """Give a column another role, or none."""
        others = {key: [c for c in own if c != column] for key, own in self.by_role.items()}
        self.by_role = {key: own for key, own in others.items() if own}
        if role:
            self.by_role.setdefault(role, []).append(column)
        self.reasons[column] = reason

    def narrow(self, columns: list[int], kept: list[int], reason: str) -> list[int]:
        """Keep some of the columns, and note why the others go. If none is kept, all stay."""
        self.reasons |= {column: reason for column in columns if kept and column not in kept}
        return kept or columns


def assign_roles(table: Table, form: Format, chosen: dict[str, int]) -> ColumnRoles:
    """Give each column its role. Nothing overrules `chosen`, the user's columns by role."""
    roles = ColumnRoles(table, Sample(table), parse_headings(table.names, table.unit_notes))
    named = [parts.role for parts in roles.parts]
    for column in range(len(table.names)):
        role = _role_beside_others(table, column, named)
        if role and (role in {*TIME_ROLES, "half"} or not form.fields):
            roles.by_role.setdefault(role, []).append(column)
    for role, place in form.fields.items():
        roles.by_role[role] = table.matching(place.column)
    if roles.of("v") and not (roles.of("u") or roles.of("speed")):
        for column in roles.of("v"):  # alone, v is the usual symbol for speed, but also for a vane
            roles.move(column, None if roles.sample.spans_compass(column) else "speed", "")
    if "speed" not in chosen:
        _guess_unnamed(roles)
    if not form.fields:
        for role, column in chosen.items():
            if column not in roles.of(role) + (roles.of("wind") if role == "speed" else []):
                roles.move(column, None, "")
        _find_vanes_among_speeds(roles, set(chosen.values()))
        _find_statistics_among_speeds(roles, set(chosen.values()))
        _find_air_among_temperatures(roles)
    return roles


def _role_beside_others(table: Table, column: int, named: list[str | None]) -> str | None:
    """The shortest names mean one thing or another by the company that they keep."""
    role, name = named[column], fold(table.names[column])
    if role == "month" and {"month", "hour"} <= set(named[:column]):
        return "minute"  # "MM DD hh mm"
    if role == "date" and {"year", "month"} <= set(named) and "day" not in named:
        return "day" if all(len(cell) <= 2 for cell in table.head(column)[:50]) else role
    if name == "dd" and ("month" not in named or _has_other_day(table, named)):
        return "direction"  # the synoptic code's name, beside "ff"
    if name in _PRESSURES and _PRESSURES.keys() <= set(map(fold, table.names)):
        return _PRESSURES[name]
    if role is None and name in _ONE_LETTER and ("year" in named or name == "h"):
        return _ONE_LETTER[name]
    if role is None and (cells := table.head(column)[:50]) and all(map(is_half_of_day, cells)):
        return "half"
    return role


def _has_other_day(table: Table, named: list[str | None]) -> bool:
    return any(
        role == "day" and fold(n) != "dd" for role, n in zip(named, table.names, strict=True)
    )


def _find_vanes_among_speeds(roles: ColumnRoles, chosen: set[int]) -> None:
    sample, names = roles.sample, roles.table.names
    cups, vanes = roles.of("speed"), roles.of("direction")
    for column in sorted({*cups, *roles.of("wind")} - chosen):
        if sample.holds_compass_points(column):
            roles.move(column, "direction", "its cells are compass points")
            if column in cups:
                roles.findings.append(finding("direction-by-values", column=names[column]))
        elif column not in cups and not units_named(roles.table.heading(column)):
            has_speed = len(cups + roles.of("wind")) > 1
            has_degrees = any(map(sample.holds_numbers, vanes))
            if has_speed and not has_degrees and sample.spans_compass(column, 0.1):
                roles.move(column, "direction", "its values span the compass")
                roles.findings.append(finding("direction-by-values", column=names[column]))
    if len(cups) == len(vanes) == 1 and not chosen and sample.spans_compass(cups[0]):
        others = sample.numbers(vanes[0])
        if np.any(others % 1 > 0) and np.nanmax(others) < _FASTEST_SWAPPED:
            raise NotWindDataError(
                f"'{names[cups[0]]}' holds values like directions, and '{names[vanes[0]]}' values "
                "like speeds. Correct the headings, or name the columns with --speed-column and "
                "--direction-column."
            )


def _find_statistics_among_speeds(roles: ColumnRoles, chosen: set[int]) -> None:
    """A heading that adds an unknown word to a mean's may be its twin, gust or deviation.

    Where each has a word of its own, only a deviation can be told: a mean is to its minimum as a
    gust is to the mean.
    """
    cups, names = roles.of("speed"), roles.table.names
    for column, mean in permutations(cups, 2):
        if is_second_best(names[column]):
            continue
        own, other = roles.parts[column], roles.parts[mean]
        is_rival = own.place == other.place and own.terms - other.terms and column not in chosen
        units = {frozenset(units_named(roles.table.heading(c))) for c in (column, mean)}
        if not is_rival or len(units - {frozenset()}) > 1 or says_mean(roles.table.heading(column)):
            continue
        if own.label == "speed" and says_wind(names[column]):
            continue  # no heading could name the mean more plainly
        if not (own.terms > other.terms or roles.sample.is_deviation(column, mean)):
            continue
        if column in roles.of("speed") and (statistic := roles.sample.statistic_of(column, mean)):
            roles.move(column, None, f"its values are no means, beside those of '{names[mean]}'")
            roles.parts[column] = replace(other, role=None, statistic=statistic)
            roles.findings.append(finding("not-a-mean", column=names[column], mean=names[mean]))


def _find_air_among_temperatures(roles: ColumnRoles) -> None:
    """Beside a thermometer that is named as the air's, one named for something else is not."""
    columns = roles.of("temperature")
    plain = [c for c in columns if names_air_alone(roles.parts[c].label)]
    if len(plain) < len(columns) and any(map(roles.sample.cells, plain)):
        for column in sorted({*columns} - {*plain}):
            roles.move(column, None, "another is more plainly named as the air's temperature")


def _guess_unnamed(found: ColumnRoles) -> None:
    """Without headings, a lone column of numbers is the speed, and a high one the direction."""
    table, roles = found.table, found.by_role
    if table.names != [str(column + 1) for column in range(len(table.names))]:
        return
    stamps = [
        c
        for c in range(len(table.names))
        if holds_dates(table, c) or ":" in "".join(table.head(c)[:3])
    ]
    parts = [*unnamed_time_parts(table).values()]
    others = [c for c in range(len(table.names)) if c not in stamps + parts and table.head(c)]
    if any(np.mean(found.sample.numbers(c) < 0) > 0.2 for c in others):
        return  # a component or a temperature
    highest = {
        c: max((v for v in parse_numbers(cells_of(table.head(c))).values if v <= 360), default=0)
        for c in others
    }
    vanes = [c for c in others if highest[c] > 150 or is_compass_point(table.head(c)[0])]
    if len(others) - len(vanes) != 1 or len(vanes) > 1 or not (stamps or parts or len(others) == 1):
        return
    roles["speed"], roles["direction"] = [c for c in others if c not in vanes], vanes
    roles["clock"] = [c for c in stamps if not holds_dates(table, c)]
    said = [
        phrase("column {number} is taken as the {role}", number=c + 1, role=role)
        for role in (phrase("speed"), phrase("direction"))
        for c in roles[role.text]
    ]
    found.findings.append(finding("columns-guessed", roles=listed(said, AND)))
