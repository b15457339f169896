"""A description laid over a table: which column is which sensor's, and for which rows."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from reporter.errors import InputError, NoSpeedsError, NotWindDataError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Integers, Mask
from reporter.model.sensors import is_near
from reporter.options import ReadOptions
from reporter.readers.channels.columns import Columns, KnownColumns, choose_columns
from reporter.readers.channels.sensor_columns import SensorColumns
from reporter.readers.formats.description import Format
from reporter.readers.headings import height_named
from reporter.readers.mast.description import Installation, MastDescription
from reporter.readers.site_metadata import SiteMetadata
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.to_utc import shown
from reporter.system.encoding import fold

_WIND = ("speed", "direction")
_EDGE_ROWS = 6  # dates of installing and removing are seldom exact
_NOMINAL = 0.05  # as a share: a heading may round the height


@dataclass(frozen=True, eq=False)
class DescribedTable:
    """A table, and the description of the mast that it is from."""

    table: Table
    mast: MastDescription
    options: ReadOptions

    def position(self, name: str) -> int | None:
        """Find the one column with a heading, in any letter case, with or without its unit."""
        for places in self._places:
            if len(found := places.get(" ".join(fold(name).split()), [])) == 1:
                return found[0]
        return None

    @cached_property
    def installations(self) -> list[Installation]:
        """The mast's. Data that were assembled from a logger's files go by the sensors' names."""
        listed = self.mast.installations
        claimed = {None, *(self.position(n) for each in listed for n in each.channels.values())}
        return [
            replace(each, channels={next(iter(each.channels)): each.name})
            if each.quantity not in (None, "signal_quality")
            and self.position(each.column) is None
            and self.position(each.name) not in claimed
            else each
            for each in listed
        ]

    @cached_property
    def present(self) -> list[tuple[int, Installation]]:
        """The installations whose columns the table has, each with the first of them."""
        found = ((self.position(each.column), each) for each in self.installations)
        return [(column, each) for column, each in found if column is not None]

    def columns(self, form: Format) -> Columns:
        """Choose the columns to read, with a sensor for each installation."""
        self._require_anemometer()
        used = [(column, each) for column, each in self.present if self._is_used(column, each)]
        for (column, one), (other_column, other) in combinations(used, 2):
            if column == other_column and one != other and one.period & other.period:
                raise InputError(
                    f"{self._source} describes the column '{one.column}' in two ways for the same "
                    "time. Give the earlier one its last date."
                )
        reasons = {
            column: "it is marked as ignored" if each.is_ignored else "it is described as no sensor"
            for _, each in self.present
            for column in self._channels(each).values()
        }
        sensors = [
            SensorColumns(each.quantity or "", self._channels(each), installation=each)
            for _, each in used
        ]
        known = KnownColumns(sensors, reasons, lists_all_wind=self.mast.file is not None)
        return choose_columns(self.table, form, self.options, known)

    def stretches(
        self, columns: Columns, clock: Integers
    ) -> list[tuple[Mask, list[SensorColumns]]]:
        """Part the rows wherever the sensors change. `clock` has their times on the logger's."""
        periods = [each.installation.period for each in columns.sensors if each.installation]
        edges = sorted({edge for own in periods for edge in (own.start, own.end)})
        places = np.searchsorted(edges, clock, side="right")
        found: list[tuple[Mask, list[SensorColumns]]] = []
        for place, first in zip(*np.unique(places, return_index=True), strict=True):
            sensors: list[SensorColumns] = []
            for each in columns.sensors:
                is_up = not each.installation or each.installation.period.holds(clock[first])
                sensors += [each] if is_up and each not in sensors else []
            same = next((rows for rows, own in found if own == sensors), None)
            if same is not None:
                same |= places == place
            elif any(each.quantity == "speed" for each in sensors):
                found.append((places == place, sensors))
        if not found:
            raise NoSpeedsError(
                f"its rows run from {shown(clock.min())} to {shown(clock.max())}, and "
                f"{self._source} has no anemometer for that time. Correct the dates there."
            )
        return found

    def findings(self, columns: Columns, clock: Integers, read: Mask) -> list[Finding]:
        """Say where table and description disagree. `read` marks the rows that had a sensor."""
        span = clock[[clock.argmin(), clock.argmax()]]
        current = [
            each
            for each in self.installations
            if each.quantity and each.period.start <= span[1] and span[0] < each.period.end
        ]
        used = [each for each in current if not each.is_ignored]
        absent = [n for each in used for n in each.channels.values() if self.position(n) is None]
        wind = [each.column for each in used if each.quantity in _WIND]
        ignored = [each.column for each in current if each.is_ignored and each.quantity in _WIND]
        names = {
            "mast-sensors-absent": [name for name in absent if name in wind],
            "mast-columns-absent": [name for name in absent if name not in wind],
            "mast-columns-unlisted": [self.table.names[column] for column in columns.unlisted],
            "mast-ignored": [
                name for name in ignored if self.position(name) not in (None, *self._chosen)
            ],
        }
        names["mast-sensor-dates"] = [
            self.table.names[column]
            for column in dict.fromkeys(each.first for each in columns.sensors if each.installation)
            for own in [[e.period for c, e in self.present if c == column]]
            if not np.any([~read, *(period.holds(clock) for period in own)], axis=0).all()
        ]
        said = [finding(code, columns=_listed(own)) for code, own in names.items() if own]
        said += [finding("mast-described", file=self.mast.file)] if self.mast.file else []
        if not read.all():
            example = shown(clock[~read][0])
            count = int(np.sum(~read))
            code = "mast-rows-outside" if count > _EDGE_ROWS else "mast-few-rows-outside"
            said.append(finding(code, count=count, example=example))
        for each in used:
            named, height = height_named(each.column), each.height
            is_other = named and height and not is_near(named, height, _NOMINAL)
            if is_other and each.quantity == "speed" and each.column not in absent:
                said.append(finding("mast-height-differs", column=each.column, height=height or 0))
        return said + [
            each.finding
            for each in self.mast.remarks
            if {self.position(each.column), self.position(each.sensor)} & columns.measured
            and each.period.holds(clock).any()
        ]

    def with_site(self, facts: SiteMetadata) -> SiteMetadata:
        """Put the description's name and position in place of the file's."""
        own = {key: getattr(self.mast, key) for key in ("name", "latitude", "longitude")}
        return replace(facts, **{key: value for key, value in own.items() if value is not None})

    @property
    def _source(self) -> str:
        return self.mast.file or "the setting 'sensors'"

    @cached_property
    def _places(self) -> list[dict[str, list[int]]]:
        table = self.table
        bare = [re.split(r"[(\[]", name)[0] for name in table.written or table.names]
        whole = [table.heading(column) for column in range(len(table.names))]
        found: list[dict[str, list[int]]] = []
        for names in (table.written or table.names, table.names, whole, bare):
            found.append({})
            for column, name in enumerate(names):
                found[-1].setdefault(" ".join(fold(name).split()), []).append(column)
        return found

    @cached_property
    def _chosen(self) -> dict[int, str]:
        asked = {"speed": self.options.speed_column, "direction": self.options.direction_column}
        return {self.table.column(n, f"--{role}-column"): role for role, n in asked.items() if n}

    def _is_used(self, column: int, sensor: Installation) -> bool:
        """A column that the user names is read as asked, even if the description ignores it."""
        if column in self._chosen:
            return sensor.quantity == self._chosen[column]
        return sensor.quantity is not None and not sensor.is_ignored

    def _channels(self, sensor: Installation) -> dict[str, int]:
        found = {statistic: self.position(name) for statistic, name in sensor.channels.items()}
        return {statistic: column for statistic, column in found.items() if column is not None}

    def _require_anemometer(self) -> None:
        wanted = [e.column for e in self.installations if e.quantity == "speed"]
        cups = [each for _, each in self.present if each.quantity == "speed"]
        if self.mast.file is None and (self.present or not wanted):
            return
        if not cups and not (self.present and self.options.speed_column):
            raise NotWindDataError(
                f"none of the anemometers in {self._source} ({_listed(wanted)}) is among its "
                f"columns, {self.table.listed()}. Give this mast's description, or correct the "
                "names in it."
            )
        if all(each.is_ignored for each in cups) and not self.options.speed_column:
            raise InputError(
                f"{self._source} ignores all its anemometers. Name one with --speed-column."
            )


def _listed(names: list[str]) -> str:
    own = list(dict.fromkeys(names))
    return ", ".join(own[:8]) + (", …" if len(own) > 8 else "")
