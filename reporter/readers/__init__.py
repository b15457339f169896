"""Bytes to a record or a frequency table."""

from collections.abc import Sequence
from pathlib import Path

from reporter.errors import InputError
from reporter.options import ReadOptions
from reporter.readers.formats import detect_format
from reporter.readers.frequency import (
    is_frequency_table,
    is_wasp_tab,
    read_frequency_table,
    read_wasp_tab,
)
from reporter.readers.merge import one_record
from reporter.readers.series import Reading, read_series
from reporter.readers.table import find_table
from reporter.readers.unpack import file_content, unpacked_text
from reporter.record import FrequencyTable, Record


def read_files(paths: Sequence[Path], options: ReadOptions) -> Record | FrequencyTable:
    if not paths:
        raise InputError("No file was given. Name at least one file of wind speeds.")
    readings = []
    for path in paths:
        found = read_content(path, file_content(path), options)
        if isinstance(found, FrequencyTable):
            if len(paths) > 1:
                raise InputError(
                    f"{path}: a frequency table cannot join other files. Give it alone."
                )
            return found
        readings.append(found)
    return one_record(readings, options)


def read_content(path: Path, content: bytes, options: ReadOptions) -> Reading | FrequencyTable:
    try:
        text = unpacked_text(content)
        if is_wasp_tab(text):
            return read_wasp_tab(path.name, text, options)
        form = detect_format(text)
        table = find_table(text, form.header, options.speed_column)
        if is_frequency_table(table):
            return read_frequency_table(path.name, table, options)
        return read_series(path.name, table, form, options)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
