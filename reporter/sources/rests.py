"""Leaving a host alone after it has failed or asked for a pause, for all sites and passes."""

import math
import time
from dataclasses import dataclass, field
from typing import Any

from reporter.sources.source import SourceError

NOTE = (":hosts", "rests")  # its owner and key in the ledger; no site can have this id
_FIRST_REST, _LONGEST_REST, _LONGEST_ASKED = 300, 3600, 86_400  # seconds


@dataclass
class Rests:
    """The hosts that are not to be asked at present.

    A source's first failure rests its host for all other sources. If it fails again, only that
    source rests, for longer each time, so that one broken address cannot shut out its neighbours.
    A limit that the host states holds for all.
    """

    notes: dict[str, Any] = field(default_factory=dict)  # JSON, which the ledger keeps
    as_of: float = 0  # the time that the pass pretends it is, if any

    def require_not_resting(self, host: str, source: str) -> None:
        """Raise a SourceError if `source` must not ask `host` yet."""
        shared, own = (self.notes.get(key) for key in (host, f"{host} {source}"))
        for rest in (own, None if shared and shared["source"] == source else shared):
            if rest and (left := rest["seconds"] - self._elapsed(rest)) > 0:
                raise SourceError(
                    f"not asked, because {host} is left to rest for another "
                    f"{math.ceil(left / 60)} min. Its last failure: {rest['cause']}"
                )

    def failed(
        self, host: str, source: str, cause: str, is_limit: bool = False, asked: float = 0
    ) -> None:
        """Start a rest. `asked` is the pause in seconds that the host asked for."""
        failures = self.notes.get(f"{host} {source}", {}).get("failures", 0)
        rest = {"source": source, "cause": cause, "at": time.time(), "as_of": self.as_of}
        asked = min(asked, _LONGEST_ASKED)
        backoff = min(_FIRST_REST * 2 ** min(failures - 1, 10), _LONGEST_REST) if failures else 0
        own = {"seconds": asked if asked > 0 else backoff, "failures": failures + 1}
        self.notes[f"{host} {source}"] = rest | own
        if is_limit or asked > 0 or not failures:
            self.notes[host] = rest | {"seconds": max(asked, backoff, _FIRST_REST)}

    def answered(self, host: str, source: str) -> None:
        """End the rests of a host that has answered."""
        for key in (host, f"{host} {source}"):
            self.notes.pop(key, None)

    def _elapsed(self, rest: dict[str, Any]) -> float:
        """A clock that was set back must not lengthen a rest."""
        return max(abs(time.time() - rest["at"]), abs(self.as_of - rest["as_of"]))
