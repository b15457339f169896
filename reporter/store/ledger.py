"""What has been reported, mailed and gone wrong, in SQLite. Moments are seconds since 1970."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any, Literal

from reporter.errors import ReporterError
from reporter.model.email import Email
from reporter.store import damaged, require_known_format
from reporter.system.files import write_atomically

FORMAT_VERSION = 1
_SCHEMA = """
CREATE TABLE sites (
    id TEXT PRIMARY KEY, watched_since REAL NOT NULL, timezone TEXT, newest REAL, pulled_at REAL,
    every TEXT, first_day TEXT, awaited TEXT, last_error TEXT, last_error_at REAL,
    changed_at REAL, fingerprint TEXT, quiet_until REAL
);
CREATE TABLE reports (
    site TEXT NOT NULL, period TEXT NOT NULL, state TEXT NOT NULL, edition INTEGER NOT NULL,
    ends_at REAL NOT NULL, written_at REAL, is_incomplete INTEGER NOT NULL, verdict TEXT,
    formats TEXT NOT NULL, PRIMARY KEY (site, period)
);
CREATE TABLE letters (
    key TEXT PRIMARY KEY, subject TEXT NOT NULL, text TEXT NOT NULL, html TEXT, file_name TEXT,
    attachment BLOB
);
CREATE TABLE deliveries (
    letter TEXT NOT NULL, recipient TEXT NOT NULL, site TEXT NOT NULL, period TEXT,
    attempts INTEGER NOT NULL DEFAULT 0, tried_at REAL, sent_at REAL, error TEXT,
    PRIMARY KEY (letter, recipient)
);
CREATE INDEX unsent ON deliveries (site) WHERE sent_at IS NULL;
CREATE TABLE troubles (
    site TEXT NOT NULL, step TEXT NOT NULL, since REAL NOT NULL, passes INTEGER NOT NULL,
    message TEXT NOT NULL, PRIMARY KEY (site, step)
);
CREATE TABLE alerts (site TEXT NOT NULL, topic TEXT NOT NULL, PRIMARY KEY (site, topic));
"""
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
_REBUILDING = "each site is then new, and gets its latest report again"

Step = Literal["pull", "report", "mail"]


@dataclass
class SiteState:
    id: str
    watched_since: float
    timezone: str | None = None
    newest: float | None = None  # the time of the last stored speed
    pulled_at: float | None = None
    every: str | None = None  # for which `first_day` was fixed
    first_day: str | None = None  # of the first period that is owed a report
    awaited: str | None = None  # the period whose report comes next
    last_error: str | None = None
    last_error_at: float | None = None
    changed_at: float | None = None  # the time of the last speed that differs from the one before
    fingerprint: str | None = None  # of the settings, the source and the store after a whole pull
    quiet_until: float | None = None  # nothing falls due before this, while that stays the same


@dataclass(frozen=True)
class ReportEntry:
    site: str
    period: str
    state: Literal["written", "lacks-pdf", "requested"]
    edition: int
    ends_at: float
    written_at: float | None = None
    is_incomplete: bool = False
    verdict: str | None = None
    formats: str = ""  # of the files written, with spaces between


@dataclass(frozen=True)
class Delivery:
    email: str
    recipient: str
    site: str
    period: str | None  # None for an alert
    attempts: int = 0
    tried_at: float | None = None
    sent_at: float | None = None
    error: str | None = None


@dataclass(frozen=True)
class Trouble:
    """A step that has failed in every pass since some moment."""

    site: str
    step: Step
    since: float
    passes: int
    message: str


_TABLES = {SiteState: "sites", ReportEntry: "reports", Delivery: "deliveries", Trouble: "troubles"}


class LedgerError(ReporterError):
    """Without the ledger, no site can go on."""


@dataclass(frozen=True)
class Ledger:
    path: Path
    _connection: sqlite3.Connection

    def site(self, site: str) -> SiteState | None:
        return next(iter(self._select(SiteState, "id = ?", site)), None)

    def reports(self, site: str) -> dict[str, ReportEntry]:
        """By label, oldest first."""
        entries = self._select(ReportEntry, "site = ? ORDER BY ends_at", site)
        return {entry.period: entry for entry in entries}

    def tally(self) -> tuple[object, ...] | None:
        """Changes whenever a report is written. None before the first."""
        (found,) = self._run(
            "SELECT count(*), sum(edition), sum(written_at), sum(state = 'written') FROM reports"
        )
        return found if found[0] else None

    def troubles(self, site: str) -> dict[Step, Trouble]:
        return {trouble.step: trouble for trouble in self._select(Trouble, "site = ?", site)}

    def unsent(self, site: str) -> list[Delivery]:
        return self._select(Delivery, "site = ? AND sent_at IS NULL ORDER BY rowid", site)

    def email(self, key: str) -> Email:
        return Email(*self._run("SELECT * FROM letters WHERE key = ?", key)[0])

    def alerts(self, site: str) -> set[str]:
        """The topics on which the operator was alerted, and has not heard of a recovery."""
        return {topic for (topic,) in self._run("SELECT topic FROM alerts WHERE site = ?", site)}

    def put(self, row: SiteState | ReportEntry | Trouble) -> None:
        self._insert(_TABLES[type(row)], astuple(row))

    def clear_trouble(self, site: str, step: Step) -> None:
        self._run("DELETE FROM troubles WHERE site = ? AND step = ?", site, step)

    def set_alert(self, site: str, topic: str, is_open: bool) -> None:
        if is_open:
            self._insert("alerts", (site, topic))
        else:
            self._run("DELETE FROM alerts WHERE site = ? AND topic = ?", site, topic)

    def queue(self, email: Email, site: str, period: str | None, to: Iterable[str]) -> None:
        """The letter is kept whole until all have it, so that a retry renders nothing."""
        for recipient in to:
            self._insert("deliveries", astuple(Delivery(email.key, recipient, site, period)))
        if any(delivery.email == email.key for delivery in self.unsent(site)):
            self._insert("letters", astuple(email))

    def note_attempt(self, delivery: Delivery, now: float, error: str | None) -> None:
        self._settle(
            "UPDATE deliveries SET attempts = attempts + 1, tried_at = ?, sent_at = ?, error = ?",
            (now, None if error else now, error),
            delivery,
        )

    def addressees(self, email: str) -> list[str]:
        return [each.recipient for each in self._select(Delivery, "letter = ?", email)]

    def withdraw(self, delivery: Delivery) -> None:
        self._settle("DELETE FROM deliveries", (), delivery)

    @contextmanager
    def together(self) -> Iterator[None]:
        """All of the changes made inside, or none."""
        self._run("BEGIN IMMEDIATE")
        try:
            yield
            self._run("COMMIT")
        finally:
            self._connection.rollback()

    def _settle(self, change: str, values: tuple[Any, ...], delivery: Delivery) -> None:
        key = delivery.email
        with self.together():
            self._run(
                f"{change} WHERE letter = ? AND recipient = ?", *values, key, delivery.recipient
            )
            if not self._run("SELECT 1 FROM deliveries WHERE letter = ? AND sent_at IS NULL", key):
                self._run("DELETE FROM letters WHERE key = ?", key)

    def _select(self, kind: type, condition: str, value: str) -> list[Any]:
        rows = self._run(f"SELECT * FROM {_TABLES[kind]} WHERE {condition}", value)
        return [kind(*row) for row in rows]

    def _insert(self, table: str, values: tuple[Any, ...]) -> None:
        self._run(
            f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(values))})", *values
        )

    def _run(self, statement: str, *values: Any) -> list[Any]:
        with _explained(self.path):
            return self._connection.execute(statement, values).fetchall()


@contextmanager
def open_ledger(state_dir: Path, as_copy: bool = False) -> Iterator[Ledger]:
    """A copy lives in memory: it can be changed, and the file is not."""
    path = state_dir / "ledger.sqlite"
    is_there = path.exists()
    if not (is_there or as_copy):
        # Made whole or not at all, so that an empty file is known to be damaged.
        with closing(_in_memory()) as empty:
            write_atomically(path, empty.serialize())
    with _explained(path):
        is_file = is_there or not as_copy
        connection = sqlite3.connect(path, 30, isolation_level=None) if is_file else _in_memory()
    with closing(connection):
        with _explained(path):
            _require_sound(path, connection)
        if not as_copy:
            yield Ledger(path, connection)
            return
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
            with _explained(path):
                connection.backup(copy)
            yield Ledger(path, copy)


def _in_memory() -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:")
    connection.executescript(
        f"PRAGMA auto_vacuum = FULL; {_SCHEMA} PRAGMA user_version = {FORMAT_VERSION};"
    )
    return connection


def _require_sound(path: Path, connection: sqlite3.Connection) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version:
        require_known_format(path, version, FORMAT_VERSION)
    if not version or connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise damaged(path, "it is empty or damaged", _REBUILDING)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "SQLITE_ERROR").startswith(_DAMAGE):
            raise LedgerError(str(damaged(path, error, _REBUILDING))) from error
        raise LedgerError(
            f"{path}: cannot be written ({error}). Check that the disk has room, that the folder "
            "can be written to and that no other program holds the file. Nothing stored is lost."
        ) from error
