"""Which periods have had their report, in SQLite."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from reporter.store import damaged, require_known_format

FORMAT_VERSION = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE reports (
    site TEXT NOT NULL,
    period TEXT NOT NULL,
    written_at TEXT NOT NULL,
    lacks_pdf INTEGER NOT NULL,
    PRIMARY KEY (site, period)
);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Ledger:
    path: Path

    def reported(self, site: str) -> dict[str, bool]:
        """Each reported period's label, and whether its PDF is still to be made."""
        with self._connection() as connection:
            rows = connection.execute(
                "SELECT period, lacks_pdf FROM reports WHERE site = ?", [site]
            )
            return {period: bool(lacks_pdf) for period, lacks_pdf in rows}

    def enter(self, site: str, period: str, lacks_pdf: bool = False) -> None:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        with self._connection() as connection, connection:
            connection.execute(
                "INSERT OR REPLACE INTO reports VALUES (?, ?, ?, ?)", [site, period, now, lacks_pdf]
            )

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path)) as connection:
                if found := connection.execute("PRAGMA user_version").fetchone()[0]:
                    require_known_format(self.path, found, FORMAT_VERSION)
                else:
                    connection.executescript(_SCHEMA)
                yield connection
        except sqlite3.Error as error:
            raise damaged(self.path, error, "every report is then written again") from error
