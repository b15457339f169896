"""Several readings as one record of one site, for a brief and a scheduled run alike."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress, product

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding, merged
from reporter.model.record import DAY, HOUR, Origin, Record
from reporter.model.request import Span
from reporter.model.sensors import DEFAULT_HEIGHT, Sensor, SensorDescription, is_near
from reporter.options import ReadOptions
from reporter.readers.dated_heights import at_dated_heights, height_set_for
from reporter.readers.headings import words
from reporter.readers.overlay import Overlay, overlay
from reporter.readers.reading import Reading
from reporter.readers.site import describe_site, file_names, require_one_station
from reporter.readers.timestamps.to_utc import require_sane_span

_MOST_REPLACED = 0.5  # of the record, by speeds that do not follow those that they replace
_ONE_MAST = 0.6  # the least correlation between its anemometers
_RECALIBRATED = 0.9  # the least correlation of corrected speeds with the earlier ones


def one_record(
    readings: Sequence[Reading],
    options: ReadOptions,
    said: Sequence[Finding] = (),
    period: Span | None = None,
) -> Record:
    """Merge one site's readings, given from the earliest file to the latest.

    With a `period`, the record ends where that does.
    """
    return _as_record(readings, options, said, period)[0]


def record_of_files(
    readings: Sequence[Reading], options: ReadOptions, said: Sequence[Finding]
) -> Record:
    """Merge files that a user has just given, and refuse them if they are of two stations."""
    require_one_station([reading.origin for reading in readings])
    record, merge = _as_record(readings, options, said, None)
    count = np.count_nonzero(~np.isnan(merge.replaced))
    if count > max(_MOST_REPLACED * len(record.seconds), 24) and not is_recalibration(merge):
        raise InputError(
            f"{file_names([reading.origin for reading in readings])}: {count:,} rows repeat a time "
            "with another speed, which does not follow the first. Give one station and height at "
            "a time. If the later file is a correction, give it alone."
        )
    if len(readings) > 1 and is_another_masts(merge, readings[0].layout):
        raise InputError(
            f"{file_names([reading.origin for reading in readings])}: their anemometers show other "
            "weather at the same times, so they are not of one mast. Give one site at a time."
        )
    return record


def is_another_masts(merge: Overlay, known: Collection[SensorDescription]) -> bool:
    """Tell whether the anemometers beside the known ones measured other weather at the same time.

    It takes a week of shared rows, in which the levels of one mast correlate closely.
    """
    cups = {s: not set(known).isdisjoint(s.descriptions) for s in merge.sensors if s.is_anemometer}
    found = []
    for old, new in product(*([s for s in cups if cups[s] == side] for side in (True, False))):
        pairs = np.array([old.channels["mean"], new.channels["mean"]])
        rows = np.flatnonzero(~np.isnan(pairs).any(axis=0))
        step = np.median(np.diff(merge.seconds[rows])) if len(rows) > 1 else 0
        if len(rows) * step >= 7 * DAY and pairs[:, rows].std(axis=1).all():
            found.append(np.corrcoef(pairs[:, rows])[0, 1])
    return bool(max(found, default=1) < _ONE_MAST)


def is_recalibration(merge: Overlay) -> bool:
    """Tell whether the speeds that replace others rise and fall with them."""
    pairs = np.array([merge.replaced, merge.replacing])[:, ~np.isnan(merge.replaced)]
    return bool(pairs.size and pairs.std(axis=1).all() and np.corrcoef(pairs)[0, 1] > _RECALIBRATED)


def _as_record(
    readings: Sequence[Reading], options: ReadOptions, said: Sequence[Finding], period: Span | None
) -> tuple[Record, Overlay]:
    origins, has_dates = [reading.origin for reading in readings], readings[0].has_dates
    end = period.end.timestamp() if period else np.inf
    try:
        if any(reading.has_dates != has_dates for reading in readings):
            raise InputError("only some of the files have times. Give those alone.")
        readings = at_dated_heights(readings, options) if has_dates else readings
        ordered = _in_time_order(readings, end) if has_dates else _end_to_end(readings)
        merge = overlay(ordered, options.height)
        set_height = height_set_for(ordered, options)
        require_sane_span(merge.seconds)
        sensors = _with_choice(merge.sensors, "speed", options.speed_column)
        sensors = _with_choice(sensors, "direction", options.direction_column)
        height = _height(sensors, set_height, bool(options.speed_column))
    except InputError as error:
        raise InputError(f"{file_names(origins)}: {error}") from None
    site, assumed = describe_site(origins, options, height, has_dates)
    used = list(compress(zip(readings, ordered, strict=True), merge.is_used))
    findings = [*said, *(item for _, reading in used for item in reading.findings), *assumed]
    # A correction is news in its own period only.
    is_news = merge.seconds >= (period.start.timestamp() if period else -np.inf)
    if count := np.count_nonzero(~np.isnan(merge.replaced[is_news])):
        findings.append(finding("values-replaced", count=int(count)))
    record = Record(
        site,
        merge.seconds,
        sensors,
        tuple(_origin(reading, end) for reading, _ in used),
        merged(findings),
        has_dates,
        merge.is_special,
        set_height is not None,
        options.given(ReadOptions),
        step=options.step,
    )
    return record, merge


def _in_time_order(readings: Sequence[Reading], end: float) -> list[Reading]:
    ordered = (reading.in_time_order() for reading in readings)
    return [own if own.seconds[-1] < end else own.take(own.seconds < end) for own in ordered]


def _end_to_end(readings: Sequence[Reading]) -> list[Reading]:
    starts = HOUR * np.cumsum([0, *(len(reading.seconds) for reading in readings)])
    return [replace(own, seconds=own.seconds + s) for own, s in zip(readings, starts, strict=False)]


def _origin(reading: Reading, end: float) -> Origin:
    return replace(reading.origin, rows=int(np.sum(reading.seconds < end)), _sensors=reading.layout)


def _with_choice(
    sensors: Sequence[Sensor], quantity: str, column: str | None
) -> tuple[Sensor, ...]:
    """Mark the one sensor that the option means now, whatever it meant when a file was read."""
    own = [sensor for sensor in sensors if sensor.description.quantity == quantity and column]
    spellings = (str, words, lambda text: words(re.split(r"[(\[]", text)[0]))
    named = (
        [s for s in own if spell(str(column)) in (spell(each.name) for each in s.descriptions)]
        for spell in spellings
    )
    by_number = [sensor for sensor in own if sensor.description.is_chosen]
    # One heading may stand for several sensors, if its instrument was raised.
    found = next(filter(None, named), by_number[:1])
    chosen = sorted(found, key=lambda s: max((each.end for each in s.mountings), default=0))[-1:]
    return tuple(
        replace(sensor, description=replace(sensor.description, is_chosen=sensor in chosen))
        if sensor.description.quantity == quantity
        else sensor
        for sensor in sensors
    )


def _height(sensors: Sequence[Sensor], chosen: float | None, is_named: bool) -> float:
    """The height that is set must be one of a mast's own, unless an anemometer is named too."""
    cups = [sensor for sensor in sensors if sensor.is_anemometer]
    heights = {cup.description.height for cup in cups}
    named = sorted(filter(None, heights))
    if chosen is None:
        return max(named, default=DEFAULT_HEIGHT)
    mounted = (each.height for cup in cups for each in cup.descriptions if each.height)
    is_open = None in heights or is_named or is_near(named[0], named[-1])
    if not is_open and not any(is_near(height, chosen) for height in mounted):
        raise InputError(
            f"no anemometer is at {chosen:g} m. Set --height to one of "
            f"{', '.join(f'{height:g}' for height in named)}, or give --speed-column too."
        )
    return chosen
