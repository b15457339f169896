"""Where a site's new data come from. A source only fetches; the readers parse."""

from typing import Annotated

from pydantic import Field

from reporter.sources.files import FilesSource
from reporter.sources.ghcnh import Ghcnh
from reporter.sources.iem import Iem
from reporter.sources.nasa_power import NasaPower
from reporter.sources.open_meteo import OpenMeteo
from reporter.sources.service import Service
from reporter.sources.source import Source
from reporter.sources.url import UrlSource

__all__ = ["SERVICES", "SOURCES", "AnySource", "FilesSource", "Service", "UrlSource"]

AnySource = Annotated[
    FilesSource | UrlSource | Ghcnh | Iem | OpenMeteo | NasaPower, Field(discriminator="type")
]
SERVICES: dict[str, type[Service]] = {
    "ghcnh": Ghcnh,
    "iem": Iem,
    "open-meteo": OpenMeteo,
    "nasa-power": NasaPower,
}
SOURCES: dict[str, type[Source]] = {"files": FilesSource, "url": UrlSource, **SERVICES}
