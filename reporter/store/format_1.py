"""Observations of format 1, read into today's model.

Format 1 merged files on the way in, by position: the column "speed" held each file's first
anemometer, whichever that was. But every row names its batch, and every batch its own heading for
each column. That gives each value its sensor back.
"""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from reporter.messages.findings import Finding
from reporter.messages.phrases import phrase
from reporter.model.record import Floats, Integers, Origin
from reporter.model.sensors import SUSPECT, Sensor
from reporter.model.timezones import offset_name
from reporter.model.units import METRES_PER_SECOND, units_named
from reporter.readers.channels.heading_parts import describe_sensor
from reporter.readers.headings import says_standard_time
from reporter.readers.reading import Reading
from reporter.readers.timestamps.dst import standard_offset
from reporter.readers.timestamps.to_utc import Clock
from reporter.store.observations import Batch, Cursor, Observations

Json = dict[str, Any]
Column = Callable[[str], Any]

_PRESSURES = ("station_pressure", "sea_level_pressure")
_NO_MEASUREMENTS = ("time", "batch", "special", "suspect_speed", "suspect_direction")
# Format 1 kept these facts as English text.
_WORDED_FACTS = {"order", "reason", "roles", "units", "what"}
_ABOUT_SPEEDS = re.compile(r"units-.*|missing-codes|unreadable-speeds|components")
_DATE_ORDERS = {"day/month/year": "dmy", "month/day/year": "mdy", "year/month/day": "ymd"}
_STANDARD_TIME_FORMATS = ("NOAA LCD", "Environment Canada")


def decode(column: Column, names: list[str], about: Json) -> Observations:
    """Rebuild the observations. `column` reads one of the named columns as a NumPy array."""
    column = cache(column)
    seconds, numbers = column("time").astype("datetime64[s]").astype(np.int64), column("batch")
    order = np.argsort(numbers, kind="stable")
    stored = {int(number): batch for number, batch in about["batches"].items()}
    measured = [name for name in names if name not in _NO_MEASUREMENTS]
    is_unclaimed = {name: ~np.isnan(column(name)) for name in measured}
    files: dict[object, Batch] = {}
    spans = {}
    for number, own in sorted(stored.items()):
        rows = order[slice(*np.searchsorted(numbers, [number, number + 1], sorter=order))]
        values = {name: column(name)[rows] for name in names if name not in ("time", "batch")}
        roles = own["origin"]["columns"]
        if "pressure" in roles and (free := [key for key in _PRESSURES if key not in roles]):
            # Each file's median decided the level, so one barometer may lie in both columns.
            values["pressure"] = np.fmax.reduce([values[key] for key in free])
            roles = roles | dict.fromkeys(free)
        for name in roles.keys() & is_unclaimed.keys():
            is_unclaimed[name][rows] = False
        reading, spans[number] = _reading(own, seconds[rows], values), seconds[rows[[0, -1]]]
        # The sheets of one workbook were a batch each.
        key = (own["digest"], own["settings"]) if own["digest"] else number
        settings = json.loads(own["settings"]) if own["settings"] else None
        batch = files.get(key) or Batch(_file_name(own), (), own["digest"], settings=settings)
        files[key] = replace(batch, readings=(*batch.readings, reading))
    known = {batch.digest for batch in files.values()}
    # Files whose every row was replaced. If they are still there, they are read in beneath.
    replaced = [
        Batch("", (), digest, settings={}) for digest in about["seen"] if digest not in known
    ]
    leftovers = {
        name: np.where(rows, column(name), np.nan)
        for name, rows in is_unclaimed.items()
        if rows.any()
    }
    beneath = _leftovers(stored, spans, seconds, leftovers)
    cursor = Cursor(**about["cursor"]) if about.get("cursor") else None
    return Observations([*beneath, *replaced, *files.values()], cursor, is_unsaved=True)


def _file_name(batch: Json) -> str:
    name = batch["origin"]["file"]
    return name.partition(": ")[0] if batch["digest"] else name


