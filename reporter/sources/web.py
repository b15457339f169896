"""HTTP with time-outs, bounded retries, a pause between requests and a cap on size."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from email.utils import parsedate_to_datetime
from functools import partial
from threading import Event
from typing import Annotated, TypeVar
from urllib.parse import quote, quote_plus

import httpx
import tenacity
from pydantic import AfterValidator, Field
from socksio import SOCKSError

from reporter.errors import wait_or_stop
from reporter.options import Number
from reporter.sources.network import ProxyTransport
from reporter.sources.reply import (
    ERROR_BYTES,
    LimitError,
    OutageError,
    Reply,
    Request,
    TransientError,
)
from reporter.sources.rests import Rests
from reporter.sources.source import Source, SourceError
from reporter.sources.validators import NotModified, Validators, conditions_of
from reporter.version import __version__

Result = TypeVar("Result")

_LONGEST_WAIT = 120  # seconds; a longer one is left to a later pull
_TIME_OUTS_PER_REPLY = 10


def web_address(text: str) -> str:
    """Return the text if it is an HTTP address, and else raise a ValueError."""
    try:
        address = httpx.URL(text)
        is_sound = address.scheme in ("http", "https") and address.host
    except (httpx.InvalidURL, ValueError):
        is_sound = False
    if not is_sound:
        raise ValueError("it must be an address that starts with https:// or http://.")
    return text


WebAddress = Annotated[str, AfterValidator(web_address)]


class WebSource(Source):
    """A source reached over HTTP, with its limits on time, retries and size."""

    timeout_seconds: Number = Field(120, gt=0, le=3600)
    retries: int = Field(3, ge=0, le=8)
    max_megabytes: Number = Field(200, gt=0, le=2000)


def public_address(url: str) -> str:
    """Strip the password and the query, which may hold a key, from an address."""
    return str(httpx.URL(url).copy_with(userinfo=b"", query=None, fragment=None))


def endpoint_of(url: str) -> str:
    """Give an address's host, with its port if that is not the usual one."""
    return httpx.URL(url).netloc.decode()


