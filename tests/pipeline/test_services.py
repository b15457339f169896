"""The online sources, against a loopback server."""

import gzip
import json
import socket
import threading
import time

import pandas as pd
import pytest

from tests.helpers import command
from tests.servers import SOURCES, Fault
from tests.station import FEBRUARY, JANUARY, Station

KINDS = [*SOURCES, "url"]
FAULTS = {
    "429": Fault(429, b"Too many requests"),
    "503": Fault(503, b"ERROR: server over capacity"),
    "web page": Fault(200, b"<!DOCTYPE html><html>Maintenance</html>"),
    "short of its length": Fault(200, lambda body: body[:900], promised=500),
    "cut without a length": Fault(200, lambda body: body[: body.index(b"0", 900)], is_framed=False),
}


def expected(weather, first="2021-01-01", last="2021-02-28"):
    return pytest.approx(weather.wind[first:last].tolist(), abs=0.001)


@pytest.fixture
def short(weather):
    weather.wind = weather.wind["2021-01-01":]
    return weather


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "credit"),
    [
        ("ghcnh", "NOAA"),
        ("iem", "Iowa Environmental Mesonet"),
        ("open-meteo", "open-meteo.com"),
        ("nasa-power", "v2.8, accessed"),
        ("url", "127.0.0.1"),
    ],
)
def test_a_source_gives_its_speeds_and_is_credited(station, short, kind, credit):
    station.configure('timezone = "UTC"', short.source(kind))
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed
    assert station.speeds() == expected(short)
    assert station.rows().index.equals(short.wind.index)
    (origin,) = station.report("2021-02")["record"]["files"]
    assert credit in origin["credit"]
    assert ("model-data" in station.codes("2021-02")) == (kind in ("open-meteo", "nasa-power"))


@pytest.mark.parametrize(
    ("kind", "wanted"),
    [
        ("iem", {"tz": "UTC", "report_type": "3", "format": "onlycomma", "missing": "M",
                 "sts": "2021-01-01T00:00:00Z", "ets": "2021-03-01T00:00:00Z", "sped": None}),
        ("open-meteo", {"wind_speed_unit": "ms", "timezone": "GMT", "models": "era5",
                        "start_date": "2021-01-01", "end_date": "2021-02-28", "apikey": None}),
        ("nasa-power", {"time-standard": "UTC", "community": "RE", "format": "JSON",
                        "start": "20210101", "end": "20210228", "user": None}),
    ],
)  # fmt: skip
def test_requests_fix_unit_time_and_model(station, short, kind, wanted):
    station.configure(source=short.source(kind))
    station.run("2021-03-01")
    ((_, query),) = short.requests
    assert {key: query.get(key) for key in wanted} == wanted


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_fault_is_retried_with_backoff_and_nothing_of_it_is_stored(station, short, kind, fault):
    station.configure(source=short.source(kind))
    short.lasting_fault = FAULTS[fault]
    assert station.run("2021-01-20") == [] and station.has_failed and not station.store.exists()
    assert len(short.requests) == 4 and {1, 2, 4} <= set(station.stop.pauses)
    assert short.url in station.log and "unexpected" not in station.log
    short.lasting_fault, short.faults = None, [FAULTS[fault]] * 2
    station.run("2021-01-20")
    assert not station.has_failed and station.speeds()[: 19 * 24] == expected(
        short, last="2021-01-19"
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_no_rows_is_not_a_failure_and_not_a_calm(station, short, kind):
    station.configure(source=short.source(kind))
    short.known_until = "2021-02-01"
    station.run("2021-02-01")
    short.known_until = "2020-01-01"  # a 404, a lone header, nulls or -999, by service
    assert station.run("2021-03-20") == ["2021-02"] and not station.has_failed
    period = station.report("2021-02")["period"]
    assert (period["valid"], period["mean_speed"], period["incomplete"]) == (0, None, True)
    assert {"period-empty", "feed-stopped"} <= station.codes("2021-02")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_address_or_id_fails_at_once_and_settles_nothing(station, short, kind):
    station.configure(source=short.source(kind))
    short.lasting_fault = Fault(404, b"<html>Not found</html>")
    assert station.run("2021-03-01") == [] and station.has_failed and len(short.requests) == 1
    short.lasting_fault = None
    assert station.run("2021-03-01") == ["2021-02"] and station.speeds() == expected(short)


def test_an_iem_reply_that_stops_after_a_whole_row_is_completed(station, weather):
    station.configure(source=weather.source("iem", "2019-06-01"))
    weather.faults = [
        Fault(200, lambda body: b"".join(body.splitlines(True)[:99]), is_framed=False)
    ]
    station.run("2020-01-20")
    assert station.speeds() == expected(weather, "2019-06-01", "2020-01-19")


def test_json_with_text_appended_is_a_failure(station, short):
    station.configure(source=short.source("open-meteo"))
    short.lasting_fault = Fault(200, lambda body: body[:-50] + b"Unexpected error while streaming")
    station.run("2021-03-01")
    assert station.has_failed and not station.store.exists()


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "least"), [("iem", 1), ("nasa-power", 2), ("open-meteo", 1.5)])
def test_requests_keep_to_the_services_rate(station, weather, kind, least):
    times, answer = [], weather.answer
    weather.answer = lambda *asked: times.append(time.monotonic()) or answer(*asked)
    station.configure("report_from = 2030-01-01", weather.source(kind, "2020-01-01"))
    station.run("2021-01-05", stop=threading.Event())
    assert len(times) == 2 and times[1] - times[0] >= least


