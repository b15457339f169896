"""One file at a web address, fetched whole when it has changed."""

from typing import Literal

from pydantic import Field

from reporter.sources.reply import Reply, Request, TransientError
from reporter.sources.source import whole_lines
from reporter.sources.validators import Validators
from reporter.sources.web import (
    Web,
    WebAddress,
    WebSource,
    endpoint_of,
    public_address,
)
from reporter.system.credentials import VariableName, secret


class UrlSource(WebSource):
    """A data file at an HTTP address, with an optional bearer token."""

    type: Literal["url"]
    url: WebAddress = Field(repr=False)
    token_env: VariableName | None = None
    credit: str | None = Field(None, max_length=300)

    @property
    def title(self) -> str:
        return public_address(self.url)

    @property
    def identity(self) -> str:
        return self.title + "".join(self.url.partition("?")[1:])  # a query may name the station

    @property
    def endpoint(self) -> str:
        return endpoint_of(self.url)

    def require_secrets(self) -> None:
        secret(self.token_env, "token_env")

    def fetch(self, web: Web, validators: Validators | None = None) -> bytes:
        """Download the file. Raise NotModified if it is as `validators` know it."""
        token = secret(self.token_env, "token_env")
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return web.get(self, Request(self.url, headers=headers, secret=token), _content, validators)


def _content(reply: Reply) -> bytes:
    content = reply.body()
    if not content.strip():
        raise TransientError("the reply is empty")
    if not reply.is_framed and whole_lines(content) != content:
        raise TransientError("the reply was cut off")
    return content
