"""Choosing the columns to read."""

import re
from dataclasses import dataclass, field

from reporter.errors import InputError, NotWindDataError
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import AND, listed, phrase
from reporter.model.units import METRES_PER_SECOND, units_named
from reporter.options import ReadOptions
from reporter.readers.channels.directions import is_compass_point
from reporter.readers.channels.heading_parts import parse_heading
from reporter.readers.channels.quantities import QUANTITIES, quantity_named
from reporter.readers.channels.sensor_columns import SensorColumns, with_statistics
from reporter.readers.formats.description import Format
from reporter.readers.headings import (
    TIME_ROLES,
    height_named,
    is_other_statistic,
    role_of,
    says_gusts,
    says_mean,
    words,
)
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table
from reporter.readers.timestamps.columns import Roles, holds_dates, time_columns
from reporter.readers.timestamps.parse import is_half_of_day
from reporter.system.encoding import fold

_STATION = re.compile(
    r"\b(station|stations|stn|site|origin|istasyon|icao|mast|location|estacion|estacao)\b"
)
_BOOM = re.compile(
    r"\b([a-e]|\d|[nsew]{1,2}|north|south|east|west|primary|secondary|main|ch|top)\b"
)
_ONE_LETTER = {"m": "month", "d": "day", "h": "hour"}
_SECOND_BEST = re.compile(r"^vv$|\b(forecast|predicted|model(led)?)\b")  # vv is also visibility


@dataclass(frozen=True)
class Columns:
    """The positions of the columns to read."""

    sensors: list[SensorColumns]
    time: dict[str, int]  # empty for a file without times
    selected: dict[int, str]
    stations: list[int]
    findings: list[Finding] = field(default_factory=list)

    @property
    def measured(self) -> set[int]:
        """Those of all sensors."""
        return _positions(self.sensors)

    def all(self) -> set[int]:
        """Give every column that is needed."""
        return {*self.measured, *self.time.values(), *self.selected, *self.stations}


def choose_columns(table: Table, form: Format, options: ReadOptions) -> Columns:
    """Find the columns of the time and of every sensor. No sensor is preferred to another."""
    roles = _roles(table, form)
    guessed = [] if options.speed_column else _guess_unnamed(table, roles)
    if options.speed_column or roles.get("speed") or not {"u", "v"} <= roles.keys():
        sensors = _anemometers(table, roles, form, options)
        sensors += _vanes(table, roles, set() if form.fields else _positions(sensors), options)
    else:
        sensors = _components(table, roles)
    taken = _positions(sensors)
    for quantity in QUANTITIES:
        own = (column for column in roles.get(quantity, []) if column not in taken)
        sensors += [SensorColumns(quantity, {"mean": column}) for column in own]
    time = time_columns(table, roles, options, _positions(sensors))
    return Columns(
        with_statistics(table, sensors, _positions(sensors) | set(time.values()), not form.fields),
        time,
        {table.column(name, "--select"): value for name, value in options.select.items()},
        [c for c in range(len(table.names)) if _names_station(table, c)],
        guessed,
    )


def _positions(sensors: list[SensorColumns]) -> set[int]:
    northward = {each.northward for each in sensors if each.northward is not None}
    return northward.union(*(each.channels.values() for each in sensors))


def _anemometers(
    table: Table, roles: Roles, form: Format, options: ReadOptions
) -> list[SensorColumns]:
    found, is_mast = _speed_candidates(table, roles)
    if options.speed_column:
        chosen = table.column(options.speed_column, "--speed-column")
        return _with_chosen("speed", chosen, found if is_mast else [])
    columns = found if is_mast else [_lone_speed(table, found, form)]
    return [SensorColumns("speed", {"mean": column}) for column in columns]


def _vanes(
    table: Table, roles: Roles, speeds: set[int], options: ReadOptions
) -> list[SensorColumns]:
    found = [column for column in roles.get("direction", []) if column not in speeds]
    names = [table.names[column] for column in found]
    if not (all(map(height_named, names)) or _are_twins(names)):
        found = found[:1]  # the others may be the same vane in letters, or no wind at all
    if options.direction_column:
        chosen = table.column(options.direction_column, "--direction-column")
        return _with_chosen("direction", chosen, found)
    return [SensorColumns("direction", {"mean": column}) for column in found]


