"""Putting a shortcut in front of a library's function, for the document in hand alone."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

Original = Callable[..., Any]
Cache = dict[Any, Any]
Shortcut = TypeVar("Shortcut", bound=Original)

# Outside `shortcuts()` it is None, and every function is the library's own.
document_cache: ContextVar[Cache | None] = ContextVar("document_cache", default=None)


def replaces(name: str, *owners: object) -> Callable[[Shortcut], Shortcut]:
    """Patch the function `name` in each module or class. A shortcut's first two arguments are the
    function that it replaces and the document's cache."""

    def patch(shortcut: Shortcut) -> Shortcut:
        for owner in owners:
            setattr(owner, name, switched(getattr(owner, name), shortcut))
        return shortcut

    return patch


def switched(original: Original, shortcut: Original) -> Original:
    """Give a function that calls the shortcut within `shortcuts()`, and else the original."""

    def either(*values: Any, **named: Any) -> Any:
        if (cache := document_cache.get()) is None:
            return original(*values, **named)
        return shortcut(original, cache, *values, **named)

    return either
