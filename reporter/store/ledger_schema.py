"""The ledger's tables. A new ledger starts at format 1 and is migrated like an old one."""

import sqlite3

FORMAT_VERSION = 2
_FORMAT_1 = """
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
# `details` and `notes` hold JSON, so that later releases can keep more without a new format.
_TO_FORMAT_2 = """
ALTER TABLE reports ADD COLUMN details TEXT NOT NULL DEFAULT '{}';
ALTER TABLE deliveries ADD COLUMN edition INTEGER NOT NULL DEFAULT 1;
ALTER TABLE deliveries ADD COLUMN details TEXT NOT NULL DEFAULT '{}';
UPDATE deliveries SET edition = CAST(substr(letter, length(rtrim(letter, '0123456789')) + 1) AS INT)
    WHERE period IS NOT NULL;
CREATE TABLE notes (
    owner TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (owner, key)
);
"""
_STEPS = (_FORMAT_1, _TO_FORMAT_2)


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """Bring a ledger from that format, or 0 for an empty one, to today's in one transaction."""
    steps = "".join(_STEPS[version:])
    try:
        connection.executescript(
            f"BEGIN IMMEDIATE; {steps} PRAGMA user_version = {FORMAT_VERSION}; COMMIT;"
        )
    finally:
        connection.rollback()