def _with_chosen(quantity: str, chosen: int, found: list[int]) -> list[SensorColumns]:
    """If the user's column is not among those found, they were found wrongly."""
    columns = found if chosen in found else [chosen]
    return [SensorColumns(quantity, {"mean": column}, column == chosen) for column in columns]


def _components(table: Table, roles: Roles) -> list[SensorColumns]:
    """A pair for each height. Pairs that name no height cannot be told apart, so one is read."""
    eastward, northward = (
        {_number_in(table.names[c]): c for c in reversed(roles[axis])} for axis in "uv"
    )
    numbers = sorted(eastward.keys() & northward.keys(), reverse=True)
    pairs = [
        (eastward[n], northward[n]) for n in numbers if component_height(table.names[eastward[n]])
    ]
    pairs = pairs or [(eastward[max(eastward)], northward[max(northward)])]
    return [SensorColumns("speed", {"mean": u}, northward=v) for u, v in pairs]


def component_height(name: str) -> float | None:
    """Find the height in a wind component's heading. Reanalyses write 'u100' for 100 m."""
    reanalysis = re.fullmatch(r"(?i)[uv](10|50|100)", name)
    return float(reanalysis[1]) if reanalysis else height_named(name)


def _names_station(table: Table, column: int) -> bool:
    name = table.names[column]
    if fold(name) == "stations" and any("," in cell for cell in table.head(column)):
        return False  # those that each row was blended from
    is_measure = re.search(r"press|temp|elev|height|source", words(name))
    return bool(_STATION.search(words(name))) and not role_of(name) and not is_measure


def _number_in(name: str) -> float:
    return float(next(iter(re.findall(r"\d{1,3}", name)), 0))


def _roles(table: Table, form: Format) -> Roles:
    roles: Roles = {}
    for column, name in enumerate(table.names):
        role = role_of(name)
        if role == "month" and "month" in roles and "hour" in roles:
            role = "minute"  # "MM DD hh mm"
        if role == "day" and fold(name) == "dd" and "month" not in roles:
            role = "direction"  # the synoptic code's name, beside "ff"
        if role is None:
            role = _ONE_LETTER.get(fold(name)) if "year" in roles or fold(name) == "h" else None
        if (
            role is None
            and table.head(column)
            and all(map(is_half_of_day, table.head(column)[:50]))
        ):
            role = "half"
        if role == "speed" and _is_in_degrees(table.heading(column)):
            role = "direction"  # a logger's vector mean names all its parts after the speed
        if role == "wind":
            cells = table.head(column)
            in_degrees = _is_in_degrees(table.heading(column))
            if in_degrees or sum(map(is_compass_point, cells[:200])) > len(cells[:200]) / 4:
                role = "direction"
        role = role or quantity_named(name)
        if role not in TIME_ROLES and is_other_statistic(table.unit_notes[column]):
            continue
        if role and (role in {*TIME_ROLES, "half"} or not form.fields):
            roles.setdefault(role, []).append(column)
    for role, place in form.fields.items():
        roles[role] = table.matching(place.column)
    if "v" in roles and not roles.keys() & {"u", "speed"}:
        roles["speed"] = roles.pop("v")  # alone, v is the usual symbol for speed
    return roles


def _is_in_degrees(heading: str) -> bool:
    """A boom's bearing may stand in a speed's name, so a number before the sign does not count."""
    return bool(re.search(r"(?<!\d)°|\bdeg", fold(heading))) and not units_named(
        heading.split()[-1]
    )


