"""Choosing the columns to read, and saying what became of each."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from reporter.messages.findings import Finding
from reporter.model.record import ColumnUse
from reporter.options import ReadOptions
from reporter.readers.channels import wind_columns
from reporter.readers.channels.guesses import guess_direction
from reporter.readers.channels.heading_parts import parse_heading
from reporter.readers.channels.quantities import QUANTITIES
from reporter.readers.channels.roles import ColumnRoles, assign_roles
from reporter.readers.channels.sensor_columns import SensorColumns, with_statistics
from reporter.readers.formats.description import Format
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.columns import time_columns
from reporter.readers.vocabulary import has_word, words
from reporter.system.encoding import fold

_IDENTIFIER = r"id|ids|name|no|nr|num|number|code|wmo|wban|usaf|kodu|adi|codigo|de|da|weather|met"


@dataclass(frozen=True)
class KnownColumns:
    """The columns that a mast's description settles, so that nothing is guessed about them."""

    sensors: list[SensorColumns]
    reasons: dict[int, str]  # for each column that it names, why that would be unused
    lists_all_wind: bool


@dataclass(frozen=True)
class Columns:
    """The positions of the columns to read."""

    sensors: list[SensorColumns]
    time: dict[str, int]  # empty for a file without times
    selected: dict[int, str]
    stations: list[int]
    roles: ColumnRoles
    unlisted: list[int]  # named as wind, and left out because the description lacks them

    @property
    def findings(self) -> list[Finding]:
        """What was guessed about the roles."""
        return self.roles.findings

    @property
    def measured(self) -> set[int]:
        """Those of all sensors."""
        return _positions(self.sensors)

    def all(self) -> set[int]:
        """Give every column that is needed."""
        return {*self.measured, *self.time.values(), *self.selected, *self.stations}

    def uses(self, read: Mapping[int, ColumnUse], flags: Iterable[int]) -> tuple[ColumnUse, ...]:
        """Say what became of every named column. `read` has those that were read for sensors."""
        others = dict.fromkeys([*self.stations, *self.selected], "station")
        others |= dict.fromkeys(flags, "flag") | dict.fromkeys(self.time.values(), "time")
        return tuple(
            replace(own, reason=own.reason or self.roles.reasons.get(column) or None)
            for column, name in enumerate(self.roles.table.names)
            if name or column in read or column in others
            for own in [read.get(column) or ColumnUse(column + 1, name, others.get(column))]
        )


def choose_columns(
    table: Table, form: Format, options: ReadOptions, known: KnownColumns | None = None
) -> Columns:
    """Find the columns of the time and of every sensor. No sensor is preferred to another."""
    asked = {"speed": options.speed_column, "direction": options.direction_column}
    chosen = {role: table.column(name, f"--{role}-column") for role, name in asked.items() if name}
    roles = assign_roles(table.without(set(known.reasons)) if known else table, form, chosen)
    unlisted: list[int] = []
    if known:
        roles.table = table
        sensors, unlisted = _beside_known(roles, form, chosen, known)
    elif "speed" in chosen or not wind_columns.prefers_components(roles):
        sensors = wind_columns.anemometers(roles, form, chosen.get("speed"))
        speeds = set() if form.fields else _positions(sensors)
        sensors += wind_columns.vanes(roles, speeds, chosen.get("direction"))
        if not (form.fields or roles.of("direction") or "direction" in chosen):
            guessed = guess_direction(roles, speeds)
            sensors += [SensorColumns("direction", {"mean": column}) for column in guessed]
    else:
        sensors = wind_columns.components(roles)
        if "direction" in chosen:
            sensors += [SensorColumns("direction", {"mean": chosen["direction"]}, True)]
        elif wind_columns.is_sonic(roles):
            sensors += wind_columns.vanes(roles, _positions(sensors), None)
    named = set(known.reasons if known else ())
    taken = _positions(sensors)
    for quantity in QUANTITIES:
        own = (column for column in roles.of(quantity) if column not in taken)
        sensors += [SensorColumns(quantity, {"mean": column}) for column in own]
    time = time_columns(table, roles.by_role, options, _positions(sensors) | named)
    taken = _positions(sensors) | set(time.values()) | named
    sensors = with_statistics(table, roles.parts, sensors, taken, not form.fields)
    taken |= _positions(sensors)
    if sum(each.quantity == "speed" for each in sensors) > 1:
        for column, parts in enumerate(roles.parts):
            if parts.is_gust and not parts.label and column not in taken:
                roles.reasons.setdefault(column, "its heading points to no single anemometer")
    return Columns(
        sensors,
        time,
        {table.column(name, "--select"): value for name, value in options.select.items()},
        [c for c in range(len(table.names)) if c not in taken and _names_station(roles, c)],
        roles,
        unlisted,
    )


def _beside_known(
    roles: ColumnRoles, form: Format, chosen: dict[str, int], known: KnownColumns
) -> tuple[list[SensorColumns], list[int]]:
    """The described sensors, the user's, and any others that the headings may add."""
    table, sensors = roles.table, list(known.sensors)
    for column in known.reasons:
        roles.parts[column] = parse_heading(table.names[column], table.unit_notes[column])
    roles.reasons |= {c: why for c, why in known.reasons.items() if c not in _positions(sensors)}
    for quantity, column in chosen.items():
        if not any(each.first == column for each in sensors):
            sensors.append(SensorColumns(quantity, {"mean": column}))
            roles.reasons.pop(column, None)
    wind = {"speed": roles.of("speed") or roles.of("wind"), "direction": roles.of("direction")}
    unlisted = []
    for quantity, columns in wind.items():
        own = [column for column in columns if column not in _positions(sensors)]
        if known.lists_all_wind:
            unlisted += own
        elif any(each.quantity == quantity for each in sensors):
            sensors += [SensorColumns(quantity, {"mean": c}) for c in own if roles.parts[c].height]
            unlisted += [column for column in own if not roles.parts[column].height]
        elif quantity == "speed":
            sensors += wind_columns.anemometers(roles, form, None)
        else:
            sensors += wind_columns.vanes(roles, _positions(sensors), None)
    roles.reasons |= dict.fromkeys(unlisted, "the description does not list it")
    marked = [replace(each, is_chosen=chosen.get(each.quantity) == each.first) for each in sensors]
    return sorted(marked, key=lambda each: each.quantity != "speed"), unlisted


def _positions(sensors: list[SensorColumns]) -> set[int]:
    northward = {each.northward for each in sensors if each.northward is not None}
    return northward.union(*(each.channels.values() for each in sensors))


def _names_station(roles: ColumnRoles, column: int) -> bool:
    """'Mast' and 'station id' do. 'Mast rain' holds measurements, and 'site status' no names."""
    name = roles.table.names[column]
    text = words(name)
    if not has_word(wind_columns.STATION, text) or roles.parts[column].role:
        return False
    cells = roles.sample.cells(column)
    if fold(name) == "stations" and any("," in cell for cell in cells):
        return False  # those that each row was blended from
    if re.search(r"press|temp|elev|height|source(?! id)|status|state|flag|quality|type", text):
        return False
    if any(re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", cell) for cell in cells):
        return False
    is_plain = not re.sub(rf"\b({wind_columns.STATION}|{_IDENTIFIER})\b| ", "", text)
    # A station's number has several digits, and a count or a rainfall mostly has not.
    return is_plain or not any(re.fullmatch(r"-?\d{1,2}([.,]0*)?", cell) for cell in cells)
