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
        reading = _reading(own, seconds[rows], values)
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
    beneath = _unclaimed(
        stored, seconds, {n: (column(n), rows) for n, rows in is_unclaimed.items()}
    )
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
        if (deviation := role.replace("speed", "deviation", 1)) != role and deviation in origin[
            "columns"
        ]:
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
        return (stated := named.pop()), settings.get("units") if settings.get(
            "units"
        ) != stated else None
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


def _unclaimed(stored: dict[int, Json], seconds: Integers, columns: dict[str, Any]) -> list[Batch]:
    """Values from earlier files, in columns that the file which replaced their rows lacked."""
    found = []
    for role, (values, rows) in columns.items():
        if not rows.any() or role.startswith("deviation"):
            continue
        having = [own for own in stored.values() if role in own["origin"]["columns"]]
        like = (having or [stored[min(stored)]])[0]
        deviation = role.replace("speed", "deviation", 1)
        names = {
            "time": like["origin"]["columns"].get("time", ""),
            role: role.partition(":")[2] or role,
        }
        kept = {role: values[rows]}
        if having:
            names |= {k: v for k, v in like["origin"]["columns"].items() if k in (role, deviation)}
        if role != deviation and deviation in columns:
            names.setdefault(deviation, f"{names[role]} std")
            kept[deviation] = columns[deviation][0][rows]
        heights = like["origin"]["heights"] if having else {}
        batch = like | {"origin": like["origin"] | {"columns": names, "heights": heights}}
        reading = replace(_reading(batch, seconds[rows], kept), findings=())
        settings = json.loads(like["settings"]) if like["settings"] else None
        found.append(Batch("", (reading,), settings=settings))
    return found


def _findings(stored: Iterable[Json]) -> tuple[Finding, ...]:
    """Corrections are counted anew from the rows, so their findings are not carried over."""
    return tuple(
        Finding(
            f["code"],
            f["facts"] | {k: phrase(f["facts"][k]) for k in f["facts"].keys() & _WORDED_FACTS},
        )
        for f in stored
        if f["code"] != "values-replaced"
    )
