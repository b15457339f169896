"""HTTP with time-outs, bounded retries, a pause between requests and a cap on size."""

import json
import re
import ssl
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from functools import cache
from threading import Event
from typing import Annotated, Any, TypeVar
from urllib.parse import quote, quote_plus

import httpx
import tenacity
from pydantic import AfterValidator, Field

from reporter.errors import ReporterError, Stopped
from reporter.options import Number
from reporter.sources.source import Source
from reporter.version import __version__

Result = TypeVar("Result")

_LONGEST_WAIT = 120  # seconds; a longer one is left to a later pull
_TIME_OUTS_PER_REPLY = 10
_ERROR_BYTES = 10_000
_REMEDIES = {
    401: "Check the token or key.",
    403: "Check the token or key.",
    404: "Check the source's address.",
}


class SourceError(ReporterError):
    """A request failed, as opposed to bringing no rows."""


class PassingError(SourceError):
    """Asking again may help, after a pause that starts at `backoff` seconds and doubles."""

    def __init__(self, cause: str, backoff: float = 1, at_least: float = 0) -> None:
        super().__init__(cause)
        self.backoff, self.at_least = backoff, at_least


class QuotaError(SourceError):
    """The service takes no more requests for a long while."""


def _web_address(text: str) -> str:
    try:
        address = httpx.URL(text)
        is_sound = address.scheme in ("http", "https") and address.host
    except (httpx.InvalidURL, ValueError):
        is_sound = False
    if not is_sound:
        raise ValueError("it must be an address that starts with https:// or http://.")
    return text


WebAddress = Annotated[str, AfterValidator(_web_address)]


class WebSource(Source):
    """A source reached over HTTP, with its limits on time, retries and size."""

    timeout_seconds: Number = Field(120, gt=0, le=3600)
    retries: int = Field(3, ge=0, le=8)
    max_megabytes: Number = Field(200, gt=0, le=2000)


@dataclass(frozen=True)
class Request:
    """One HTTP GET, with the secret that its error messages must not show."""

    url: str = field(repr=False)
    parameters: Mapping[str, str] = field(default_factory=dict, repr=False)
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    secret: str | None = field(default=None, repr=False)
    pause: float = 0  # seconds before the host's next request


@dataclass(frozen=True)
class Reply:
    """An HTTP reply that has been read to its end."""

    status: int
    content: bytes
    is_framed: bool  # the protocol showed that all that was sent has arrived
    retry_after: float

    def body(self) -> bytes:
        """Return the content of a successful reply, or raise the matching SourceError."""
        if self.status in (200, 204):
            if _is_web_page(self.content):
                raise PassingError("a web page came in place of data")
            return self.content
        cause = f"HTTP {self.status}" + (f" ({self.reason})" if self.reason else "")
        if self.status in (408, 429) or self.status >= 500:
            raise PassingError(cause, at_least=self.retry_after)
        raise SourceError(f"{cause}. {_REMEDIES.get(self.status, 'Check the source settings.')}")

    def json(self) -> dict[str, Any]:
        """Parse the content of a successful reply as a JSON object."""
        try:
            document = json.loads(self.body())
        except (ValueError, RecursionError):
            raise PassingError("the reply is cut off, or is not JSON") from None
        if not isinstance(document, dict):
            raise PassingError("the reply is not the JSON that the service documents")
        return document

    @property
    def reason(self) -> str:
        """Summarise what the body of a refusal says, in one line."""
        text = self.content[:_ERROR_BYTES].decode(errors="replace")
        try:
            said = json.loads(text)
            text = str(next(said[key] for key in ("reason", "messages", "detail") if said.get(key)))
        except (ValueError, AttributeError, StopIteration, RecursionError):
            text = "" if _is_web_page(self.content) else text
        return " ".join(text.split())[:300]


def public_address(url: str) -> str:
    """Strip the password and the query, which may hold a key, from an address."""
    return str(httpx.URL(url).copy_with(userinfo=b"", query=None, fragment=None))


@dataclass
class Web:
    """An HTTP client for all sites, so that they share each host's rate limit."""

    stop: Event = field(default_factory=Event)
    _free_at: dict[bytes, float] = field(default_factory=dict)
    _out_of_quota: dict[tuple[bytes, str | None], QuotaError] = field(default_factory=dict)

    def get(self, source: WebSource, request: Request, read: Callable[[Reply], Result]) -> Result:
        """Send a request, with retries, and return what `read` makes of the reply.

        `read` raises a SourceError to refuse a reply, or a PassingError to have it asked again.
        """
        account = (httpx.URL(request.url).netloc, request.secret)
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(
                lambda error: isinstance(error, PassingError) and error.at_least <= _LONGEST_WAIT
            ),
            stop=tenacity.stop_after_attempt(source.retries + 1),
            wait=_backoff,
            sleep=self._sleep,
            reraise=True,
        )
        try:
            if account in self._out_of_quota:
                raise self._out_of_quota[account]
            return retrying(lambda: read(self._ask(source, request)))
        except SourceError as error:
            if isinstance(error, QuotaError):
                self._out_of_quota[account] = error
            cause = str(error)
            if isinstance(error, PassingError):
                cause += ". Nothing of it was stored. If this lasts, check the source's address."
            cause = _without_secrets(cause, request)
            raise SourceError(f"{public_address(request.url)}: {cause}") from None

    def _sleep(self, seconds: float) -> None:
        if self.stop.wait(max(seconds, 0)):
            raise Stopped

    def _ask(self, source: WebSource, request: Request) -> Reply:
        address = httpx.URL(request.url)
        if request.parameters:
            address = address.copy_merge_params(dict(request.parameters))
        self._sleep(self._free_at.get(address.netloc, 0) - time.monotonic())
        client = httpx.Client(
            verify=_trust(),
            timeout=source.timeout_seconds,
            follow_redirects=True,
            max_redirects=5,
            headers={"User-Agent": f"wind-reporter/{__version__}", **request.headers},
        )
        try:
            with client, client.stream("GET", address) as response:
                content = self._download(response, source)
        except httpx.TimeoutException:
            raise PassingError(f"no answer within {source.timeout_seconds:g} s") from None
        except (httpx.RemoteProtocolError, httpx.ReadError, httpx.DecodingError):
            raise PassingError("the reply was cut off") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise PassingError(f"the request failed ({str(error).rstrip('.')})") from None
        finally:
            self._free_at[address.netloc] = time.monotonic() + request.pause
        is_framed = any(key in response.headers for key in ("content-length", "transfer-encoding"))
        return Reply(response.status_code, content, is_framed, _retry_after(response.headers))

    def _download(self, response: httpx.Response, source: WebSource) -> bytes:
        content, longest = bytearray(), _TIME_OUTS_PER_REPLY * source.timeout_seconds
        started = time.monotonic()
        for piece in response.iter_bytes():
            self._sleep(0)
            content += piece
            if response.is_error and len(content) > _ERROR_BYTES:
                break
            if len(content) > source.max_megabytes * 1e6:
                raise SourceError(
                    f"the reply is over {source.max_megabytes:g} MB. If that is right, raise the "
                    "source's max_megabytes."
                )
            if time.monotonic() - started > longest:
                raise PassingError(f"the reply was still arriving after {longest:g} s")
        return bytes(content)


@cache
def _trust() -> ssl.SSLContext:
    return httpx.create_ssl_context()


def _is_web_page(content: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?\s*<(!|\?xml|html|head|body|h1)", content, re.I) is not None


def _backoff(state: tenacity.RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    if not isinstance(error, PassingError):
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
