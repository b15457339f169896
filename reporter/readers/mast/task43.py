"""An IEA Wind Task 43 file as a description of one mast, lidar or sodar."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from itertools import combinations, pairwise
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from reporter.errors import InputError, did_you_mean
from reporter.messages.findings import finding
from reporter.readers.mast.calibration import calibration_remarks
from reporter.readers.mast.description import (
    Installation,
    LoggerClock,
    MastDescription,
    Period,
    Remark,
)
from reporter.readers.mast.task43_model import (
    ColumnName,
    Dated,
    Location,
    LoggerChannel,
    Plant,
    Point,
)
from reporter.system.encoding import decode, fold

LOCATION = "location"  # the key of `select` that picks one of several

_LARGEST = 50_000_000  # bytes
_CORRECTED = "motion_corrected_"
_QUANTITIES = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "air_temperature": "temperature",
    "air_pressure": "station_pressure",
    "relative_humidity": "humidity",
    "voltage": "voltage",
    **dict.fromkeys(("availability", "quality"), "signal_quality"),
    **dict.fromkeys(("carrier_to_noise_ratio", "signal_to_noise_ratio"), "signal_quality"),
}
# Of two for one channel, the first is taken.
_STATISTICS = {"avg": "mean", "sd": "std", "gust": "max", "max": "max", "min": "min"}
_RATINGS = ("availability", "quality")
_UNITS = {"deg_C": "°C", "deg_F": "°F", "-": None}
_SPEED_UNITS = (None, "m/s", "cm/s", "mm/s", "km/h", "mph", "knots")

DatedPart = TypeVar("DatedPart", bound=Dated)


def is_task43(content: bytes) -> bool:
    """Tell whether a file's bytes are such a description, and so no data."""
    start = content[:5000]
    return b'"measurement_location"' in start and start.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{"


def read_task43(path: Path, location: str | None) -> MastDescription:
    """Read a description. `location` names one, where the file has several."""
    try:
        with path.open("rb") as file:
            return _described(path.name, file.read(_LARGEST), location)
    except OSError as error:
        raise InputError(
            f"{path}: the mast's description cannot be read ({error.strerror}). Check --mast."
        ) from None
    except InputError as error:
        raise error.about(str(path)) from None


@lru_cache(maxsize=16)
def _described(file: str, content: bytes, wanted: str | None) -> MastDescription:
    plant = _parsed(content)
    location = _one_location(plant.measurement_location, wanted)
    points = location.measurement_point
    for point in points:
        _refuse_misspelling(point)
    # A floating lidar gives each value twice, and the one free of its own motion is the wind's.
    corrected = {(p.measurement_type_id, p.height_m) for p in points}
    installations = [
        replace(each, quantity=None)
        if (_CORRECTED + point.measurement_type_id, point.height_m) in corrected
        else each
        for point in points
        for each in _installations(point, location)
    ]
    if not any(each.quantity == "speed" for each in installations):
        raise InputError(
            "it lists no measurement_point of the type wind_speed. Add the anemometers."
        )
    is_at_sea = (
        plant.plant_type == "offshore_wind" or "floating" in location.measurement_station_type_id
    )
    remarks = [found for point in points for found in _remarks(point, is_at_sea)]
    has_position = bool(location.latitude_ddeg or location.longitude_ddeg)
    return MastDescription(
        tuple(installations),
        _clocks(location),
        tuple(remarks),
        file,
        "".join(filter(str.isprintable, " ".join(location.name.split())))[:100] or None,
        location.latitude_ddeg if has_position else None,
        location.longitude_ddeg if has_position else None,
        location.measurement_station_type_id in ("virtual_met_mast", "reanalysis"),
        len(plant.measurement_location) > 1 or fold(wanted or "-") == fold(location.name),
    )


def _parsed(content: bytes) -> Plant:
    remedy = "Give --mast a JSON file in the IEA Wind Task 43 WRA Data Model."
    try:
        document = json.loads(decode(content))
    except (ValueError, RecursionError) as error:
        where = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"this is not valid JSON{where}. {remedy}") from None
    if not isinstance(document, dict) or not document.get("measurement_location"):
        raise InputError(f"this describes no mast: it has no 'measurement_location'. {remedy}")
    try:
        return Plant.model_validate(document)
    except ValidationError as error:
        problem = error.errors()[0]
        place = "".join(f"[{k}]" if isinstance(k, int) else f".{k}" for k in problem["loc"])
        reason = {
            "missing": "it is missing",
            "tuple_type": "it should be a list",
            "model_type": "it should be an object",
        }.get(problem["type"], problem["msg"].replace("Input should", "it should"))
        raise InputError(f"correct {place[1:]}: {reason}.") from None


def _one_location(locations: Sequence[Location], wanted: str | None) -> Location:
    names = [each.name for each in locations]
    if len(locations) == 1:
        return locations[0]
    if wanted is None:
        raise InputError(
            f"it describes {len(names)} locations ({', '.join(names[:6])}). "
            f"Choose one: --select '{LOCATION}={names[0]}'."
        )
    if len(found := [each for each in locations if fold(each.name) == fold(wanted)]) != 1:
        raise InputError(f"no single location is called '{wanted}'. {did_you_mean(wanted, names)}")
    return found[0]


def _refuse_misspelling(point: Point) -> None:
    """A keyword that is not known leaves a sensor unread, which must not befall a wind sensor."""
    kind, wind = point.measurement_type_id, ("wind_speed", "wind_direction")
    if kind not in wind and (near := get_close_matches(kind, wind, 1, cutoff=0.85)):
        raise InputError(f"'{point.name}' has the type '{kind}'. Did you mean '{near[0]}'?")
    for channel in point.logger_measurement_config if kind in wind else ():
        own = {each.statistic_type_id for each in channel.column_name}
        if "avg" not in own and (other := own & {"mean", "average", "ave", "av"}):
            raise InputError(f"'{point.name}' has the statistic '{min(other)}'. Write it as 'avg'.")


