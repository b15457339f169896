"""A workbook's sheets (xlsx, xls or ods) as tab-separated text."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta
from functools import reduce

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from reporter.errors import InputError
from reporter.readers import limits

_CELL_COLUMN = re.compile(rb' r="([A-Z]+)\d')
_ROW_NUMBER = re.compile(rb'row r="(\d+)"')
_ODS_FILLED_REPEAT = re.compile(rb'-repeated="(\d{4,})"[^>]*value-type=')


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Tell whether a zip archive is an Excel or OpenDocument workbook."""
    names = set(archive.namelist())
    return (
        bool(names & {"xl/workbook.xml", "xl/workbook.bin"}) or {"mimetype", "content.xml"} <= names
    )


def sheet_texts(content: bytes, archive: zipfile.ZipFile | None) -> dict[str, str]:
    """Give each visible sheet as tab-separated text, by the sheet's name."""
    if archive is not None and _largest_sheet(archive) > limits.MOST_SHEET_CELLS:
        raise InputError(
            f"a sheet spans over {limits.MOST_SHEET_CELLS:,} cells. Delete stray cells far from "
            "the table, or save the sheet as CSV."
        )
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = {name: book.get_sheet_by_name(name).to_python() for name in shown}
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # a panic in the Rust library is no Exception
        raise InputError(
            "the workbook is damaged or locked with a password. Save it again, or as CSV."
        ) from None
    return {
        name: "".join(
            "\t".join(["" if cell == "" else _cell_text(cell) for cell in row]) + "\n"
            for row in rows
        )
        for name, rows in sheets.items()
        if rows
    }


def _largest_sheet(archive: zipfile.ZipFile) -> int:
    """A sheet is loaded as a full rectangle, which one far cell can make too large for memory."""
    largest = 0
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            letters = max(set(_CELL_COLUMN.findall(xml)), key=lambda c: (len(c), c), default=b"")
            columns = reduce(lambda number, email: 26 * number + email - 64, letters, 0)
            largest = max(largest, columns * max(map(int, _ROW_NUMBER.findall(xml)), default=0))
        elif name == "content.xml":
            repeats = sum(map(int, _ODS_FILLED_REPEAT.findall(archive.read(name))))
            largest = max(largest, repeats * limits.MOST_COLUMNS)
    return largest


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime):
        if value.year > 1900:
            return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        # A time of 24:00 or more is stored as a moment in the first days of 1900.
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).replace('"', "'").split())
