"""An HTTP request, its reply, and the ways in which a reply can be of no use."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from reporter.sources.source import SourceError

ERROR_BYTES = 10_000  # of a refusal's body, that are read
_REMEDIES = {
    401: "Check the token or key.",
    403: "Check the token or key.",
    404: "Check the source's address.",
}


class TransientError(SourceError):
    """Asking again may help, after a pause that starts at `backoff` seconds and doubles."""

    def __init__(self, cause: str, backoff: float = 1, at_least: float = 0) -> None:
        super().__init__(cause)
        self.backoff, self.at_least = backoff, at_least


class OutageError(TransientError):
    """The host itself is out of reach or overloaded, whichever address is asked for."""


class LimitError(OutageError):
    """The host says that it is asked too often."""


@dataclass(frozen=True)
class Request:
    """One HTTP GET, with the secret that its error messages must not show."""

    url: str = field(repr=False)
    parameters: Mapping[str, str] = field(default_factory=dict, repr=False)
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    secret: str | None = field(default=None, repr=False)
    account: str = ""  # names the key, where a host limits each key apart
    pause: float = 0  # seconds before the host's next request


@dataclass(frozen=True)
class Reply:
    """An HTTP reply that has been read to its end."""

    status: int
    content: bytes
    is_framed: bool  # the protocol showed that all that was sent has arrived
    retry_after: float
    conditions: Mapping[str, str]  # the headers with which to ask whether it has changed

    def body(self, is_markup: bool = False) -> bytes:
        """Return the content of a successful reply, or raise the matching SourceError."""
        if self.status in (200, 204):
            if _is_web_page(self.content) and not is_markup:
                raise TransientError("a web page came in place of data")
            return self.content
        cause = f"HTTP {self.status}" + (f" ({self.reason})" if self.reason else "")
        if self.status in (408, 429) or self.status >= 500:
            kind = LimitError if self.status == 429 else OutageError
            raise kind(cause, at_least=self.retry_after)
        raise SourceError(f"{cause}. {_REMEDIES.get(self.status, 'Check the source settings.')}")

    def json(self) -> dict[str, Any]:
        """Parse the content of a successful reply as a JSON object."""
        try:
            document = json.loads(self.body())
        except (ValueError, RecursionError):
            raise TransientError("the reply is cut off, or is not JSON") from None
        if not isinstance(document, dict):
            raise TransientError("the reply is not the JSON that the service documents")
        return document

    @property
    def reason(self) -> str:
        """Summarise what the body of a refusal says, in one line."""
        text = self.content[:ERROR_BYTES].decode(errors="replace")
        try:
            said = json.loads(text)
            text = str(next(said[key] for key in ("reason", "messages", "detail") if said.get(key)))
        except (ValueError, AttributeError, StopIteration, RecursionError):
            text = "" if _is_web_page(self.content) else text
        return " ".join(text.split())[:300]


def _is_web_page(content: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?\s*<(!|\?xml|html|head|body|h1)", content, re.I) is not None
