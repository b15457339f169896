"""A measured column's heading, parsed into statistic, height, boom and the words that are left."""

import re
from dataclasses import dataclass
from functools import lru_cache

from reporter.model.sensors import SensorDescription
from reporter.model.units import units_named, without_units
from reporter.readers.headings import height_named, without_height, words

_GUST = r"(?:wind)?gusts?|gst|wpgt|fx|hamle\w*|boen?|(?:wind|boen)?spitze|rafales?|rajada|rachas?"
# The first match wins.
_STATISTICS = {
    "std": r"std|stdev|st dev|stddev|sd|sdev|sigma|dev|deviation|sapma\w*|\w*abweichung",
    "max": rf"{_GUST}|max|maximum|maxima|maks\w*|peak|hi|high|highest",
    "min": r"min|minimum|minima|low|lowest",
}
_FILLER = (
    r"avg|average|ave|mean|ort|ortalama|standard|standart|wind|of|at|in|height|boom"
    r"|deg|degs|degrees?"
)
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_BEARINGS = {point: 22.5 * place for place, point in enumerate(_POINTS.split())}
_BEARINGS |= {"north": 0, "east": 90, "south": 180, "west": 270}
_LOGGER_CHANNEL = re.compile(r"\b(?:ch|channel) \d+\b")
_TAG = re.compile(r"\b([a-d]|[1-9]|primary|secondary|main|top)\b")
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_AVERAGING_TIME = re.compile(r"\b([1235]|10|15|20|30|60) min\b")
# "WS 2m avg" may be a two-minute mean.
_MAY_BE_MINUTES = re.compile(r"(?i)(?<!\d)[1235] ?m\W(avg|average|mean)")


@dataclass(frozen=True)
class HeadingParts:
    """What a heading says about its sensor and channel."""

    statistic: str
    is_gust: bool
    label: str
    height: float | None
    boom: float | None
    tag: str | None


@lru_cache(maxsize=4096)
def parse_heading(name: str, note: str = "") -> HeadingParts:
    """Parse a heading. `note` is what the rows below it say, such as a logger's 'Max'."""
    height = height_named(name)
    bare = _BRACKETS.sub(_unless_a_unit, without_height(name.replace("σ", " sigma ")))
    text = _AVERAGING_TIME.sub("", words(without_units(_spaced(bare))))
    statistic = next(
        (key for own in (text, words(note)) for key, p in _STATISTICS.items() if _has(p, own)),
        "mean",
    )
    label = " ".join(re.sub(rf"\b({'|'.join(_STATISTICS.values())}|{_FILLER})\b", "", text).split())
    rest = _LOGGER_CHANNEL.sub("", label)
    booms = [_BEARINGS[word] for word in rest.split() if word in _BEARINGS]
    if height:
        booms += [int(n) % 360 for n in re.findall(r"\b(?:0|\d\d\d?)\b", rest) if int(n) <= 360]
    tag = _LOGGER_CHANNEL.search(label) or _TAG.search(rest)
    boom = float(booms[0]) if booms else None
    return HeadingParts(statistic, _has(_GUST, text), label, height, boom, tag[0] if tag else None)


def describe_sensor(
    quantity: str, name: str, headings: dict[str, str], height: float | None = None
) -> SensorDescription:
    """Describe the sensor with that heading. `height` is the file's, for a heading without one."""
    parts = parse_heading(name)
    named = "doubtful" if _MAY_BE_MINUTES.search(name) else "heading"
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


def _spaced(name: str) -> str:
    """'WindSpeedMps' keeps its unit apart from its other words once the case is gone."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2}|SD\b)|_", " ", name)


def _has(pattern: str, text: str) -> bool:
    return re.search(rf"\b({pattern})\b", text) is not None
