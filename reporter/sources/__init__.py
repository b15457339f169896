"""Where a site's new data come from. A source only fetches; the readers parse."""

from typing import Annotated

from pydantic import Field

from reporter.sources.dwd import Dwd
from reporter.sources.files import FilesSource
from reporter.sources.ghcnh import Ghcnh
from reporter.sources.iem import Iem
from reporter.sources.nasa_power import NasaPower
from reporter.sources.ndbc import Ndbc
from reporter.sources.open_meteo import OpenMeteo
from reporter.sources.remote.ftp import FtpSource
from reporter.sources.remote.imap import ImapSource
from reporter.sources.remote.server import RemoteSource
from reporter.sources.remote.sftp import SftpSource
from reporter.sources.service import Service
from reporter.sources.source import Source
from reporter.sources.url import UrlSource

__all__ = [
    "SERVICES",
    "SOURCES",
    "AnySource",
    "FilesSource",
    "RemoteSource",
    "Service",
    "UrlSource",
]

AnySource = Annotated[
    FilesSource
    | UrlSource
    | SftpSource
    | FtpSource
    | ImapSource
    | Ghcnh
    | Iem
    | Dwd
    | Ndbc
    | OpenMeteo
    | NasaPower,
    Field(discriminator="type"),
]
SERVICES: dict[str, type[Service]] = {
    "ghcnh": Ghcnh,
    "iem": Iem,
    "dwd": Dwd,
    "ndbc": Ndbc,
    "open-meteo": OpenMeteo,
    "nasa-power": NasaPower,
}
SOURCES: dict[str, type[Source]] = {
    "files": FilesSource,
    "url": UrlSource,
    "sftp": SftpSource,
    "ftp": FtpSource,
    "imap": ImapSource,
    **SERVICES,
}
