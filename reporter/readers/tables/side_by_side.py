"""Tables that stand side by side: of one station's periods or heights, or of several stations."""

import re
from collections.abc import Iterable
from itertools import groupby, pairwise

from reporter.errors import InputError, did_you_mean
from reporter.options import ReadOptions
from reporter.readers.headings import height_named, is_other_statistic, role_of, says_mean, words
from reporter.readers.tables.rows import names_speed, names_time, split_line, spread_headings, tidy
from reporter.readers.tables.table import Table
from reporter.system.encoding import fold

Block = list[int]

_SELECTOR = "station"
_ON_ONE_MAST = re.compile(
    r"(anem\w*|sensor|cup|boom|ch|channel|level)? ?"
    r"(\d\d?|[a-e]|[nsew]{1,2}|north|south|east|west|primary|secondary|main|top|upper|lower)?"
)


def side_by_side(table: Table, options: ReadOptions) -> tuple[list[Table], ReadOptions]:
    """Split a table into those of one station, and give the options that are left to read them."""
    blocks, rivals = _blocks(table)
    stations = _simultaneous(table, blocks) or _under_names(table)
    if stations:
        chosen, options = _chosen(table, stations, options)
        others = {c for own in stations.values() for c in own} | (
            rivals if len(blocks) > 1 else set()
        )
        return [_without(table, others - set(chosen))], options
    if len(blocks) > 1 and (options.speed_column or "").isdecimal():
        name = table.names[table.column(options.speed_column or "", "--speed-column")]
        options = options.model_copy(update={"speed_column": name})
    tables = [_without(table, rivals - set(block)) for block in blocks]
    return tables or [_without(table, _of_other_stations(table, options))], options


def _without(table: Table, columns: set[int]) -> Table:
    return table.without(columns) if columns else table


def _names(table: Table, block: Iterable[int]) -> list[str]:
    return [table.names[column] for column in block]


def _blocks(table: Table) -> tuple[list[Block], set[int]]:
    """The like-headed blocks of times and speeds, and all columns that compete with a block's."""
    is_gap = [not name and not table.head(column) for column, name in enumerate(table.names)]
    blocks: list[Block] = []
    for own in (
        list(own) for gap, own in groupby(range(len(is_gap)), is_gap.__getitem__) if not gap
    ):
        names = _names(table, own)
        is_level = any(height_named(name) and role_of(name) for name in names)
        if blocks and is_level and not names_time([n for n in names if not height_named(n)]):
            blocks[-1] += own  # another height, on the times to its left
        else:
            blocks.append(own)
    blocks = [part for block in blocks for part in _repeats(table, block)]
    named = [(block, _names(table, block)) for block in blocks]
    whole = [block for block, names in named if names_time(names) and names_speed(names)]
    if len(blocks) < 2 or not whole:
        return [], set()
    main = max(whole, key=lambda block: max(len(table.head(column)) for column in block))
    rivals = {c for block, names in named if names_time(names) or names_speed(names) for c in block}
    return [
        block for block in whole if _as_written(table, block) == _as_written(table, main)
    ], rivals


def _as_written(table: Table, block: Block) -> list[str]:
    """A block's headings, without a name that spans it."""
    names = table.written if table.groups and table.written else table.names
    return [fold(names[column]) for column in block]


def _repeats(table: Table, block: Block) -> list[Block]:
    """The block, cut wherever its first heading starts the same headings again."""
    names = _as_written(table, block)
    starts = [place for place, name in enumerate(names) if name == names[0]]
    parts = [block[start:end] for start, end in pairwise([*starts, len(block)])]
    return parts if len({tuple(_as_written(table, part)) for part in parts}) == 1 else [block]


def _simultaneous(table: Table, blocks: list[Block]) -> dict[str, Block]:
    """Blocks with the same times and other speeds are stations, named above them or by number."""
    times = {
        tuple(tuple(table.head(c)[:24]) for c in block if names_time([table.names[c]]))
        for block in blocks
    }
    cells = {tuple(tuple(table.head(c)[:24]) for c in block) for block in blocks}
    if len(cells) < 2 or len(times) > 1:
        return {}
    above = tidy(split_line(table.title.rstrip("\n").rpartition("\n")[2], table.separator))
    spread = table.groups or spread_headings(above, len(table.names))
    labels = [spread[block[-1]] for block in blocks]
    if len(set(labels) - {""}) < len(blocks):
        labels = [str(number + 1) for number in range(len(blocks))]
    return dict(zip(labels, blocks, strict=True))


def _under_names(table: Table) -> dict[str, Block]:
    """The columns under each name that spans a speed, unless those name a mast's sensors."""
    found: dict[str, Block] = {}
    for column, label in enumerate(table.groups):
        if label and table.names[column] and not names_time([table.names[column]]):
            found.setdefault(label, []).append(column)
    found = {label: own for label, own in found.items() if names_speed(_names(table, own))}
    is_mast = any(
        height_named(label) or says_mean(label) or is_other_statistic(label)
        or (words(label) and _ON_ONE_MAST.fullmatch(words(label)))
        for label in found
    )  # fmt: skip
    return found if len(found) > 1 and not is_mast else {}


def _chosen(
    table: Table, stations: dict[str, Block], options: ReadOptions
) -> tuple[Block, ReadOptions]:
    select = dict(options.select)
    if (wanted := select.pop(_SELECTOR, None)) is not None:
        for label, own in stations.items():
            if fold(label) == fold(wanted):
                return own, options.model_copy(update={"select": select})
        raise InputError(f"no station is called '{wanted}'. {did_you_mean(wanted, stations)}")
    if options.speed_column:
        column = table.column(options.speed_column, "--speed-column")
        return next((own for own in stations.values() if column in own), [column]), options
    raise InputError(
        f"{len(stations)} stations stand side by side ({', '.join(list(stations)[:6])}). "
        f"Choose one: --select '{_SELECTOR}={next(iter(stations))}'."
    )


def _of_other_stations(table: Table, options: ReadOptions) -> set[int]:
    """Once 'Izmir speed' is chosen, 'Ankara direction' is not its vane."""
    speeds, winds = (
        [c for c, name in enumerate(table.names) if role_of(name) == role]
        for role in ("speed", "wind")
    )
    speeds = speeds or winds
    if not options.speed_column or len(speeds) < 2:
        return set()
    chosen = table.column(options.speed_column, "--speed-column")
    said = [set(words(name).split()) for name in table.names]
    marks = {c: said[c] - set.intersection(*(said[s] for s in speeds)) for c in speeds}

    def marked(speed: int) -> set[int]:
        mark = marks.get(speed)
        return {c for c, own in enumerate(said) if mark and mark <= own and c not in speeds}

    own = marked(chosen)
    has_vane = any(role_of(table.names[column]) == "direction" for column in own)
    if not has_vane or any(height_named(table.names[column]) for column in speeds):
        return set()
    others = (
        speed
        for speed in speeds
        if re.search("[a-z]{4}", " ".join(marks[speed])) or said[speed] & {"station", "site"}
    )
    return {c for speed in others for c in marked(speed) - own if not names_time([table.names[c]])}
