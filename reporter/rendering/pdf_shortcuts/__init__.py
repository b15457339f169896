"""Shortcuts inside WeasyPrint, for pages of tables and charts whose short texts repeat.

Each shortcut handles one plain and common case, and passes any other on to the function that it
replaces. Those functions are private, so the shortcuts apply only to the release that they were
written for, and only within `shortcuts()`. Any other release runs as it is.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from reporter.rendering.pdf_shortcuts import patches

RELEASE = "70"
_MODULES = ("styles", "text", "layout", "painting", "charts", "writing")


@contextmanager
def shortcuts() -> Iterator[None]:
    """Take the shortcuts for the one document that this thread writes within the block."""
    token = patches.document_cache.set({} if install() else None)
    try:
        yield
    finally:
        patches.document_cache.reset(token)


@cache
def install() -> bool:
    """Put the shortcuts in front of WeasyPrint's functions, and tell whether that could be done."""
    if import_module("weasyprint").__version__.partition(".")[0] != RELEASE:
        return False
    try:
        for name in _MODULES:
            import_module(f"{__name__}.{name}")
    except (ImportError, AttributeError, KeyError):
        return False
    return True
