"""OAuth 2 access tokens (RFC 6749) for the mail servers of Microsoft 365 and Gmail."""

import hashlib
import json
import logging
import re
import ssl
import time
from http.client import HTTPException
from pathlib import Path
from threading import Lock
from typing import Any, Literal, Self
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from reporter.errors import ReporterError
from reporter.system.credentials import VariableName, is_loopback, secret, without_secrets
from reporter.system.files import write_atomically

log = logging.getLogger(__name__)
Protocol = Literal["smtp", "imap"]

_RENEWAL = Lock()  # a mailbox's pull and the mail may share one refresh token
_TOKEN_URLS = {
    "microsoft": "https://login.microsoftonline.com/{tenant}/oauth2/v2.0/token",
    "google": "https://oauth2.googleapis.com/token",
}
_APPLICATION_SCOPE = "https://outlook.office365.com/.default"
_USER_SCOPES = {
    "smtp": "https://outlook.office.com/SMTP.Send offline_access",
    "imap": "https://outlook.office.com/IMAP.AccessAsUser.All offline_access",
}
_REMEDIES = {
    "invalid_grant": "The refresh token has expired or was revoked. Get a new one, and put it in "
    "the variable that refresh_token_env names.",
    "invalid_client": "Check client_id, and whether the client secret is right or has expired.",
    "invalid_scope": "Check scope, and the permissions that the application was granted.",
}
_TIMEOUT, _MARGIN = 60, 120  # seconds; a token is renewed that long before it expires
_LONGEST_REPLY = 1_000_000  # bytes
_tokens: dict[str, tuple[str, float]] = {}  # each with the moment at which it is renewed


class OAuth(BaseModel):
    """The settings of an `oauth` table. Without a refresh token, the application itself logs in."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    provider: Literal["microsoft", "google"] | None = None
    tenant: str | None = Field(None, pattern=r"^[A-Za-z0-9][A-Za-z0-9.-]*$")
    client_id: str = Field(min_length=1)
    client_secret_env: VariableName | None = None
    refresh_token_env: VariableName | None = None
    token_url: str | None = None
    scope: str | None = None

    @field_validator("token_url")
    @classmethod
    def _encrypted(cls, value: str) -> str:
        parts = urlsplit(value)
        is_local = parts.scheme == "http" and is_loopback(parts.hostname or "")
        if not (parts.scheme == "https" or is_local) or not parts.hostname or "@" in parts.netloc:
            raise ValueError("secrets are sent there, so give a plain address with https://.")
        return value

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.provider or self.token_url):
            raise ValueError('give a provider, "microsoft" or "google", or else a token_url.')
        if self.provider == "microsoft" and not (self.tenant or self.token_url):
            raise ValueError("Microsoft needs the tenant: the directory's id, or its domain.")
        if self.provider == "google" and not (self.client_secret_env and self.refresh_token_env):
            raise ValueError("Google needs both client_secret_env and refresh_token_env.")
        if not (self.client_secret_env or self.refresh_token_env):
            raise ValueError("give client_secret_env, refresh_token_env or both.")
        return self

    @property
    def url(self) -> str:
        """Where tokens are asked for."""
        return self.token_url or _TOKEN_URLS[str(self.provider)].format(tenant=self.tenant)

    def secrets(self) -> tuple[str | None, str | None]:
        """Read the client secret and the first refresh token from the environment."""
        return (
            secret(self.client_secret_env, "client_secret_env"),
            secret(self.refresh_token_env, "refresh_token_env"),
        )


class TokenError(ReporterError):
    """No access token was given. `code` is the server's own, such as "invalid_grant"."""

    code = ""


