"""What a column's name says about its content."""

import re
from functools import lru_cache

from reporter.model.units import units_named, without_units
from reporter.readers.vocabulary import (
    DEVIATION,
    GUST,
    MAXIMUM,
    MEAN,
    MINIMUM,
    has_word,
    height_set_apart,
    in_english,
)
from reporter.readers.vocabulary import words as words
from reporter.system.encoding import fold

_NOT_A_MEAN = (
    rf"{GUST}|{MAXIMUM}|{MINIMUM}|{DEVIATION}|\w*max\w*|flag|quality|qc|code|source|uncert|type"
    r"|count|chill|run|vertical|vert|component|shear|ti|turbulence|daily|monthly|variance"
    r"|qualit\w*|calidad|kalite|status|q|tmx|tmn|sdu|cubed?|squared|gustdir|backup"
    r"|current(?! wind)|wave|rotor|vehicle|ship|availability|avail|samples|correction|error|veer"
    r"|^[xyz] wind speed|radial"
)
# The first match wins. Patterns match whole words of the folded name.
_QUANTITIES = {
    "direction": r"\w*direction|dir|wdir|winddir|wd|wdd|drct|bearing|yon|yonu|\w*richtung"
    r"|direccion|direcao|windrichting|vane|dv|wr|azimuth|rumbo|direc|richt|wdr|angle|\w*riktning|wddir|wdiravg|azim"
    r"|twd|winddr|wind deg(rees?)?",
    "speed": r"\w*speed|spd|wspd|windspd|ws|wsp|sknt|sped|ff|velocity|vel|hiz|hizi"
    r"|\w*geschwindigkeit|vitesse|velocidad|velocidade|windsnelheid|geschw|windgeschw|wg|vv|vit"
    r"|anem|anemometer|wnd spd|intensidade|rapidez|siddeti|wspeed|ffavg|wdsp"
    r"|wspdavg|\w*hastighet|tws|fh|windsp",
    "altimeter": r"qnh|alti|altimeter",
    "sea_level_pressure": r"slp|mslp|msl|qff|sea level (baro\w* )?pressure|pressure sea level"
    r"|rel(ative?|ativt)? (press\w*|baro\w*)",
    "station_pressure": r"(station|stn|surface) (level )?press\w*|qfe|ps"
    r"|abs(olute?)? (press\w*|baro\w*)"
    r"|nivel da estacao|aktuel basinc\w*",
    "pressure": r"\w*pressure|press|pres|baro?|basinc\w*|luftdruck|pression|presion|pressao|p 2 m",
    "temperature": r"\w*temperatur[ea]?|temp|tmpc|tmpf|atmp|dry bulb|sicakli\w+|t 2 m"
    r"|air tc?|tair|tmp|^ta",
}
_NOT_AIR = (
    r"dew|dewpoint|wet|soil|water|sea surface|apparent|feels|panel|logger|battery|indoor|inside"
    r"|int|p temp|change|tendency|vapou?r|orvalho|internal|room|cabinet|enclosure|cpu"
    r"|board|pod|module|cell|cr \d+|ice|snow|oil|ground|road|specific heat|deficit|partial"
    r"|in (temp|hum)\w*|(temp|hum)\w* in$|(upper|lower) temp"
)
_AIR = (
    r"aire?|aria|ar|hava|luft|amb\w*|out(door|side)?|ext\w*|aussen|north|south|east|west|top"
    r"|celsius|fahrenheit|kelvin|deg[cf]|analog|channel|sensor|mast|hub"
)
_TIME_PARTS = {
    "year": r"year|yr|yy|yyyy|aa|aaaa|yil|jahr|annee|ano",
    "month": r"month|mo|mon|mm|ay|monat|mois|mes",
    "day": r"day|dy|dd|gun|tag|jour|dia",
    "doy": r"do ?y|day of (the )?year|julian day|jday|yday",
    "hour": r"hour|hr|hh|hour ending|hh 24|hours|saat|stunde|heure|hora",
    "minute": r"minute|min|mn|mi|dakika|minuto",
}
_DATE = r"date|dates|datetime|timestamp|stamp|valid|tarih|datum|zeitstempel|fecha|data|yyyymmdd"
_CLOCK = r"time|times|tid|zeit|uhrzeit|zaman|hhmm|ts|dt|utc|epoch"
_IN_DATES = f"{_DATE}|{_CLOCK}|mmm?|yy|yyyy|aaaa|hh|day|lat|latitude|lon|longitude"
_NOT_THE_WINDS = (
    r"compass|solar|sun|yaw|nacelle|tilt|pitch|roll|zenith"
    r"|swell|fan|pump|shaft|gps|sound|gen|generator|gearbox|rpm|engine|motor|blade|tip|boat"
    r"|friction|clouds?|drift|flow|corr?i?entes?|courants?|stromung\w*|oleaje|olas?|ondas?|houle"
    r"|wellen\w*|rotor\w+|gondel\w*|transformer|stator|converter|spinner"
)
_NOT_A_VANES = r"heading|course|cog|hdg|position|relative?|rel|phase|lon|longitude"
_OUTPUT = r"power|production|generation|energy|capacity|[kmg]wh?"
# An instrument's name stands for the speed if the rest gives only its place, as in 'Cup80m_Mean'.
_INSTRUMENT = r"cup|sonic|usonic|anemo|anemometro|anemometre"
# What may stand beside a unit in a heading that names no quantity, as in '100m_N Avg [m/s]'.
_PLACE = rf"\d+|m|ft|[nsew]{{1,3}}|[a-d]|north|south|east|west|ch|at|top|{MEAN}"
_WIND = r"wind|wnd|ruzgar|vent|viento|vento|windstarke|vindstyrk[ae]"
_COMPONENTS = {
    "u": r"(?:\d+ )?(?:wind )?(?:speed )?(?:u|ux|ugrd|uwnd|uas?|eastward|zonal)",
    "v": r"(?:\d+ )?(?:wind )?(?:speed )?(?:v|uy|vy|vgrd|vwnd|vas?|northward|meridional)",
}
_AFTER_COMPONENT = rf"(?: (?:\d+|m|s|ms|mps|wind|comp|component|of|at|speed|{MEAN}))*"
_SECOND_BEST = re.compile(  # vv is also visibility
    r"^vv$|\b(forecast|predicted|model(led)?|est|estimated|normali[sz]ed|density|era|nwp|relative"
    r"|extrapolated|synthesi[sz]ed)\b"
)
_BRACKETS = re.compile(r"[(\[{].*?[)\]}]")
_HEIGHT = re.compile(
    r"(?:(?<![\d.,])|(?<=[a-z][.,])|(?<=[a-z]\.\.))(\d{1,3}(?:[.,]\d+)?)[-. _]?"
    r"(m|meters?|metres?|metros?|ft|feet)\b(?! ?/|\.s\b)",
    re.I,
)

