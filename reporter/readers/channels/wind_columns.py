"""Which of the columns that may hold wind are anemometers and vanes, whatever their order."""

import re
from itertools import permutations

import numpy as np

from reporter.errors import InputError, NotWindDataError
from reporter.messages.findings import finding
from reporter.model.units import METRES_PER_SECOND, units_named, without_units
from reporter.readers.channels.guesses import guess_speed, warn_of_unread_levels
from reporter.readers.channels.roles import ColumnRoles
from reporter.readers.channels.sensor_columns import SensorColumns
from reporter.readers.formats.description import Format
from reporter.readers.headings import (
    TIME_ROLES,
    is_second_best,
    names_upward_component,
    names_wind_alone,
    says_gusts,
    says_mean,
    says_wind,
)
from reporter.readers.tables.cells import cells_of
from reporter.readers.tables.numbers import parse_numbers
from reporter.readers.tables.table import Table
from reporter.readers.vocabulary import has_word, in_english, words

STATION = r"station|stations|stn|site|origin|istasyon|icao|mast|location|estacion|estacao|source id"
_VECTOR_MEAN = re.compile(r"\b(vec|vect|vector|resultant)\b(?! (instr|a 100))")  # also a maker
_MOST_BETWEEN_TWINS = 1.08  # as a ratio


def anemometers(roles: ColumnRoles, form: Format, chosen: int | None) -> list[SensorColumns]:
    """Find a mast's anemometers, or a station's only one. `chosen` is the user's column."""
    found, is_mast = _speed_candidates(roles)
    if chosen is not None:
        return _with_chosen("speed", chosen, found if is_mast else [])
    if not (is_mast or form.fields):
        found = _of_the_wind(roles, found)
    if not (found or form.fields) and (found := guess_speed(roles)):
        found = _below_gusts(roles, found)
        if len(found) == 1:
            roles.findings.append(finding("speed-guessed", column=roles.table.names[found[0]]))
    if is_mast and not any(roles.parts[column].height for column in found):
        _warn_of_unlike_twins(roles, found)
    columns = found if is_mast else [_lone_speed(roles, found, form)]
    if not form.fields:
        warn_of_unread_levels(roles, columns)
    return [SensorColumns("speed", {"mean": column}) for column in columns]


def vanes(roles: ColumnRoles, speeds: set[int], chosen: int | None) -> list[SensorColumns]:
    """Find the vanes, among columns that may repeat one in letters or hold another angle."""
    parts, table = roles.parts, roles.table
    found = _filled(roles, [column for column in roles.of("direction") if column not in speeds])
    if len(found) > 1:
        of_wind = [c for c in found if parts[c].height or says_wind(table.names[c])]
        found = roles.narrow(found, of_wind, "another column is named as the wind's direction")
        in_degrees = [c for c in found if roles.sample.holds_numbers(c)]
        heights = {parts[c].height for c in in_degrees}
        kept = [c for c in found if c in in_degrees or parts[c].height not in heights]
        found = _means_first(roles, roles.narrow(found, kept, "another gives it in degrees"))
        own = {word for c in speeds for word in parts[c].terms}
        kept = [c for c in found if parts[c].height or parts[c].terms & own]
        found = roles.narrow(found, kept, "another is named like the speed")
        fewest = min((len(parts[c].terms) for c in found if not parts[c].height), default=0)
        kept = [c for c in found if parts[c].height or len(parts[c].terms) == fewest]
        found = roles.narrow(found, kept, "another is more plainly named as the direction")
    if chosen is not None:
        return _with_chosen("direction", chosen, found)
    return [SensorColumns("direction", {"mean": column}) for column in found]


def prefers_components(roles: ColumnRoles) -> bool:
    """Tell whether the wind is best read from its components.

    A sonic's axes may point anywhere, so its components come after any column named as the wind.
    """
    if not (roles.of("u") and roles.of("v")):
        return False
    if is_sonic(roles):
        winds = (c for c in roles.of("wind") if names_wind_alone(roles.table.names[c]))
        return not (roles.of("speed") or any(winds))
    return not roles.of("speed") or _only_adds_directions(roles)


def is_sonic(roles: ColumnRoles) -> bool:
    """Tell whether the components include an upward one."""
    return any(map(names_upward_component, roles.table.names))


def _only_adds_directions(roles: ColumnRoles) -> bool:
    """Whether no vane is named, and the one speed is the length of the one pair of components."""
    columns = [*roles.of("speed"), *roles.of("u"), *roles.of("v")]
    said = {(roles.parts[c].height, *units_named(roles.table.heading(c))) for c in columns}
    if roles.of("direction") or len(columns) != 3 or len(said) > 1:
        return False
    speed, u, v = map(roles.sample.numbers, columns)
    return bool(np.allclose(speed, np.hypot(u, v), atol=0.1, equal_nan=True))


