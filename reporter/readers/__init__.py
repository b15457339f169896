"""Bytes to a record or a frequency table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from reporter.errors import (
    DateOrderError,
    InputError,
    NoSpeedsError,
    NotWindDataError,
    did_you_mean,
)
from reporter.messages.findings import Finding, finding
from reporter.model.record import FrequencyTable, Record
from reporter.options import ReadOptions
from reporter.readers.containers.unpack import Document, documents, file_content
from reporter.readers.formats.known import PLAIN_TABLE, format_and_table
from reporter.readers.frequency_table import (
    is_frequency_table,
    is_wasp_tab,
    read_frequency_table,
    read_wasp_tab,
)
from reporter.readers.merge import one_record
from reporter.readers.site_metadata import read_site_metadata
from reporter.readers.tables.header import side_by_side
from reporter.readers.tables.hour_columns import hour_columns
from reporter.readers.tables.hour_grid import hour_grid
from reporter.readers.time_series import Reading, read_series
from reporter.readers.timestamps.date_order import shown_order
from reporter.system.encoding import fold

_PART_SELECTOR = "sheet"


def read_files(paths: Sequence[Path], options: ReadOptions) -> Record | FrequencyTable:
    """Read one site's files as one record, or one file as a frequency table."""
    if not paths:
        raise InputError("No file was given. Name at least one file of wind speeds.")
    readings: list[Reading] = []
    speedless, queue = {}, list(paths)
    for place, path in enumerate(queue):
        is_retry = place >= len(paths)
        try:
            earlier = (
                [item for reading in readings for item in reading.findings] if is_retry else []
            )
            found = read_content(path, file_content(path), options, earlier)
        except NoSpeedsError as error:
            speedless[path.name] = error
            continue
        except DateOrderError:
            if is_retry:
                raise
            queue.append(path)
            continue
        if isinstance(found, FrequencyTable):
            if len(paths) > 1:
                raise InputError(
                    f"{path}: a frequency table cannot join other files. Give it alone."
                )
            return replace(found, options=options.given(ReadOptions))
        readings += found
    if not readings:
        raise next(iter(speedless.values()))
    return one_record(
        readings, options, [finding("file-speedless", file=name) for name in speedless]
    )


def read_content(
    path: Path, content: bytes, options: ReadOptions, of_other_files: Sequence[Finding] = ()
) -> list[Reading] | FrequencyTable:
    """Read a file's bytes, as a reading for each of its tables of wind speeds."""
    try:
        parts = documents(content)
        try:
            return _read_parts(path.name, parts, options)
        except DateOrderError:
            if (order := shown_order(of_other_files)) is None:
                raise
            return _read_parts(path.name, parts, options.model_copy(update={"date_order": order}))
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _read_parts(
    file: str, parts: list[Document], options: ReadOptions
) -> list[Reading] | FrequencyTable:
    wanted, options = _wanted_parts(parts, options)
    readings: list[Reading] = []
    tables = []
    passed_over: dict[str, InputError] = {}
    for part in wanted:
        try:
            found = _read_part(
                f"{file}: {part.part}" if len(parts) > 1 else file, part, parts, options
            )
        except (NotWindDataError, NoSpeedsError) as error:
            passed_over[part.part] = error
        except InputError as error:
            raise type(error)(f"{part.part}: {error}" if len(parts) > 1 else error) from None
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
    if len(tables) == 1 and not readings:
        return tables[0]
    if not readings:
        raise _most_telling(passed_over)
    if passed_over and not readings[0].origin.credit:
        said = finding("parts-skipped", file=file, parts=", ".join(list(passed_over)[:10]))
        readings[0] = replace(readings[0], findings=(*readings[0].findings, said))
    return readings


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
    return type(error)(f"{part}: {error}" if len(errors) > 1 else error)


def _read_part(
    file: str, part: Document, all_parts: list[Document], options: ReadOptions
) -> list[Reading] | FrequencyTable:
    if is_wasp_tab(part.text):
        return read_wasp_tab(file, part.text, options)
    if grid := hour_grid(part.text, part.part) or hour_columns(part.text):
        table, said = grid
        reading = read_series(
            file, table, PLAIN_TABLE, read_site_metadata(file, table, PLAIN_TABLE, ""), options
        )
        return [replace(reading, findings=(*reading.findings, *said))]
    form, table = format_and_table(part.text, options.speed_column)
    if form is PLAIN_TABLE and part.is_sheet:
        table = replace(table, title=f"{part.part}\n{table.title}")
    if form is PLAIN_TABLE and is_frequency_table(table):
        return read_frequency_table(file, table, options)
    companions = [
        each.text for each in all_parts if form.companions and re.search(form.companions, each.part)
    ]
    facts = read_site_metadata(file, table, form, "\n".join(companions))
    tables = side_by_side(table) if form is PLAIN_TABLE else [table]
    if len(tables) > 1 and (options.speed_column or "").isdecimal():
        name = table.names[table.column(options.speed_column or "", "--speed-column")]
        options = options.model_copy(update={"speed_column": name})
    return [read_series(file, each, form, facts, options) for each in tables]
