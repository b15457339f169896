"""Bytes to a record or a frequency table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reporter.errors import (
    DateOrderError,
    InputError,
    NoSpeedsError,
    NoSuchColumnError,
    NotWindDataError,
    did_you_mean,
)
from reporter.messages.findings import finding
from reporter.model.record import FrequencyTable, Record
from reporter.model.sensors import SensorDescription
from reporter.options import ReadOptions
from reporter.readers.containers.binary import refuse_binary
from reporter.readers.containers.unpack import Document, documents, file_content
from reporter.readers.formats.known import PLAIN_TABLE, format_and_table
from reporter.readers.frequency_table import (
    is_frequency_table,
    is_wasp_tab,
    read_frequency_table,
    read_wasp_tab,
)
from reporter.readers.mast.columns import DescribedTable
from reporter.readers.mast.description import MastDescription
from reporter.readers.mast.settings import mast_description
from reporter.readers.mast.task43 import is_task43
from reporter.readers.merge import record_of_files
from reporter.readers.overlay import overlay
from reporter.readers.reading import Reading, refuse_many_clashes
from reporter.readers.site_metadata import read_site_metadata
from reporter.readers.tables.field_list import with_key
from reporter.readers.tables.hour_columns import hour_columns
from reporter.readers.tables.hour_grid import hour_grid
from reporter.readers.tables.long_table import widened
from reporter.readers.tables.sector_grid import summed_over_sectors
from reporter.readers.tables.sensor_blocks import with_sensor_blocks
from reporter.readers.tables.side_by_side import side_by_side
from reporter.readers.time_series import read_series
from reporter.readers.timestamps.future import without_future_rows
from reporter.system.encoding import fold

_PART_SELECTOR = "sheet"


class _UnreadFrequenciesError(InputError):
    """A sheet is like a frequency table but unreadable. Beside a time series it is a summary."""


def read_files(paths: Sequence[Path], options: ReadOptions) -> Record | FrequencyTable:
    """Read one site's files as one record, or one file as a frequency table."""
    if not paths:
        raise InputError("No file was given. Name at least one file of wind speeds.")
    found: dict[int, list[Reading]] = {}
    speedless, queue = {}, list(enumerate(paths))
    for turn, (place, path) in enumerate(queue):
        is_retry = turn >= len(paths)
        try:
            others = SiteKnowledge.of(r for own in found.values() if is_retry for r in own)
            readings = read_content(path, file_content(path), options, others)
        except NoSpeedsError as error:
            speedless[path.name] = error
            continue
        except (DateOrderError, NoSuchColumnError):
            if is_retry:
                raise
            queue.append((place, path))
            continue
        if isinstance(readings, FrequencyTable):
            if len(paths) > 1:
                raise InputError(
                    f"{path}: a frequency table cannot join other files. Give it alone."
                )
            return replace(readings, options=options.given(ReadOptions))
        found[place] = readings
    if not found:
        raise next(iter(speedless.values()))
    said = [finding("file-speedless", file=name) for name in speedless]
    kept, ahead = without_future_rows([r for place in sorted(found) for r in found[place]])
    return record_of_files(kept, options, said + ahead)


@dataclass(frozen=True)
class SiteKnowledge:
    """What a site's other files have shown, for a file that cannot be read by itself."""

    date_orders: frozenset[str] = frozenset()
    sensors: frozenset[SensorDescription] = frozenset()

    @classmethod
    def of(cls, readings: Iterable[Reading]) -> "SiteKnowledge":
        """Collect it from their readings."""
        own = {(reading.date_order, reading.layout) for reading in readings}
        orders = frozenset(order for order, _ in own if order)
        return cls(orders, frozenset(sensor for _, layout in own for sensor in layout))

    def __or__(self, other: "SiteKnowledge") -> "SiteKnowledge":
        return SiteKnowledge(self.date_orders | other.date_orders, self.sensors | other.sensors)

    def eased(self, options: ReadOptions, error: InputError) -> ReadOptions | None:
        """Give options under which the file may be read after all, if there are any."""
        if isinstance(error, DateOrderError) and self.date_orders in ({"dmy"}, {"mdy"}):
            return options.model_copy(update={"date_order": min(self.date_orders)})
        key = error.key if isinstance(error, NoSuchColumnError) else ""
        # The sensor has been renamed or taken down, so the option is no misspelling.
        if key in ("speed_column", "direction_column") and any(
            f"{each.quantity}_column" == key
            and (each.is_chosen or each.name == getattr(options, key))
            for each in self.sensors
        ):
            return options.model_copy(update={key: None})
        return None


def read_content(
    path: Path, content: bytes, options: ReadOptions, others: SiteKnowledge | None = None
) -> list[Reading] | FrequencyTable:
    """Read a file's bytes, as a reading for each of its tables of wind speeds."""
    mast, options = mast_description(options)
    try:
        refuse_binary(path.name, content)
        if is_task43(content):
            raise NotWindDataError(
                "this describes a mast, and holds no measurements. Give it with --mast, beside the "
                "logger's files."
            )
        parts = documents(content, (options.lat, options.lon))
        while True:
            try:
                return _read_parts(path.name, parts, options, mast)
            except (DateOrderError, NoSuchColumnError) as error:
                if not (eased := others and others.eased(options, error)) or eased == options:
                    raise
                options = eased
    except InputError as error:
        raise error.about(str(path)) from None


