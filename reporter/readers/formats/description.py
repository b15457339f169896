"""How a known format is described: by what its files do not say in a general way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from reporter.messages.phrases import Phrase
from reporter.readers.tables.table import Table

if TYPE_CHECKING:
    from reporter.readers.reading import Reading

NUMBER = r"-?[\d.]+"


@dataclass(frozen=True)
class Field:
    """Where a format keeps a quantity. `column` is a pattern for the whole heading."""

    column: str
    unit: str = ""
    scale: float = 1  # of a temperature or pressure
    part: int | None = None  # of a cell with several, between commas


@dataclass(frozen=True)
class Flag:
    """A provider's mark on a row, set where `pattern` is found in `columns`, joined by colons."""

    columns: tuple[str, ...]
    pattern: str


@dataclass(frozen=True)
class Format:
    """A provider's layout: how to recognise it, and what its files leave unsaid."""

    name: str
    signature: str = ""  # is found near the start of the text
    cells_match: Mapping[str, str] = field(default_factory=dict)  # most of a column's cells
    fields: Mapping[str, Field] = field(default_factory=dict)  # if none, columns go by name
    flags: Mapping[str, Flag] = field(default_factory=dict)
    header: tuple[str, ...] = ()  # for files without one
    separator: str = " "  # and their layout
    title_lines: int = 0
    clock: Literal["utc", "standard", "solar"] | None = None
    hour_ending: bool = False  # its hours are numbered from 1
    stamps_end: bool = False
    step: int | None = None  # in seconds, for a file of one row
    date_order: Literal["dmy", "mdy"] | None = None
    renames: Mapping[str, str] = field(default_factory=dict)  # patterns, and plain headings or ""
    drops: Mapping[str, str] = field(default_factory=dict)  # rows, by a column and its cell
    table: Callable[[str], Table] | None = None  # where the general search would not find it
    prepare: Callable[[Table], Table] | None = None  # where patterns cannot say it
    facts: tuple[str, ...] = ()  # patterns whose named groups are facts about the site
    companions: str | None = None  # the archive's other files in which to look for them
    amend: "Callable[[Reading, str], list[Reading]] | None" = None  # by those files' text
    station_in_name: str | None = None
    height: float | None = None
    model_if: str | None = None  # is found in the title of a weather model's output
    is_typical_year: bool = False
    shares_steps: bool = False
    assumes: Phrase | None = None
    credit: str | None = None
    # A provider's program wrote the times and numbers the stations, and its archives hold
    # other files too. Not so for what people and loggers write.
    is_provider: bool = True