def components(roles: ColumnRoles) -> list[SensorColumns]:
    """Pair the wind's components by height. Of pairs that name none, only one can be read."""
    names, parts = roles.table.names, roles.parts
    eastward, northward = (
        {
            parts[c].height or _number_in(names[c]): c
            for c in sorted(roles.of(axis), key=names.__getitem__, reverse=True)
        }
        for axis in "uv"
    )
    numbers = sorted(eastward.keys() & northward.keys(), reverse=True)
    pairs = [(eastward[n], northward[n]) for n in numbers if parts[eastward[n]].height]
    pairs = pairs or [(eastward[max(eastward)], northward[max(northward)])]
    return [SensorColumns("speed", {"mean": u}, northward=v) for u, v in pairs]


def _with_chosen(quantity: str, chosen: int, found: list[int]) -> list[SensorColumns]:
    """If the user's column is not among those found, they were found wrongly."""
    columns = found if chosen in found else [chosen]
    return [SensorColumns(quantity, {"mean": column}, column == chosen) for column in columns]


def _number_in(name: str) -> float:
    return float(next(iter(re.findall(r"\d{1,3}", name)), 0))


def _speed_candidates(roles: ColumnRoles) -> tuple[list[int], bool]:
    """The columns of mean speeds, and whether they are the anemometers of one mast."""
    table = roles.table
    found = _filled(roles, roles.of("speed") or roles.of("wind"))
    if len(found) > 1:
        numeric = [c for c in found if roles.parts[c].height or roles.sample.holds_numbers(c)]
        found = roles.narrow(found, numeric, "it holds no numbers")
    measured = [c for c in found if not is_second_best(table.names[c])]
    found = roles.narrow(found, measured, "another column is the measured one")
    # A vector mean is lower than the plain one, wherever the wind turns.
    plain = [c for c in found if not _VECTOR_MEAN.search(words(table.names[c]))]
    kept = [
        c
        for c in found
        if c in plain or all(roles.parts[c].height != roles.parts[p].height for p in plain)
    ]
    found = _means_first(
        roles, roles.narrow(found, kept, "it is a vector mean, beside a plain one")
    )
    with_height = [column for column in found if roles.parts[column].height]
    if len(with_height) > 1:
        return roles.narrow(found, with_height, "it has no height, as the others do"), True
    # Beside 'wind speed', a bare 'speed' is that of a ship, a vehicle or a machine.
    if any(says_wind(table.names[c]) and roles.parts[c].label == "speed" for c in found):
        kept = [c for c in found if words(without_units(table.names[c])) != "speed"]
        found = roles.narrow(found, kept, "another column is named as the wind's speed")
    if _are_twins(roles, found):
        return found, True
    means = [c for c in found if says_mean(table.heading(c))]
    return roles.narrow(found, means, "another column is named as the mean"), False


def _of_the_wind(roles: ColumnRoles, columns: list[int]) -> list[int]:
    """Pass over the speeds of unknown things, where they differ from the one wind column."""
    table, sample = roles.table, roles.sample
    plain = [c for c in roles.of("wind") if names_wind_alone(table.names[c])]
    winds = [c for c in columns if says_wind(table.names[c])] or [
        c for c in plain if sample.cells(c) and sample.holds_numbers(c)
    ]
    others = [c for c in columns if c not in winds]
    if len(winds) != 1 or not others or sample.spans_compass(winds[0], 0.1):
        return columns
    for column in others:
        words_left = [word for word in roles.parts[column].terms if len(word) > 3]
        if len(words_left) < 2 or sample.follows(column, winds[0]):
            return columns
    rivals = table.listed(others)
    roles.findings.append(finding("speed-chosen", column=table.names[winds[0]], others=rivals))
    return roles.narrow([*others, *winds], winds, "another column is named as the wind's speed")


def _filled(roles: ColumnRoles, columns: list[int]) -> list[int]:
    """An empty column is no rival. One with a height is a sensor that has stopped, and stays."""
    levels = [c for c in columns if roles.parts[c].height]
    if len(columns) < 2 or levels == columns:
        return columns
    counts = {column: len(roles.sample.cells(column)) for column in columns}
    filled = [c for c in columns if counts[c] >= max(counts.values()) / 10]
    is_mast = any(c in filled or not roles.parts[c].is_height_bare for c in levels)
    kept = [c for c in columns if c in filled or (is_mast and c in levels)]
    return roles.narrow(columns, kept, "it is empty, or nearly so")


