"""What the sources that log in to a server have in common."""

import ssl
from threading import Event
from typing import ClassVar

from pydantic import Field, field_validator

from reporter.options import Number
from reporter.sources.remote.mirror import Mirror
from reporter.sources.rests import Rests
from reporter.sources.source import Source, SourceError
from reporter.system.credentials import VariableName, secret


class RemoteSource(Source):
    """A server whose new files are copied into a mirror. Nothing on the server is changed."""

    type: str
    host: str = Field(min_length=1)
    port: int | None = Field(None, ge=1, le=65535)
    username: str = Field(min_length=1)
    password_env: VariableName | None = None
    timeout_seconds: Number = Field(60, gt=0, le=3600)
    max_megabytes: Number = Field(200, gt=0, le=2000)

    can_be_unfinished: ClassVar[bool] = True  # a file can be seen while it is being uploaded

    @field_validator("host")
    @classmethod
    def _bare_host(cls, value: str) -> str:
        if set(value) & set("/@ ") or value.count(":") == 1 or not value.isprintable():
            raise ValueError('give only the server\'s name, such as "data.example.org".')
        return value

    @property
    def used_port(self) -> int:
        """Return the port that is set, or the protocol's usual one."""
        raise NotImplementedError

    @property
    def identity(self) -> str:
        return f"{self.username} {self.title}"

    @property
    def endpoint(self) -> str:
        return f"{self.host}:{self.used_port}"

    def require_secrets(self) -> None:
        self._password()

    def update(self, mirror: Mirror, rests: Rests, stop: Event) -> None:
        """Copy what is new into the mirror. After a SourceError, what was copied stays."""
        host, asker = self.endpoint, f"{self.username} {self.title}"
        self.require_secrets()
        mirror.open(self._origin)
        try:
            rests.require_not_resting(host, asker)
            try:
                self._copy(mirror, stop)
            except ssl.SSLCertVerificationError as error:
                raise SourceError(
                    f"the server's certificate is not trusted ({_reason(error)}). Check the host's "
                    "name, or give the authority's certificate as ca_file."
                ) from None
            except (OSError, EOFError, UnicodeError) as error:
                cause = self._without_secrets(self._failure(error))
                rests.failed(host, asker, cause)
                raise SourceError(cause) from None
            rests.answered(host, asker)
        except SourceError as error:
            raise SourceError(f"{self.title}: {self._without_secrets(str(error))}") from None
        finally:
            mirror.save_index()

    def offered(self, mirror: Mirror) -> set[str]:
        """Name the copies whose originals were still on the server when it last answered."""
        raise NotImplementedError

    @property
    def _origin(self) -> str:
        """All that gives the index its meaning. When it changes, everything is fetched again."""
        return self.identity

    def _copy(self, mirror: Mirror, stop: Event) -> None:
        """Raise an OSError if the connection fails, and a SourceError if the server refuses."""
        raise NotImplementedError

    def _password(self) -> str | None:
        return secret(self.password_env, "password_env")

    def _without_secrets(self, text: str) -> str:
        password = self._password()
        text = text.replace(password, "***") if password else text
        return "".join(letter if letter.isprintable() else " " for letter in text)

    def _failure(self, error: Exception) -> str:
        if isinstance(error, TimeoutError):
            cause = f"no answer within {self.timeout_seconds:g} s"
        elif isinstance(error, EOFError | ConnectionResetError | BrokenPipeError | ssl.SSLEOFError):
            cause = "the connection was cut"
        else:
            cause = f"the connection failed ({_reason(error)})"
        keys = "host, port and security" if hasattr(self, "security") else "host and port"
        return f"{cause}. A later pass fetches the rest. If this lasts, check {keys}."

    def _too_large(self, name: str) -> str:
        return (
            f"{name} is over {self.max_megabytes:g} MB, and was not fetched. If that is right, "
            "raise the source's max_megabytes."
        )


def _reason(error: Exception) -> str:
    said = getattr(error, "verify_message", None) or getattr(error, "strerror", None) or error
    return str(said).rstrip(".")[:200]
