"""A column of directions, in degrees from north."""

import re

import numpy as np

from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats
from reporter.readers.tables.cells import Cells, distinct
from reporter.readers.tables.numbers import parse_numbers
from reporter.system.encoding import fold

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
# The letters for north, east, south and west, and words that show the language in a heading.
_LANGUAGES = {
    "nesw": "",
    "nosw": "richtung",
    "neso": "direccion|direcao|vent",
    "kdgb": "",
    "nozw": "richting",
}
_COMPASSES = {
    letters: {
        point: 22.5 * index
        for index, point in enumerate(_POINTS.translate(str.maketrans("nesw", letters)).split())
    }
    for letters in _LANGUAGES
}
# Portuguese may write L for east, and Spanish W for west, among the other letters.
_COMPASSES["neso"] |= _COMPASSES["nesw"] | {
    point.replace("e", "l"): angle for point, angle in _COMPASSES["neso"].items()
}
_WORDS = {
    "n": "north|norte|nord|noord|nor|kuzey",
    "w": "west|ouest|oeste|bati",
    "s": "south|sued|sud|sur|sul|zuid|guney",
    "e": "leste|este|east|oost|ost|est|dogu",
}
# Chinese puts east and west first and Japanese last, so only the count of each letter matters.
_OTHER_SCRIPTS = {
    "n": fold(r"北|북|север|північ"),
    "s": fold(r"南|남|юг|южн|півден"),
    "e": fold(r"東|东|동|восто[кч]|схід|изто[кч]"),
    "w": fold(r"西|서|запад|захід"),
}
_CYRILLIC_LETTERS = {
    "пн": "n",
    "пд": "s",
    "сх": "e",
    "зх": "w",
    "с": "n",
    "ю": "s",
    "в": "e",
    "з": "w",
}
_BY_LETTERS = {"".join(sorted(point)): point for point in _POINTS.split()}
_ENOUGH = 48
_ENOUGH_SIGNED = 300  # more than a day or two of steady northerlies give


def is_compass_point(cell: str) -> bool:
    """Tell whether a cell is a compass point, such as 'NNE', in any known language."""
    return any(_abbreviated(fold(cell)) in compass for compass in _COMPASSES.values())


def read_directions(cells: Cells, heading: str) -> tuple[Floats, list[Finding]]:
    """Read directions as degrees from 0 to under 360. Variable and coded ones are missing."""
    words = fold(heading)
    unusable = np.full(len(cells), np.nan), [finding("direction-unusable", column=heading.strip())]
    letters = {
        _abbreviated(fold(t)) for t in distinct(cells)[1][:1000] if not t.strip()[:1].isdigit()
    }
    compass = _compass(letters, words)
    if compass is None:
        return unusable

    def meant(word: str) -> float | None:
        in_brackets = re.fullmatch(r"[a-z]+ ?\((\d+) ?°?\)", word)
        return float(in_brackets[1]) if in_brackets else compass.get(_abbreviated(word))

    degrees = parse_numbers(cells, meant).values
    if np.isnan(degrees).all() and len(letters) > 3:
        return unusable
    known = np.unique(degrees[(degrees >= 0) & (degrees <= 360) & (degrees != 99)])
    is_plain = not letters & compass.keys() and not re.search("°|deg|grad", words)
    is_narrow = is_plain and len(cells) >= _ENOUGH and len(known) > 4 and known[-1] <= 36
    is_whole = bool(np.all(known % 1 == 0))
    findings = []
    if re.search(r"\brad(ians?)?\b", words):
        degrees = _from_radians(degrees)
    elif re.search(r"\b(10s|10's|tens)\b", words):
        degrees = degrees * 10
    elif is_narrow and not is_whole and known[-1] <= 6.3:
        degrees, findings = _from_radians(degrees), [finding("direction-radians")]
    elif is_narrow and is_whole and known[-1] <= 16:
        return unusable  # sector numbers, counted from no known point
    elif is_narrow and is_whole:
        degrees, findings = degrees * 10, [finding("direction-tens")]
    elif _is_off_a_nacelle(degrees):
        return unusable[0], [finding("direction-relative", column=heading.strip())]
    elif (
        np.mean((degrees < -9.9) & (degrees >= -180) & (np.abs(degrees + 99.5) > 0.5)) > 0.02
        and known.max(initial=0) <= 180
    ):
        degrees = np.where(degrees >= -180, degrees % 360, np.nan)  # from −180 to 180
    turn = 180 if re.search(r"(?<![a-z])(to|towards?)[ _]dir|blowing to", words) else 0
    if turn:
        findings.append(finding("direction-towards", column=heading.strip()))
    return np.where((degrees >= 0) & (degrees <= 360), (degrees + turn) % 360, np.nan), findings


def _is_off_a_nacelle(degrees: Floats) -> bool:
    """A turbine turns into the wind, so its vane stays close to zero, on either side."""
    angles = degrees[(np.abs(degrees) <= 180) & (degrees != 0)]
    if len(angles) < _ENOUGH_SIGNED or np.mean(degrees > 180) > 0.05:
        return False
    return bool(0.2 < np.mean(angles < 0) < 0.8 and np.quantile(np.abs(angles), 0.8) < 25)


def _from_radians(angles: Floats) -> Floats:
    return np.where(np.abs(angles) <= 6.3, np.degrees(angles).round(6) % 360, np.nan)


def _compass(letters: set[str], heading: str) -> dict[str, float] | None:
    """The language that explains most cells. 'O' is east in German and west in French."""
    covered = {language: letters & compass.keys() for language, compass in _COMPASSES.items()}
    if "w" in "".join(covered["neso"]) and not set("el") & set("".join(covered["neso"])):
        del covered["neso"]  # a west but no east: O must be the east
    most = max(map(len, covered.values()))
    best = [language for language in covered if len(covered[language]) == most]
    named = [each for each in best if _LANGUAGES[each] and re.search(_LANGUAGES[each], heading)]
    best = named or best
    readings = {tuple(_COMPASSES[each][point] for point in sorted(covered[each])) for each in best}
    return _COMPASSES[best[0]] if len(readings) == 1 else None


def _from_other_script(text: str) -> str:
    letters = "".join(key * len(re.findall(own, text)) for key, own in _OTHER_SCRIPTS.items())
    short = "|".join(_CYRILLIC_LETTERS)
    if not letters and re.fullmatch(rf"(?:(?:{short})[- ]?){{1,3}}", text):
        letters = "".join(_CYRILLIC_LETTERS[each] for each in re.findall(short, text))
    return _BY_LETTERS.get("".join(sorted(letters)), text)


def _abbreviated(text: str) -> str:
    if not text.isascii():
        return _from_other_script(text[:80])
    if len(text) > 3 or text in ("ost", "est", "sud", "sur", "sul"):
        text = re.sub(r"^(wind blowing )?from the ", "", text[:60])[:40]
        for email, words in _WORDS.items():
            text = re.sub(words, email.upper(), text)
    return re.sub(r"[-\s.]", "", text).lower()
