"""What one table of a file holds, before it is merged with others."""

from dataclasses import dataclass, replace

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Integers, Mask, Origin, has_speed
from reporter.model.sensors import SAME_SPEED, SUSPECT, Sensor, SensorDescription
from reporter.readers.timestamps.to_utc import Clock, shown

_MOST_CLASHES = 0.1
_CLOCK_CHANGE_ROWS = 6

Layout = tuple[SensorDescription, ...]


@dataclass(frozen=True, eq=False)
class Reading:
    """One table's sensors, with their rows in file order. Times may repeat."""

    seconds: Integers  # since 1970 in UTC
    sensors: tuple[Sensor, ...]
    origin: Origin
    findings: tuple[Finding, ...] = ()
    is_special: Mask | None = None
    clock: Clock | None = None  # assumed for times that came without a zone
    date_order: str | None = None  # that the dates themselves showed

    @property
    def has_dates(self) -> bool:
        """Whether the table has times."""
        return "time" in self.origin.columns

    @property
    def layout(self) -> Layout:
        """The descriptions of its sensors."""
        return tuple(sensor.description for sensor in self.sensors)

    def take(self, rows: Mask | Integers) -> "Reading":
        """Keep those rows."""
        return replace(
            self,
            seconds=self.seconds[rows],
            sensors=tuple(sensor.take(rows) for sensor in self.sensors),
            is_special=None if self.is_special is None else self.is_special[rows],
        )

    def contains(self, other: "Reading") -> bool:
        """Tell whether it has each of the other's values, for the same sensor and time."""
        own, other = self.in_time_order(), other.in_time_order()
        rows = np.minimum(np.searchsorted(own.seconds, other.seconds), len(own.seconds) - 1)
        channels = {
            (sensor.description.quantity, sensor.description.name, statistic): values[rows]
            for sensor in own.sensors
            for statistic, values in sensor.channels.items()
        }
        return np.array_equal(own.seconds[rows], other.seconds) and all(
            np.all(np.isnan(values) | (np.abs(channels.get(key, np.nan) - values) < 1e-6))
            for sensor in other.sensors
            for statistic, values in sensor.channels.items()
            for key in [(sensor.description.quantity, sensor.description.name, statistic)]
        )

    def in_time_order(self, may_refuse: bool = False) -> "Reading":
        """Give one row for each time, oldest first.

        Of rows that share a time, it keeps the first with a speed that its provider does not
        doubt. With `may_refuse`, many such rows with different speeds are an error.
        """
        if np.all(np.diff(self.seconds) > 0):
            return self
        cups = [sensor.channels for sensor in self.sensors if sensor.is_anemometer]
        doubts = [cup[SUSPECT] == 1 for cup in cups if SUSPECT in cup]
        special = [] if self.is_special is None else [self.is_special]
        order = np.lexsort((*special, *doubts, ~has_speed(self.sensors), self.seconds))
        is_first = np.diff(self.seconds[order], prepend=-np.inf) > 0
        kept, repeats = order[is_first], order[~is_first]
        firsts = kept[np.cumsum(is_first) - 1][~is_first]
        gaps = np.fmax.reduce([np.abs(cup["mean"][repeats] - cup["mean"][firsts]) for cup in cups])
        # A provider that labels its reports may give two kinds for one time.
        if may_refuse and self.is_special is None:
            refuse_many_clashes(self.seconds[repeats[gaps > SAME_SPEED]], len(kept))
        counts = {"repeated-rows": gaps <= SAME_SPEED, "repeated-times": gaps > SAME_SPEED}
        said = [finding(code, count=int(own.sum())) for code, own in counts.items() if own.any()]
        return replace(self.take(kept), findings=(*self.findings, *said))


def refuse_many_clashes(clashes: Integers, rows: int) -> None:
    """Refuse a file that often gives two speeds for one time. `clashes` are those times."""
    if len(clashes) > max(_MOST_CLASHES * rows, _CLOCK_CHANGE_ROWS):
        raise InputError(
            f"{len(clashes):,} rows repeat a time with another speed, first at "
            f"{shown(clashes[0])}. Give one station and height at a time "
            "(--select COLUMN=VALUE picks rows, and --select sheet=NAME a sheet or archived file), "
            "and check that the times have their minutes and any AM or PM."
        )