def _reading(batch: Json, seconds: Integers, values: dict[str, Floats]) -> Reading:
    origin, settings = batch["origin"], json.loads(batch["settings"] or "{}")
    findings = {each["code"]: each["facts"] for each in batch["findings"]}
    about_speeds = _findings(f for f in batch["findings"] if _ABOUT_SPEEDS.fullmatch(f["code"]))
    sensors = []
    for role, name in origin["columns"].items():
        quantity = role.partition(":")[0]
        if role not in values or quantity == "deviation":
            continue
        channels, headings = {"mean": values[role]}, {"mean": name}
        deviation = role.replace("speed", "deviation", 1)
        if deviation != role and deviation in origin["columns"]:
            channels["std"], headings["std"] = values[deviation], origin["columns"][deviation]
        if f"suspect_{role}" in values:
            channels[SUSPECT] = np.nan_to_num(values[f"suspect_{role}"])
        own = describe_sensor(quantity, name, headings, origin["heights"].get(role))
        own = replace(own, is_chosen=role == quantity and f"{role}_column" in settings)
        said: tuple[Finding, ...] = ()
        if quantity == "speed":
            stated, assumed = _units(origin, name, settings, findings)
            own = replace(own, stated_unit=stated, assumed_unit=assumed)
            said = tuple(item for item in about_speeds if role == "speed" or not item.count)
        if quantity in ("speed", "direction") or not np.isnan(values[role]).all():
            sensors.append(Sensor(own, channels, said))
    described = origin | {"columns": {"time": origin["columns"].get("time", "")}, "heights": {}}
    return Reading(
        seconds,
        tuple(sensors),
        Origin(**described),
        _findings(f for f in batch["findings"] if not _ABOUT_SPEEDS.fullmatch(f["code"])),
        values["special"] == 1 if "special" in values else None,
        _clock(origin, settings, findings, seconds) if batch["settings"] else None,
        _DATE_ORDERS.get(findings.get("date-order", {}).get("order")),
    )


def _units(
    origin: Json, name: str, settings: Json, findings: Json
) -> tuple[str | None, str | None]:
    """The unit that the file stated, and the one that was applied in its place."""
    applied, named = origin["units"].removeprefix("0.1 "), units_named(name)
    if "units-overridden" in findings:
        return findings["units-overridden"]["named"], applied
    if len(named) == 1:
        stated, chosen = named.pop(), settings.get("units")
        return stated, chosen if chosen != stated else None
    is_assumed = "units-assumed" in findings or ("units" in settings and not origin["credit"])
    if applied not in METRES_PER_SECOND:
        return None, None
    return (None, applied) if is_assumed else (applied, None)


def _clock(origin: Json, settings: Json, findings: Json, seconds: Integers) -> Clock | None:
    if origin["timezone"] is not None:
        return None
    timezone = settings.get("timezone", "UTC")
    heading = origin["columns"].get("time", "")
    if origin["format"].startswith(_STANDARD_TIME_FORMATS) or says_standard_time(heading):
        return Clock(timezone, offset_name(standard_offset(seconds, timezone) // 60), True)
    return Clock(timezone, findings.get("standard-time", {}).get("offset", timezone))


def _leftovers(
    stored: dict[int, Json],
    spans: dict[int, Integers],
    seconds: Integers,
    columns: dict[str, Floats],
) -> list[Batch]:
    """Values of earlier files, in columns that the file which took over their rows lacked.

    Each is taken to be from the file nearest in time that has such a column.
    """
    donors = {}
    for role, values in columns.items():
        roles = {role, "pressure"} if role in _PRESSURES else {role}
        having = [n for n in sorted(stored) if roles & stored[n]["origin"]["columns"].keys()]
        rows = np.flatnonzero(~np.isnan(values))
        nearest, donors[role] = np.full(len(rows), np.inf), np.full(len(values), -1)
        for number in having or [min(stored)]:
            first, last = spans[number]
            distance = np.maximum(np.maximum(first - seconds[rows], seconds[rows] - last), 0)
            donors[role][rows[distance <= nearest]] = number
            nearest = np.minimum(nearest, distance)
    found = []
    for number in sorted({n for own in donors.values() for n in np.unique(own).tolist()} - {-1}):
        like, names = stored[number], stored[number]["origin"]["columns"]
        rows = np.flatnonzero(np.logical_or.reduce([own == number for own in donors.values()]))
        kept: dict[str, Floats] = {}
        for role, own in donors.items():
            if (is_own := own[rows] == number).any():
                key = (
                    "pressure"
                    if role in _PRESSURES and "pressure" in names and role not in names
                    else role
                )
                kept[key] = np.where(is_own, columns[role][rows], kept.get(key, np.nan))
        names = {key: names.get(key, key.partition(":")[2] or key) for key in ("time", *kept)}
        batch = like | {"origin": like["origin"] | {"columns": names}}
        reading = replace(_reading(batch, seconds[rows], kept), findings=())
        settings = json.loads(like["settings"]) if like["settings"] else None
        found.append(Batch("", (reading,) if reading.sensors else (), settings=settings))
    return found


def _findings(stored: Iterable[Json]) -> tuple[Finding, ...]:
    """Corrections are counted anew from the rows, so their findings are not carried over."""
    return tuple(
        Finding(
            f["code"], {k: phrase(v) if k in _WORDED_FACTS else v for k, v in f["facts"].items()}
        )
        for f in stored
        if f["code"] != "values-replaced"
    )
