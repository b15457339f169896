"""One record's stored observations: every version of every source file, kept apart.

Nothing is merged on the way in. So a file can be taken out again, and what it replaced comes back.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from reporter.model.record import DAY, Integers, has_speed
from reporter.model.sensors import Sensor
from reporter.readers.conversion import converted
from reporter.readers.overlay import Overlay, all_times, overlay
from reporter.readers.reading import Reading

_EMPTY_FILES_REMEMBERED = 1000


@dataclass(frozen=True, eq=False)
class Batch:
    """One version of one source file, or all that one service has sent."""

    name: str
    readings: tuple[Reading, ...] = ()
    digest: str | None = None  # of a file's bytes; for a feed, of its last reply
    size: int | None = None  # of those bytes
    settings: dict[str, Any] | None = None  # that it was read with; None for a service
    reader: str = ""  # the release that read it; empty for rows from format 1
    state: Literal["stored", "held", "forgotten"] = "stored"  # only stored rows count
    reason: str = ""  # for which it is held
    received_at: float | None = None
    kept_span: Sequence[float] | None = None  # if set, only the rows within these times count

    @cached_property
    def counted(self) -> tuple[Reading, ...]:
        """Its readings, without any rows that are kept out for their dates."""
        if self.kept_span is None:
            return self.readings
        first, last = self.kept_span
        parts = (own.take((own.seconds >= first) & (own.seconds <= last)) for own in self.readings)
        return tuple(part for part in parts if len(part.seconds))

    @property
    def is_held(self) -> bool:
        """Whether all or some of its rows wait for the operator's decision."""
        return bool(self.reason)

    @cached_property
    def span(self) -> tuple[float, float]:
        """Its first and last time, in seconds since 1970."""
        return (
            min((float(each.seconds.min()) for each in self.counted), default=np.inf),
            max((float(each.seconds.max()) for each in self.counted), default=-np.inf),
        )

    @property
    def rows(self) -> int:
        """How many it has."""
        return sum(len(each.seconds) for each in self.readings)

    def was_read_like(self, other: "Batch") -> bool:
        """Tell whether their settings agree, but for those that stored rows are converted to."""
        own, others = self.settings or {}, other.settings or {}
        return all(own.get(k) == others.get(k) for k in {*own, *others} - {"units", "timezone"})

    def overlaps(self, other: "Batch") -> bool:
        """Tell whether their spans of time meet."""
        return self.span[0] <= other.span[1] and other.span[0] <= self.span[1]

    def contains(self, other: "Batch") -> bool:
        """Tell whether it has every value that the other has."""
        return all(any(own.contains(each) for own in self.readings) for each in other.readings)


@dataclass(frozen=True)
class Cursor:
    """How far a service has been pulled."""

    source: str
    since: str | None
    settled: int  # the moment before which nothing need be asked for again


