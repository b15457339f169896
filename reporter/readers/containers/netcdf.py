"""One point of a NetCDF file that follows the CF conventions, as tab-separated text."""

import math
import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from reporter.errors import CutOffError, InputError, NotWindDataError
from reporter.model.record import Floats
from reporter.model.sensors import signed_angle
from reporter.readers import limits
from reporter.readers.containers.netcdf_file import Variable, as_text, open_netcdf
from reporter.readers.headings import height_named, role_of

Position = tuple[float | None, float | None]  # latitude and longitude

_SECONDS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1, "millisecond": 1e-3,
            "microsecond": 1e-6, "nanosecond": 1e-9}  # fmt: skip
_TIME_UNIT = re.compile(rf"(?i)({'|'.join(_SECONDS)})s? since (.+)")
_STANDARD_NAMES = {
    "wind_speed": "wind speed", "wind_from_direction": "wind direction", "eastward_wind": "u",
    "northward_wind": "v", "air_temperature": "air temperature", "wind_speed_of_gust": "gust",
    "surface_air_pressure": "surface pressure", "relative_humidity": "relative humidity",
    "wind_to_direction": "",
}  # fmt: skip
_ABOUT = ("title", "source", "institution")
_CELL_BYTES = 12
_FARTHEST_DEGREES = 0.5  # from a file's only point, or beyond its spacing


def netcdf_text(content: bytes, position: Position, take: Callable[[int], None]) -> str:
    """Rewrite the series nearest to `position`. `take` is told each size, and may refuse it."""
    try:
        with np.errstate(all="ignore"):
            return _text(content, position, take)
    except InputError:
        raise
    except Exception:  # the libraries raise many kinds for a damaged file
        raise CutOffError("the NetCDF file is damaged or cut off. Fetch it again.") from None


def _text(content: bytes, position: Position, take: Callable[[int], None]) -> str:
    variables, attributes = open_netcdf(content)

    def read(variable: Variable, at: dict[str, int]) -> Floats:
        sizes = zip(variable.dimensions, variable.array.shape, strict=True)
        chunk = math.prod(getattr(variable.array, "chunks", None) or ())
        if chunk * variable.array.dtype.itemsize > limits.FREELY_UNPACKED:
            take(chunk * variable.array.dtype.itemsize)
        take(_CELL_BYTES * math.prod(size for name, size in sizes if name not in at))
        return variable.values(at)

    clocks = [v for v in variables if len(v.dimensions) == 1 and _TIME_UNIT.match(v.text("units"))]
    if not clocks:
        raise NotWindDataError("the NetCDF file has no time axis. Give a series of wind speeds.")
    clock = max(clocks, key=lambda v: (v.array.shape[0], v.name in ("valid_time", "time")))
    at, title = _point(variables, position, read)
    times = read(clock, {})
    for bounds in variables:
        if bounds.name == clock.text("bounds") and bounds.array.shape == (len(times), 2):
            starts, ends = np.sort(read(bounds, {})).T
            if np.array_equal(times, ends) and np.all(starts < ends):
                title.append("# Timestamps mark the end of the interval")
            elif np.all((starts <= times) & (times < ends)):
                times = starts
                attributes = {k: v for k, v in attributes.items() if k.lower() in _ABOUT}
    columns = {"time (UTC)": _times(clock, times)}
    for variable in variables:
        if clock.dimensions[0] in variable.dimensions and variable not in clocks:
            for name, values in _series(variable, variables, clock.dimensions[0], at, read):
                name = f"{name} {variable.name}" if name in columns else name
                columns[name] = np.char.mod("%.6g", values).tolist()
    texts = {key: as_text(value) for key, value in attributes.items()}
    said = (text for key, text in texts.items() if key.lower() in _ABOUT or " end of " in text)
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "\n".join([*title, *(f"# {line}" for line in said if line), *map("\t".join, rows), ""])


def _times(clock: Variable, values: Floats) -> list[str]:
    if (calendar := clock.text("calendar").lower()) and not re.search("standard|gregor", calendar):
        raise InputError(f"its calendar '{calendar}' is not the real one. Convert it to that.")
    unit, since = _TIME_UNIT.findall(clock.text("units"))[0]
    start = pd.Timestamp(since)
    if start.year < 1583 and "proleptic" not in calendar:
        raise InputError("its times count from a Julian date. Convert them to a later one.")
    seconds = values * _SECONDS[unit.lower()] + start.timestamp()
    # Fractions of a day seldom hold whole seconds.
    seconds = np.round(seconds / 60) * 60 if unit.lower() == "day" else np.round(seconds)
    return (
        np.where(abs(seconds) < 1e10, seconds, np.nan).astype("datetime64[s]").astype(str).tolist()
    )


