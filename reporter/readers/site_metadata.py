"""What a file says about its site, above the table or in columns that never change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from reporter.model.timezones import canonical_zone, offset_name
from reporter.readers.formats.description import Format
from reporter.readers.headings import height_named, words
from reporter.readers.tables.rows import split_line
from reporter.readers.tables.sensor_blocks import has_lengths_in_feet
from reporter.readers.tables.table import Table
from reporter.readers.vocabulary import has_word
from reporter.system.encoding import fold

_LABELS = {
    "latitude": r"lat|latitude|latitud|enlem|breite|breitengrad",
    "longitude": r"lon|long|longitude|longitud|boylam|lange|langengrad",
    "elevation": r"elev|elevation|site elevation|altitude|altitud|rakim|stationshohe",
    "name": r"name|station name|site name|site desc(ription)?|estacao|istasyon adi|stationsname",
    "station": r"station|station id|stations id|stn|climate id|istasyon no|codigo",
    "height": r"(anemometer|measurement|measuring|sensor) height|messhohe|olcum yuksekligi",
    "timezone": r"time ?zone|zeitzone|saat dilimi",
    "utc_offset": r"(utc|gmt) offset|offset from (utc|gmt)",
}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "elevation": (-450, 6500),
    "height": (0.5, 500),
}
_NUMBER = re.compile(r"([nsew])? ?([-+]?\d+(?:[.,]\d+)?) ?°? ?([nsew]|m|meters|metres|ft|feet)?")
_PAIR = re.compile(r"#? *([^:=;\t,]{2,40})[:=;\t,]+ *(.*)")
_INLINE = re.compile(r"(?i)\b(latitude|longitude) +(-?\d+\.\d+)")
_KEY = re.compile(
    rf"(?i)(?<![\w-])((?:{'|'.join(_LABELS.values())})(?: ?[(\[][^)\]]*[)\]])?) ?[:=]"
)
_DEGREES_AND_MINUTES = re.compile(
    r"([-NSEW]?) ?([0-9]{1,3}) ?[°º] ?([0-9]{1,2}(?:[.,][0-9]+)?) ?['′’]"
    r"(?: ?([0-9]{1,2}(?:[.,][0-9]+)?) ?(?:''|[\"″”])?)? ?([NSEW]?)"
)
_PLACEHOLDERS = (-99, -999, 9999)


@dataclass(frozen=True)
class SiteMetadata:
    """What one file says about its site."""

    name: str | None = None
    station: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation: float | None = None
    height: float | None = None
    timezone: str | None = None


def read_site_metadata(file: str, table: Table, form: Format, companions: str) -> SiteMetadata:
    """Collect what a table, and the files that come with it, say about their site."""
    pairs = [*_column_pairs(table), *_title_pairs(table)]
    said = {fact: text for label, text in pairs if (fact := _fact_called(label))}
    listed = "\n".join([table.title, *(f"{label}: {text}" for label, text in pairs), companions])
    for pattern in form.facts:
        for found in re.finditer(pattern, listed, re.MULTILINE):
            said |= found.groupdict()
    if "longitude_west" in said:
        said["longitude"] = said["longitude_west"] + "W"
    if form.station_in_name and (numbered := re.search(form.station_in_name, file)):
        said["station"] = numbered[1]
    if has_lengths_in_feet(table.title):
        said |= {key: _with_unit("ft", said[key]) for key in ("elevation", "height") if key in said}
        # American loggers leave out the sign of the west, so the hemisphere is not known.
        if re.fullmatch(r"[\d.]+", said.get("longitude", "")):
            said |= {"latitude": "", "longitude": ""}
    numbers = {fact: _number(said.get(fact, ""), *limits) for fact, limits in _RANGES.items()}
    if numbers["latitude"] == numbers["longitude"] == 0:  # a form left at its defaults
        numbers |= {"latitude": None, "longitude": None, "elevation": numbers["elevation"] or None}
    name = " ".join(said.get("name", "").split())[:100]
    return SiteMetadata(
        name=None if fold(name) in ("", "unknown", "-") else name,
        station=said.get("station") if form.is_provider else None,
        latitude=numbers["latitude"],
        longitude=numbers["longitude"],
        elevation=numbers["elevation"],
        height=numbers["height"] or form.height or _height_in_title(table.title),
        timezone=_timezone(said),
    )


def _fact_called(label: str) -> str | None:
    bare = re.sub(r" (m|ft|feet|deg)$", "", words(re.sub(r"[(\[].*", "", label)))
    return next((fact for fact, pattern in _LABELS.items() if re.fullmatch(pattern, bare)), None)


def _with_unit(label: str, text: str) -> str:
    if (side := re.search(r"[(\[](?:°|deg\w*)? ?([sw])(?:est|outh)?[)\]]", fold(label))) and text[
        :1
    ].isdigit():
        return text + side[1] * text[-1].isdigit()
    return f"{text} ft" if has_word("ft|feet", words(label)) and text[-1:].isdigit() else text


def _column_pairs(table: Table) -> Iterator[tuple[str, str]]:
    for column, name in enumerate(table.names):
        fact = _fact_called(name)
        if fact == "elevation" and re.search(r"(?i)deg|°", table.heading(column)):
            continue  # the angle of a beam or of the sun
        if fact and len(values := set(table.head(column))) == 1:
            yield name, _with_unit(table.heading(column), values.pop())


def _title_pairs(table: Table) -> Iterator[tuple[str, str]]:
    """Lines such as 'Latitude: 52.5', and a small table of one row."""
    lines = [line[:300] for line in table.title.split("\n") if line.strip()]
    for number, line in enumerate(lines):
        labels = split_line(line, table.separator)
        named = [place for place, label in enumerate(labels[:-1]) if _fact_called(label)]
        if len(named) > 1 and all(re.search(r"\d", labels[place + 1]) for place in named):
            yield from ((labels[p], _with_unit(labels[p], labels[p + 1].strip())) for p in named)
        elif sum(map(bool, map(_fact_called, labels))) > 1 and number + 1 < len(lines):
            row = zip(labels, split_line(lines[number + 1], table.separator), strict=False)
            yield from ((label, _with_unit(label, text.strip())) for label, text in row)
        elif inline := _INLINE.findall(line) or _in_pairs(line):
            yield from inline
        elif pair := _PAIR.fullmatch(line.replace('"', "").strip()):
            yield pair[1], _with_unit(pair[1], pair[2].strip(" ;,\t"))


def _in_pairs(line: str) -> list[tuple[str, str]]:
    """Several facts on one line, as in 'Lat=52.1 Lon=5.2' or 'GPS=Lat:52.1N, Long:5.2E'."""
    keys = list(_KEY.finditer(line))
    ends = [key.start() for key in keys[1:]] + [len(line)]
    values = (
        re.split(r"[;,] |[;\t]|  ", line[k.end() : e].strip())[0]
        for k, e in zip(keys, ends, strict=False)
    )
    pairs = [(k[1], _with_unit(k[1], v.strip(' ,"'))) for k, v in zip(keys, values, strict=True)]
    return pairs if len(pairs) > 1 else []


def _number(text: str, low: float, high: float) -> float | None:
    if angle := _DEGREES_AND_MINUTES.fullmatch(text.strip()):
        seconds = float((angle[4] or "0").replace(",", "."))
        degrees = int(angle[2]) + float(angle[3].replace(",", ".")) / 60 + seconds / 3600
        text = f"{angle[1]}{degrees:.5f}{angle[5]}"
    if not (found := _NUMBER.fullmatch(fold(text))):
        return None
    value = float(found[2].replace(",", "."))
    if {found[1], found[3]} & {"s", "w"}:
        value = -abs(value)
    elif found[3] in ("ft", "feet"):
        value = round(value * 0.3048, 1)
    is_placeholder = high > 500 and int(value) in _PLACEHOLDERS
    return value if low <= value <= high and not is_placeholder else None


def _height_in_title(title: str) -> float | None:
    """As in 'Wind speed at 30 m'."""
    found = re.search(
        r"(?i)\b(?:wind|speeds?)\b[^\n]{0,12}\bat (\d[\d.]* ?(?:m|ft))\b(?! ?/)", title
    )
    return height_named(found[1]) if found else None


def _timezone(said: dict[str, str]) -> str | None:
    try:
        if "offset_seconds" in said:
            return canonical_zone(offset_name(int(said["offset_seconds"]) // 60))
        if said.keys() & {"offset_hours", "timezone", "utc_offset"} == {"utc_offset"}:
            if ":" in (offset := said["utc_offset"]):
                return canonical_zone(f"UTC{offset}")
            said = {"offset_hours": offset}
        if "offset_hours" in said:
            return canonical_zone(offset_name(round(float(said["offset_hours"]) * 60)))
        return canonical_zone(said["timezone"].strip("() ")) if said.get("timezone") else None
    except (ValueError, OverflowError):
        return None
