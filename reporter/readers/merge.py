"""Several readings as one record of one site."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any, Literal

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding, merged
from reporter.messages.phrases import listed, phrase
from reporter.model.record import (
    Origin,
    Record,
    Site,
    epoch_seconds,
    has_speed,
    sensor_keys,
    utc_index,
)
from reporter.options import ReadOptions
from reporter.readers.headings import height_named
from reporter.readers.time_series import Reading
from reporter.readers.timestamps.to_utc import require_sane_span

DEFAULT_HEIGHT = 10.0
SAME_SPEED = 0.06  # m/s: one value, rounded in two units
_MOST_CLASHES = 0.1
_CLOCK_CHANGE_ROWS = 6
_PLACE = {
    "elevation": phrase("elevation ({metres} m)"),
    "latitude": phrase("latitude ({degrees}°)"),
    "longitude": phrase("longitude ({degrees}°)"),
}


def one_record(
    readings: Sequence[Reading], options: ReadOptions, said: Sequence[Finding] = ()
) -> Record:
    origins = tuple(reading.origin for reading in readings)
    has_dates = readings[0].has_dates
    if any(reading.has_dates != has_dates for reading in readings):
        raise InputError(
            f"{file_names(origins)}: only some of the files have times. Give those alone."
        )
    site, assumed = describe_site(origins, options, has_dates)
    if has_dates:
        data, repeats = one_row_per_time(readings)
    else:
        data, repeats = pd.concat([reading.data for reading in readings]), []
        data.index = utc_index(3600 * np.arange(len(data)))
    noted = [item for reading in readings for item in reading.findings]
    findings = merged([*noted, *assumed, *repeats, *said])
    return Record(
        site, data, origins, findings, has_dates, chosen_by(options), options.given(ReadOptions)
    )


def chosen_by(options: ReadOptions) -> Literal["column", "height"] | None:
    return "column" if options.speed_column else "height" if options.height else None


def one_row_per_time(readings: Sequence[Reading]) -> tuple[pd.DataFrame, list[Finding]]:
    """Oldest first. At each time, the first row with a speed that its provider does not doubt."""
    rows = (
        pd.concat([reading.data for reading in readings]) if len(readings) > 1 else readings[0].data
    )
    files, seconds = file_names([reading.origin for reading in readings]), epoch_seconds(rows.index)
    try:
        require_sane_span(seconds)
    except InputError as error:
        raise InputError(f"{files}: {error}") from None
    if np.all(np.diff(seconds) > 0):
        return rows, []
    flags = [rows[key].to_numpy() == 1 for key in ("special", "suspect_speed") if key in rows]
    rows = rows.iloc[np.lexsort((*flags, ~has_speed(rows), seconds))]
    is_repeat = rows.index.duplicated()
    data = rows[~is_repeat]
    repeats = rows["speed"][is_repeat].dropna()
    clashes = (
        np.abs(repeats.to_numpy() - data["speed"].reindex(repeats.index).to_numpy()) > SAME_SPEED
    )
    # A provider that labels its reports may give two kinds for one time.
    if "special" not in rows and clashes.sum() > max(_MOST_CLASHES * len(data), _CLOCK_CHANGE_ROWS):
        raise InputError(
            f"{files}: {clashes.sum():,} rows repeat a time with another speed, first at "
            f"{repeats.index[clashes][0]:%Y-%m-%d %H:%M}. Give one station and height at a time "
            "(--select COLUMN=VALUE picks rows, and --select sheet=NAME a sheet or archived file), "
            "and check that the times have their minutes and any AM or PM."
        )
    counts = {"repeated-rows": int((~clashes).sum()), "repeated-times": int(clashes.sum())}
    return data, [finding(code, count=count) for code, count in counts.items() if count]


def describe_site(
    origins: Sequence[Origin], options: ReadOptions, has_times: bool = True
) -> tuple[Site, list[Finding]]:
    """The site as the options describe it, else as the files do, else by stated assumption."""
    _require_one_station(origins)

    def latest(fact: str) -> Any:
        return next((v for o in reversed(origins) if (v := getattr(o, fact)) is not None), None)

    station = latest("station")
    name = (
        options.name
        or latest("name")
        or (f"Station {station}" if station else _common_name(origins))
    )
    height, findings = _height(origins, options)
    timezone = options.timezone
    if timezone is None:
        own = {origin.timezone for origin in origins}
        if None in own and len(own - {"UTC"}) > 1:
            raise InputError(
                f"{file_names(origins)}: only some of the files give their offset from UTC. "
                "Set --timezone for the others."
            )
        timezone = origins[0].timezone or "UTC"
        if has_times and timezone == "UTC":
            findings.append(finding("timezone-assumed" if None in own else "utc-hours"))
    given = {"elevation": options.elevation, "latitude": options.lat, "longitude": options.lon}
    taken = {
        fact: latest(fact) for fact in given if given[fact] is None and latest(fact) is not None
    }
    if said := [phrase(_PLACE[fact].text, metres=v, degrees=v) for fact, v in taken.items()]:
        findings.append(finding("facts-from-file", what=listed(said)))
    return Site(name, height, timezone, **given | taken), findings


def file_names(origins: Sequence[Origin]) -> str:
    names = list(dict.fromkeys(origin.file for origin in origins))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _require_one_station(origins: Sequence[Origin]) -> None:
    """Ids are compared within a format, since providers number one station differently."""
    for form in {origin.format for origin in origins}:
        own = {o.station: o for o in origins if o.station and o.format == form}
        if len(own) > 1:
            raise InputError(
                f"{file_names(list(own.values()))}: these are different stations "
                f"({', '.join(sorted(own)[:6])}). Give one station's files at a time."
            )


def _height(origins: Sequence[Origin], options: ReadOptions) -> tuple[float, list[Finding]]:
    named = {origin.heights["speed"]: origin for origin in origins if "speed" in origin.heights}
    if len(named) > 1:
        raise InputError(
            f"{file_names(list(named.values()))}: the speeds were measured at different heights "
            f"({', '.join(f'{height:g} m' for height in named)}). Give one height at a time."
        )
    if not named:
        return options.height or DEFAULT_HEIGHT, [] if options.height else [
            finding("height-assumed")
        ]
    ((top, origin),) = named.items()
    if options.height is None:
        if re.search(r"(?i)(?<!\d)[1235] ?m\W(avg|average|mean)", origin.columns["speed"]):
            return top, [finding("height-doubtful", height=top, column=origin.columns["speed"])]
        if height_named(origin.columns["speed"]):
            return top, [finding("height-from-header", height=top, column=origin.columns["speed"])]
        return top, [finding("height-from-file", height=top)]
    heights = (
        {top}
        if options.speed_column
        else {origin.heights[key] for key in sensor_keys(origin.heights, "speed")}
    )
    if options.height in heights:
        return options.height, []
    if len(heights) > 1:
        raise InputError(
            f"{origin.file}: no anemometer is at {options.height:g} m. Set --height to one of "
            f"{', '.join(f'{height:g}' for height in sorted(heights))}, or give --speed-column too."
        )
    return options.height, [finding("height-overridden", chosen=options.height, named=top)]


def _common_name(origins: Sequence[Origin]) -> str:
    stems = [re.sub(r"(\.[A-Za-z]{2,4}){1,2}(: .*)?$", "", origin.file) for origin in origins]
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*stems, strict=False))
    common = "".join(letters[0] for letters in alike)
    if len(set(stems)) > 1:
        common = re.sub(r"[-_ .\d]*$", "", common)
    return common if len(common) >= 3 else stems[0] or "Site"