@dataclass
class Web:
    """An HTTP client for all sites, so that they share each host's rate limit.

    Several threads may use it, if each host is asked by one at a time.
    """

    stop: Event = field(default_factory=Event)
    rests: Rests = field(default_factory=Rests)
    _free_at: dict[bytes, float] = field(default_factory=dict)

    def get(
        self,
        source: WebSource,
        request: Request,
        read: Callable[[Reply], Result],
        validators: Validators | None = None,
    ) -> Result:
        """Send a request, with retries, and return what `read` makes of the reply.

        `read` raises a SourceError to refuse a reply, or a TransientError to have it asked again.
        With `validators`, NotModified is raised if the file is as they know it.
        """
        address = public_address(request.url)
        conditions = validators.headers(address) if validators else {}

        def attempt() -> Result:
            reply = self._ask(source, replace(request, headers={**request.headers, **conditions}))
            if validators and conditions and reply.status == 304:
                validators.current[address] = validators.known[address]
                raise NotModified
            result = read(reply)
            if validators and reply.status == 200:
                validators.current[address] = {"headers": dict(reply.conditions)}
            return result

        try:
            return self._with_retries(source, request, attempt)
        except SourceError as error:
            cause = str(error)
            if isinstance(error, TransientError):
                cause += ". Nothing of it was stored. If this lasts, check the source's address."
            raise SourceError(f"{address}: {_without_secrets(cause, request)}") from None

    def get_cached(
        self,
        source: WebSource,
        request: Request,
        read: Callable[[Reply], Result],
        validators: Validators,
    ) -> Result:
        """Return the small JSON value that `read` takes from a file, fetched only if changed."""
        address = public_address(request.url)
        if address not in validators.current:
            with suppress(NotModified):
                result = self.get(source, request, read, validators)
                validators.current.setdefault(address, {})["result"] = result
        return validators.current[address]["result"]

    def _with_retries(
        self, source: WebSource, request: Request, attempt: Callable[[], Result]
    ) -> Result:
        host = f"{endpoint_of(request.url)} {request.account}".strip()
        self.rests.require_not_resting(host, source.title)
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(
                lambda error: isinstance(error, TransientError) and error.at_least <= _LONGEST_WAIT
            ),
            stop=tenacity.stop_after_attempt(source.retries + 1),
            wait=_backoff,
            sleep=partial(wait_or_stop, self.stop),
            reraise=True,
        )
        try:
            result = retrying(attempt)
        except OutageError as error:
            cause, is_limit = _without_secrets(f"{error}.", request), isinstance(error, LimitError)
            self.rests.failed(host, source.title, cause, is_limit, error.at_least)
            raise
        except NotModified:
            self.rests.answered(host, source.title)
            raise
        self.rests.answered(host, source.title)
        return result

    def _ask(self, source: WebSource, request: Request) -> Reply:
        address = httpx.URL(request.url)
        if request.parameters:
            address = address.copy_merge_params(dict(request.parameters))
        wait_or_stop(self.stop, self._free_at.get(address.netloc, 0) - time.monotonic())
        client = httpx.Client(
            transport=ProxyTransport(),
            trust_env=False,
            timeout=source.timeout_seconds,
            follow_redirects=True,
            max_redirects=5,
            headers={"User-Agent": f"wind-reporter/{__version__}", **request.headers},
        )
        try:
            with client, client.stream("GET", address) as response:
                content = self._download(response, source)
        except httpx.TimeoutException:
            raise OutageError(f"no answer within {source.timeout_seconds:g} s") from None
        except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
            raise TransientError("the reply was cut off") from None
        except (httpx.HTTPError, httpx.InvalidURL, SOCKSError) as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise SourceError(
                    "the server's certificate is not trusted. Check the address, or add its "
                    "authority to the system's certificates or to SSL_CERT_FILE."
                ) from None
            kind = OutageError if isinstance(error, httpx.TransportError) else TransientError
            raise kind(f"the request failed ({str(error).rstrip('.')})") from None
        finally:
            self._free_at[address.netloc] = time.monotonic() + request.pause
        is_framed = any(key in response.headers for key in ("content-length", "transfer-encoding"))
        wait = _retry_after(response.headers)
        return Reply(
            response.status_code, content, is_framed, wait, conditions_of(response.headers)
        )

    def _download(self, response: httpx.Response, source: WebSource) -> bytes:
        content, longest = bytearray(), _TIME_OUTS_PER_REPLY * source.timeout_seconds
        started = time.monotonic()
        for piece in response.iter_bytes():
            wait_or_stop(self.stop)
            content += piece
            if response.is_error and len(content) > ERROR_BYTES:
                break
            if len(content) > source.max_megabytes * 1e6:
                raise SourceError(
                    f"the reply is over {source.max_megabytes:g} MB. If that is right, raise the "
                    "source's max_megabytes."
                )
            if time.monotonic() - started > longest:
                raise TransientError(f"the reply was still arriving after {longest:g} s")
        return bytes(content)


def _backoff(state: tenacity.RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    if not isinstance(error, TransientError):
        return 0
    return min(max(error.backoff * 2 ** (state.attempt_number - 1), error.at_least), _LONGEST_WAIT)


def _retry_after(headers: httpx.Headers) -> float:
    said = headers.get("retry-after", "0")
    try:
        return (
            int(said) if said.isdigit() else parsedate_to_datetime(said).timestamp() - time.time()
        )
    except (ValueError, OverflowError):
        return 0


def _without_secrets(text: str, request: Request) -> str:
    """A server may quote the request in its refusal."""
    address = httpx.URL(request.url)
    in_query = (value for value in address.params.values() if len(value) >= 6)
    for secret in filter(None, (request.secret, address.password, *in_query)):
        for spelling in (secret, quote(secret, safe=""), quote_plus(secret)):
            text = text.replace(spelling, "***")
            # The quotation may have been shortened in the middle of it.
            text = re.sub(re.escape(spelling[:6]) + r"[^\s)]*", "***", text)
    return text
