"""Handing messages to the mail server, over verified TLS unless the config says none."""

import re
import smtplib
import ssl
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event

from reporter.deliver.addresses import ascii_domain, parsed
from reporter.deliver.message import addressed
from reporter.deliver.refusals import Diagnosis, MailError, Stage, diagnose
from reporter.deliver.settings import Smtp
from reporter.errors import ReporterError
from reporter.model.email import Email
from reporter.system.credentials import without_secrets
from reporter.system.oauth import OAuth, access_token, xoauth2

_MOST_DROPPED = 3  # recipients in a row, before the server is left alone for the pass
_NO_ANSWER = Diagnosis("Ask the recipient whether it came.", "address", "unknown")


@dataclass
class Mailer:
    """Sends a pass's mail over one connection, and stops trying once the server cannot be used."""

    settings: Smtp
    state_dir: Path
    stop: Event = field(default_factory=Event)
    _server: smtplib.SMTP | None = None
    _stage: Stage = "connection"
    _outage: str | None = None
    _dropped: set[str] = field(default_factory=set)
    _next_turn: float = 0
    _secrets: list[str] = field(default_factory=list, repr=False)

    def send(self, email: Email, recipient: str) -> None:
        """Send a mail to one recipient. Raises MailError unless the server accepts it."""
        if self._outage:
            raise MailError(self._outage)
        message = addressed(email, self.settings.sender, recipient).as_bytes()
        self.stop.wait(max(self._next_turn - time.monotonic(), 0))
        is_reused = self._server is not None
        try:
            self._attempt(message, parsed(recipient).addr_spec)
        except MailError as error:
            is_before_recipient = self._stage in ("connection", "login", "sender")
            if error.fault == "server" and (is_before_recipient or self._server is None):
                self.close()
                if is_reused:  # servers end a connection that is idle, old or much used
                    return self.send(email, recipient)
            if self._server is None:
                self._dropped.add(recipient)
            is_general = is_before_recipient and error.fault == "server"
            if is_general or len(self._dropped) >= _MOST_DROPPED:
                self._outage = str(error)
            raise
        return self._dropped.clear()

    def close(self) -> None:
        """End the connection, if there is one."""
        if server := self._server:
            self._server = None
            with suppress(OSError):  # an accepted message stays accepted
                server.quit()
            server.close()

    def _attempt(self, message: bytes, recipient: str) -> None:
        try:
            self._transfer(self._server or self._connect(), message, recipient)
        except smtplib.SMTPResponseException as refusal:
            self._reset(is_closing=refusal.smtp_code == 421)
            raise self._refused(refusal) from None
        except (OSError, UnicodeError) as error:
            self.close()
            remedy = "If this lasts, check host, port and security under [smtp]."
            if isinstance(error, ssl.SSLCertVerificationError):
                remedy = "Check the host name, or give your own authority's certificate as ca_file."
                cause = f"its certificate is not trusted ({error.verify_message})"
                raise self._error(cause, Diagnosis(remedy)) from None
            raise self._error(str(error), Diagnosis(remedy)) from None
        except MailError:
            raise
        except ReporterError as error:  # a secret, the certificates or a token
            raise MailError(str(error)) from None
        except BaseException:
            self.close()  # or the next message would continue this one
            raise
        finally:
            self._next_turn = time.monotonic() + self.settings.pause

    def _connect(self) -> smtplib.SMTP:
        self._stage = "connection"
        settings, password = self.settings, self.settings.password()
        host = settings.host if settings.host.isascii() else ascii_domain(settings.host)
        port, timeout = settings.used_port, settings.timeout_seconds
        # smtplib's EHLO gives this machine's full name, or else its address.
        self._server = server = (
            smtplib.SMTP_SSL(host, port, timeout=timeout, context=settings.trust())
            if settings.security == "tls"
            else smtplib.SMTP(host, port, timeout=timeout)
        )
        if settings.security == "starttls":
            server.starttls(context=settings.trust())
        server.ehlo_or_helo_if_needed()
        self._stage = "login"
        if settings.oauth:
            try:
                self._log_in(server, settings.oauth, renew=False)
            except smtplib.SMTPAuthenticationError as refusal:
                if refusal.smtp_code != 535:
                    raise
                self._log_in(server, settings.oauth, renew=True)  # it may have been revoked
        elif settings.username and password:
            self._secrets += [f"\0{settings.username}\0{password}", password]
            server.login(settings.username, password)
        return server

    def _log_in(self, server: smtplib.SMTP, oauth: OAuth, renew: bool) -> None:
        if "XOAUTH2" not in server.esmtp_features.get("auth", "").upper():
            remedy = Diagnosis("Check host and security under [smtp], or use a password.")
            raise self._error("it offers no login by XOAUTH2", remedy)
        token = access_token(oauth, "smtp", self.state_dir, self.settings.ca_file, renew)
        response = xoauth2(str(self.settings.login_name), token)
        self._secrets += [response, token]
        # A challenge holds the reason for a refusal, and takes an empty answer.
        server.auth("XOAUTH2", lambda challenge=None: response if challenge is None else "")

    def _transfer(self, server: smtplib.SMTP, message: bytes, recipient: str) -> None:
        """smtplib's sendmail cannot wait longer for the last answer, or tell where it failed."""
        self._stage = "sender"
        size = [f"SIZE={len(message)}"] if server.has_extn("size") else []
        _expect(server.mail(parsed(self.settings.sender).addr_spec, size), 250)
        self._stage = "recipient"
        _expect(server.rcpt(recipient), 250, 251)
        self._stage = "message"
        _expect(server.docmd("DATA"), 354)
        _set_timeout(server, self.settings.data_timeout_seconds)
        server.send(re.sub(rb"(?m)^\.", b"..", message).removesuffix(b"\r\n") + b"\r\n.\r\n")
        try:
            reply = server.getreply()
        except OSError as error:
            self.close()
            cause = f"it took the message, but did not confirm it ({error})"
            raise self._error(cause, _NO_ANSWER) from None
        _set_timeout(server, self.settings.timeout_seconds)
        _expect(reply, *range(200, 300))

    def _reset(self, is_closing: bool) -> None:
        with suppress(OSError):
            if self._server and not is_closing and self._server.rset()[0] == 250:
                return
        self.close()

    def _refused(self, refusal: smtplib.SMTPResponseException) -> MailError:
        code, text = refusal.smtp_code, refusal.smtp_error
        answer = " ".join(
            (text.decode(errors="replace") if isinstance(text, bytes) else text).split()
        )
        cause = f"the {self._stage} was {'refused' if code >= 500 else 'put off'}: {code} {answer}"
        return self._error(cause, diagnose(self._stage, code, answer, bool(self.settings.oauth)))

    def _error(self, cause: str, diagnosis: Diagnosis) -> MailError:
        cause = without_secrets(cause, *self._secrets)[:300].rstrip(".")
        server = f"{self.settings.host}:{self.settings.used_port}"
        text = f"mail server {server}: {cause}. {diagnosis.remedy}"
        return MailError(text, diagnosis.fault, diagnosis.outlook)


def _expect(reply: tuple[int, bytes], *codes: int) -> None:
    if reply[0] not in codes:
        raise smtplib.SMTPResponseException(*reply)


def _set_timeout(server: smtplib.SMTP, seconds: float) -> None:
    if server.sock:
        server.sock.settimeout(seconds)
