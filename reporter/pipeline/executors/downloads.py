"""Threads that wait for the network, one for each host, so that pulls from different hosts overlap.

A host's requests follow one another on its thread, which keeps them within its rate limit.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_HOSTS_AT_ONCE = 4  # each may hold a site's store and a reply in memory


class Downloads:
    """Runs calls that use the network. They must touch neither the ledger nor a store's file."""

    def __init__(self) -> None:
        self._threads: dict[str, ThreadPoolExecutor] = {}
        self._hosts: dict[Future[Any], str] = {}

    def __contains__(self, future: Future[Any]) -> bool:
        return future in self._hosts

    def start(self, host: str, call: Callable[[], Result]) -> Future[Result]:
        """Queue a call behind the host's earlier ones. Give its future to `collect` once done."""
        if host not in self._threads:
            self._threads[host] = ThreadPoolExecutor(1, "download")
        self._hosts[future := self._threads[host].submit(call)] = host
        return future

    def collect(self, future: Future[Result]) -> Result:
        """Return a call's result, or raise its error."""
        if (host := self._hosts.pop(future)) not in self._hosts.values():
            self._threads.pop(host).shutdown()
        return future.result()

    def has_room(self, host: str | None) -> bool:
        """Tell whether a site on this host could begin its pull now. None needs no network."""
        return host is None or (host not in self._threads and len(self._threads) < _HOSTS_AT_ONCE)

    def close(self) -> None:
        """Wait for the calls that have begun, so that none outlasts the pass's lock."""
        for thread in self._threads.values():
            thread.shutdown(cancel_futures=True)


class HostQueue(Generic[Item]):
    """Items in their order, but those whose host is busy let the others pass."""

    def __init__(self, items: Iterable[tuple[str | None, Item]]) -> None:
        self._by_host: dict[str | None, deque[tuple[int, Item]]] = defaultdict(deque)
        for place, (host, item) in enumerate(items):
            self._by_host[host].append((place, item))

    def take(self, is_free: Callable[[str | None], bool]) -> Item | None:
        """Remove and return the first item whose host is free, if there is one."""
        free = [own for host, own in self._by_host.items() if own and is_free(host)]
        return min(free, key=lambda own: own[0][0]).popleft()[1] if free else None
