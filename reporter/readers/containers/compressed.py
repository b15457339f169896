"""Files that are compressed by themselves: gzip, bzip2, xz and its forerunner LZMA."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable

from reporter.errors import CutOffError

_KINDS: dict[str, tuple[bytes, Callable[[io.BytesIO], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "LZMA": (rb"\]\x00\x00", lzma.open),
}


def decompressed(content: bytes, take: Callable[[int], None]) -> bytes | None:
    """Decompress a file, or give None if it is not compressed. `take` may refuse each size."""
    for kind, (start, opened) in _KINDS.items():
        if not re.match(start, content):
            continue
        try:
            # Measured before it is kept, so that a refusal costs no memory.
            with opened(io.BytesIO(content)) as file:
                while piece := file.read(1 << 20):
                    take(len(piece))
            with opened(io.BytesIO(content)) as file:
                return file.read()
        except (OSError, EOFError, zlib.error, lzma.LZMAError, MemoryError):
            raise CutOffError(f"the {kind} file is damaged or cut off. Fetch it again.") from None
    return None
