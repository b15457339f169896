"""A record's site, from the options and from what its files say."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import listed, phrase
from reporter.model.record import (
    Origin,
    Site,
)
from reporter.options import ReadOptions

_PLACE = {
    "elevation": phrase("elevation ({metres} m)"),
    "latitude": phrase("latitude ({degrees}°)"),
    "longitude": phrase("longitude ({degrees}°)"),
}


def describe_site(
    origins: Sequence[Origin], options: ReadOptions, height: float, has_times: bool = True
) -> tuple[Site, list[Finding]]:
    """Describe the site as the options do, else as the files do, else by stated assumption."""

    def latest(fact: str) -> Any:
        return next((v for o in reversed(origins) if (v := getattr(o, fact)) is not None), None)

    station = latest("station")
    name = (
        options.name
        or latest("name")
        or (f"Station {station}" if station else _common_name(origins))
    )
    findings, timezone = [], options.timezone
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
    """Name the first few files, for a message."""
    names = list(dict.fromkeys(origin.file for origin in origins))
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def require_one_station(origins: Sequence[Origin]) -> None:
    """Refuse files of several stations.

    Ids are compared within a format, since providers number one station differently.
    """
    for form in {origin.format for origin in origins}:
        own = {o.station: o for o in origins if o.station and o.format == form}
        if len(own) > 1:
            raise InputError(
                f"{file_names(list(own.values()))}: these are different stations "
                f"({', '.join(sorted(own)[:6])}). Give one station's files at a time."
            )


def _common_name(origins: Sequence[Origin]) -> str:
    stems = [re.sub(r"(\.[A-Za-z]{2,4}){1,2}(: .*)?$", "", origin.file) for origin in origins]
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*stems, strict=False))
    common = "".join(letters[0] for letters in alike)
    if len(set(stems)) > 1:
        common = re.sub(r"[-_ .\d]*$", "", common)
    return common if len(common) >= 3 else stems[0] or "Site"
