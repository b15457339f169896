"""Watching the passes from outside."""

import json
import os
import time

import pytest

from reporter.config import load_config
from reporter.errors import InputError
from reporter.pipeline import health
from reporter.pipeline.status import status
from tests.helpers import command, weibull_speeds
from tests.servers import Fault
from tests.station import JANUARY

KEY = "5f2c9d-private"
QUIET = "stale_days = 99999"


@pytest.fixture
def site(station):
    station.configure(QUIET)
    station.drop("a.csv", weibull_speeds(JANUARY))
    return station


def faults(station, minutes=None):
    config = load_config(station.config)
    return " | ".join(health.faults(config, status(config, time.time())["sites"], minutes))


def age(station, minutes):
    os.utime(station.folder / "state/last-pass", (time.time() - 60 * minutes,) * 2)


@pytest.mark.slow
def test_the_exit_status_tells_whether_all_is_well(site):
    site.run("2021-02-01")
    done = command("status", "--check", "--json", "--config", site.config)
    assert done.returncode == 0 and json.loads(done.stdout)["last_pass"]
    age(site, 20)
    done = command("status", "--max-age", 15, "--config", site.config)
    assert done.returncode == 1 and "the limit is 15 min" in done.stderr


@pytest.mark.parametrize(("is_serving", "limit"), [(True, 65), (False, 26 * 60)])
def test_the_last_pass_may_be_older_under_cron_than_under_serve(site, is_serving, limit):
    site.run("2021-02-01", is_dry=True)
    assert "no pass" in faults(site)
    site.run("2021-02-01", is_serving=is_serving)
    age(site, limit - 3)
    assert faults(site) == ""
    age(site, limit + 1)
    assert "the last pass ended" in faults(site)
    site.run("2021-02-01", reissue="2021-01")
    assert "the last pass ended" in faults(site)
    site.run("2021-02-01")
    assert faults(site) == ""


def test_each_kind_of_trouble_is_named(site, post):
    post.refused.add("a@example.org")
    site.configure('recipients = "a@example.org"', top=post.settings())
    site.run("2021-02-01")
    site.drop("other.csv", weibull_speeds(JANUARY, c=11, seed=3))
    (site.folder / "in/bad.csv").write_text("time,colour\n2021-02-01 00:00,red\n")
    os.utime(site.folder / "in/bad.csv", (9, 9))
    (site.store.with_stem("closed")).write_bytes(site.store.read_bytes())
    site.run("2021-03-06")
    for words in (
        "pull is failing", "feed is stale", "other.csv is held", "2021-02 is withheld",
        "mail to a@example.org is unsent", "'closed' belongs to no site",
    ):  # fmt: skip
        assert words in faults(site)


def test_only_a_whole_pass_that_went_well_calls_the_heartbeat(site, weather):
    weather.lasting_fault = Fault(200, b"<html>OK</html>")
    site.configure(QUIET, top=f'heartbeat_url = "{weather.url}/ping?status=up"')
    site.run("2021-02-01", is_dry=True)
    site.run("2021-02-01")
    site.run("2021-02-01")
    assert "heartbeat" not in site.log
    site.run("2021-02-01", reissue="2021-01")
    (site.folder / "in").rename(site.folder / "gone")
    site.run("2021-02-01")
    assert site.has_failed and weather.requests == [("/ping", {"status": "up"})] * 2


@pytest.mark.parametrize(
    "fault",
    [
        Fault(404, f"No check /{KEY}".encode()),
        Fault(503),
        Fault(200, b"O", promised=9),
        Fault(302, headers={"Location": f"/{KEY}"}),
    ],
)
def test_a_failed_heartbeat_fails_no_pass_and_shows_no_secret(site, weather, fault, monkeypatch):
    monkeypatch.setenv("HEARTBEAT", f"{weather.url}/{KEY}")
    weather.lasting_fault = fault
    site.configure(QUIET, top='heartbeat_url_env = "HEARTBEAT"')
    site.run("2021-01-20", debug=True)
    assert not site.has_failed and "Warning: The heartbeat was not sent: 127.0.0.1" in site.log
    assert KEY not in site.log and faults(site) == ""


@pytest.mark.parametrize("value", ["", KEY])
def test_a_heartbeat_variable_that_holds_no_address(site, value, monkeypatch):
    monkeypatch.setenv("HEARTBEAT", value)
    site.configure(QUIET, top='heartbeat_url_env = "HEARTBEAT"')
    site.run("2021-01-20")
    assert not site.has_failed and "heartbeat_url_env" in site.log and KEY not in site.log
    with pytest.raises(InputError):
        load_config(site.config).heartbeat_address()
