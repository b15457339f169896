"""Files on an SSH server whose host key is known."""

import errno
import logging
import posixpath
import stat
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from threading import Timer
from typing import TYPE_CHECKING, Literal, Self

from pydantic import field_validator, model_validator

from reporter.errors import InputError
from reporter.options import ConfigPath
from reporter.sources.remote.file_server import Connection, Entry, FileServerSource, Refused
from reporter.sources.source import SourceError
from reporter.system.credentials import VariableName, secret

if TYPE_CHECKING:
    import paramiko

_PIECE = 32_768


class SftpSource(FileServerSource):
    """A folder, a file or a glob pattern on an SFTP server."""

    type: Literal["sftp"]
    key_file: ConfigPath | None = None
    passphrase_env: VariableName | None = None
    known_hosts: ConfigPath | None = None
    fingerprint: str | None = None

    @field_validator("fingerprint")
    @classmethod
    def _sha256(cls, value: str) -> str:
        if len(digest := value.removeprefix("SHA256:").rstrip("=")) != 43:
            raise ValueError("write it as 'ssh-keygen -l' does: SHA256: and 43 characters.")
        return f"SHA256:{digest}"

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        if not (self.password_env or self.key_file):
            raise ValueError("an sftp source needs password_env or key_file.")
        return self

    @property
    def used_port(self) -> int:
        return self.port or 22

    def require_secrets(self) -> None:
        self._password()
        self._key()

    def _key(self) -> "paramiko.PKey | None":
        if self.key_file is None:
            return None
        import paramiko

        passphrase = secret(self.passphrase_env, "passphrase_env")
        try:
            return paramiko.PKey.from_path(
                self.key_file, passphrase.encode() if passphrase else None
            )
        except (OSError, ValueError, TypeError, paramiko.SSHException, paramiko.UnknownKeyType):
            raise InputError(
                f"{self.key_file}: this cannot be read as a private SSH key. Correct key_file, or "
                "name its passphrase with passphrase_env."
            ) from None

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        import paramiko

        # paramiko logs a traceback for every failure that it also raises.
        logging.getLogger("paramiko").setLevel(logging.CRITICAL)
        seconds = self.timeout_seconds
        with closing(self._client()) as client:
            try:
                client.connect(
                    *(self.host, self.used_port, self.username, self._password(), self._key()),
                    allow_agent=False,
                    look_for_keys=False,
                    timeout=seconds,
                    banner_timeout=seconds,
                    auth_timeout=seconds,
                    channel_timeout=seconds,
                )
                # Starting SFTP has no time-out of its own.
                watchdog = Timer(seconds, client.close)
                watchdog.start()
                try:
                    session = client.open_sftp()
                finally:
                    watchdog.cancel()
                session.sock.settimeout(seconds)
                yield _Session(session)
            except paramiko.BadHostKeyException as error:
                raise self._unknown(error.key, f"differs from that in {self.known_hosts}") from None
            except paramiko.AuthenticationException as error:
                if "timeout" in str(error) or "transport shut down" in str(error):
                    raise ConnectionError(str(error)) from None
                raise SourceError(
                    f"the login as {self.username} was refused. Check username, and password_env "
                    "or key_file."
                ) from None
            except (paramiko.SSHException, paramiko.SFTPError) as error:
                is_cut = "connection dropped" in str(error)
                raise (EOFError() if is_cut else ConnectionError(str(error))) from None

    def _client(self) -> "paramiko.SSHClient":
        import paramiko

        source = self

        class Pinned:
            def missing_host_key(self, client: object, hostname: str, key: paramiko.PKey) -> None:
                if key.fingerprint != source.fingerprint:
                    how = "differs from the fingerprint" if source.fingerprint else "is not known"
                    raise source._unknown(key, how)

        client = paramiko.SSHClient()
        client.set_missing_host_key_policy(Pinned())
        if self.known_hosts and not self.fingerprint:
            try:
                client.load_system_host_keys(str(self.known_hosts))
            except (OSError, ValueError, paramiko.hostkeys.InvalidHostKey):
                raise InputError(
                    f"{self.known_hosts}: this cannot be read as a list of host keys. Correct "
                    "known_hosts, or give the server's fingerprint instead."
                ) from None
        return client

    def _unknown(self, key: "paramiko.PKey", how: str) -> SourceError:
        return SourceError(
            f"the server's host key {how}, so no login was tried. It offers the {key.get_name()} "
            f"key {key.fingerprint}. If the server's owner confirms that, set "
            f'fingerprint = "{key.fingerprint}" in the source.'
        )


@dataclass
class _Session:
    client: "paramiko.SFTPClient"

    def entries(self, folder: str) -> list[Entry]:
        with self._refusals():
            try:
                listed = self.client.listdir_attr(folder)
            except UnicodeDecodeError:
                raise Refused("a name in it is not in UTF-8, and must be changed") from None
        entries = []
        for own in listed:
            name = own.filename
            if stat.S_ISLNK(own.st_mode or 0):
                try:
                    with self._refusals():
                        own = self.client.stat(posixpath.join(folder, name))
                except Refused:
                    continue
            kind = stat.S_IFMT(own.st_mode or 0) or stat.S_IFREG
            if kind in (stat.S_IFREG, stat.S_IFDIR):
                entries.append(Entry(name, kind == stat.S_IFDIR, own.st_size, own.st_mtime))
        return entries

    def download(self, path: str, receive: Callable[[bytes], None]) -> None:
        with self._refusals():
            file = self.client.open(path, "rb")
            # Closing waits for an answer, so after a failure it is left to the connection's end.
            while piece := file.read(_PIECE):
                receive(piece)
            file.close()

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        """paramiko raises OSError both for what the server refuses and for a broken connection."""
        try:
            yield
        except OSError as error:
            is_answer = error.errno in (None, errno.ENOENT, errno.EACCES)
            if isinstance(error, TimeoutError) or self.client.sock.closed or not is_answer:
                raise
            raise Refused(error.strerror or str(error)) from None
