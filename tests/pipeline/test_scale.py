"""Idle passes, worker processes and a real Dask cluster on loopback."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from reporter.pipeline.executors import dask as dask_executor
from reporter.store import observations_file
from tests.helpers import ROOT, command, eventually, weibull_speeds
from tests.pipeline.network import SCALES, add_sites, results
from tests.station import FEBRUARY, JANUARY, Station

PORTFOLIO = '[[portfolios]]\nid = "all"\nformats = ["json"]'
MAILED = 'recipients = ["a@example.org"]'


@pytest.fixture
def loads(monkeypatch):
    paths, load = [], observations_file.load
    monkeypatch.setattr(
        observations_file, "load", lambda path: paths.append(path.stem) or load(path)
    )
    return paths


@pytest.mark.slow
def test_an_idle_pass_loads_nothing_and_misses_nothing(station, loads):
    add_sites(station, PORTFOLIO)
    station.run("2021-02-02")
    loads.clear()
    before = station.snapshot()
    assert station.run("2021-02-20") == [] and loads == [] and station.snapshot() == before
    # A correction that keeps the file's size and time.
    path = station.folder / "in/mast.csv"
    stat, lines = path.stat(), path.read_text().splitlines(keepends=True)
    path.write_text("".join([lines[0], lines[1][:20] + "0.1" + lines[1][23:], *lines[2:]]))
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    station.run("2021-02-20")
    assert loads == ["mast"] and station.speeds()[0] == 0.1
    assert station.run("2021-03-02") == [] and station.run("2021-03-03") == []
    assert station.run("2021-03-04") == ["2021-02"] * len(SCALES)


def test_a_changed_setting_ends_the_quiet(station):
    station.drop("a.csv", weibull_speeds(JANUARY + FEBRUARY))
    assert station.run("2021-03-02") == ["2021-02"] and station.run("2021-03-02") == []
    station.configure("report_from = 2021-01-01")
    assert station.run("2021-03-02") == ["2021-01"]


@pytest.fixture
def local_results(tmp_path):
    add_sites(local := Station(tmp_path / "local"), PORTFOLIO)
    assert command("run", "--config", local.config, "--as-of", "2021-02-02").returncode == 0
    return results(local)


def started(station, *options):
    call = ["-m", "reporter", "run", "--config", station.config, "--as-of", "2021-02-02", *options]
    return subprocess.Popen([sys.executable, *call], stderr=subprocess.PIPE, text=True, cwd=ROOT)


def workers_of(process):
    return [c for c in psutil.Process(process.pid).children() if "spawn_main" in str(c.cmdline())]


@pytest.mark.slow
def test_workers_give_the_same_reports_although_one_is_killed(station, post, local_results):
    add_sites(station, PORTFOLIO, post.settings(), MAILED, '["json", "html"]')
    run = started(station, "--workers", "2")
    eventually(lambda: post.received)
    workers_of(run)[0].kill()
    assert "Error" not in run.communicate()[1] and run.returncode == 0
    assert results(station) == local_results and len(post.received) == len(SCALES)


@pytest.mark.slow
def test_workers_end_with_a_killed_pass(station):
    add_sites(station)
    with started(station, "--workers", "2") as run:
        workers = eventually(lambda: workers_of(run))
        run.kill()
    eventually(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    assert station.run("2021-02-02") == ["2021-01"] * len(SCALES)


@pytest.fixture
def dask(tmp_path):
    """Its address, and its workers by name."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, local = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    with ExitStack() as stack:

        def start(*arguments):
            call = [
                sys.executable,
                "-m",
                "dask",
                *arguments,
                *local,
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = stack.enter_context(
                subprocess.Popen(call, cwd=tmp_path, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        yield (
            address,
            lambda name: start("worker", address, "--no-nanny", "--nthreads", "1", "--name", name),
        )


@pytest.mark.slow
def test_a_cluster_needs_no_shared_disk_and_survives_a_killed_worker(
    station, post, local_results, dask
):
    address, worker = dask
    shutil.copytree(ROOT / "config/house-style", station.folder / "style")
    style = 'templates = "style/templates"\nlogo = "style/logo.svg"\nstylesheet = "style/house.css"'
    add_sites(station, PORTFOLIO, post.settings(), f"{MAILED}\n{style}", '["json", "html"]')
    doomed = worker("doomed")
    with Client(address, timeout=120, set_as_default=False) as client:
        client.wait_for_workers(1)
        # Relative paths lead nowhere from the workers' own folder.
        station.config = os.path.relpath(station.config, ROOT)
        run = started(station, "--scheduler", address)
        eventually(lambda: any(client.processing().values()))
        doomed.kill()
        worker("heir")
        assert "Error" not in run.communicate()[1] and run.returncode == 0
    assert results(station) == local_results and len(post.received) == len(SCALES)
    page = (station.folder / "output/hill/2021-01/report.html").read_text()
    assert "Revenue" in page and 'class="logo"' in page and "#c8781e" in page


@pytest.mark.slow
def test_without_scheduler_or_workers_the_reports_stay_due(station, dask, monkeypatch):
    add_sites(station)
    with Client(dask[0], timeout=120, set_as_default=False):
        monkeypatch.setattr(dask_executor, "_SECONDS_WITHOUT_WORKERS", 0)
    assert station.run("2021-02-02", scheduler=dask[0]) == []
    assert station.log.count("has had no worker") == len(SCALES)
    monkeypatch.setattr(dask_executor, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert station.run("2021-02-02", scheduler=f"127.0.0.1:{closed.getsockname()[1]}") == []
    assert station.has_failed and station.log.count("cannot be reached") == len(SCALES)
    assert station.run("2021-02-02") == ["2021-01"] * len(SCALES)
