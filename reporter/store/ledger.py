"""What has been reported, mailed and gone wrong, in SQLite. Moments are seconds since 1970."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Any, Literal

from reporter.errors import ReporterError
from reporter.model.email import Email
from reporter.store import damaged, keep_copy, require_known_format
from reporter.store.ledger_schema import FORMAT_VERSION, migrate
from reporter.system.files import write_atomically

_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
_REBUILDING = "existing reports are then kept, and at most each site's latest one is mailed"

Step = Literal["pull", "reference", "report", "mail"]


@dataclass
class SiteState:
    """What a pass remembers about a site or a portfolio."""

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
    changed_at: float | None = None  # a column of format 1, no longer used
    fingerprint: str | None = None  # of the settings, the source and the store after a whole pull
    quiet_until: float | None = None  # nothing falls due before this, while that stays the same


@dataclass(frozen=True)
class ReportEntry:
    """The latest edition of one period's report."""

    site: str
    period: str
    state: Literal["written", "withheld", "lacks-pdf", "requested"]
    edition: int
    ends_at: float
    written_at: float | None = None
    is_incomplete: bool = False
    verdict: str | None = None
    formats: str = ""  # of the files written, with spaces between
    details: dict[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Delivery:
    """One mail to one recipient."""

    email: str
    recipient: str
    site: str
    period: str | None  # None for an alert
    attempts: int = 0
    tried_at: float | None = None
    sent_at: float | None = None
    error: str | None = None
    edition: int = 1
    details: dict[str, Any] = field(default_factory=dict, hash=False)

    @property
    def is_given_up(self) -> bool:
        """Whether it is tried no more. It stays queued, in case its address is corrected."""
        return bool(self.details.get("is_given_up"))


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
    """An open ledger."""

    path: Path
    _connection: sqlite3.Connection

    def site(self, site: str) -> SiteState | None:
        """Give a site's state, or None for a new site."""
        return next(iter(self._select(SiteState, "id = ?", site)), None)

    def sites(self) -> list[SiteState]:
        """List every site and portfolio that the ledger knows."""
        return [SiteState(*row) for row in self._run("SELECT * FROM sites")]

    def reports(self, site: str) -> dict[str, ReportEntry]:
        """Give a site's reports by label, oldest first."""
        entries = self._select(ReportEntry, "site = ? ORDER BY ends_at", site)
        return {entry.period: entry for entry in entries}

    def tally(self) -> tuple[object, ...] | None:
        """Give figures that change whenever a report is written, or None before the first."""
        (found,) = self._run(
            "SELECT count(*), sum(edition), sum(written_at), sum(state = 'written') FROM reports"
        )
        return found if found[0] else None

    def troubles(self, site: str) -> dict[Step, Trouble]:
        """Give a site's failing steps."""
        return {trouble.step: trouble for trouble in self._select(Trouble, "site = ?", site)}

    def unsent(self, site: str) -> list[Delivery]:
        """List a site's mail that has not been delivered, oldest first."""
        return self._select(Delivery, "site = ? AND sent_at IS NULL ORDER BY rowid", site)

    def email(self, key: str) -> Email:
        """Give a mail that some recipient has yet to get."""
        return Email(*self._run("SELECT * FROM letters WHERE key = ?", key)[0])

    def alerts(self, site: str) -> set[str]:
        """Give the topics on which the operator was alerted, and has not heard of a recovery."""
        return {topic for (topic,) in self._run("SELECT topic FROM alerts WHERE site = ?", site)}

    def alerted_sites(self, topic: str) -> set[str]:
        """Give the sites that have an open alert on a topic."""
        return {site for (site,) in self._run("SELECT site FROM alerts WHERE topic = ?", topic)}

    def put(self, row: SiteState | ReportEntry | Delivery | Trouble) -> None:
        """Insert a row, or replace the one with its key."""
        values = (json.dumps(v) if isinstance(v, dict) else v for v in astuple(row))
        self._insert(_TABLES[type(row)], tuple(values))

    def note(self, owner: str, key: str) -> Any:
        """Give a small fact that was kept about a site or a host, or None."""
        found = self._run("SELECT value FROM notes WHERE owner = ? AND key = ?", owner, key)
        return json.loads(found[0][0]) if found else None

    def set_note(self, owner: str, key: str, value: Any) -> None:
        """Keep any fact that JSON can hold. None removes it."""
        if value is None:
            self._run("DELETE FROM notes WHERE owner = ? AND key = ?", owner, key)
        elif value != self.note(owner, key):
            self._insert("notes", (owner, key, json.dumps(value)))

    def clear_trouble(self, site: str, step: Step) -> None:
        """Note that a step works again."""
        self._run("DELETE FROM troubles WHERE site = ? AND step = ?", site, step)

    def set_alert(self, site: str, topic: str, is_open: bool) -> None:
        """Open or close an alert."""
        if is_open:
            self._insert("alerts", (site, topic))
        else:
            self._run("DELETE FROM alerts WHERE site = ? AND topic = ?", site, topic)

    def queue(
        self, email: Email, site: str, period: str | None, to: Iterable[str], edition: int = 1
    ) -> None:
        """Queue a mail. It is kept whole until all have it, so that a retry renders nothing."""
        for recipient in to:
            self.put(Delivery(email.key, recipient, site, period, edition=edition))
        if any(delivery.email == email.key for delivery in self.unsent(site)):
            self._insert("letters", astuple(email))

    def note_attempt(self, delivery: Delivery, now: float, error: str | None) -> None:
        """Note an attempt to deliver a mail, with its error if it failed, and its details."""
        self._settle(
            "UPDATE deliveries SET attempts = attempts + 1, tried_at = ?, sent_at = ?, error = ?, "
            "details = ?",
            (now, None if error else now, error, json.dumps(delivery.details)),
            delivery,
        )

    def addressees(self, email: str) -> list[str]:
        """List everyone to whom a mail was queued."""
        return [each.recipient for each in self._select(Delivery, "letter = ?", email)]

    def withdraw(self, delivery: Delivery) -> None:
        """Drop a delivery without sending it."""
        self._settle("DELETE FROM deliveries", (), delivery)

    def rename(self, old: str, new: str, kept: Sequence[str]) -> None:
        """Give a site's rows a new id, which keeps only its mail, alerts and `kept` reports."""
        for label in self.reports(new):
            loser = old if label in kept else new
            self._run("DELETE FROM reports WHERE site = ? AND period = ?", loser, label)
        replaced = {"sites": "id", "notes": "owner", "troubles": "site"}
        merged = dict.fromkeys(("alerts", "reports", "deliveries"), "site")
        for table, column in (replaced | merged).items():
            if table in replaced:
                self._run(f"DELETE FROM {table} WHERE {column} = ?", new)
            self._run(f"UPDATE OR REPLACE {table} SET {column} = ? WHERE {column} = ?", new, old)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Make all of the changes inside, or none. It may stand inside another such block."""
        if self._connection.in_transaction:
            yield
            return
        self._run("BEGIN IMMEDIATE")
        try:
            yield
            self._run("COMMIT")
        finally:
            self._connection.rollback()

    def _settle(self, change: str, values: tuple[Any, ...], delivery: Delivery) -> None:
        key = delivery.email
        with self.transaction():
            self._run(
                f"{change} WHERE letter = ? AND recipient = ?", *values, key, delivery.recipient
            )
            if not self._run("SELECT 1 FROM deliveries WHERE letter = ? AND sent_at IS NULL", key):
                self._run("DELETE FROM letters WHERE key = ?", key)

    def _select(self, kind: type, condition: str, value: str) -> list[Any]:
        rows = self._run(f"SELECT * FROM {_TABLES[kind]} WHERE {condition}", value)
        if kind in (ReportEntry, Delivery):
            rows = [(*row[:-1], json.loads(row[-1])) for row in rows]
        return [kind(*row) for row in rows]

    def _insert(self, table: str, values: tuple[Any, ...]) -> None:
        self._run(
            f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(values))})", *values
        )

    def _run(self, statement: str, *values: Any) -> list[Any]:
        values = tuple(storable(each) if isinstance(each, str) else each for each in values)
        with _explained(self.path):
            return self._connection.execute(statement, values).fetchall()


def storable(text: str) -> str:
    """Give a text as the ledger keeps it: bytes of a file's name that are not UTF-8 are escaped."""
    return text.encode(errors="backslashreplace").decode()


@contextmanager
def open_ledger(state_dir: Path, as_copy: bool = False) -> Iterator[Ledger]:
    """Open the ledger, and migrate an older one after keeping a copy of it.

    With `as_copy` it lives in memory: it can be changed, and the file is not.
    """
    path = state_dir / "ledger.sqlite"
    is_there = path.exists()
    if not (is_there or as_copy):
        # Made whole or not at all, so that an empty file is known to be damaged.
        with closing(_in_memory()) as empty:
            write_atomically(path, empty.serialize())
    with _explained(path):
        is_file = is_there or not as_copy
        connection = (
            sqlite3.connect(path, timeout=30, isolation_level=None) if is_file else _in_memory()
        )
    with closing(connection):
        with _explained(path):
            version = _checked_version(path, connection)
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
            with _explained(path):
                if as_copy:
                    connection.backup(copy)
                elif version < FORMAT_VERSION:
                    keep_copy(state_dir, path, version, connection.serialize())
                if version < FORMAT_VERSION:
                    migrate(copy if as_copy else connection, version)
            yield Ledger(path, copy if as_copy else connection)


def _in_memory() -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:", isolation_level=None)
    connection.execute("PRAGMA auto_vacuum = FULL")
    migrate(connection, 0)
    return connection


def _checked_version(path: Path, connection: sqlite3.Connection) -> int:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version:
        require_known_format(path, version, FORMAT_VERSION)
    if not version or connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise damaged(path, "it is empty or damaged", _REBUILDING)
    return version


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