def test_retry_after_and_quotas_are_honoured(station, short):
    station.configure(source=short.source("open-meteo"))
    reason = '{{"error": true, "reason": "{} API request limit exceeded"}}'
    short.faults = [Fault(429, headers={"Retry-After": 30})]
    station.run("2021-01-05")
    assert 30 in station.stop.pauses and not station.has_failed
    short.faults = [Fault(429, reason.format("Minutely").encode())] * 3
    station.run("2021-01-05")
    assert sum(station.stop.pauses) > 60 and not station.has_failed
    short.requests, short.lasting_fault = [], Fault(429, reason.format("Daily").encode())
    station.config.write_text((text := station.config.read_text()) + text.replace("mast", "other"))
    station.run("2021-01-05")
    assert len(short.requests) == 1 and station.log.count("Daily API request limit") == 2


def test_size_and_time_are_capped(station, short):
    station.configure(source=short.source("url", more=", max_megabytes = 1"))
    packed = gzip.compress(b"0" * 2_000_000)
    short.lasting_fault = Fault(200, packed, {"Content-Encoding": "gzip"})
    station.run()
    assert "max_megabytes" in station.log and len(short.requests) == 1
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"http://127.0.0.1:{silent.getsockname()[1]}/a.csv"
        station.configure(source=f'type = "url", url = "{address}", timeout_seconds = 0.1')
        station.run()
    assert "no answer within 0.1 s" in station.log


@pytest.mark.parametrize(("kind", "key"), [("url", "token_env"), ("open-meteo", "key_env")])
def test_a_secret_is_sent_and_never_shown(station, short, monkeypatch, kind, key):
    station.configure(source=short.source(kind, more=f', {key} = "WIND_SECRET"'))
    station.run("2021-03-01")
    assert "WIND_SECRET" in station.log and not short.requests
    monkeypatch.setenv("WIND_SECRET", "s3cr3t-value")
    short.faults = [Fault(401, b"The key s3cr3t-value is not valid")]
    station.run("2021-03-01")
    assert "HTTP 401" in station.log and "s3cr3t" not in station.log
    assert station.run("2021-03-01") == ["2021-02"]
    sent = short.requests[-1][1].get("apikey") or short.headers[-1]["Authorization"]
    assert sent.removeprefix("Bearer ") == "s3cr3t-value"
    assert not any(b"s3cr3t" in content for _, content in station.snapshot().values())


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_pieces_with_corrections_store_the_same_as_one_pull(station, weather, kind):
    weather.wind = weather.wind["2020-10-01":]
    whole, settings = Station(station.folder / "whole"), "report_from = 2021-02-01"
    for each in (station, whole):
        each.configure(
            f'timezone = "Europe/Berlin"\n{settings}', weather.source(kind, "2020-10-02")
        )
    for day in ("2020-10-25", "2020-11-30", "2021-01-01", "2021-01-09", "2021-02-27"):
        weather.known_until = pd.Timestamp(day, tz="UTC") - pd.Timedelta(days=3)
        station.run(day)
        weather.wind[weather.known_until - pd.Timedelta(days=2)] = 18.52  # 36 knots
    weather.known_until, weather.requests = None, []
    station.run("2021-03-02")
    assert len(weather.requests) <= 2 and "2020-10-02" not in str(weather.requests)
    whole.run("2021-03-02")
    pd.testing.assert_frame_equal(station.rows(), whole.rows())
    assert station.report("2021-02") == whole.report("2021-02")


