"""From a path to the text that it holds."""

import gzip
import zlib
from pathlib import Path

from reporter.errors import InputError
from reporter.text import decode

_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"%PDF": "a PDF. Give the measurements as CSV",
}


def file_content(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name the files in it, as in {path / '*.csv'}.")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from None


def unpacked_text(content: bytes) -> str:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.decompress(content)
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip file is damaged or cut off. Fetch it again.") from None
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise InputError(f"this is {kind}.")
    text = decode(content)
    if not text.strip():
        raise InputError("the file is empty. Give a file with times and wind speeds.")
    if "\x00" in text[:2000]:
        raise InputError("this is not a text file. Give the measurements as CSV.")
    return text