def _means_first(roles: ColumnRoles, columns: list[int]) -> list[int]:
    """Beside a column that is called a mean, another of the same sensor is a single sample."""
    places = {c: roles.parts[c].place for c in columns}
    means = [c for c in columns if says_mean(roles.table.heading(c))]
    kept = [
        c
        for c in columns
        if c in means or not any(places[c] in (places[m], (None, None, None)) for m in means)
    ]
    return roles.narrow(columns, kept, "another column is named as the mean")


def _lone_speed(roles: ColumnRoles, found: list[int], form: Format) -> int:
    table = roles.table
    if len(found) == 1 and not form.signature and not says_mean(table.heading(found[0])):
        _refuse_gusts(table)
    if found and (len(found) == 1 or form.fields):
        return found[0]
    if found and (same := _one_speed_in_several_units(roles, found)) is not None:
        return roles.narrow(found, [same], "it is the same speed in another unit")[0]
    if len(best := _below_gusts(roles, found)) == 1 or len(best := _plainest(roles, found)) == 1:
        rivals = table.listed([column for column in found if column not in best])
        roles.findings.append(finding("speed-chosen", column=table.names[best[0]], others=rivals))
        return best[0]
    if found:
        raise InputError(
            f"several columns hold a wind speed: {table.listed(found)}. "
            "Choose one with --speed-column."
        )
    named = " ".join(map(words, table.names))
    cause = ""
    if re.search(r"gust|max|peak|daily|monthly", named):
        cause = "Gusts, daily maxima and daily or monthly means cannot stand in. "
    others = (c for c, parts in enumerate(roles.parts) if parts.role not in TIME_ROLES)
    cells = (cell for column in others for cell in roles.sample.cells(column))
    remedy = "Name the column with --speed-column, by its heading or its number."
    if table.head(0) and not any(re.search(r"\d", cell) for cell in cells):
        remedy = "No other column holds numbers either. Give a file with wind speeds."
    raise NotWindDataError(
        f"no column of mean wind speed was found among {table.listed()}. {cause}{remedy}"
    )


def _below_gusts(roles: ColumnRoles, columns: list[int]) -> list[int]:
    """Keep the column of which all the others, in the same unit, are gusts or deviations."""
    units = {frozenset(units_named(roles.table.heading(column))) for column in columns}
    if len(units) != 1 or len(columns) > 3 or any(roles.parts[c].role == "speed" for c in columns):
        return columns
    kept = [
        mean
        for mean in columns
        if all(roles.sample.statistic_of(c, mean) in ("max", "std") for c in columns if c != mean)
        and not any(roles.sample.is_deviation(mean, c) for c in columns if c != mean)
    ]
    return roles.narrow(columns, kept, "its values are gusts or deviations")


def _plainest(roles: ColumnRoles, columns: list[int]) -> list[int]:
    """Keep the column to whose heading all the others add words, if they show the same wind."""
    parts = roles.parts
    kept = [
        own
        for own in columns
        if all(
            parts[own].terms < parts[c].terms
            and parts[own].height == parts[c].height
            and roles.sample.follows(c, own)
            for c in columns
            if c != own
        )
    ]
    return roles.narrow(columns, kept, "another is more plainly named as the speed")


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


def _are_twins(roles: ColumnRoles, columns: list[int]) -> bool:
    """Names such as 'speed A' and 'speed B'."""
    names = [roles.table.names[column] for column in columns]
    return (
        len({roles.parts[column].terms for column in columns}) == 1
        and 1 < len(names) == len(set(names))
        and not has_word(STATION, words(names[0]))
        and len({frozenset(units_named(in_english(name))) for name in names}) == 1
    )


def _warn_of_unlike_twins(roles: ColumnRoles, columns: list[int]) -> None:
    """Anemometers without heights count as one level's, which their values may contradict."""
    names = roles.table.names
    ratio, faster, slower = max(
        (roles.sample.usual_ratio(a, b), names[a], names[b])
        for a, b in permutations(columns[:12], 2)
    )
    if ratio > _MOST_BETWEEN_TWINS:
        roles.findings.append(
            finding("heights-unknown", column=faster, other=slower, share=ratio - 1)
        )


def _one_speed_in_several_units(roles: ColumnRoles, columns: list[int]) -> int | None:
    """If all say the same, the column in m/s, else in knots, as instruments report."""
    factors, means = {}, []
    for column in columns:
        units = units_named(in_english(roles.table.heading(column)))
        values = parse_numbers(cells_of(roles.sample.cells(column))).values
        if len(units) != 1 or not np.any(is_speed := (values >= 0) & (values < 200)):
            return None
        factors[column] = METRES_PER_SECOND[units.pop()]
        means.append(values[is_speed].mean() * factors[column])
    order = list(METRES_PER_SECOND.values())
    is_same = len(set(factors.values())) > 1 and max(means) <= 1.03 * min(means) + 0.05
    return min(columns, key=lambda c: order.index(factors[c])) if is_same else None
