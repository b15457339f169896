"""Wind columns that no heading names, found from units, the title and the values.

Every such guess is a warning.
"""

import re
from pathlib import PurePath

import numpy as np

from reporter.messages.findings import finding
from reporter.model.units import units_named
from reporter.readers.channels.quantities import quantity_named
from reporter.readers.channels.roles import ColumnRoles
from reporter.readers.headings import names_something_else, role_of
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.timestamps.columns import holds_dates
from reporter.readers.vocabulary import MEAN
from reporter.system.encoding import fold

_FASTEST = 60  # as a median, in any unit
_LEAST_TURNS = 3  # through north


def guess_speed(roles: ColumnRoles) -> list[int]:
    """Find the speeds by their unit, a name like the vane's, their symbol or the file's title."""
    table = roles.table
    numeric = _numeric(roles, _without_role(roles))
    found = [c for c in numeric if units_named(table.heading(c))]
    vanes = [fold(table.names[c]) for c in roles.of("direction")]
    pairs = [re.sub(r"(dir|d)(?![a-z])", "(s|v|sp|spd|vel)", re.escape(name)) for name in vanes]
    found = found or [
        c for c in numeric if any(re.fullmatch(own, fold(table.names[c])) for own in pairs)
    ]
    found = found or [c for c in numeric if _is_velocity(roles, c)]
    labels = [PurePath(table.file).stem, *table.title.split("\n")[:40]]
    if not found and "speed" in map(role_of, labels):
        found = [c for c in numeric if not _only_rises(roles, c)]
        found = found if len(found) == 1 else []
    found = [c for c in found if not names_something_else(table.heading(c))]
    return [c for c in found if _may_be_speeds(roles, c)]


def guess_direction(roles: ColumnRoles, taken: set[int]) -> list[int]:
    """Find the only column without a role whose values turn through north, as a vane's do."""
    names = roles.table.names
    free = [
        c for c in _without_role(roles) if c not in taken and not names_something_else(names[c])
    ]
    found = [c for c in free if roles.sample.spans_compass(c, 0.1) and _turns(roles, c)]
    if len(found) != 1:
        return []
    roles.findings.append(finding("direction-guessed", column=names[found[0]]))
    return found


def warn_of_unread_levels(roles: ColumnRoles, speeds: list[int]) -> None:
    """Name any unused column that gives a further height, and whose values follow the speeds."""
    names, heights = roles.table.names, {roles.parts[column].height for column in speeds}
    unread = [
        names[c]
        for c in _without_role(roles)
        if roles.parts[c].height not in (None, *heights)
        and not names_something_else(names[c])
        and any(roles.sample.follows(c, speed) for speed in speeds)
    ]
    if unread:
        roles.findings.append(finding("speeds-unread", columns=", ".join(sorted(unread)[:6])))


def _without_role(roles: ColumnRoles) -> list[int]:
    known = {column for own in roles.by_role.values() for column in own} | roles.reasons.keys()
    return [
        column
        for column, name in enumerate(roles.table.names)
        if name and column not in known and not quantity_named(name)
    ]


def _numeric(roles: ColumnRoles, columns: list[int]) -> list[int]:
    varied = [c for c in columns if len(set(roles.sample.cells(c))) > 1]
    return [c for c in varied if roles.sample.holds_numbers(c) and not holds_dates(roles.table, c)]


def _only_rises(roles: ColumnRoles, column: int) -> bool:
    return bool(np.all(np.diff(parse_numbers(cells_of(roles.sample.cells(column))).values) > 0))


def _may_be_speeds(roles: ColumnRoles, column: int) -> bool:
    values = roles.sample.numbers(column)
    values = values[values > -90]
    return bool(len(values) and np.mean(values < 0) < 0.02 and np.median(values) < _FASTEST)


def _is_velocity(roles: ColumnRoles, column: int) -> bool:
    """'Vavg' and its like are speeds if they vary by over a fifth, as a voltage does not."""
    if not re.match(rf"v({MEAN}|med)(?![a-z])", fold(roles.table.names[column])):
        return False
    values = roles.sample.numbers(column)
    values = values[(values >= 0) & (values < _FASTEST)]
    return bool(len(values) and values.std() > 0.2 * values.mean())


def _turns(roles: ColumnRoles, column: int) -> bool:
    """Small steps both ways, which sometimes jump between 0 and 360."""
    values = parse_numbers(cells_of(roles.table.head(column))).values
    steps = np.diff(values[(values >= 0) & (values <= 360)])
    turned = (steps + 180) % 360 - 180
    return bool(
        min(np.sum(steps > 300), np.sum(steps < -300)) >= _LEAST_TURNS
        and np.median(np.abs(turned)) < 30
    )
