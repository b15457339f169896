"""Observations as an Arrow table and its JSON metadata, in format 2.

The stored names are written out here, so that renaming a class or a field changes no file. A key
that a file lacks takes its field's default, so a later release can add one within this format.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from reporter.messages.findings import Finding
from reporter.messages.phrases import Fact, Phrase
from reporter.model.record import Origin
from reporter.model.sensors import Sensor, SensorDescription
from reporter.readers.reading import Reading
from reporter.readers.timestamps.to_utc import Clock
from reporter.store.observations import Batch, Cursor, Observations

Json = dict[str, Any]


def _same(*names: str) -> dict[str, str]:
    return dict(zip(names, names, strict=True))


# For each class, the field that each stored key holds.
KEYS: dict[type, dict[str, str]] = {
    Batch: _same(
        "name", "digest", "size", "settings", "reader", "state", "reason", "received_at",
        "kept_span",
    ),
    Cursor: _same("source", "since", "settled"),
    Clock: _same("timezone", "applied") | {"standard": "is_standard"},
    Origin: {"provider": "_is_provider"} | {"identifiers": "_identifiers"} | _same(
        "file", "format", "units", "columns", "timezone", "credit", "kind", "station", "name",
        "latitude", "longitude", "elevation", "shares_steps",
    ),
    SensorDescription: {"chosen": "is_chosen"} | _same(
        "quantity", "name", "label", "height", "boom", "tag", "height_basis", "stated_unit",
        "assumed_unit", "listed_until",
    ),
}  # fmt: skip


def encode(observations: Observations) -> tuple[pa.Table, Json]:
    """Give the rows of all batches, one after another, and the metadata that describes them."""
    readings = [each for batch in observations.batches for each in batch.readings]
    total = sum(len(each.seconds) for each in readings)
    columns: dict[str, Any] = defaultdict(lambda: np.full(total, np.nan))
    seconds, special = np.zeros(total, np.int64), np.zeros(total, bool)
    layouts: dict[Hashable, tuple[int, list[Json]]] = {}
    described, start = {}, 0
    for reading in readings:
        rows = slice(start, start := start + len(reading.seconds))
        key = (reading.layout, tuple(tuple(sensor.channels) for sensor in reading.sensors))
        if key not in layouts:
            layouts[key] = len(layouts), _layout(reading)
        for sensor, stored in zip(reading.sensors, layouts[key][1], strict=True):
            for statistic, column in stored["columns"].items():
                columns[column][rows] = sensor.channels[statistic]
        seconds[rows] = reading.seconds
        special[rows] = False if reading.is_special is None else reading.is_special
        described[reading] = {
            "rows": len(reading.seconds),
            "layout": layouts[key][0],
            "origin": _stored(reading.origin),
            "clock": _stored(reading.clock),
            "date_order": reading.date_order,
            "labels_special": reading.is_special is not None,
            "findings": _stored_findings(reading.findings),
            "sensor_findings": {
                place: _stored_findings(sensor.findings)
                for place, sensor in enumerate(reading.sensors)
                if sensor.findings
            },
        }
    about = {
        "layouts": [layout for _, layout in layouts.values()],
        "batches": [
            _stored(batch) | {"readings": [described[each] for each in batch.readings]}
            for batch in observations.batches
        ],
        "cursor": _stored(observations.cursor),
        "notes": observations.notes,
    }
    times = pa.array(1000 * seconds, pa.timestamp("ms", "UTC"))
    return pa.table({"time": times, "special": special, **columns}), about


def decode(column: Callable[[str], Any], about: Json) -> Observations:
    """Rebuild the observations. `column` reads one column as a NumPy array."""
    column = cache(column)
    seconds, start = column("time").astype("datetime64[s]").astype(np.int64), 0
    layouts = [
        [
            (_restored(SensorDescription, s, headings=tuple(s["headings"].items())), s["columns"])
            for s in own
        ]
        for own in about["layouts"]
    ]

    def reading(own: Json) -> Reading:
        nonlocal start
        rows = slice(start, start := start + own["rows"])
        sensors = (
            Sensor(
                description,
                {statistic: column(name)[rows] for statistic, name in columns.items()},
                _findings(own["sensor_findings"].get(str(place), ())),
            )
            for place, (description, columns) in enumerate(layouts[own["layout"]])
        )
        return Reading(
            seconds[rows],
            tuple(sensors),
            _restored(Origin, own["origin"], rows=own["rows"]),
            _findings(own["findings"]),
            column("special")[rows] if own["labels_special"] else None,
            own["clock"] and _restored(Clock, own["clock"]),
            own["date_order"],
        )

    batches = [
        _restored(Batch, own, readings=tuple(map(reading, own["readings"])))
        for own in about["batches"]
    ]
    if start != len(seconds):
        raise ValueError("its rows and their description do not agree")
    return Observations(
        batches, about["cursor"] and _restored(Cursor, about["cursor"]), about["notes"]
    )


def _layout(reading: Reading) -> list[Json]:
    found, names = [], set()
    for sensor in reading.sensors:
        name = f"{sensor.description.quantity}/{sensor.description.name}"
        while name in names:  # a file may use one heading twice
            name += "+"
        names.add(name)
        columns = {statistic: f"{name}/{statistic}" for statistic in sensor.channels}
        headings = dict(sensor.description.headings)
        found.append(_stored(sensor.description) | {"headings": headings, "columns": columns})
    return found


def _stored(value: object) -> Any:
    return value and {key: getattr(value, name) for key, name in KEYS[type(value)].items()}


def _restored(kind: type, stored: Mapping[str, Any], **others: Any) -> Any:
    return kind(
        **{name: stored[key] for key, name in KEYS[kind].items() if key in stored}, **others
    )


def _stored_findings(findings: tuple[Finding, ...]) -> list[Json]:
    def fact(value: Fact) -> Any:
        if isinstance(value, Phrase):
            return {"text": value.text, "facts": {key: fact(own) for key, own in value.facts}}
        return value

    return [{"code": f.code, "facts": {k: fact(v) for k, v in f.facts.items()}} for f in findings]


def _findings(stored: list[Json]) -> tuple[Finding, ...]:
    def facts(own: Json) -> dict[str, Fact]:
        return {
            key: Phrase(value["text"], tuple(facts(value).items()))
            if isinstance(value, dict)
            else value
            for key, value in own["facts"].items()
        }

    return tuple(Finding(each["code"], facts(each)) for each in stored)
