"""A measured column's heading, parsed into statistic, height, boom and the words that are left."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from reporter.model.sensors import SensorDescription
from reporter.model.units import units_named, without_units
from reporter.readers.channels.quantities import quantity_named
from reporter.readers.headings import (
    TIME_ROLES,
    height_named,
    is_other_statistic,
    names_no_quantity,
    role_of,
    without_height,
)
from reporter.readers.vocabulary import (
    DEVIATION,
    GUST,
    MAXIMUM,
    MEAN,
    MINIMUM,
    has_word,
    in_english,
    words,
)
from reporter.system.encoding import fold

# The first match wins.
_STATISTICS = {"std": DEVIATION, "max": f"{GUST}|{MAXIMUM}", "min": MINIMUM}
_FILLER = rf"{MEAN}|standard|standart|wind|of|at|in|height|boom|deg|degs|degrees?"
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_BEARINGS = {point: 22.5 * place for place, point in enumerate(_POINTS.split())}
_BEARINGS |= {"north": 0, "east": 90, "south": 180, "west": 270}
_LOGGER_CHANNEL = re.compile(r"\b(?:ch|channel) \d+\b")
_TAG = re.compile(r"\b([a-d]|[1-9]|primary|secondary|main|top)\b")
_PLACE = re.compile(r"[a-e]|\d+|[nsew]{1,3}|north|south|east|west|primary|secondary|main|ch|top")
_SIGMA = re.compile(r"(?<![α-ωά-ώ])σ(?![α-ωά-ώ]{2})")
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_AVERAGING_TIME = re.compile(r"\b([1235]|10|15|20|30|60) min\b")
# "WS 2m avg" may be a two-minute mean.
_MAY_BE_MINUTES = re.compile(r"(?i)(?<!\d)[1235] ?m\W(avg|average|mean)")


_BARE_NUMBER = re.compile(
    r"(?<!\d)(?<!\d[.,])\d{1,3}(?:\.\d+)?(?![.,]?\d|[ .]?(?:min(?!im)|sec|hz|h\b|cm|hpa|%|°))", re.I
)
_NUMBERED = r"ch|channel|sensor|station|stn|site|mast|turbine|id|no|nr"
_COUNTED = re.compile(rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:{_NUMBERED})[ _#-]?\d+")
_ANY_STATISTIC = re.compile(rf" (?:{MEAN}|{MAXIMUM}|{DEVIATION})\b")


@dataclass(frozen=True)
class HeadingParts:
    """What a heading says about its sensor and channel."""

    role: str | None  # the quantity or the part of a time, if the column is a mean of it
    statistic: str
    is_gust: bool
    label: str
    height: float | None
    boom: float | None
    tag: str | None
    is_height_bare: bool = False  # written without a unit

    @property
    def place(self) -> tuple[float | None, float | None, str | None]:
        """Where on a mast the sensor is."""
        return self.height, self.boom, self.tag

    @property
    def terms(self) -> frozenset[str]:
        """The label's words, without those that give the place."""
        return frozenset(word for word in self.label.split() if not _PLACE.fullmatch(word))


def parse_headings(names: Sequence[str], notes: Sequence[str]) -> list[HeadingParts]:
    """Parse a table's headings together, which shows whether numbers without a unit are heights.

    They are if the speeds differ in them as a mast's levels do: 30, 45 and 58, but not 1, 2 and 3.
    A lone speed's number is one if it is in the range of masts, as in 'ws_80'.
    """
    names = _with_minima_spelled_out(names)
    parts = [parse_heading(name, note) for name, note in zip(names, notes, strict=True)]
    roles = {own.role for own in parts}
    # Without its other component, v is the usual symbol for speed.
    role = "speed" if "speed" in roles else "v" if roles & {"u", "v"} == {"v"} else "wind"
    cups = [place for place, own in enumerate(parts) if own.role == role]
    levels = {_bare_number(names[place]) for place in cups} - {0}
    is_mast = len(levels) > 1 and min(levels) >= 2 and max(levels) - min(levels) >= len(levels) + 3
    is_lone = (
        len(levels) == 1
        and 10 < min(levels) <= 250
        and all(map(_bare_number, (names[c] for c in cups)))
    )
    if not (is_mast or is_lone) or max(levels) > 500 or any(parts[place].height for place in cups):
        return parts
    for place, (name, own) in enumerate(zip(names, parts, strict=True)):
        lowest = 0.8 * min(levels) if is_lone else min(*levels, 10)
        if not own.height and lowest <= _bare_number(name) <= 1.2 * max(levels):
            start, end = _bare_span(name)
            placed = parse_heading(f"{name[:start]} {name[start:end]} m {name[end:]}", notes[place])
            parts[place] = replace(placed, role=own.role, is_height_bare=True)
    return parts


