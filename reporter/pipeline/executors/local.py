"""Executors that run a report's heavy work in this process, or in others on this machine.

The work on a site is a generator, which yields the future of a job or a download and goes on when
that is done. So the stores, the ledger and the mail stay in one thread, however many run at once.
"""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any, Generic, TypeVar

from reporter.config import SiteConfig
from reporter.errors import ReporterError, Stopped
from reporter.model.record import Record
from reporter.model.request import ReportRequest
from reporter.pipeline.executors.downloads import Downloads, HostQueue
from reporter.system.process import tune_process

Result = TypeVar("Result")
Task = Generator[Future[Any], None, Result]  # yields each future that it waits for


@dataclass(frozen=True)
class Job(Generic[Result]):
    """A function of job.py with its arguments, which can be sent to another process."""

    function: Callable[[SiteConfig, Record, ReportRequest], Result]
    site: SiteConfig
    record: Record
    request: ReportRequest

    def run(self) -> Result:
        """Call the function in this process."""
        try:
            return self.function(self.site, self.record, self.request)
        finally:
            if {"pdf", "html"} & set(self.site.formats):
                gc.collect()  # pages and charts leave cycles, which would pile up over the sites


class WorkersError(ReporterError):
    """A job was not done, through no fault of its site."""


class Executor:
    """Does each job at once, in this process."""

    def __init__(self, stop: Event) -> None:
        self.stop = stop
        self.downloads = Downloads()

    @property
    def capacity(self) -> int:
        """How many sites may wait for a job at once. This bounds the memory that a pass takes."""
        return 1

    def submit(self, job: Job[Result]) -> Task[Result]:
        """Run a job. Use it with `yield from`, which gives the job's result."""
        yield from ()
        return job.run()

    def run_all(
        self,
        tasks: Iterable[tuple[str | None, Task[None]]],
        on_end: Callable[[], None] = lambda: None,
    ) -> None:
        """Run the tasks side by side. Each comes with the host that it asks first, if any.

        After a stop, those that have begun go on to their next check.
        """
        waiting: dict[Future[Any], Task[None]] = {}
        queue, is_stopped = HostQueue(tasks), False
        while True:
            jobs = [future for future in waiting if future not in self.downloads]
            has_room = not is_stopped and len(jobs) < self.capacity
            if ready := next((future for future in waiting if future.done()), None):
                task = waiting.pop(ready)
            elif has_room and (new := queue.take(self.downloads.has_room)):
                task = new
            elif waiting:
                wait(waiting, timeout=1, return_when=FIRST_COMPLETED)
                if jobs:
                    self.cancel_lost(jobs)
                continue
            else:
                break
            try:
                waiting[next(task)] = task
            except StopIteration:
                on_end()
            except Stopped:
                is_stopped = True
        if is_stopped:
            raise Stopped

    def cancel_lost(self, futures: list[Future[Any]]) -> None:
        """Cancel those that will never be done."""

    def close(self) -> None:
        """Let go of any workers."""


class ProcessExecutor(Executor):
    """Runs jobs in a pool of processes, which starts at the first job."""

    def __init__(self, stop: Event, count: int) -> None:
        super().__init__(stop)
        self._count = count
        self._pool: ProcessPoolExecutor | None = None

    @property
    def capacity(self) -> int:
        return 2 * self._count

    def submit(self, job: Job[Result]) -> Task[Result]:
        pool = self._pool = self._pool or _pool(self._count)
        try:
            yield (future := pool.submit(job.run))
            return future.result()
        except BrokenExecutor:
            if self._pool is pool:
                self.close()
        if self.stop.is_set():
            raise Stopped
        # One dead worker fails every job in its pool. Alone, a job shows whether it was the cause.
        with _pool(1) as own:
            try:
                return own.submit(job.run).result()
            except BrokenExecutor:
                raise WorkersError(
                    "the worker died twice, perhaps for want of memory. Try fewer --workers."
                ) from None

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self._pool = None


def _pool(count: int) -> ProcessPoolExecutor:
    """A forked worker would inherit the pass's lock, and keep it after a kill."""
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _become_worker)


def _become_worker() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    tune_process()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