@dataclass
class Observations:
    """The batches of one record, from the earliest to the latest. The later one wins."""

    batches: list[Batch] = field(default_factory=list)
    cursor: Cursor | None = None
    notes: dict[str, Any] = field(default_factory=dict)  # a source's own, saved with the rows
    is_unsaved: bool = False

    @property
    def readings(self) -> list[Reading]:
        """Those that count, in the order in which they are merged."""
        return [each for batch in self.batches if batch.state == "stored" for each in batch.counted]

    @property
    def latest(self) -> Batch | None:
        """The last batch that counts."""
        return next((each for each in reversed(self.batches) if each.state == "stored"), None)

    @property
    def times_with_speed(self) -> Integers:
        """The sorted times at which any anemometer has a speed, in seconds since 1970."""
        return speed_times(self.readings)

    def convert(self, units: str | None, timezone: str | None) -> int:
        """Convert the rows that rested on another unit or zone, and count those that changed."""
        count = 0
        for place, batch in enumerate(self.batches):
            readings = tuple(converted(each, units, timezone) for each in batch.readings)
            if batch.settings is not None and readings != batch.readings:
                self.batches[place], self.is_unsaved = replace(batch, readings=readings), True
                count += 0 if self.batches[place].contains(batch) else batch.rows
        return count

    def compared_with(self, batch: Batch) -> Overlay | None:
        """Lay a batch's speeds over the stored ones of its time, or give None if there are none."""
        known = [each for each in self.batches if each.state == "stored" and each.overlaps(batch)]
        earlier = [own for each in known for own in each.counted if _cups(own)]
        return comparison(earlier, batch.counted) if earlier else None

    def corrections(self, batch: Batch) -> int:
        """Count the times at which a batch has another speed than the store."""
        merge = self.compared_with(batch)
        return int(np.count_nonzero(~np.isnan(merge.replaced))) if merge else 0

    def put(self, batch: Batch, in_place_of: Batch | None = None) -> None:
        """Store a batch as the latest, or in the place of an earlier reading of the same file."""
        if in_place_of:
            self.batches[self.batches.index(in_place_of)] = batch
        else:
            self.batches.append(batch)
        self.is_unsaved = True

    def move(self, batch: Batch, before: Batch | None = None) -> None:
        """Make a batch the latest, or put it just before another."""
        self.batches.remove(batch)
        self.batches.insert(self.batches.index(before) if before else len(self.batches), batch)
        self.is_unsaved = True

    def forget(self, batch: Batch) -> None:
        """Take a batch's rows out of the record. They stay in the store, and can be put back.

        Of a batch that is held in part, only that part is meant.
        """
        is_partly_held = batch.state == "stored" and batch.is_held
        self.put(
            replace(batch, state="stored" if is_partly_held else "forgotten", reason=""), batch
        )

    def accept(self, batch: Batch) -> None:
        """Let a held or forgotten batch's rows count, in its own place in the order."""
        self.put(replace(batch, state="stored", reason="", kept_span=None), batch)

    def add_reply(self, reply: Batch) -> None:
        """Merge a feed's reply into its one batch, or years of pulls would leave thousands."""
        own = (b for b in reversed(self.batches) if (b.name, b.state) == (reply.name, "stored"))
        if (known := next(own, None)) and not known.was_read_like(reply):
            known = None
        if known is None or not known.contains(reply):
            joined = _joined(known.counted if known else (), reply.counted)
            self.put(replace(reply, readings=joined, size=None, kept_span=None), known)

    def compact(self, name: str, present: Collection[str]) -> None:
        """Join the older versions of a file that rolls on, and keep its latest one apart.

        Versions that disagree, and those that each hold a stretch of their own, stay apart too.
        `present` are the digests of the files of that name which are still there.
        """
        versions = [each for each in self.batches if each.name == name and each.readings]
        for older, newer in zip(versions[-3:-2], versions[-2:-1], strict=False):
            between = self.batches[self.batches.index(older) + 1 : self.batches.index(newer)]
            if (
                older.state == newer.state == "stored"
                and older.settings == newer.settings
                and older.kept_span is newer.kept_span is None
                and not {older.digest, newer.digest} & set(present)
                and not any(each.overlaps(older) for each in between)
                and _rolls_on(older, newer)
            ):
                readings = _joined(older.readings, newer.readings)
                self.put(replace(newer, readings=readings, digest=None, size=None), newer)
                self.batches.remove(older)

    def drop_empty_batches(self, present: Collection[str]) -> None:
        """Stop remembering the oldest of the files that gave no rows and are gone."""
        gone = [each for each in self.batches if not each.readings and each.digest not in present]
        for batch in gone[:-_EMPTY_FILES_REMEMBERED]:
            self.batches.remove(batch)


def speed_times(readings: Iterable[Reading]) -> Integers:
    """Give the sorted times at which any of the readings has a speed."""
    own = (each.seconds[has_speed(each.sensors)] for each in readings if _cups(each))
    return all_times([np.zeros(0, np.int64), *own])


def merged_speeds(readings: Iterable[Reading]) -> Overlay:
    """Merge the readings' mean speeds, and none of their other channels."""

    def cups(reading: Reading) -> Reading:
        own = (each for each in reading.sensors if each.is_anemometer)
        means = tuple(Sensor(each.description, {"mean": each.channels["mean"]}) for each in own)
        return replace(reading, sensors=means).in_time_order()

    return overlay([cups(each) for each in readings if _cups(each)])


def comparison(earlier: Sequence[Reading], later: Sequence[Reading]) -> Overlay:
    """Lay the later readings' speeds over the earlier ones', so that only their changes count."""
    return overlay([merged_speeds(own).as_reading(own[0]) for own in (earlier, later)])


def _rolls_on(older: Batch, newer: Batch) -> bool:
    shared = np.intersect1d(speed_times(older.readings), speed_times(newer.readings))
    if not len(shared):
        return newer.span[1] - newer.span[0] < DAY / 2
    differing = np.count_nonzero(~np.isnan(comparison(older.readings, newer.readings).replaced))
    return bool(differing <= len(shared) / 2)


def _joined(earlier: Sequence[Reading], later: Sequence[Reading]) -> tuple[Reading, ...]:
    """Only readings of the same anemometers are merged, so that no sensor's history is lost."""
    found = list(earlier)
    for reading in later:
        alike = [place for place, each in enumerate(found) if _cups(each) == _cups(reading)]
        if alike:
            pair = [found.pop(alike[-1]).in_time_order(), reading.in_time_order()]
            reading = overlay(pair).as_reading(reading)
        found.append(reading)
    return tuple(found)


def _cups(reading: Reading) -> set[tuple[str, float | None, str | None]]:
    own = (each for each in reading.layout if each.quantity == "speed")
    return {(each.name, each.height, each.assumed_unit) for each in own}
