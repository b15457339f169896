"""Shortcuts in writing the file."""

from types import SimpleNamespace
from typing import Any

import pydyf

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces, switched

pydyf.zlib = SimpleNamespace(**vars(pydyf.zlib))  # so that zlib itself is left as it is


@replaces("compressobj", pydyf.zlib)
def _compressor(original: Original, cache: Cache, level: int) -> Any:
    """zlib's usual level takes a quarter of the time of its highest, for a 3% larger file."""
    return original()


def _page_references(original: Original, cache: Cache, pdf: Any) -> Any:
    """Each of some 10,000 tags asks for its page's."""
    key = ("pages", id(pdf), len(pdf.pages["Kids"]))
    if key not in cache:
        cache[key] = original(pdf)
    return cache[key]


pydyf.PDF.page_references = property(switched(pydyf.PDF.page_references.fget, _page_references))
