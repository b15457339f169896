"""Running functions on a second core, in a forked copy of the command line's process.

A copy needs no imports and no main guard, but is safe only on Linux and without other threads.
Anywhere else, and in a caller's program or a pool's worker, the process does the work itself.
"""

import ctypes
import gc
import math
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import NoReturn, TypeVar

Result = TypeVar("Result")

SWITCH = "WIND_REPORTER_ONE_CORE"
_MOST_BYTES = 400e6  # a larger process gains little, and could come to need twice its memory
_NICENESS = 5  # which leaves a third of an equal's share
_PIPE_BYTES = 2**20  # so that the copy goes on while its results lie unread
_PR_SET_PDEATHSIG = 1
_allowed: set[int] = set()  # by process id, so that a pool's workers do not inherit it


def allow_second_core() -> None:
    """Let this process fork for `in_background`. Only for a process that is ours alone."""
    _allowed.add(os.getpid())


def has_second_core() -> bool:
    """Tell whether `in_background` would fork now."""
    return (
        sys.platform == "linux"
        and os.getpid() in _allowed
        and not os.environ.get(SWITCH)
        and threading.active_count() == 1
        and len(os.sched_getaffinity(0)) > 1
        and _resident_bytes() < _MOST_BYTES
    )


def _resident_bytes() -> float:
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return math.inf


@contextmanager
def in_background(
    work: Callable[[], Result], can_wait: bool = False
) -> Iterator[Callable[[], Result]]:
    """Start `work`, and give a function that waits for its result.

    `work` must have no side effects. If the copy fails in any way, the work is done again here, so
    its errors are raised as usual. The copy ends with the block, or with this process. Work that
    `can_wait` gives way to this process and to its other copies.
    """
    with each_in_background([work], can_wait) as (result,):
        yield result


@contextmanager
def each_in_background(
    tasks: Sequence[Callable[[], Result]], can_wait: bool = False
) -> Iterator[list[Callable[[], Result]]]:
    """Do as `in_background` with several tasks in turn. No result waits for those after it."""
    if not (has_second_core() and (started := _fork(tasks, can_wait))):
        yield [cache(task) for task in tasks]
        return
    child, reading = started
    done: list[Result] = []

    @cache
    def result(index: int) -> Result:
        with suppress(EOFError, pickle.UnpicklingError):
            while len(done) <= index:
                done.append(pickle.load(pipe))
            return done[index]
        return tasks[index]()

    try:
        with os.fdopen(reading, "rb") as pipe:
            yield [partial(result, index) for index in range(len(tasks))]
    finally:
        with suppress(ProcessLookupError, ChildProcessError):  # if SIGCHLD is ignored
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _fork(tasks: Sequence[Callable[[], object]], can_wait: bool) -> tuple[int, int] | None:
    """Give the copy's process id and the pipe from it, or None if the system refuses a copy."""
    import fcntl  # which Windows lacks

    parent, (reading, writing) = os.getpid(), os.pipe()
    with suppress(OSError):
        fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    try:
        # Python counts Arrow's idle native threads, which Arrow itself restarts after a fork.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if not child:
            _work_and_exit(tasks, can_wait, parent, writing)
    except OSError:
        os.close(reading)
        return None
    finally:
        os.close(writing)
    return child, reading


def _work_and_exit(
    tasks: Sequence[Callable[[], object]], can_wait: bool, parent: int, writing: int
) -> NoReturn:
    try:
        gc.freeze()  # the parent's garbage is the parent's to finalise
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() == parent:
            os.nice(_NICENESS * can_wait)
            with os.fdopen(writing, "wb") as pipe:
                for task in tasks:
                    pipe.write(pickle.dumps(task(), pickle.HIGHEST_PROTOCOL))
                    pipe.flush()
    finally:
        os._exit(0)