def _point(
    variables: list[Variable],
    position: Position,
    read: Callable[[Variable, dict[str, int]], Floats],
) -> tuple[dict[str, int], list[str]]:
    """The nearest point's place in each of its dimensions, and title lines that describe it."""
    axes = [
        v
        for pattern in ("x?lat(itude)?", "x?lon(g|gitude)?")
        for v in [v for v in variables if re.fullmatch(pattern, v.name.lower())][:1]
    ]
    timed = {d for v in variables if _TIME_UNIT.match(v.text("units")) for d in v.dimensions}
    if len(axes) < 2:
        return {}, ["NetCDF"]
    lat, lon = (read(axis, dict.fromkeys(timed, 0)) for axis in axes)
    rows, columns = ([d for d in axis.dimensions if d not in timed] for axis in axes)
    at: dict[str, int] = {}
    is_grid = rows != columns or len(rows) > 1
    if lat.size > 1 or lon.size > 1:
        if position[0] is None or position[1] is None:
            raise InputError(
                f"this holds several points, from latitude {np.nanmin(lat):g} to "
                f"{np.nanmax(lat):g} and longitude {np.nanmin(lon):g} to {np.nanmax(lon):g}. "
                "Choose one with --lat and --lon."
            )
        north, east = abs(lat - position[0]), abs((lon - position[1] + 180) % 360 - 180)
        offsets = (
            (north, east)
            if rows != columns
            else (np.hypot(north, east * np.cos(np.radians(lat))),) * 2
        )
        for names, axis, offset in zip((rows, columns), (lat, lon), offsets, strict=True):
            spacing = abs(np.diff(axis, axis=0)).min() if axis.size > 1 and is_grid else 0
            if np.nanmin(offset) > max(spacing, _FARTHEST_DEGREES):
                raise InputError("none of its points is near --lat and --lon. Check those.")
            place = np.unravel_index(np.nanargmin(offset), offset.shape)
            at |= dict(zip(names, map(int, place), strict=True))
    latitude, longitude = (
        float(read(axis, dict.fromkeys(timed, 0) | at).ravel()[0]) for axis in axes
    )
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):  # a code for 'missing'
        return at, ["NetCDF"]
    facts = [f"latitude: {latitude:.4f}", f"longitude: {signed_angle(longitude):.4f}"]
    return at, ["NetCDF grid" if rows != columns and lat.size * lon.size > 1 else "NetCDF", *facts]


def _series(
    variable: Variable,
    variables: list[Variable],
    time: str,
    at: dict[str, int],
    read: Callable[[Variable, dict[str, int]], Floats],
) -> Iterator[tuple[str, Floats]]:
    """A variable's heading and values, at each of its heights."""
    if not (name := _name(variable)):
        return
    sizes = dict(zip(variable.dimensions, variable.array.shape, strict=True))
    at = {d: 0 for d, size in sizes.items() if size == 1 and d != time} | at
    others = [d for d in sizes if d != time and d not in at]
    unit = re.sub(r"\*\*|\^", "", variable.text("units"))
    unit = f" ({unit})" if unit else ""
    levels = [
        v
        for v in variables
        if re.match(r"height|alt|z$|lev|range", v.name.lower())
        and re.match(r"m(et\w+)?$", v.text("units") or "m" * (v.name.lower() == "height"))
        and [d for d in v.dimensions if d not in at] == others
        and (others or v.name in (*sizes, *variable.text("coordinates").split()))
        and (others or not v.name.lower().startswith("alt"))
    ]  # fmt: skip
    if others == ["expver"]:  # ERA5's final and preliminary values, each where it has them
        yield (
            name + unit,
            np.fmax.reduce(read(variable, at), axis=int(variable.dimensions[0] == time)),
        )
    elif levels and len(others) < 2 and not height_named(name):
        for place, height in enumerate(read(levels[0], at).ravel()[: limits.MOST_COLUMNS]):
            if height_named(f"{height:g} m"):
                yield (
                    f"{name} {height:g} m{unit}",
                    read(variable, at | dict.fromkeys(others, place)),
                )
    elif not others:
        yield name + unit, read(variable, at)
    elif role_of(name) in ("speed", "u", "v"):
        raise InputError(
            f"'{variable.name}' varies along '{others[0]}', which is no height in metres. "
            "Save one level or member as a file of its own."
        )


def _name(variable: Variable) -> str:
    name = as_text(variable.name)
    described = variable.text("long_name")
    is_scalar = re.fullmatch(r"(?i)wind (speed|velocity)( at \d+ ?m)?", described)
    if is_scalar and role_of(name) == "u":
        return described
    if component := re.fullmatch(r"(?i)([uv])([0-9]{2,3})m?", name):
        return f"{component[1].lower()} {component[2]} m" if int(component[2]) <= 200 else ""
    height = height_named(name) or height_named(described)
    standard = _STANDARD_NAMES.get(variable.text("standard_name"))
    is_vague = role_of(name) in (None, "wind")
    if standard == "" or (standard and is_vague and not variable.text("cell_methods")):
        name = standard
    elif not role_of(name) and name not in ("t2m", "sp"):
        name = described or name
    if name and height and not height_named(name):
        return f"{name.removesuffix(f'{height:g}')} {height:g} m"
    return name
