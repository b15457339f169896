"""Kills, full disks and damaged stores."""

import multiprocessing
import os
import random
import resource
import signal
import sqlite3
import time
from contextlib import closing

import pandas as pd
import pytest

from reporter import ReporterError
from reporter.store import observations_file
from tests.helpers import command, weibull_speeds
from tests.station import FEBRUARY, JANUARY, Station

# Children of one loaded process start at once, so a kill falls within the pass itself.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["tests.station"])


def started(station):
    (process := PROCESSES.Process(target=Station.run, args=(station, "2021-03-01"))).start()
    return process


def outcome(station):
    files = [path for path in station.folder.rglob("*") if path.is_file()]
    reports = {path.parent.name: path.read_bytes() for path in files if path.name == "report.json"}
    return reports, sorted(str(path.relative_to(station.folder)) for path in files)


@pytest.mark.slow
def test_twenty_kills_change_nothing(tmp_path, weather, post):
    weather.wind = weather.wind["2020-12-01":]

    def site(name):
        station = Station(tmp_path / name)
        extra = f'recipients = "{name}@example.org"\nreport_from = 2021-01-01'
        station.configure(extra, weather.source("ghcnh", "2020-12-01"), post.settings())
        return station

    started(site("warm-up")).join()
    began = time.monotonic()
    started(clean := site("clean")).join()
    duration, chance, kills = time.monotonic() - began, random.Random(1), 0
    for attempt in range(200):
        process = started(station := site(f"run{attempt}"))
        process.join(duration * chance.random())
        process.kill()
        process.join()
        kills += process.exitcode == -signal.SIGKILL
        assert outcome(station)[0].items() <= outcome(clean)[0].items()
        station.run("2021-03-01")
        assert outcome(station) == outcome(clean) and not station.has_failed
        pd.testing.assert_frame_equal(station.rows(), clean.rows())
        ids = [message["Message-ID"] for message in post.to(f"run{attempt}@example.org")]
        assert len(set(ids)) == 2 and len(ids) <= 3
        if kills == 20:
            break
    assert kills == 20


def test_a_kill_just_after_the_server_accepts_repeats_the_same_message_id(station, post):
    station.configure('recipients = "a@example.org"', top=post.settings())
    station.drop("a.csv", [4] * (JANUARY + FEBRUARY))
    post.on_accept = lambda: os.kill(process.pid, signal.SIGKILL)
    (process := started(station)).join()
    post.on_accept = None
    assert station.run("2021-03-01") == []
    first, second = post.to("a@example.org")
    assert first["Message-ID"] == second["Message-ID"]


def test_drafts_that_a_kill_left_are_cleared(station):
    station.drop("a.csv", [4] * JANUARY)
    folders = ("output/mast/2021-01", "state/observations", "state")
    for folder in folders:
        (station.folder / folder).mkdir(parents=True, exist_ok=True)
        (station.folder / folder / f".report.pdf.{'0' * 32}.tmp").write_text("%PDF")
    station.run()
    assert not list(station.folder.rglob("*.tmp"))


@pytest.mark.slow
@pytest.mark.parametrize("room", [100, 30_000, 70_000])
def test_a_full_disk_gets_a_clear_error_and_destroys_nothing(station, post, room):
    station.configure('recipients = "a@example.org"', top=post.settings())
    station.drop("a.csv", weibull_speeds(JANUARY))
    station.run("2021-02-01")
    station.drop("b.csv", weibull_speeds(FEBRUARY), "2021-02-01")
    done = command(
        "run", "--config", station.config, "--as-of", "2021-03-10",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )  # fmt: skip
    assert done.returncode == 1 and "the disk has room" in done.stderr
    assert "unexpected" not in done.stderr and not list(station.folder.rglob("*.tmp"))
    assert station.speeds()[:JANUARY] == weibull_speeds(JANUARY).tolist()
    assert station.run("2021-03-10") == ["2021-02"] and len(post.received) == 2
    assert station.report("2021-02")["period"]["valid"] == FEBRUARY


def test_a_report_that_could_not_be_written_is_written_next_time(station):
    station.drop("a.csv", [4] * JANUARY)
    (station.folder / "output").write_text("in the way")
    assert station.run() == [] and station.has_failed
    (station.folder / "output").unlink()
    assert station.run() == ["2021-01"]


@pytest.mark.slow
def test_one_sites_failure_does_not_stop_the_next(station):
    station.configure(top='[[sites]]\nid = "x"\nsource = { type = "files", path = "absent/*" }')
    station.drop("a.csv", [4] * JANUARY)
    done = command("run", "--config", station.config)
    assert done.returncode == 1 and station.report("2021-01")["period"]["valid"] == JANUARY


def test_damaged_observations_are_named_and_left_alone(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    station.store.write_bytes(damaged := station.store.read_bytes()[:-100])
    station.drop("b.csv", [4] * FEBRUARY, "2021-02-01")
    assert station.run() == [] and station.log.count("mast.parquet: the store cannot be used") == 1
    assert station.store.read_bytes() == damaged


@pytest.mark.parametrize("kept", [0, 50, 9000])
def test_a_damaged_ledger_is_left_alone_and_the_operator_hears_once(station, post, kept):
    station.configure("stale_days = 999", top=post.settings(alert_to='"ops@example.org"'))
    station.drop("a.csv", weibull_speeds(JANUARY))
    station.run()
    sound = (ledger := station.folder / "state/ledger.sqlite").read_bytes()
    ledger.write_bytes(sound[:kept])
    before = station.snapshot()
    for _ in range(2):
        with pytest.raises(ReporterError, match=r"ledger\.sqlite: the store cannot be used"):
            station.run()
    assert station.snapshot() == before and len(post.received) == 1
    ledger.write_bytes(sound)
    assert station.run() == [] and "Recovered" in post.received[1][1]["Subject"]


def test_stores_of_a_later_format_are_refused(station, monkeypatch):
    station.drop("a.csv", [4] * JANUARY)
    with monkeypatch.context() as later:
        later.setattr(observations_file, "FORMAT_VERSION", 99)
        station.run("2021-01-20")
    stored = station.store.read_bytes()
    assert station.run() == [] and "mast.parquet: this store has format 99" in station.log
    assert station.store.read_bytes() == stored
    with closing(sqlite3.connect(station.folder / "state/ledger.sqlite")) as ledger:
        ledger.execute("PRAGMA user_version = 99")
    before = station.snapshot()
    with pytest.raises(ReporterError, match=r"ledger\.sqlite: this store has format 99"):
        station.run()
    assert station.snapshot() == before
