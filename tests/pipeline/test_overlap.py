"""Pulls from different hosts overlap. The servers wait for each other, so nothing is timed."""

import threading

import pytest

from reporter.store import observations_file
from tests.helpers import eventually
from tests.servers import Fault, WeatherServer

PATIENCE = 60


@pytest.fixture
def hosts():
    with WeatherServer() as first, WeatherServer() as second:
        for server in (first, second):
            server.wind = server.wind["2020-12-25":"2021-01-10"]
        yield first, second


def configure(station, *sources):
    tables = (f'[[sites]]\nid = "s{n}"\nsource = {{ {own} }}\n' for n, own in enumerate(sources))
    station.config.write_text('[defaults]\nformats = ["json"]\n' + "".join(tables))


def before_answering(server, call):
    answer = server.answer
    server.answer = lambda *request: (call(), answer(*request))[1]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["url", "iem"])
def test_two_hosts_are_asked_at_once_and_each_by_one_site_at_a_time(
    station, hosts, kind, monkeypatch
):
    meeting, turns, writers = threading.Barrier(2, timeout=PATIENCE), [], set()
    for server in hosts:
        before_answering(server, lambda: turns.append(meeting.wait()))
    save = observations_file.save
    monkeypatch.setattr(
        observations_file, "save", lambda *a: (writers.add(threading.get_ident()), save(*a))
    )
    counts = []
    for server in hosts:
        before_answering(
            server, lambda own=server: counts.append(len(own.requests) - len(own.statuses))
        )
    sources = [server.source(kind, more=", retries = 0") for server in hosts for _ in range(6)]
    configure(station, *sources)
    station.run("2021-01-11")
    assert not station.has_failed and not meeting.broken and len(turns) == 12
    assert counts == [1] * 12 and writers == {threading.get_ident()}
    assert len(list(station.folder.glob("state/observations/*.parquet"))) == 12
    assert not [each for each in threading.enumerate() if each.name.startswith("download")]


def test_a_hosts_rate_limit_holds_across_its_sites_and_not_across_hosts(station, hosts):
    first, second = (server.source("iem") for server in hosts)
    configure(station, first, second)
    station.run("2021-01-11")
    assert station.stop.pauses == []
    hour = 3600  # longer than any pass, so that it cannot have run out
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reporter.sources.iem._PAUSE", hour)
        configure(station, first, second, first, first)
        station.run("2021-01-11")
    assert len(station.stop.pauses) == 2 and min(station.stop.pauses) > 3000


def test_a_silent_host_holds_up_no_other_sites_report(station, hosts):
    slow, quick = hosts
    stored = station.folder / "output/s1/2020-12/report.json"
    before_answering(slow, lambda: eventually(stored.exists, PATIENCE))
    slow.lasting_fault = Fault(404)
    configure(station, slow.source("url", more=", retries = 0"), quick.source("url"))
    assert station.run("2021-01-11") == ["2020-12"] and "HTTP 404" in station.log


def test_a_stop_ends_every_download_and_the_next_pass_goes_on(station, hosts):
    stop, meeting = threading.Event(), threading.Barrier(2, timeout=PATIENCE)
    for server in hosts:
        before_answering(server, lambda: stop.is_set() or (meeting.wait(), stop.set()))
    configure(station, *(server.source("url") for server in (*hosts, *hosts)))
    assert station.run("2021-01-11", stop=stop) == [] and "Stopped" in station.log
    assert [len(server.requests) for server in hosts] == [1, 1]
    assert station.run("2021-01-11") == ["2020-12"] * 4
