"""Telling a monitor that a pass has gone well."""

from threading import Event

import httpx

from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.source import SourceError
from reporter.sources.web import Web, WebSource, public_address


class _Monitor(WebSource):
    @property
    def title(self) -> str:
        return "the heartbeat"


def call_heartbeat(address: str, stop: Event) -> None:
    """Send a GET. Its errors name only the host, since the rest of the address is often a key."""
    try:
        Web(stop).get(_Monitor(timeout_seconds=10, retries=1), Request(address), _require_success)
    except SourceError as error:
        cause = str(error).removeprefix(f"{public_address(address)}: ").split(". ")[0]
        raise SourceError(
            f"{httpx.URL(address).host}: {cause}. If this lasts, check the heartbeat's address."
        ) from None


def _require_success(reply: Reply) -> None:
    """The body is not quoted, since it may repeat the address."""
    if not 200 <= reply.status < 300:
        raise (TransientError if reply.status >= 500 else SourceError)(f"HTTP {reply.status}")
