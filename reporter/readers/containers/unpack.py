"""From a path to the texts that it holds: one, or one for each sheet or archived file."""

import io
import lzma
import re
import tarfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from reporter.errors import CutOffError, InputError, NotWindDataError
from reporter.readers import limits
from reporter.readers.containers.binary import refuse_binary
from reporter.readers.containers.compressed import decompressed
from reporter.readers.containers.json_table import as_table_text, is_json
from reporter.readers.containers.netcdf import Position, netcdf_text
from reporter.readers.containers.netcdf_file import CLASSIC, HDF5
from reporter.readers.containers.parquet import parquet_text
from reporter.readers.containers.workbook import is_workbook, sheet_texts
from reporter.system.encoding import decode

_DEEPEST = 3
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
# A spreadsheet that held each line in one cell quotes those lines that have quotes of their own.
_QUOTED_ROW = re.compile(r'(?m)^"([^"\n]*[,;\t](?:""[^"\n]*)+)"$')
_SPLIT = "Split it into several files, or drop the columns that are not needed."


@dataclass(frozen=True)
class Document:
    """One text within a file."""

    part: str  # the sheet or archived file; empty for a plain file
    text: str
    is_sheet: bool = False


def file_content(path: Path) -> bytes:
    """Read a file's bytes, up to the size limit."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name its files, as in {path / '*.csv'}.")
        with path.open("rb") as file:
            size = path.stat().st_size
            # A pipe or device has no size, and may have no end.
            content = b"" if size > limits.MOST_BYTES else file.read(size or limits.FREELY_UNPACKED)
            if file.read(1) and (size > limits.MOST_BYTES or not size):
                most = limits.MOST_BYTES if size else limits.FREELY_UNPACKED
                raise InputError(f"{path}: this is over the limit of {most / 1e9:g} GB. {_SPLIT}")
            return content
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from None


def documents(content: bytes, position: Position = (None, None)) -> list[Document]:
    """Unpack a file into its texts, through any archives and workbooks.

    `position` picks the point of a NetCDF grid.
    """
    room = min(max(limits.MOST_PACKING * len(content), limits.FREELY_UNPACKED), limits.MOST_BYTES)
    return _Unpacker(room, position).unpack(content, "", 0)


@dataclass
class _Unpacker:
    room: int  # bytes that may still be unpacked
    position: Position

    def unpack(self, content: bytes, part: str, depth: int) -> list[Document]:
        if depth > _DEEPEST:
            raise InputError("archives lie too deep within archives. Unpack it first.")
        if (plain := decompressed(content, self._take)) is not None:
            return self.unpack(plain, part, depth + 1)
        if content.startswith((b"ustar\x00", b"ustar  \x00"), 257):
            return self._untarred(content, depth)
        if content.startswith(b"PK\x03\x04"):
            return self._unzipped(content, part, depth)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            return _sheets(content, part, None)
        if content.startswith(b"PAR1"):
            return [Document(part, parquet_text(content, self._take))]
        if content.startswith((*CLASSIC, HDF5)):
            return [Document(part, netcdf_text(content, self.position, self._take))]
        return [Document(part, _text(content))]

    def _take(self, size: int) -> None:
        if size > self.room:
            raise InputError(
                f"this unpacks to over the limit of {limits.MOST_BYTES / 1e9:g} GB, or to over "
                f"{limits.MOST_PACKING} times its size. {_SPLIT}"
            )
        self.room -= size

    def _untarred(self, content: bytes, depth: int) -> list[Document]:
        members = {}
        try:
            with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
                own = [each for each in archive if each.isfile() and _is_own_file(each.name)]
                _refuse_many(len(own))
                for member in sorted(own, key=lambda each: each.name):
                    if member.issparse():
                        self._take(member.size)
                    if file := archive.extractfile(member):
                        members[member.name.removeprefix("./")] = file.read()
                # Cut between two members, an archive lacks only its closing block of zeros.
                if content[archive.offset :][: tarfile.BLOCKSIZE] != bytes(tarfile.BLOCKSIZE):
                    raise tarfile.ReadError
        except tarfile.TarError:
            raise CutOffError("the archive is damaged or cut off. Fetch it again.") from None
        return self._members(members, depth)

    def _unzipped(self, content: bytes, part: str, depth: int) -> list[Document]:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                self._take(sum(member.file_size for member in archive.infolist()))
                if is_workbook(archive):
                    return _sheets(content, part, archive)
                names = sorted({name for name in archive.namelist() if _is_own_file(name)})
                _refuse_many(len(names))
                members = {name: archive.read(name) for name in names}
        except (
            zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError,
            RuntimeError,
        ):  # fmt: skip
            raise CutOffError(
                "the archive or workbook is damaged, cut off or locked with a password. "
                "Fetch or save it again."
            ) from None
        return self._members(members, depth)

    def _members(self, members: dict[str, bytes], depth: int) -> list[Document]:
        found = []
        for name, member in members.items():
            try:
                refuse_binary(name, member)
                found += self.unpack(member, name, depth + 1)
            except NotWindDataError as error:
                if len(members) == 1:
                    raise error.about(name) from None
                found.append(Document(name, ""))
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        return found


def _refuse_many(files: int) -> None:
    if files > limits.MOST_PARTS:
        raise InputError(f"the archive has over {limits.MOST_PARTS:,} files. Split it.")


def _is_own_file(name: str) -> bool:
    is_litter = name.startswith("__MACOSX") or PurePosixPath(name).name.startswith((".", "~$"))
    return not name.endswith("/") and not is_litter


def _sheets(content: bytes, part: str, archive: zipfile.ZipFile | None) -> list[Document]:
    texts = sheet_texts(content, archive)
    return [
        Document(f"{part}: {name}" if part else name, text, True) for name, text in texts.items()
    ]


def _text(content: bytes) -> str:
    if content.startswith(b"%PDF"):
        raise NotWindDataError("this is a PDF. Give the measurements as CSV or a workbook.")
    text = decode(content)
    if not text or text.isspace():
        raise NotWindDataError("the file is empty. Give a file with times and wind speeds.")
    if "\x00" in text[:2000] and len(_CONTROL.findall(text[:2000])) > 2:
        raise NotWindDataError("this is not text. Give the measurements as CSV or a workbook.")
    text = text.replace("\x00", "")  # loggers pad with it
    if text.startswith("```"):  # copied with its code fence
        text = text.partition("\n")[2].rstrip().removesuffix("```")
    if re.match(r"(?i)\s*<(!doctype|html|table|\?xml)", text):
        raise NotWindDataError(
            "this is a web page or XML. Open it in a spreadsheet and save as CSV."
        )
    if re.match(r'("[^"\n]*[,;\t][^"\n]*"\n){2}', text):  # each whole line quoted
        text = re.sub(r'^"|"$', "", text, flags=re.MULTILINE).replace('""', '"')
    elif '"' in text and '""' in text:  # one character is found far faster
        text = _QUOTED_ROW.sub(lambda row: row[1].replace('""', '"'), text)
    return as_table_text(text) if is_json(text) else text
