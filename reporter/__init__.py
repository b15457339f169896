"""Wind site reports from weather-station data: `read`, `analyse`, `render`.

The names in `__all__` are the whole public API. Every submodule is private.
"""

from typing import TYPE_CHECKING

from reporter.errors import InputError, ReporterError
from reporter.version import __version__

if TYPE_CHECKING:
    from reporter.api import analyse, read, render

__all__ = ["InputError", "ReporterError", "__version__", "analyse", "read", "render"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the command line starts without pandas and SciPy.
    if name in __all__:
        from reporter import api

        return getattr(api, name)
    raise AttributeError(f"module 'reporter' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
