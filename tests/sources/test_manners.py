"""Resting a host, and asking only for what has changed."""

import pytest

from reporter.config import load_config
from reporter.pipeline.rename import rename
from reporter.store import observations_file
from tests.servers import Fault


def two_sites(station, weather):
    station.configure(source=weather.source("url", more=", retries = 0"))
    text = station.config.read_text()
    station.config.write_text(text + text.replace('"mast"', '"other"').replace(".csv", "2.csv"))
    answer = weather.answer
    weather.answer = lambda path, query: answer("/mast.csv", query)


def asked(weather):
    paths, weather.requests = [path for path, _ in weather.requests], []
    return paths


@pytest.fixture(autouse=True)
def short(weather):
    weather.wind = weather.wind["2021-01-01":"2021-01-20"]


def test_retry_after_holds_for_all_sites_and_later_passes(station, weather):
    two_sites(station, weather)
    weather.faults = [Fault(429, headers={"Retry-After": 7200})]
    for moment in ("2021-01-21T00:00", "2021-01-21T01:59"):
        station.run(moment)
        assert station.has_failed and "left to rest" in station.log and "429" in station.log
    assert asked(weather) == ["/mast.csv"]
    station.run("2021-01-21T02:01")
    assert asked(weather) == ["/mast.csv", "/mast2.csv"] and not station.has_failed


def test_a_host_that_is_down_rests_for_longer_each_time(station, weather):
    two_sites(station, weather)
    weather.lasting_fault, counts = Fault(503), []
    for minute in (0, 1, 2, 7, 13, 18):
        station.run(f"2021-01-21T00:{minute:02}")
        counts.append(asked(weather).count("/mast.csv"))
        assert minute > 2 or station.log.count("left to rest") >= 1
    assert counts == [1, 1, 0, 1, 0, 1]


def test_one_broken_address_does_not_shut_out_its_neighbour(station, weather):
    two_sites(station, weather)
    for hour in range(2):
        weather.faults = [Fault(500)]
        station.run(f"2021-01-21T0{hour}:00")
    assert asked(weather) == ["/mast.csv", "/mast.csv", "/mast2.csv"]


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
@pytest.mark.parametrize("kind", ["url", "ghcnh"])
def test_a_file_is_sent_again_only_if_it_or_the_store_changed(station, weather, kind, validator):
    station.configure(source=weather.source(kind))
    weather.validator = validator
    for _ in range(3):
        station.run("2021-01-21")
    assert weather.statuses == [200, 304, 304] and not station.has_failed
    weather.wind.iloc[5] = 18.52
    station.run("2021-01-21")
    assert station.speeds()[5] == 18.52
    station.store.unlink()
    station.run("2021-01-21")
    assert weather.statuses[3:] == [200, 200] and len(station.speeds()) == 480


@pytest.mark.parametrize("kind", ["url", "ghcnh"])
def test_a_file_whose_rows_were_not_stored_is_sent_again(station, weather, kind, monkeypatch):
    def full_disk(*_):
        raise OSError("No space left on device")

    station.configure(source=weather.source(kind))
    weather.validator, weather.known_until = "ETag", "2021-01-10"
    station.run("2021-01-21")
    weather.known_until = None
    station.run("2021-01-21", is_dry=True)
    with monkeypatch.context() as patch:
        patch.setattr(observations_file, "save", full_disk)
        station.run("2021-01-21")
    station.run("2021-01-21")
    assert weather.statuses == [200] * 4 and len(station.speeds()) == 480


def test_rows_after_as_of_are_fetched_when_their_time_comes(station, weather):
    station.configure(source=weather.source("ghcnh"))
    weather.validator = "ETag"
    station.run("2021-01-10")
    station.run("2021-01-21")
    assert len(station.speeds()) == 480


def test_a_host_goes_on_resting_after_a_site_is_renamed(station, weather):
    station.configure(source=weather.source("url"))
    weather.faults = [Fault(429, headers={"Retry-After": 7200})]
    station.run("2021-01-21")
    rename(load_config(station.config), "mast", "tower")
    station.config.write_text(station.config.read_text().replace('"mast"', '"tower"'))
    station.run("2021-01-21")
    assert "left to rest" in station.log and len(weather.requests) == 1