def access_token(
    settings: OAuth,
    protocol: Protocol,
    state_dir: Path,
    ca_file: Path | None = None,
    renew: bool = False,
) -> str:
    """Give an access token, which is reused until it nearly expires or `renew` is set.

    A refresh token that the provider sends in place of the first is kept in `state_dir`, until the
    environment holds another. `ca_file` is trusted beside the system's certificates.
    """
    client_secret, first = settings.secrets()
    form = {"client_id": settings.client_id, "client_secret": client_secret}
    form["scope"] = settings.scope
    if settings.provider == "microsoft" and not settings.scope:
        form["scope"] = _USER_SCOPES[protocol] if first else _APPLICATION_SCOPE
    key = _digest(settings.url, form, first, str(state_dir))
    if renew or key not in _tokens or time.time() >= _tokens[key][1]:
        if first:
            path = state_dir / "tokens" / _digest(settings.url, settings.client_id, first)
            with _RENEWAL:
                reply = _refresh(settings.url, form, first, path, ca_file)
        else:
            reply = _ask(settings.url, form | {"grant_type": "client_credentials"}, ca_file)
        lifetime = str(reply.get("expires_in"))
        seconds = int(lifetime) if lifetime.isdecimal() else 0
        _tokens[key] = reply["access_token"], time.time() + seconds - _MARGIN
    return _tokens[key][0]


def xoauth2(username: str, token: str) -> str:
    """Give the SASL XOAUTH2 response that logs a user in, before it is encoded in base64."""
    return f"user={username}\1auth=Bearer {token}\1\1"


def _refresh(
    url: str, form: dict[str, str | None], first: str, path: Path, ca_file: Path | None
) -> dict[str, Any]:
    try:
        used = path.read_text("ascii").strip() or first
    except (OSError, UnicodeError):
        used = first
    form = form | {"grant_type": "refresh_token"}
    try:
        reply = _ask(url, form | {"refresh_token": used}, ca_file)
    except TokenError as error:
        if error.code != "invalid_grant" or used == first:
            raise
        reply = _ask(url, form | {"refresh_token": first}, ca_file)
        reply.setdefault("refresh_token", first)
    if _is_token(rotated := reply.get("refresh_token")) and rotated != used:
        try:
            write_atomically(path, str(rotated).encode(), mode=0o600)
        except ReporterError as error:  # the alert about a full disk must still go out
            log.warning(f"the new refresh token is not kept. {error}")
    return reply


def _ask(url: str, form: dict[str, str | None], ca_file: Path | None) -> dict[str, Any]:
    host = urlsplit(url).hostname or ""
    try:
        status, content = _post(url, urlencode({k: v for k, v in form.items() if v}), ca_file)
    except (OSError, HTTPException, ValueError) as failure:
        raise TokenError(
            f"token server {host}: it cannot be reached ({getattr(failure, 'reason', failure)}). "
            "If this lasts, check the network and any token_url."
        ) from None
    try:
        reply = dict(json.loads(content))
    except (ValueError, TypeError, RecursionError):
        reply = {}
    if status == 200 and _is_token(reply.get("access_token")):
        return reply
    code = str(reply.get("error", ""))
    said = without_secrets(
        f"{code} {reply.get('error_description', '')}",
        form.get("client_secret"),
        form.get("refresh_token"),
    )
    remedy = _REMEDIES.get(code, "Check the settings under oauth.")
    if status == 429 or status >= 500:
        remedy = "This should pass by itself."
    cause = " ".join(f"HTTP {status} {said}".split())[:300].rstrip(".")
    error = TokenError(f"token server {host}: it gave no token ({cause}). {remedy}")
    error.code = code
    raise error


def _post(url: str, body: str, ca_file: Path | None) -> tuple[int, bytes]:
    trust = ssl.create_default_context()
    if ca_file:
        trust.load_verify_locations(ca_file)
    proxies = ProxyHandler({} if is_loopback(urlsplit(url).hostname or "") else None)
    try:
        reply = build_opener(proxies, HTTPSHandler(context=trust)).open(
            url, body.encode(), _TIMEOUT
        )
    except HTTPError as refusal:
        reply = refusal
    with reply:
        return reply.status, reply.read(_LONGEST_REPLY)


def _is_token(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"[!-~]+", value))


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]