def _read_parts(
    file: str, parts: list[Document], options: ReadOptions, mast: MastDescription | None
) -> list[Reading] | FrequencyTable:
    wanted, options = _wanted_parts(parts, options)
    readings: list[Reading] = []
    tables = []
    passed_over: dict[str, InputError] = {}
    unread: dict[str, InputError] = {}
    for part in wanted:
        try:
            found = _read_part(
                f"{file}: {part.part}" if len(parts) > 1 else file, part, parts, options, mast
            )
        except (NotWindDataError, NoSpeedsError) as error:
            passed_over[part.part] = error
        except _UnreadFrequenciesError as error:
            passed_over[part.part] = unread[part.part] = InputError(str(error))
        except InputError as error:
            raise (error.about(part.part) if len(parts) > 1 else error) from None
        else:
            if isinstance(found, FrequencyTable):
                tables.append(found)
                passed_over[part.part] = InputError(
                    "several frequency tables. Choose one with --select sheet=NAME."
                )
            else:
                readings += found
    if dated := [reading for reading in readings if reading.has_dates]:
        passed_over |= {
            r.origin.file.removeprefix(f"{file}: "): InputError()
            for r in readings
            if not r.has_dates
        }
        readings = dated
    if unread and not dated:
        name, cause = next(iter(unread.items()))
        raise cause.about(name) if len(parts) > 1 else cause
    if len(tables) == 1 and not readings:
        return tables[0]
    if not readings:
        raise _most_telling(passed_over)
    if dated:
        _refuse_clashes(readings)
    if passed_over and not readings[0].origin._is_provider:
        said = finding("parts-skipped", file=file, parts=", ".join(list(passed_over)[:10]))
        readings[0] = replace(readings[0], findings=(*readings[0].findings, said))
    return readings


def _refuse_clashes(readings: list[Reading]) -> None:
    """Within one file no table is the later one, so two speeds for one time are a mistake."""
    ordered = [reading.in_time_order(may_refuse=True) for reading in readings]
    if len(ordered) > 1 and (merge := overlay(ordered)).is_special is None:
        refuse_many_clashes(merge.seconds[~np.isnan(merge.replaced)], len(merge.seconds))


def _wanted_parts(
    parts: list[Document], options: ReadOptions
) -> tuple[list[Document], ReadOptions]:
    select = dict(options.select)
    if not any(part.part for part in parts) or (name := select.pop(_PART_SELECTOR, None)) is None:
        return parts, options
    if not (wanted := [part for part in parts if fold(part.part) == fold(name)]):
        hint = did_you_mean(name, (part.part for part in parts))
        raise InputError(f"there is no sheet or archived file '{name}'. {hint}")
    return wanted, options.model_copy(update={"select": select})


def _most_telling(errors: dict[str, InputError]) -> InputError:
    if not errors:
        return InputError("the workbook or archive is empty. Give one with times and wind speeds.")
    part, error = min(errors.items(), key=lambda item: str(item[1]).startswith("no table"))
    return error.about(part) if len(errors) > 1 else error


def _read_part(
    file: str,
    part: Document,
    all_parts: list[Document],
    options: ReadOptions,
    mast: MastDescription | None,
) -> list[Reading] | FrequencyTable:
    if not mast and is_wasp_tab(part.text):
        return read_wasp_tab(file, part.text, options)
    if not mast and (grid := hour_grid(part.text, part.part) or hour_columns(part.text)):
        table, said = widened(grid[0], options), grid[1]
        (reading,) = read_series(
            file, table, PLAIN_TABLE, read_site_metadata(file, table, PLAIN_TABLE, ""), options
        )
        return [replace(reading, findings=(*reading.findings, *said))]
    form, table = format_and_table(
        part.text, options.speed_column or (mast and mast.hint(part.text)) or None
    )
    if not form.fields and not form.is_provider:
        table = with_sensor_blocks(table)
    if form is PLAIN_TABLE and part.is_sheet:
        table = replace(table, title=f"{part.part}\n{table.title}")
    if form is PLAIN_TABLE and not mast and (summed := summed_over_sectors(table)):
        plain = options.model_copy(update={"speed_column": None})
        found = read_frequency_table(file, summed[0], plain, summed[1])
        return replace(found, findings=(*found.findings, finding("table-summed")))
    if form is PLAIN_TABLE and not mast and is_frequency_table(table):
        try:
            return read_frequency_table(file, table, options)
        except InputError as error:
            if len(all_parts) == 1 or isinstance(error, NotWindDataError | NoSpeedsError):
                raise
            raise _UnreadFrequenciesError(str(error)) from None
    companions = [
        each.text for each in all_parts if form.companions and re.search(form.companions, each.part)
    ]
    facts = read_site_metadata(file, table, form, "\n".join(companions))
    table = replace(table, file=file.partition(": ")[0])
    tables = [table]
    is_described = mast and DescribedTable(table, mast, options).present
    if form is PLAIN_TABLE and not is_described:
        tables, options = side_by_side(with_key(table), options)
    if not (form.fields or form.is_provider or is_described):
        tables = [widened(each, options) for each in tables]
    readings = [
        own for each in tables for own in read_series(file, each, form, facts, options, mast)
    ]
    return form.amend(readings[0], "\n".join(companions)) if form.amend and not mast else readings