TIME_ROLES = frozenset({"date", "clock", *_TIME_PARTS})


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """Give the quantity or time part that a heading stands for. 'wind' may be either quantity."""
    if len(name) > 120 or re.search(r"v ?(\^|\*\*) ?\d|v[²³]", name.lower()):
        return None
    bare = re.sub(r" (utc|gmt|lst|local)$", "", words(_BRACKETS.sub(" ", in_english(name))))
    for part, pattern in _TIME_PARTS.items():
        if re.fullmatch(pattern, bare):
            return part
    for component, pattern in _COMPONENTS.items():
        if re.fullmatch(pattern + _AFTER_COMPONENT, re.sub(r"^\d+ m ", "", bare)):
            return component
    # "10 min mean" is an averaging time, not a minimum.
    text = re.sub(r"\b\d+ min\b|\bkm std\b", "", words(name))
    if has_word(_NOT_A_MEAN, text):
        return None
    if re.search(r"\b(speed|direction) (time|timestamp)$", text):
        return "clock"
    if has_word(_QUANTITIES["direction"], text) and has_word(
        "speed|hizi?|vitesse|velocidade?", text
    ):
        return "speed"  # both in one cell, as in "NE 5.7"
    if has_word("bearing", text) and has_word(_QUANTITIES["temperature"], text):
        return None  # of a shaft
    if has_word("relative?|rel|apparent", text) and has_word(_QUANTITIES["direction"], text):
        return None  # to a nacelle or a ship, and not to north
    for quantity, pattern in _QUANTITIES.items():
        if has_word(pattern, text):
            is_foreign = has_word(_NOT_THE_WINDS, text) and not has_word(_WIND, text)
            return None if is_foreign or has_word(_NOT_AIR, text) else quantity
    if has_word("ddd?", text) and text != "dd" and not has_word(_IN_DATES, text):
        return "direction"  # the synoptic code's name, which alone may be the day
    if has_word(_INSTRUMENT, text) and not _beside_place(name, f"{_INSTRUMENT}|scalar|vector"):
        # A sonic also gives the vertical wind and a temperature.
        is_other = "sonic" in text and has_word("w|c|k|f|deg ?c", text)
        return None if is_other else "speed"
    if has_word(_WIND, text) or (units_named(name) and names_no_quantity(name)):
        return None if has_word(_OUTPUT, text) and not units_named(name) else "wind"
    if has_word("zone|offset|timezone|sunrise|sunset", bare):
        return None
    return "date" if has_word(_DATE, bare) else "clock" if has_word(_CLOCK, bare) else None


