"""Blocks of settings, above or below a logger's table, that give each sensor's unit and height."""

import re
from dataclasses import dataclass, replace

from reporter.model.units import units_named
from reporter.readers.headings import height_named, role_of
from reporter.readers.tables.table import Table
from reporter.readers.vocabulary import words

_START = re.compile(
    r"(?im)^(?:\[([^\]\n]{1,80})\]|(channel ?#?[:=,;\t ]+[0-9]{1,3}))[,;\t ]*$",
)
_BELOW = re.compile(r"\n\[[^\]\n]{1,80}\][,;\t ]*\n[^\n=]{1,80}=")
_SETTING = re.compile(r"(?m)^([^:=,;\t\n]{2,40})[:=,;\t]+ *([^\t\n]{0,100})")
_CHANNEL = re.compile(r"(?i)ch(?:annel)?[ _#:=,;\t]*0*([0-9]{1,3})(?![0-9])")
_IN_FEET = re.compile(r"(?im)^(units?|unit system)[:=,;\t ]+(english|imperial)\b")


@dataclass(frozen=True)
class _Block:
    name: str
    quantity: str | None
    unit: str
    height: float | None


def has_lengths_in_feet(title: str) -> bool:
    """Tell whether a line such as 'Units: English' puts heights without a unit in feet."""
    return _IN_FEET.search(title) is not None


def with_sensor_blocks(table: Table) -> Table:
    """Give each column the quantity, height and unit that a block of settings has for it.

    Blocks below the table are cut off, and those about no sensor join the title.
    """
    above, below = table.title, ""
    if found := _BELOW.search(table.text, len(above)):
        end = found.start() + 1
        if table.text.count("\n", 0, end) > table.body_start:
            table, below = replace(table, text=table.text[:end]), table.text[end : end + 100_000]
    is_feet = has_lengths_in_feet(above)
    blocks = [_block(name, text, is_feet) for name, text in _parted(f"{above}\n{below}")]
    if not blocks:
        return table
    of_site = [text for name, text in _parted(below) if not _columns_named(table, name)]
    names, notes = list(table.names), list(table.unit_notes)
    for block in blocks:
        for column in _columns_named(table, block.name) or _only_column(table, block, blocks):
            if block.quantity and _CHANNEL.match(name := names[column]):
                names[column] = name if role_of(name) else f"{name} {block.quantity}"
            if block.height and not height_named(names[column]):
                names[column] += f" at {block.height:g} m"
            if not units_named(table.heading(column)):
                notes[column] = f"{notes[column]} {block.unit}".strip()
    return replace(table.renamed(names), unit_notes=notes, title="\n".join([above, *of_site]))


def _parted(text: str) -> list[tuple[str, str]]:
    pieces = _START.split(text)
    return [(pieces[at] or pieces[at + 1], pieces[at + 2]) for at in range(1, len(pieces), 3)]


def _block(name: str, text: str, is_feet: bool) -> _Block:
    said = {
        words(key).removeprefix("sensor "): value.strip(' ,;"')
        for key, value in reversed(_SETTING.findall(text))
    }
    unit, height = said.get("unit") or said.get("units", ""), said.get("height", "")
    if height[-1:].isdigit():
        height += " ft" if is_feet else " m"
    # A sensor of vertical wind has a speed's unit too, so the description must agree.
    quantity = role_of(said.get("description") or said.get("type", ""))
    if quantity == "wind" or re.search(r"(?i)\bmaximum anem", said.get("description", "")):
        quantity = "speed"  # Maximum is a maker of cups
    if quantity == "speed" and not units_named(unit):
        quantity = None
    return _Block(name, quantity, unit, height_named(height))


def _columns_named(table: Table, block: str) -> list[int]:
    """Those that start with the block's name, or with its channel's number."""
    if channel := _CHANNEL.fullmatch(block):
        return table.matching(rf"ch(annel)?[ _]?0*{channel[1]}(?![0-9]).*")
    return table.matching(rf"{re.escape(block)}([;_].*)?")


def _only_column(table: Table, block: _Block, blocks: list[_Block]) -> list[int]:
    """A logger with one anemometer and one vane need not number their columns."""
    columns = [c for c, name in enumerate(table.names) if role_of(name) == block.quantity]
    is_alone = sum(each.quantity == block.quantity for each in blocks) == len(columns) == 1
    return columns if is_alone and block.quantity in ("speed", "direction") else []
