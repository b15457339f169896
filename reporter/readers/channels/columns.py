"""Choosing the columns to read, and saying what became of each."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from reporter.messages.findings import Finding
from reporter.model.record import ColumnUse
from reporter.options import ReadOptions
from reporter.readers.channels import wind_columns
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
class Columns:
    """The positions of the columns to read."""

    sensors: list[SensorColumns]
    time: dict[str, int]  # empty for a file without times
    selected: dict[int, str]
    stations: list[int]
    roles: ColumnRoles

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


def choose_columns(table: Table, form: Format, options: ReadOptions) -> Columns:
    """Find the columns of the time and of every sensor. No sensor is preferred to another."""
    asked = {"speed": options.speed_column, "direction": options.direction_column}
    chosen = {role: table.column(name, f"--{role}-column") for role, name in asked.items() if name}
    roles = assign_roles(table, form, chosen)
    if "speed" in chosen or roles.of("speed") or not (roles.of("u") and roles.of("v")):
        sensors = wind_columns.anemometers(roles, form, chosen.get("speed"))
        speeds = set() if form.fields else _positions(sensors)
        sensors += wind_columns.vanes(roles, speeds, chosen.get("direction"))
    else:
        sensors = wind_columns.components(roles)
        if "direction" in chosen:
            sensors += [SensorColumns("direction", {"mean": chosen["direction"]}, True)]
    taken = _positions(sensors)
    for quantity in QUANTITIES:
        own = (column for column in roles.of(quantity) if column not in taken)
        sensors += [SensorColumns(quantity, {"mean": column}) for column in own]
    time = time_columns(table, roles.by_role, options, _positions(sensors))
    taken = _positions(sensors) | set(time.values())
    sensors = with_statistics(table, roles.parts, sensors, taken, not form.fields)
    taken |= _positions(sensors)
    return Columns(
        sensors,
        time,
        {table.column(name, "--select"): value for name, value in options.select.items()},
        [c for c in range(len(table.names)) if c not in taken and _names_station(roles, c)],
        roles,
    )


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
    if re.search(r"press|temp|elev|height|source|status|state|flag|quality|type", text):
        return False
    if any(re.fullmatch(r"-?\d+[.,]\d*[1-9]\d*", cell) for cell in cells):
        return False
    is_plain = not re.sub(rf"\b({wind_columns.STATION}|{_IDENTIFIER})\b| ", "", text)
    # A station's number has several digits, and a count or a rainfall mostly has not.
    return is_plain or not any(re.fullmatch(r"-?\d{1,2}([.,]0*)?", cell) for cell in cells)