def _guess_unnamed(table: Table, roles: Roles) -> list[Finding]:
    """Without headings, a lone column of numbers is the speed, and a high one the direction."""
    if table.names != [str(column + 1) for column in range(len(table.names))]:
        return []
    stamps = [
        c
        for c in range(len(table.names))
        if holds_dates(table, c) or ":" in "".join(table.head(c)[:3])
    ]
    others = [c for c in range(len(table.names)) if c not in stamps and table.head(c)]
    highest = {
        c: max((v for v in parse_numbers(cells_of(table.head(c))).values if v <= 360), default=0)
        for c in others
    }
    vanes = [c for c in others if highest[c] > 150 or is_compass_point(table.head(c)[0])]
    if len(others) - len(vanes) != 1 or len(vanes) > 1 or not (stamps or len(others) == 1):
        return []
    roles["speed"], roles["direction"] = [c for c in others if c not in vanes], vanes
    roles["clock"] = [c for c in stamps if not holds_dates(table, c)]
    said = [
        phrase("column {number} is taken as the {role}", number=c + 1, role=role)
        for role in (phrase("speed"), phrase("direction"))
        for c in roles[role.text]
    ]
    return [finding("columns-guessed", roles=listed(said, AND))]


def _speed_candidates(table: Table, roles: Roles) -> tuple[list[int], bool]:
    """The columns of mean speeds, and whether they are the anemometers of one mast."""
    found = roles.get("speed") or roles.get("wind", [])
    heights = {column: height_named(table.names[column]) for column in found}
    fullest = max((len(table.head(column)) for column in found), default=0)
    found = [c for c in found if heights[c] or len(table.head(c)) >= fullest / 10]
    found = [c for c in found if not _SECOND_BEST.search(words(table.names[c]))] or found
    # Beside a column that is called a mean, another of the same sensor is a single sample.
    places = {c: _place(table.names[c]) for c in found}
    means = [c for c in found if says_mean(table.heading(c))]
    found = [
        c
        for c in found
        if c in means or not any(places[c] in (places[m], (None, None, None)) for m in means)
    ]
    with_height = [column for column in found if heights[column]]
    if len(with_height) > 1:
        return with_height, True
    if _are_twins([table.names[column] for column in found]):
        return found, True
    return [c for c in found if c in means] or found, False


def _place(name: str) -> tuple[float | None, float | None, str | None]:
    parts = parse_heading(name)
    return parts.height, parts.boom, parts.tag


def _lone_speed(table: Table, found: list[int], form: Format) -> int:
    if len(found) == 1 and not form.signature and not says_mean(table.heading(found[0])):
        _refuse_gusts(table)
    if found and (len(found) == 1 or form.fields or _say_the_same(table, found)):
        return found[0]
    if found:
        raise InputError(
            f"several columns hold a wind speed: {table.listed(found)}. "
            "Choose one with --speed-column."
        )
    named = " ".join(map(words, table.names))
    cause = ""
    if re.search(r"gust|max|peak|daily|monthly", named):
        cause = "Gusts, daily maxima and daily or monthly means cannot stand in. "
    raise NotWindDataError(
        f"no column of mean wind speed was found among {table.listed()}. {cause}"
        "Name the column with --speed-column, by its heading or its number."
    )


def _refuse_gusts(table: Table) -> None:
    """A title such as 'Maximum gusts' speaks of the table's one speed column."""
    if any(map(says_gusts, table.names)):
        return
    for line in table.title.split("\n"):
        if says_gusts(line) and not says_mean(line) and not re.search(r"\d[.,]\d|\band\b", line):
            raise NotWindDataError(
                f"'{' '.join(line.split())[:60]}' says that these are gusts or maxima, which "
                "overstate the wind. If they are mean speeds, name the column with --speed-column."
            )


def _are_twins(names: list[str]) -> bool:
    """Names such as 'speed A' and 'speed B'."""
    stems = {"".join(_BOOM.sub("", parse_heading(name).label).split()) for name in names}
    is_named_apart = 1 < len(names) == len(set(names)) and not _STATION.search(words(names[0]))
    return (
        len(stems) == 1 and is_named_apart and len({frozenset(units_named(n)) for n in names}) == 1
    )


def _say_the_same(table: Table, columns: list[int]) -> bool:
    """One speed, given in several units."""
    means = []
    for column in columns:
        units = units_named(table.heading(column))
        values = [v for v in parse_numbers(cells_of(table.head(column))).values if 0 <= v < 99]
        if len(units) != 1 or not values:
            return False
        means.append(sum(values) / len(values) * METRES_PER_SECOND[units.pop()])
    is_one_unit = len({frozenset(units_named(table.heading(column))) for column in columns}) == 1
    return not is_one_unit and max(means) <= 1.03 * min(means)
