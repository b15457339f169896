"""A site on disk, with passes run in the test's own process."""

import json
import logging
import os
import threading
from contextlib import contextmanager
from datetime import datetime

from reporter.cli.logs import TerminalHandler
from reporter.config import load_config
from reporter.options import ReadOptions
from reporter.pipeline.context import RunOptions
from reporter.pipeline.runner import run_pass
from reporter.readers.merge import one_record
from reporter.store import observations_file
from tests.helpers import table_of, write_csv

JANUARY, FEBRUARY = 31 * 24, 28 * 24
FILES = 'type = "files", path = "in/*"'


class NoWaiting(threading.Event):
    """Notes each pause in place of making it."""

    def __init__(self):
        super().__init__()
        self.pauses = []

    def wait(self, timeout=None):
        self.pauses += [timeout] if timeout else []
        return self.is_set()


@contextmanager
def logged(lines, level):
    """Collect this thread's messages as the command line words them."""
    logger, handler, thread = (
        logging.getLogger("reporter"),
        TerminalHandler(),
        threading.get_ident(),
    )
    handler.addFilter(lambda record: record.thread == thread)
    handler.emit = lambda record: lines.append(handler.format(record))
    logger.setLevel(level)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


class Station:
    def __init__(self, folder):
        self.folder, self.said, self.drops = folder, [], 0
        self.config = folder / "config.toml"
        self.store = folder / "state/observations/mast.parquet"
        (folder / "in").mkdir(parents=True)
        self.configure()

    def configure(self, extra="", source=FILES, top="", formats='["json"]'):
        self.config.write_text(
            f'{top}\n[[sites]]\nid = "mast"\nformats = {formats}\n'
            f"source = {{ {source} }}\n{extra}\n",
            encoding="utf-8",
        )

    def drop(self, name, speeds, start="2021-01-01", **more):
        path = write_csv(self.folder / "in" / name, speeds, start, **more)
        self.drops += 1
        os.utime(path, (self.drops, self.drops))
        return path

    def run(self, as_of="2021-06-01", debug=False, **more):
        written, self.said, self.stop = [], [], more.pop("stop", NoWaiting())
        options = RunOptions(
            lambda result, _: written.append(result.period.label),
            as_of=datetime.fromisoformat(as_of),
            stop=self.stop,
            **more,
        )
        with logged(self.said, logging.DEBUG if debug else logging.INFO):
            self.has_failed = not run_pass(load_config(self.config), options)
        return written

    @property
    def log(self):
        return "\n".join(self.said)

    def report(self, label):
        return json.loads((self.folder / "output/mast" / label / "report.json").read_text())

    def codes(self, label):
        return {note["code"] for note in self.report(label)["findings"]}

    def record(self):
        return one_record(observations_file.load(self.store).readings, ReadOptions())

    def rows(self):
        return table_of(self.record())

    def speeds(self):
        return self.rows()["speed"].tolist()

    def snapshot(self):
        files = (path for path in self.folder.rglob("*.*") if path.is_file())
        return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}
