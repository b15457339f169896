"""Conditional requests: asking for a file only if it has changed since its rows were stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


class NotModified(Exception):
    """The file is as it was when its rows were stored. It is no failure."""


@dataclass
class Validators:
    """The ETags and times of the files that one pull asks for, by address.

    `known` is what an earlier pull's `current` held. Keep `current` only with or after the rows:
    if it were kept and they were not, the file would never be fetched again.
    """

    known: Mapping[str, Any] = field(default_factory=dict)
    current: dict[str, Any] = field(default_factory=dict)

    def headers(self, address: str) -> dict[str, str]:
        """Return the headers that make a request for this address conditional."""
        return dict(self.known.get(address, {}).get("headers", {}))


def conditions_of(reply_headers: Mapping[str, str]) -> dict[str, str]:
    """Turn a reply's ETag and Last-Modified into the headers of the next request."""
    modified = reply_headers.get("last-modified")
    found = {
        "If-None-Match": reply_headers.get("etag"),
        # A file could change again within the second in which it was sent.
        "If-Modified-Since": modified if modified != reply_headers.get("date") else None,
    }
    return {name: value for name, value in found.items() if value and value.isascii()}
