"""The gate before the store: the reasons for which a file waits for the operator's decision."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reporter.model.record import DAY, Integers, Origin
from reporter.model.sensors import SensorDescription
from reporter.readers.merge import is_another_masts, is_recalibration
from reporter.readers.overlay import Overlay
from reporter.readers.reading import Reading
from reporter.readers.timestamps.to_utc import shown
from reporter.sources.stations import great_circle_km
from reporter.store.observations import Batch, Observations, speed_times
from reporter.system.encoding import fold

_EVERYDAY_DAYS = 14  # of replaced speeds
_EVERYDAY_DAYS_OF_A_SHORT_RECORD = 7  # where they would be most of it
_RECALIBRATED_DAYS = 35
_RECALIBRATED_CHANGE = 0.05  # of the mean speed
_FAR_SECONDS = 2 * 365 * DAY
_STRAY_SECONDS = 32 * DAY
_FAR_KM = 20


class Gate:
    """Judges new files by the stored record, or a new site's by most of their rows."""

    def __init__(
        self, stored: Observations, offered: Sequence[Batch], grown: Sequence[Batch] = ()
    ) -> None:
        self._stored, known = stored, stored.readings
        self._names: dict[tuple[str, str], dict[str, str]] = {}
        self._sensors: set[SensorDescription] = set()
        self._place: tuple[float, float] | None = None
        readings = [each for batch in (*offered, *grown) for each in batch.readings]
        for reading in known:
            self._learn(reading)
        if readings and not known:
            rows: Counter[str] = Counter()
            for reading in readings:
                rows[str(_names(reading.origin))] += len(reading.seconds)
            self._learn(max(readings, key=lambda each: rows[str(_names(each.origin))]))
        self._span = _plausible_span(speed_times(known), speed_times(readings))
        # Another site's daily files are each a small correction, and only together a large one.
        self._together: str | None = None
        small = [b for b in offered if len(offered) > 1 and known and not self._replacing(b, None)]
        merge = stored.compared_with(Batch("", tuple(r for b in small for r in b.readings)))
        self._together = self._too_much(merge, 2 * _EVERYDAY_DAYS) if merge else None

    def judged(self, batch: Batch, earlier: Batch | None = None) -> Batch:
        """Give the batch as stored, as held, or with its far rows held.

        Of a file that has grown from `earlier`, only the new rows can replace anything.
        """
        batch = replace(batch, state="stored", reason="", kept_span=None)
        times = speed_times(batch.readings)
        if len(far := times[(times < self._span[0]) | (times > self._span[1])]):
            dates = f"{len(far):,} of its rows are dated from {shown(far[0])} to {shown(far[-1])}"
            batch = replace(batch, reason=f"{dates}, years from the rest of the record")
            if len(far) == len(times):
                return replace(batch, state="held")
            batch = replace(batch, kept_span=self._span)
        origins = [each.origin for each in batch.readings]
        reasons = (*map(self._other_site, origins), self._replacing(batch, earlier))
        if reason := next(filter(None, reasons), None):
            return replace(batch, state="held", reason=reason, kept_span=None)
        for reading in batch.readings:
            self._learn(reading)
        return batch

    def _learn(self, reading: Reading) -> None:
        origin = reading.origin
        self._sensors.update(reading.layout)
        for kind, name in _names(origin).items():
            self._names.setdefault((origin.format, kind), {})[_spelling(name)] = name
        if origin.latitude is not None and origin.longitude is not None:
            self._place = origin.latitude, origin.longitude

    def _other_site(self, origin: Origin) -> str | None:
        """Names are compared within a format, since providers number one station differently."""
        for kind, name in _names(origin).items():
            known = self._names.get((origin.format, kind))
            if known and _spelling(name) not in known:
                return f"it names the {kind} '{name}', and the record '{[*known.values()][-1]}'"
        if self._place and origin.latitude is not None and origin.longitude is not None:
            km = great_circle_km(self._place, (origin.latitude, origin.longitude))
            return f"its position is {km:,.0f} km from the record's" if km > _FAR_KM else None
        return None

    def _replacing(self, batch: Batch, earlier: Batch | None) -> str | None:
        if earlier:
            had = speed_times(earlier.readings)
            parts = (each.take(~np.isin(each.seconds, had)) for each in batch.counted)
            batch = replace(batch, readings=tuple(part for part in parts if len(part.seconds)))
        if (merge := self._stored.compared_with(batch)) is None:
            return None
        if is_another_masts(merge, self._sensors):
            return "its anemometers show other weather than the stored ones at the same times"
        if self._together and not np.isnan(merge.replaced).all():
            return f"it is one of several files that together would replace {self._together}"
        own = self._too_much(merge, _EVERYDAY_DAYS)
        return own and f"it would replace {own}"

    def _too_much(self, merge: Overlay, most_days: float) -> str | None:
        rows = ~np.isnan(merge.replaced)
        if (days := _days(merge.seconds[rows], merge.seconds)) <= _EVERYDAY_DAYS_OF_A_SHORT_RECORD:
            return None
        whole = self._stored.times_with_speed
        before, after = merge.replaced[rows].mean(), merge.replacing[rows].mean()
        is_slight = abs(after - before) <= _RECALIBRATED_CHANGE * before and is_recalibration(merge)
        if days <= (_RECALIBRATED_DAYS if is_slight else min(most_days, _days(whole, whole) / 2)):
            return None
        return (
            f"{days:,.0f} days of stored speeds from {shown(merge.seconds[rows][0])} on, and "
            f"change their mean from {before:.2f} to {after:.2f} m/s"
        )


def release_held(stored: Observations) -> None:
    """Let in each held file that the record, as it now is, no longer speaks against."""
    while held := [batch for batch in stored.batches if batch.state == "held"]:
        gate, count = Gate(stored, held), len(held)
        for batch in held:
            if (judged := gate.judged(batch)).state == "stored":
                stored.put(judged, batch)
                count -= 1
        if count == len(held):
            return


def _names(origin: Origin) -> dict[str, str]:
    """A station that is renamed keeps its number, so its name counts only without one."""
    station = origin.station or origin._identifiers.get("station") or origin.name
    return origin._identifiers | ({"station": station} if station else {})


def _spelling(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name))).lstrip("0")


def _days(times: Integers, among: Integers) -> float:
    """The time that those rows stand for, at the usual step of the rows that they lie among."""
    gaps = np.diff(among)
    return len(times) * float(np.median(gaps)) / DAY if len(gaps) else 0.0


def _plausible_span(known: Integers, offered: Integers) -> tuple[float, float]:
    """The times that are joined to the record by no gap of years.

    A new site has no record yet, so there only a short stretch far from all others is left out.
    """
    times = np.union1d(known, offered)
    if not len(times):
        return 0, 0
    stretches = np.split(times, np.flatnonzero(np.diff(times) > _FAR_SECONDS) + 1)
    if len(known):
        good = [own for own in stretches if own[0] <= known[-1] and known[0] <= own[-1]]
    else:
        good = [own for own in stretches if own[-1] - own[0] > _STRAY_SECONDS]
        good = good or [max(reversed(stretches), key=len)]
    # The margin lets a later change of time zone move the rows.
    return float(good[0][0] - DAY), float(good[-1][-1] + DAY)
