"""The lock that lets one pass, or one command that changes the state, run at a time."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from filelock import FileLock, Timeout

from reporter.errors import ReporterError, Stopped
from reporter.system.files import remove_drafts

log = logging.getLogger(__name__)


@contextmanager
def state_lock(state: Path, stop: Event | None = None) -> Iterator[None]:
    """Wait until no other process is changing the state folder, and keep the others out."""
    lock, has_logged = FileLock(state / "lock"), False
    while not lock.is_locked:
        try:
            state.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=1)
        except Timeout:
            if stop and stop.is_set():
                raise Stopped from None
            if not has_logged:
                log.info(f"Another pass is using {state}. Waiting for it to end.")
            has_logged = True
        except OSError as error:
            raise ReporterError(
                f"{state}: cannot be written ({error.strerror}). Choose another state_dir."
            ) from error
    try:
        remove_drafts(state)
        yield
    finally:
        lock.release()
