"""The settings of the mail server."""

import ssl
from typing import Literal, Self

from pydantic import Field, model_validator

from reporter.deliver.addresses import MailAddress, parsed
from reporter.options import ConfigPath, Number, Options
from reporter.system.credentials import VariableName, secret, tls_context
from reporter.system.oauth import OAuth

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_MICROSOFT_RATE = 30  # messages a minute


class Smtp(Options):
    """The settings under [smtp]."""

    host: str = Field(min_length=1)
    port: int | None = Field(None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: MailAddress
    username: str | None = None
    password_env: VariableName | None = None
    oauth: OAuth | None = None
    ca_file: ConfigPath | None = None
    timeout_seconds: Number = Field(60, gt=0, le=3600)
    data_timeout_seconds: Number = Field(600, gt=0, le=3600)  # RFC 5321, 4.5.3.2.6
    messages_per_minute: Number | None = Field(None, ge=0.1)

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        if self.oauth and self.password_env:
            raise ValueError("give either password_env or [smtp.oauth], and not both.")
        if self.username and not (self.password_env or self.oauth):
            raise ValueError("with a username, give password_env or [smtp.oauth] too.")
        return self

    @property
    def used_port(self) -> int:
        """The port that is set, or else the usual one for the kind of security."""
        return self.port or _PORTS[self.security]

    @property
    def login_name(self) -> str | None:
        """Who logs in, if anyone. With OAuth it is the sender, unless a username is set."""
        return self.username or (parsed(self.sender).addr_spec if self.oauth else None)

    @property
    def pause(self) -> float:
        """The seconds from one message to the next."""
        is_microsoft = self.host.lower().endswith((".office365.com", ".outlook.com")) or (
            self.oauth and self.oauth.provider == "microsoft"
        )
        rate = self.messages_per_minute or (_MICROSOFT_RATE if is_microsoft else None)
        return 60 / rate if rate else 0

    def password(self) -> str | None:
        """Read the password from the environment, if the server takes one."""
        return secret(self.password_env, "password_env") if self.username else None

    def trust(self) -> ssl.SSLContext:
        """Make a TLS context that checks certificate and host name, as smtplib's does not."""
        return tls_context(self.ca_file)

    def risks(self) -> list[str]:
        """List what works as it is set, but is unsafe or will stop working."""
        found = []
        if self.login_name and self.security == "none":
            found.append(
                f"in [smtp], the {'access token' if self.oauth else 'password'} is sent in clear, "
                'because security is "none". Set it to "starttls" or "tls".'
            )
        if self.username and not self.oauth and self.host.lower().endswith(".office365.com"):
            found.append("in [smtp], Microsoft 365 is ending logins by password. Use [smtp.oauth].")
        return found
