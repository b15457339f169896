"""Files on an FTP server, over verified TLS unless the config says none."""

import ftplib
import posixpath
import socket
import ssl
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from reporter.options import ConfigPath
from reporter.sources.network import trust
from reporter.sources.remote.file_server import Connection, Entry, FileServerSource, Refused
from reporter.sources.source import SourceError

_NOT_IMPLEMENTED = ("500", "502", "504")


class FtpSource(FileServerSource):
    """A folder, a file or a glob pattern on an FTP server."""

    type: Literal["ftp"]
    username: str = Field("anonymous", pattern=r"^[^\r\n]+$")
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: ConfigPath | None = None

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        if self.username != "anonymous" and not self.password_env:
            raise ValueError("with a username, give password_env too.")
        return self

    @property
    def used_port(self) -> int:
        return self.port or (990 if self.security == "tls" else 21)

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        # Latin-1 carries any name's bytes unchanged, whatever the server's encoding is.
        if self.security == "none":
            client = ftplib.FTP(encoding="latin-1")
        else:
            kind = _ImplicitTls if self.security == "tls" else _ExplicitTls
            client = kind(context=trust(self.ca_file), encoding="latin-1")
        with closing(client):
            try:
                client.connect(self.host, self.used_port, self.timeout_seconds)
                self._log_in(client)
                yield _Session(client, client.pwd())
            except ftplib.Error as error:
                raise ConnectionError(str(error)) from None
            with suppress(*ftplib.all_errors):
                client.quit()

    def _log_in(self, client: ftplib.FTP) -> None:
        if isinstance(client, _ExplicitTls) and self.security == "starttls":
            try:
                client.auth()
            except ftplib.error_perm as error:
                raise SourceError(
                    f"the server offers no TLS ({error}), so no login was tried. To send the "
                    'password and the data in clear, set security = "none".'
                ) from None
        try:
            client.login(_sent(self.username), self._password() or "")
        except ftplib.error_perm as error:
            raise SourceError(
                f"the login as {self.username} was refused ({str(error).rstrip('.')}). Check "
                "username, password_env and security."
            ) from None
        if isinstance(client, _ExplicitTls):
            client.prot_p()


class _ExplicitTls(ftplib.FTP_TLS):
    def ntransfercmd(
        self, cmd: str, rest: int | str | None = None
    ) -> tuple[socket.socket, int | None]:
        """Resume the TLS session on the data connection, as vsftpd and FileZilla demand."""
        data, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        session = self.sock.session if isinstance(self.sock, ssl.SSLSocket) else None
        return self.context.wrap_socket(data, server_hostname=self.host, session=session), size


class _ImplicitTls(_ExplicitTls):
    def getresp(self) -> str:
        """Start TLS before the greeting is read."""
        if self.sock and not isinstance(self.sock, ssl.SSLSocket):
            self.sock = self.context.wrap_socket(self.sock, server_hostname=self.host)
            self.file = self.sock.makefile("r", encoding=self.encoding)
        return super().getresp()


@dataclass
class _Session:
    client: ftplib.FTP
    home: str

    def entries(self, folder: str) -> list[Entry]:
        try:
            self.client.cwd(posixpath.normpath(posixpath.join(self.home, _sent(folder))))
            try:
                listed = list(self.client.mlsd())
            except ftplib.error_perm as error:
                if not str(error).startswith(_NOT_IMPLEMENTED):
                    raise
                listed = self._without_mlsd()
        except ftplib.error_perm as error:
            raise Refused(str(error).rstrip(".")) from None
        return [
            Entry(_received(name), kind == "dir", _size(own.get("size")), _time(own.get("modify")))
            for name, own in listed
            if (kind := own.get("type", "file").lower()) in ("file", "dir")
        ]

    def download(self, path: str, receive: Callable[[bytes], None]) -> None:
        whole = posixpath.normpath(posixpath.join(self.home, _sent(path)))
        try:
            self.client.retrbinary(f"RETR {whole}", receive, 65_536)
        except (ftplib.error_perm, ftplib.error_temp) as error:
            if not str(error).startswith(("450", "5")):  # 450: locked while it is being written
                raise
            raise Refused(str(error).rstrip(".")) from None

    def _without_mlsd(self) -> list[tuple[str, dict[str, str]]]:
        """vsftpd and many loggers list only names, and are asked about each."""
        try:
            names = [posixpath.basename(name) for name in self.client.nlst()]
        except (ftplib.error_perm, ftplib.error_temp) as error:
            if not str(error).startswith(("450", "550")):  # how some say that a folder is empty
                raise
            return []
        self.client.voidcmd("TYPE I")
        here = self.client.pwd()
        return [(name, self._facts(name, here)) for name in names if name.strip(".")]

    def _facts(self, name: str, folder: str) -> dict[str, str]:
        facts = {}
        for fact, command in (("size", "SIZE"), ("modify", "MDTM")):
            with suppress(ftplib.error_perm):
                facts[fact] = self.client.sendcmd(f"{command} {name}")[4:].strip()
        if "size" not in facts:
            with suppress(ftplib.error_perm):
                self.client.cwd(name)
                facts["type"] = "dir"
                self.client.cwd(folder)
        return facts


def _sent(text: str) -> str:
    return text.encode(errors="surrogateescape").decode("latin-1")


def _received(text: str) -> str:
    return text.encode("latin-1").decode(errors="surrogateescape")


def _size(text: str | None) -> int | None:
    return int(text) if text and text.isdecimal() else None


def _time(text: str | None) -> float | None:
    try:
        return datetime.strptime((text or "")[:14], "%Y%m%d%H%M%S").replace(tzinfo=UTC).timestamp()
    except ValueError:
        return None