def names_no_quantity(name: str) -> bool:
    """Tell whether a heading holds at most a short symbol beside its unit and its place."""
    is_foreign = has_word(f"{_CLOCK}|{_NOT_THE_WINDS}|z", _bare_words(name))
    return len(_beside_place(name, "deg|degrees?")) <= 5 and not is_foreign


def names_something_else(name: str) -> bool:
    """Tell whether a heading without a role is known to be of no mean wind."""
    others = f"{_NOT_A_MEAN}|{_NOT_THE_WINDS}|{_NOT_AIR}|{_OUTPUT}|{_NOT_A_VANES}"
    return has_word(others, words(name))


def _bare_words(name: str) -> str:
    return words(without_units(height_set_apart(_BRACKETS.sub(" ", name))))


def _beside_place(name: str, also: str) -> str:
    """The letters that are left of a heading without its unit, its place and the words `also`."""
    return re.sub(rf"\b({_PLACE}|{also})\b| ", "", _bare_words(name))


def names_wind_alone(name: str) -> bool:
    """Tell whether a heading is the word for wind, with at most a unit and a place."""
    return says_wind(name) and not _beside_place(name, _WIND)


def names_upward_component(name: str) -> bool:
    """Tell whether a heading is that of a sonic anemometer's third axis."""
    return re.fullmatch(rf"(wind )?(w|[uv] ?z){_AFTER_COMPONENT}", _bare_words(name)) is not None


def names_air_alone(label: str) -> bool:
    """Tell whether a thermometer's label has no word but those for the air and short symbols."""
    left = re.sub(rf"\b({_QUANTITIES['temperature']}|{_AIR})\b", "", label)
    return not re.search(r"[^\W\d]{3}", left)


def says_wind(name: str) -> bool:
    """Tell whether a heading speaks of the wind or of a vane."""
    return has_word(rf"(?:{_WIND})\w*|wd\w*|w?vane|wv|drct|dd", words(name))


def is_other_statistic(name: str) -> bool:
    """Tell whether a heading is that of a gust, extreme, deviation or flag."""
    return has_word(_NOT_A_MEAN, words(name))


def is_second_best(name: str) -> bool:
    """Tell whether a speed's heading suggests that it was not measured, or may be no speed."""
    return _SECOND_BEST.search(words(name)) is not None


def says_utc(name: str) -> bool:
    """Tell whether a heading says that its times are UTC."""
    return has_word("utc|gmt|zulu", words(name)) and not re.search(r"(?i)(utc|gmt) ?[+-] ?\d", name)


def says_standard_time(name: str) -> bool:
    """Tell whether a heading says that its times are local standard time."""
    return has_word("lst|local standard", words(name))


def says_gusts(text: str) -> bool:
    """Tell whether a text speaks of gusts or maxima."""
    return has_word(rf"{GUST}|\w*max\w*|maks\w*|peak", words(text))


def says_mean(name: str) -> bool:
    """Tell whether a text speaks of a mean."""
    return has_word(MEAN, words(name))


def height_named(name: str) -> float | None:
    """Find the height in metres in a heading such as 'Spd80mN' or 'speed at 33 ft'."""
    if found := _HEIGHT.search(fold(height_set_apart(name))):
        height = float(found[1].replace(",", ".")) * (0.3048 if found[2][0] == "f" else 1)
        return round(height, 1) if 0.5 <= height <= 500 else None
    return None


def without_height(name: str) -> str:
    """Give a heading without the height that it names."""
    return _HEIGHT.sub(" ", height_set_apart(name), 1) if height_named(name) else name