@pytest.mark.slow
def test_an_interrupted_backfill_resumes_and_reports_only_the_latest_period(station, weather):
    station.configure(source=weather.source("ghcnh", "2019-01-01", ", retries = 0"))
    weather.faults = [None, Fault(503)]
    assert station.run("2021-03-01") == [] and len(station.speeds()) == 8760
    weather.requests.clear()
    assert station.run("2021-03-01") == ["2021-02"]
    assert [path[-8:-4] for path, _ in weather.requests] == ["2020", "2021"]
    assert station.speeds() == expected(weather, "2019-01-01")


def test_a_report_gives_a_failing_source_a_day_and_then_goes_out(station, short):
    station.configure(source=short.source("iem"))
    station.run("2021-02-10")
    short.lasting_fault = FAULTS["503"]
    assert station.run("2021-03-10") == [] and station.run("2021-03-11") == ["2021-02"]
    assert {"period-incomplete", "source-failed"} <= station.codes("2021-02")


def test_another_place_is_not_mixed_into_a_store(station, short):
    station.configure(source=short.source("nasa-power"))
    station.run("2021-01-20")
    before = station.store.read_bytes()
    station.configure(source=short.source("nasa-power").replace("52.5", "40"))
    station.run("2021-01-25")
    assert "new id" in station.log and station.store.read_bytes() == before


def test_the_scheduler_lets_a_service_rest_until_a_report_is_due(station, short):
    station.configure(source=short.source("nasa-power"))
    for moment in ("2021-02-28T10:00", "2021-02-28T23:55", "2021-03-01T00:00"):
        written = station.run(moment, is_serving=True)
    assert len(short.requests) == 2 and written == ["2021-02"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "first"),
    [
        (["o'hare"], "USW00094846"),
        (["Çeşme"], "TUM00017221"),
        (["KORD", "--source", "iem"], "ORD"),
        (["--lat", "42", "--lon", "-87.94"], "USC00111549"),
    ],
)
def test_stations_finds_an_id(weather, arguments, first):
    done = command("stations", *arguments, "--base-url", weather.url)
    assert done.stdout.splitlines()[1].split()[0] == first and "-999" not in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "place", [("ghcnh", "--lat", "42", "--lon", "-87.94"), ("iem", "--station", "ORD")]
)
def test_a_brief_needs_no_config(short, tmp_path, place):
    year = pd.Timestamp.now().year - 1
    short.wind.index = pd.date_range(str(year), periods=JANUARY + FEBRUARY, freq="h", tz="UTC")
    more = ("--since", f"{year}-01-01", "--base-url", short.url, "--formats", "json")
    done = command("brief", "--source", *place, *more, "--out", tmp_path)
    report = json.loads((tmp_path / "report.json").read_text())
    assert report["summary"]["mean_speed"] == pytest.approx(short.wind.mean(), abs=0.001)
    assert ("nearest station with wind data, 5 km" in done.stderr) == ("--lat" in place)


def test_years_without_a_file_are_named(station, weather):
    station.configure(source=weather.source("ghcnh", "2017-01-01"))
    station.run("2019-01-05")
    assert "no rows for 2017, 2018" in station.log and not station.has_failed


def test_an_empty_reply_from_an_address_is_a_failure(station, weather):
    station.configure(source=weather.source("url"))
    weather.lasting_fault = Fault()
    station.run()
    assert station.has_failed and "empty" in station.log
