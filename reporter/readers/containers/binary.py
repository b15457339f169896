"""Binary files that only their makers' programs can read."""

from pathlib import PurePosixPath

from reporter.errors import NotWindDataError

_BY_SUFFIX = {
    ".rld": ("an NRG SymphoniePRO raw file", "SymphoniePRO Desktop"),
    ".rwd": ("an NRG Symphonie raw file", "Symphonie Data Retriever"),
    ".ndf": ("a Nomad logger's raw file", "Nomad Desktop"),
    ".wnd": ("a Kintech logger's raw file", "Atlas or EOL Manager"),
    ".wlk": ("a Davis WeatherLink database", "WeatherLink"),
    ".zph": ("a ZX lidar's raw file", "Waltz"),
    ".windog": ("a Windographer workbook", "Windographer"),
    ".hobo": ("a HOBO logger's raw file", "HOBOware"),
}
_BY_START = {
    (b'"TOB1"', b'"TOB2"', b'"TOB3"'): ("a Campbell logger's binary table", "CardConvert"),
    (b"GRIB",): ("a GRIB file", "ecCodes or wgrib2"),
    (b"SQLite format 3",): ("an SQLite database", "sqlite3"),
}
_ARCHIVES = {b"7z\xbc\xaf\x27\x1c": "7z", b"Rar!\x1a\x07": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}


def refuse_binary(name: str, content: bytes) -> None:
    """Refuse a known binary file, and name the program that exports it as text."""
    for start, kind in _ARCHIVES.items():
        if content.startswith(start):
            raise NotWindDataError(f"this is a {kind} archive. Unpack it, or pack it as a zip.")
    known = next((own for starts, own in _BY_START.items() if content.startswith(starts)), None)
    if any(byte < 9 for byte in content[:2000]):
        known = known or _BY_SUFFIX.get(PurePosixPath(name).suffix.lower())
    if known:
        raise NotWindDataError(
            f"this is {known[0]}, which cannot be read. Export it as text with {known[1]}."
        )
