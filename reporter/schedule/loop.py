"""The scheduler. It only wakes a pass: the ledger decides what is due, so nothing is lost to
downtime or a change of clocks."""

import logging
import signal
from collections.abc import Callable
from datetime import UTC, datetime
from threading import Event

from apscheduler.schedulers.background import BackgroundScheduler


def repeat(job: Callable[[], None], minutes: float, stop: Event) -> None:
    """Run the job now and at every interval, until Ctrl-C or SIGTERM sets `stop`."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    # A long pass makes APScheduler skip the next one, which needs no warning.
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    scheduler = BackgroundScheduler(timezone=UTC)
    scheduler.add_job(
        job, "interval", minutes=minutes, next_run_time=datetime.now(UTC), misfire_grace_time=None
    )
    scheduler.start()
    while not stop.wait(1):  # Windows delivers Ctrl-C only between waits
        pass
    scheduler.shutdown()
