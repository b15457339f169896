"""The scheduler. It only wakes a pass: the ledger decides what is due, so nothing is lost to
downtime or a change of clocks."""

import signal
from collections.abc import Callable
from datetime import UTC, datetime
from threading import Event

from apscheduler.schedulers.background import BackgroundScheduler


def stop_on_signals() -> Event:
    """Return an event that Ctrl-C or SIGTERM sets. A second signal ends the process at once."""
    stop = Event()

    def ask_to_stop(number: int, _: object) -> None:
        stop.set()
        signal.signal(number, signal.SIG_DFL)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, ask_to_stop)
    return stop


def repeat(job: Callable[[], float], stop: Event) -> None:
    """Run the job now, and again at each moment that it returns, until `stop` is set."""
    scheduler = BackgroundScheduler(timezone=UTC)
    idle, failures = Event(), []

    def wake_at(moment: datetime) -> None:
        scheduler.add_job(run, "date", run_date=moment, misfire_grace_time=None)

    def run() -> None:
        idle.clear()
        try:
            if not stop.is_set():
                wake_at(datetime.fromtimestamp(job(), UTC))
        except BaseException as error:  # a dead loop must not look alive
            failures.append(error)
            stop.set()
        finally:
            idle.set()

    idle.set()
    wake_at(datetime.now(UTC))
    scheduler.start()
    while not stop.wait(1):  # Windows delivers Ctrl-C only between waits
        scheduler.wakeup()  # its own timer stands still while the machine is suspended
    idle.wait()
    scheduler.shutdown()
    if failures:
        raise failures[0]
