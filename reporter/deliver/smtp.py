"""Handing messages to the mail server, over verified TLS unless the config says none."""

import base64
import smtplib
import ssl
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, model_validator

from reporter.deliver.addresses import MailAddress, parsed
from reporter.deliver.message import addressed
from reporter.errors import InputError, ReporterError
from reporter.model.email import Email
from reporter.options import ConfigPath, Number, Options
from reporter.system.credentials import VariableName, secret

_PORTS = {"starttls": 587, "tls": 465, "none": 25}


class Smtp(Options):
    """The settings under [smtp]."""

    host: str = Field(min_length=1)
    port: int | None = Field(None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: MailAddress
    username: str | None = None
    password_env: VariableName | None = None
    ca_file: ConfigPath | None = None
    timeout_seconds: Number = Field(60, gt=0, le=3600)

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        if self.username and not self.password_env:
            raise ValueError("with a username, give password_env too.")
        return self

    @property
    def used_port(self) -> int:
        return self.port or _PORTS[self.security]

    def password(self) -> str | None:
        """Read the password from the environment, if the server takes a login."""
        return secret(self.password_env, "password_env") if self.username else None

    def trust(self) -> ssl.SSLContext:
        """Make a TLS context that checks certificate and host name, as smtplib's does not."""
        try:
            return ssl.create_default_context(cafile=self.ca_file)
        except OSError:
            raise InputError(
                f"{self.ca_file}: this is no file of certificates in PEM form. Correct ca_file."
            ) from None


class MailError(ReporterError):
    """A message was not accepted."""


@dataclass
class Mailer:
    """Sends mail through one server, and does not try again once that cannot be reached."""

    settings: Smtp
    _outage: str | None = None

    def send(self, email: Email, recipient: str) -> None:
        """Send a mail to one recipient. Raises MailError if the server does not accept it."""
        message = addressed(email, self.settings.sender, recipient).as_bytes()
        sender, target = parsed(self.settings.sender).addr_spec, parsed(recipient).addr_spec
        server = self._connection()
        try:
            server.sendmail(sender, [target], message)
        except OSError as error:
            raise MailError(self._explained(error)) from None
        finally:
            with suppress(OSError):  # an accepted message stays accepted
                server.quit()
            server.close()

    def _connection(self) -> smtplib.SMTP:
        if self._outage is None:
            try:
                return self._connect()
            except (OSError, UnicodeError) as error:
                self._outage = self._explained(error)
            except InputError as error:
                self._outage = str(error)
        raise MailError(self._outage)

    def _connect(self) -> smtplib.SMTP:
        settings, password = self.settings, self.settings.password()
        where = (settings.host, settings.used_port, parsed(settings.sender).domain)
        server = (
            smtplib.SMTP_SSL(*where, timeout=settings.timeout_seconds, context=settings.trust())
            if settings.security == "tls"
            else smtplib.SMTP(*where, timeout=settings.timeout_seconds)
        )
        try:
            if settings.security == "starttls":
                server.starttls(context=settings.trust())
            if settings.username and password:
                server.login(settings.username, password)
        except BaseException:
            server.close()
            raise
        return server

    def _explained(self, error: Exception) -> str:
        cause, remedy = str(error), "Check host, port and security under [smtp]."
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            cause = "the recipient was refused: " + _answer(*next(iter(error.recipients.values())))
            remedy = "Check the address."
        elif isinstance(error, smtplib.SMTPAuthenticationError):
            cause = f"the login was refused: {_answer(error.smtp_code, error.smtp_error)}"
            remedy = "Check the username and password."
        elif isinstance(error, smtplib.SMTPResponseException):
            cause = f"the server answered {_answer(error.smtp_code, error.smtp_error)}"
            remedy = "If this lasts, check the sender and login under [smtp]."
        elif isinstance(error, ssl.SSLCertVerificationError):
            cause = f"its certificate is not trusted ({error.verify_message})"
            remedy = "Check the host name, or give your own authority's certificate as ca_file."
        if password := self.settings.password():
            login = f"\0{self.settings.username}\0{password}"
            for text in (login, password):
                cause = cause.replace(base64.b64encode(text.encode()).decode(), "***")
            cause = cause.replace(password, "***")
        server = f"{self.settings.host}:{self.settings.used_port}"
        return f"mail server {server}: {cause[:300].rstrip('.')}. {remedy}"


def _answer(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {' '.join(words.split())}"
