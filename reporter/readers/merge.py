"""Several readings as one record of one site."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.findings import Finding, finding, merged
from reporter.options import ReadOptions
from reporter.readers.formats import station_id
from reporter.readers.series import Reading
from reporter.record import Origin, Record, Site

DEFAULT_HEIGHT = 10.0
SAME_SPEED = 0.06  # m/s: one value, rounded in two units
_MOST_CLASHES = 0.1
_CLOCK_CHANGE_ROWS = 6


def one_record(readings: Sequence[Reading], options: ReadOptions) -> Record:
    origins = tuple(reading.origin for reading in readings)
    site, assumed = describe_site(origins, options)
    data, repeats = one_row_per_time(readings)
    noted = [item for reading in readings for item in reading.findings]
    return Record(site, data, origins, merged([*noted, *assumed, *repeats]))


def one_row_per_time(readings: Sequence[Reading]) -> tuple[pd.DataFrame, list[Finding]]:
    """The first row with a speed at each time, oldest first."""
    rows = pd.concat([reading.data for reading in readings])
    order = np.lexsort((rows["speed"].isna().to_numpy(), rows.index.tz_convert(None).to_numpy()))  # type: ignore[attr-defined]
    rows = rows.iloc[order]
    is_repeat = rows.index.duplicated()
    data = rows[~is_repeat]
    repeats = rows["speed"][is_repeat].dropna()
    clashes = (
        np.abs(repeats.to_numpy() - data["speed"].reindex(repeats.index).to_numpy()) > SAME_SPEED
    )
    if clashes.sum() > max(_MOST_CLASHES * len(data), _CLOCK_CHANGE_ROWS):
        raise InputError(
            f"{file_names([reading.origin for reading in readings])}: {clashes.sum():,} rows "
            "repeat a time with another speed, first at "
            f"{repeats.index[clashes][0]:%Y-%m-%d %H:%M}. Give "
            "one station and height at a time (--select COLUMN=VALUE picks rows), and check that "
            "the times have their minutes and any AM or PM."
        )
    counts = {"repeated-rows": int((~clashes).sum()), "repeated-times": int(clashes.sum())}
    return data, [finding(code, count=count) for code, count in counts.items() if count]


def describe_site(
    origins: Sequence[Origin], options: ReadOptions, has_times: bool = True
) -> tuple[Site, list[Finding]]:
    """The site as the options describe it, else as the files do, else by stated assumption."""
    stations = sorted({found for o in origins if (found := station_id(o.format, o.file))})
    if len(stations) > 1:
        raise InputError(
            f"{file_names(origins)}: the names show different stations ({', '.join(stations)}). "
            "Give one station's files at a time."
        )
    name = options.name or (f"Station {stations[0]}" if stations else _common_name(origins))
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
    return Site(name, height, timezone, options.elevation, options.lat), findings


def file_names(origins: Sequence[Origin]) -> str:
    names = [origin.file for origin in origins]
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _height(origins: Sequence[Origin], options: ReadOptions) -> tuple[float, list[Finding]]:
    named = {origin.height: origin for origin in origins if origin.height is not None}
    if len(named) > 1:
        raise InputError(
            f"{file_names(list(named.values()))}: the speeds were measured at different heights "
            f"({', '.join(f'{height:g} m' for height in named)}). Give one height at a time."
        )
    if options.height is not None:
        return options.height, []
    for height, origin in named.items():
        return height, [
            finding("height-from-header", height=height, column=origin.columns["speed"])
        ]
    return DEFAULT_HEIGHT, [finding("height-assumed")]


def _common_name(origins: Sequence[Origin]) -> str:
    stems = [re.sub(r"(\.[A-Za-z]{2,4}){1,2}$", "", origin.file) for origin in origins]
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*stems, strict=False))
    common = "".join(letters[0] for letters in alike)
    if len(set(stems)) > 1:
        common = re.sub(r"[-_ .\d]*$", "", common)
    return common if len(common) >= 3 else stems[0] or "Site"
