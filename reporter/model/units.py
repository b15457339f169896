"""Speed units and their spellings."""

import re

from reporter.system.encoding import fold

METRES_PER_SECOND = {"m/s": 1.0, "kn": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704}
METRES = {"m": 1.0, "ft": 0.3048}

_SPELLINGS = {
    "km/h": r"kms? ?[/_ .]? ?(s|h|hr|hour|sa|saat|std|u|hora|heure)|kmph|kph|km ?h-1"
    r"|kilomet\w+[ _/-]+(per[ _-])?hour|км ?/ ?(ч|час|год)|(公里|千米)/小?[时時]",
    "mph": r"mph|sped|m\.p\.h|mi ?/ ?hr?|miles?[ _/-]+(per[ _-])?hour",
    "kn": r"kn|kts?|knts?|knots?|knoten|sknt|n(oe|œ)uds?|nds|nudos|knopen|\(nos\)|узл\w+",
    "m/s": r"m ?[/_ .÷]? ?(s|sec|sn|sek|seg)(-1)?|mps"
    r"|m[ _]per[ _]s|met(er|re)s?[ _/-]+(per[ _-])?se[ck]\w*"
    r"|(?<![км])м ?/ ?с(ек)?|(米|公尺)[/每]秒",
}
_PATTERNS = {
    unit: re.compile(rf"(?<![a-z])({names})(?![a-z])") for unit, names in _SPELLINGS.items()
}
# "Spd80mS" is the south boom at 80 m, not a speed in m/s.
_HEIGHT_AND_BOOM = re.compile(r"(?<=\d)m[ _]?S\b|(?i:(?<=\d\d)m[ _]?s(?![a-z]| ?-1))")
_BEFORE_UNIT = re.compile(r"(?<=[a-z]{3})(?=[A-Z])|(?i:(?<=speed)|(?<=spd)|(?<=gust))")


def without_units(text: str) -> str:
    """Give the text in lower case, without the speed units that it mentions."""
    for pattern in _PATTERNS.values():
        text = pattern.sub(" ", fold(text))
    return text


def units_named(text: str) -> set[str]:
    """Return every speed unit that the text mentions."""
    words = fold(_BEFORE_UNIT.sub(" ", _HEIGHT_AND_BOOM.sub("", text)))
    return {unit for unit, pattern in _PATTERNS.items() if pattern.search(words)}