def _with_minima_spelled_out(names: Sequence[str]) -> list[str]:
    """'WS_60_Min' beside 'WS_60_Max' or 'WS_60' is a minimum, and no mean over 60 minutes."""
    spelled = [words(name) for name in names]
    others = {
        _ANY_STATISTIC.sub("", text, count=1) for text in spelled if not has_word("min", text)
    }
    return [
        re.sub(r"(?i)(\d[\W_]*)min(?![a-z]{3})", r"\1 minimum ", name, count=1)
        if re.search(r"\d min\b", text) and re.sub(r" min\b", "", text, count=1) in others
        else name
        for name, text in zip(names, spelled, strict=True)
    ]


@lru_cache(maxsize=4096)
def parse_heading(name: str, note: str = "") -> HeadingParts:
    """Parse a heading. `note` is what the rows below it say, such as a logger's 'Max'."""
    height = height_named(name)
    bare = _BRACKETS.sub(_unless_a_unit, without_height(_SIGMA.sub(" sigma ", name)))
    text = _AVERAGING_TIME.sub("", words(without_units(words(bare))))
    statistic = next(
        (key for own in (text, words(note)) for key, p in _STATISTICS.items() if has_word(p, own)),
        "mean",
    )
    label = " ".join(re.sub(rf"\b({'|'.join(_STATISTICS.values())}|{_FILLER})\b", "", text).split())
    rest = _LOGGER_CHANNEL.sub("", label)
    booms = [_BEARINGS[word] for word in rest.split() if word in _BEARINGS]
    if height:
        booms += [int(n) % 360 for n in re.findall(r"\b(?:0|\d\d\d?)\b", rest) if int(n) <= 360]
    tag = _LOGGER_CHANNEL.search(label) or _TAG.search(rest)
    boom = float(booms[0]) if booms else None
    role, is_gust = _role(name, note, height), has_word(GUST, text)
    return HeadingParts(role, statistic, is_gust, label, height, boom, tag[0] if tag else None)


def _role(name: str, note: str, height: float | None) -> str | None:
    """By its words, and else by its unit."""
    role, heading = role_of(name), f"{name} {note}".strip()
    if role in TIME_ROLES:
        return role
    if is_other_statistic(note):
        return None
    if role in ("speed", "wind"):
        # A logger's vector mean names all its parts after the speed.
        return "direction" if _is_in_degrees(heading) else role
    if role := role or quantity_named(name, note):
        return role
    if is_other_statistic(name) or not names_no_quantity(name):
        return None
    if height and _is_in_degrees(heading):
        return "direction"
    return "wind" if name and units_named(note) else None


def _is_in_degrees(heading: str) -> bool:
    """A boom's bearing may stand in a speed's name, so a number before the sign does not count."""
    is_angle = re.search(
        r"((?<!\d)°|\bdeg(rees?|s)?)(?! ?(?:[cfk]\b|cel|fah)|[a-z])", fold(in_english(heading))
    )
    return bool(is_angle) and not units_named(heading.split()[-1])


def _bare_number(name: str) -> float:
    return float(name[slice(*_bare_span(name))] or 0)


def _bare_span(name: str) -> tuple[int, int]:
    """Where the number stands that may be a height, past those that count masts or sensors."""
    for pattern in (_BRACKETS, _COUNTED):
        name = pattern.sub(lambda found: "#" * len(found[0]), name)
    numbers = [] if has_word(_NUMBERED, words(name)) else list(_BARE_NUMBER.finditer(name))
    high = [each for each in numbers if 10 <= float(each[0]) <= 250]
    joined = [each for each in high if name[: each.start()].lower().endswith(("ws", "wd"))]
    return next((each.span() for each in (*joined, *high, *numbers)), (0, 0))


def describe_sensor(
    quantity: str,
    name: str,
    headings: dict[str, str],
    height: float | None = None,
    parts: HeadingParts | None = None,
) -> SensorDescription:
    """Describe the sensor with that heading. `height` is the file's, for a heading without one.

    `parts` are the heading's, where it was parsed beside the table's others.
    """
    parts = parts or parse_heading(name)
    named = "doubtful" if _MAY_BE_MINUTES.search(name) else "heading"
    named = "number" if parts.is_height_bare else named
    has_boom = quantity in ("speed", "direction")
    return SensorDescription(
        quantity,
        name,
        parts.label,
        parts.height or height,
        parts.boom if has_boom else None,
        parts.tag,
        named if parts.height else "file" if height else None,  # type: ignore[arg-type]
        tuple(headings.items()),
    )


def _unless_a_unit(brackets: re.Match[str]) -> str:
    """The digits and letters of '(0.1 m/s)' and '(10s deg)' name no boom."""
    text = brackets[0]
    is_unit = units_named(text) or re.search(r"(?i)(?<!\d)°|%|s deg", text)
    return re.sub(r"\d|\b\w\b|(?<=\d)s", " ", without_units(text)) if is_unit else text
