"""Jobs on a Dask cluster. Each carries its record and templates, so workers need no shared disk."""

import importlib.util
import pickle
import time
import warnings
from concurrent.futures import CancelledError, Future
from threading import Event
from typing import Any

from reporter.errors import InputError, Stopped
from reporter.pipeline.executors.local import Executor, Job, Result, Task, WorkersError
from reporter.pipeline.executors.payload import packed, run_payload
from reporter.version import __version__

_CONNECT_SECONDS = 15
_SECONDS_WITHOUT_WORKERS = 60


class DaskExecutor(Executor):
    """Runs jobs on a Dask cluster. Once the cluster has failed, so does each job of the pass."""

    def __init__(self, stop: Event, address: str) -> None:
        if not importlib.util.find_spec("distributed"):
            raise InputError(
                "--scheduler needs Dask. In wind-reporter's folder: pip install '.[cluster]'"
            )
        super().__init__(stop)
        self._address, self._workers, self._workers_seen_at = address, 1, 0.0
        self._client: Any = None
        self._failure: str | None = None

    @property
    def capacity(self) -> int:
        return 2 * self._workers

    def submit(self, job: Job[Result]) -> Task[Result]:
        from distributed import KilledWorker

        payload = packed(job)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            executor = self._connected().get_executor(pure=False)
            future = executor.submit(run_payload, __version__, payload)
        yield future
        try:
            return pickle.loads(future.result())
        except KilledWorker:
            raise WorkersError(
                "several workers died on this report. Give them more memory."
            ) from None
        except CancelledError:
            if self.stop.is_set():
                raise Stopped from None
            raise self._failed("has gone away") from None

    def cancel_lost(self, futures: list[Future[Any]]) -> None:
        self._count_workers()
        if self._failure or self.stop.is_set():
            for future in futures:
                future.cancel()

    def close(self) -> None:
        if self._client:
            self._client.close()

    def _connected(self) -> Any:
        from distributed import Client

        if not (self._client or self._failure):
            try:
                self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
                self._workers_seen_at = time.monotonic()
                self._count_workers()
            except (OSError, ValueError, TypeError, RuntimeError):
                self._failed("cannot be reached")
        if self._failure:
            raise WorkersError(self._failure)
        return self._client

    def _count_workers(self) -> None:
        try:
            count = len(self._client.nthreads()) if self._client.status == "running" else None
        except (OSError, AttributeError):  # the client drops its scheduler when that goes
            count = None
        if count is None:
            self._failed("has gone away")
        elif count:
            self._workers, self._workers_seen_at = count, time.monotonic()
        elif time.monotonic() - self._workers_seen_at > _SECONDS_WITHOUT_WORKERS:
            self._failed("has had no worker for a minute")

    def _failed(self, how: str) -> WorkersError:
        self._failure = self._failure or (
            f"the Dask scheduler at {self._address} {how}. Mend the cluster, or run without "
            "--scheduler. The report stays due."
        )
        return WorkersError(self._failure)
