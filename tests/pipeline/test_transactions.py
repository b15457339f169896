"""A report or an alert enters the ledger with its mail, or neither does.

A trigger in the real ledger refuses one of the writes, as a full disk could.
"""

import sqlite3
from contextlib import closing, contextmanager

import pytest

import reporter
from tests.station import JANUARY

MAIL_WRITES = ["INSERT ON deliveries", "INSERT ON letters"]


def sql(station, statement):
    path = station.folder / "state/ledger.sqlite"
    with closing(sqlite3.connect(path, isolation_level=None)) as ledger:
        return ledger.execute(statement).fetchall()


def counts(station, *tables):
    return [sql(station, f"SELECT count(*) FROM {table}")[0][0] for table in tables]


@contextmanager
def refusing(station, write):
    sql(station, f"CREATE TRIGGER refuse BEFORE {write} BEGIN SELECT RAISE(ABORT, 'no room'); END")
    yield
    sql(station, "DROP TRIGGER refuse")


def refused_pass(station, write, as_of):
    with refusing(station, write), pytest.raises(reporter.ReporterError, match="no room"):
        station.run(as_of)


@pytest.mark.parametrize("write", [*MAIL_WRITES, "INSERT ON reports"])
def test_a_report_and_its_mail_are_entered_together(station, post, write):
    station.configure('recipients = "a@example.org"\nstale_days = 99999', top=post.settings())
    station.drop("a.csv", [3, 5, 8] * (JANUARY // 3))
    assert station.run("2021-01-20") == []
    refused_pass(station, write, "2021-02-10")
    assert counts(station, "reports", "deliveries", "letters") == [0, 0, 0] and not post.received
    assert station.run("2021-02-10") == ["2021-01"]
    assert len(post.to("a@example.org")) == 1


def watch(station, post, stale_days):
    top = post.settings(alert_to='"ops@example.org"')
    station.configure(f"stale_days = {stale_days}", top=top)


def about_the_site(post):
    """A ledger that cannot be written gets an alert of its own, which names no site."""
    subjects = (str(message["Subject"]) for message in post.to("ops@example.org"))
    return [subject.split()[1] for subject in subjects if "mast" in subject]


@pytest.mark.parametrize("write", [*MAIL_WRITES, "INSERT ON alerts"])
def test_an_alert_and_its_mail_are_entered_together(station, post, write):
    station.drop("a.csv", [3, 5, 8] * 24)
    watch(station, post, 99999)
    station.run("2021-01-20")
    watch(station, post, 7)
    refused_pass(station, write, "2021-01-20")
    assert counts(station, "alerts", "deliveries", "letters") == [0, 0, 0]
    station.run("2021-01-20")
    assert about_the_site(post) == ["Alert"]


@pytest.mark.parametrize("write", [*MAIL_WRITES, "DELETE ON alerts"])
def test_a_recovery_and_its_mail_are_entered_together(station, post, write):
    station.drop("a.csv", [3, 5, 8] * 24)
    watch(station, post, 7)
    station.run("2021-01-20")
    watch(station, post, 99999)
    refused_pass(station, write, "2021-01-20")
    assert counts(station, "alerts", "deliveries", "letters") == [1, 1, 0]
    station.run("2021-01-20")
    assert about_the_site(post) == ["Alert", "Recovered,"]
