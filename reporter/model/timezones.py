"""Time zones by IANA name or as a fixed offset."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from importlib import resources
from zoneinfo import ZoneInfo, available_timezones

from reporter.errors import did_you_mean

_FIXED = re.compile(r"(?:UTC|GMT)?\s*([+-])(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)


def canonical_zone(name: str) -> str:
    """Return the zone's usual spelling. Raises ValueError for a name that is no zone."""
    name = name.strip()
    if name.upper() in ("UTC", "GMT", "Z"):
        return "UTC"
    if (fixed := _FIXED.fullmatch(name)) and int(fixed[2]) <= 14:
        return offset_name(int(fixed[1] + "1") * (int(fixed[2]) * 60 + int(fixed[3] or 0)))
    known = _zone_names()
    if found := known.get(name.lower().replace(" ", "_")):
        return found
    city = [zone for key, zone in known.items() if key.endswith("/" + name.lower())]
    hint = did_you_mean(city[0] if city else name, known.values())
    if not hint.startswith("Did") or not (city or "/" in name):
        hint = "Use a name such as Europe/Istanbul, or an offset such as UTC+3."
    raise ValueError(f"'{name}' is not a time zone. {hint}")


def offset_name(minutes: int) -> str:
    """Name a fixed offset from UTC, as in "UTC+03:00"."""
    if minutes == 0:
        return "UTC"
    return f"UTC{'+' if minutes > 0 else '-'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def zone(name: str) -> tzinfo:
    """Return the time zone that has this canonical name."""
    if name == "UTC":
        return UTC
    if fixed := _FIXED.fullmatch(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(offset if fixed[1] == "+" else -offset)
    return ZoneInfo(name)


def is_southern_zone(name: str) -> bool:
    """Whether the zone's main city lies south of the equator."""
    table = resources.files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8")
    return re.search(rf"^\w\w\t-\S+\t{re.escape(name)}(\t|$)", table, re.MULTILINE) is not None


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones())}