def _clocks(location: Location) -> tuple[LoggerClock, ...]:
    clocks = [
        LoggerClock(
            each.period,
            None if each.offset_from_utc_hrs is None else 60 * round(60 * each.offset_from_utc_hrs),
            each.timestamp_is_end_of_period,
            round(60 * (each.averaging_period_minutes or 0)) or None,
        )
        for each in location.logger_main_config or location.models
    ]
    for one, other in combinations(clocks, 2):
        is_other = (one.offset, one.stamps_end) != (other.offset, other.stamps_end)
        if is_other and one.period & other.period:
            raise InputError(
                "two entries of logger_main_config have different clocks at the same time. Give "
                "the earlier one its date_to, or keep only the logger that wrote these files."
            )
    return tuple(sorted(clocks, key=lambda clock: clock.period))


def _channels(point: Point) -> Sequence[LoggerChannel]:
    """A point that lists no columns is looked for under its own name."""
    if any(each.column_name for each in point.logger_measurement_config):
        return [each for each in point.logger_measurement_config if each.column_name]
    own = (ColumnName(column_name=point.name, statistic_type_id="avg"),)
    channels = point.logger_measurement_config or [LoggerChannel()]
    return [each.model_copy(update={"column_name": own}) for each in channels]


def _installations(point: Point, location: Location) -> Iterator[Installation]:
    """One for each stretch in which the channel, the mounting and the device's stand all hold."""
    mountings, stands = point.mounting_arrangement, location.vertical_profiler_properties
    changes = {each.period.start for each in (*mountings, *stands)}
    quantity = _QUANTITIES.get(point.measurement_type_id.removeprefix(_CORRECTED))
    for channel in _channels(point):
        whole = channel.period
        if not whole and whole.start != whole.end:
            raise InputError(f"a date_to of '{point.name}' lies before its date_from. Correct it.")
        edges = [whole.start, *sorted(t for t in changes if whole.start < t < whole.end), whole.end]
        for period in (Period(*pair) for pair in pairwise(edges)):
            mounting, stand = _in_force(mountings, period), _in_force(stands, period)
            # A point's height is the surveyed one. A lidar counts its own from its window.
            height = point.height_m
            if height is None and channel.height_m:
                height = channel.height_m + ((stand and stand.device_datum_plane_height_m) or 0)
            if quantity == "speed" and height and not 0.5 <= height <= 1000:
                raise InputError(
                    f"'{point.name}' has a height_m of {height:g}. Give it in metres above ground."
                )
            boom = mounting.boom_orientation_deg if mounting else None
            boom = channel.logger_stated_boom_orientation_deg if boom is None else boom
            unit = _UNITS.get(channel.measurement_units_id or "", channel.measurement_units_id)
            if quantity == "speed" and unit not in _SPEED_UNITS:
                raise InputError(
                    f"'{point.name}' is logged in {unit}, which is no speed. Slopes and offsets "
                    "are not applied: export the data in m/s, and set measurement_units_id."
                )
            height = height if height and height > 0 else None
            boom = None if boom is None else boom % 360
            sensor = Installation(point.name, quantity, {}, period, height, boom, unit)
            yield from _with_columns(sensor, channel.column_name, point.measurement_type_id)


def _in_force(entries: Sequence[DatedPart], period: Period) -> DatedPart | None:
    """The latest that has started, or else the first."""
    ordered = sorted(entries, key=lambda each: each.period)
    started = [each for each in ordered if each.period.start <= period.start]
    return next(iter(started[-1:] or ordered), None)


def _with_columns(
    sensor: Installation, columns: Sequence[ColumnName], kind: str
) -> Iterator[Installation]:
    """The sensor, any rating of it, and its other columns, which are named so as not to be read."""
    channels: dict[str, ColumnName] = {}
    for written, statistic in _STATISTICS.items():
        for column in sorted(columns, key=lambda each: each.is_ignored):
            if column.statistic_type_id == written and (written == "avg" or not column.is_ignored):
                channels.setdefault(statistic, column)
    if "mean" not in channels and sensor.quantity in ("speed", "direction", "signal_quality"):
        channels = {}
    if kind in _RATINGS and not sensor.unit:
        sensor = replace(sensor, unit=kind)
    if channels:
        names = {statistic: column.column_name for statistic, column in channels.items()}
        yield replace(sensor, channels=names, is_ignored=next(iter(channels.values())).is_ignored)
    for column in (each for each in columns if each not in channels.values()):
        is_rating = column.statistic_type_id in _RATINGS and sensor.quantity is not None
        yield replace(
            sensor,
            quantity="signal_quality" if is_rating else None,
            channels={"mean": column.column_name},
            unit=sensor.unit if kind in _RATINGS else column.statistic_type_id,
            is_ignored=column.is_ignored,
        )


def _remarks(point: Point, is_at_sea: bool) -> Iterator[Remark]:
    kind, reference = point.measurement_type_id.removeprefix(_CORRECTED), point.height_reference_id
    is_above_surface = reference == "ground_level" or (
        is_at_sea and reference.endswith("sea_level")
    )
    for channel in _channels(point) if kind in _QUANTITIES else ():
        for column in channel.column_name:
            if column.statistic_type_id == "avg" and not column.is_ignored:
                yield from calibration_remarks(point, channel, column.column_name)
                if kind == "wind_speed" and not is_above_surface:
                    said = finding("mast-height-datum", datum=reference.replace("_", " "))
                    yield Remark(point.name, column.column_name, channel.period, said)
