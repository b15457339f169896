"""Long-term references on the schedule, and from a service in a one-off report."""

import json
import os

import pytest
from pytest import approx

import reporter
from reporter.config import load_config
from reporter.sources import open_meteo
from reporter.store import observations_file
from tests.helpers import command, write_csv
from tests.servers import Fault, made_up_wind

WIND = made_up_wind("2018-01-01", "2021-03-01")
SITE = (1.25 * WIND["2020-12-01":]).round(2).to_numpy()
PORTFOLIO = '[[portfolios]]\nid = "all"\nformats = ["json"]'
OWN = "lat = 38.3\nlon = 26.3\nheight = 10\nstale_days = 999\n"


@pytest.fixture
def station(station, weather):
    weather.wind = WIND
    station.drop("a.csv", SITE, "2020-12-01")
    station.model = f'{{ type = "open-meteo", base_url = "{weather.url}" }}'
    return station


def long_file(station, name="long.csv", wind=WIND, **more):
    path = write_csv(station.folder / name, wind.round(2).to_numpy(), f"{wind.index[0]:%F}", **more)
    os.utime(path, (1, 1))
    return path


@pytest.mark.slow
def test_a_file_corrects_reports_and_portfolios_as_in_python_and_like_with_like(station):
    path = long_file(station, heading="wind speed (kn)")
    reading = 'units = "m/s"\nspeed_column = "speed (m/s)"\nexclude = ["..2020-11-30"]\n'
    station.configure(
        f'{OWN}{reading}reference = "long.csv"\nreport_from = 2021-01-01\n{PORTFOLIO}'
    )
    assert station.run("2021-03-02", workers=2) == ["2021-01", "2021-02"] and not station.has_failed
    direct = reporter.analyse(reporter.read(station.folder / "in/a.csv"), reference=path).verdict
    january, february = station.report("2021-01"), station.report("2021-02")
    assert february["verdict"]["power_density"] == approx(direct.power_density)
    assert direct.mean_speed == approx(1.25 * WIND.mean(), rel=0.005)
    earlier = february["period"]["previous_verdict"]["power_density"]
    assert earlier == approx(january["verdict"]["power_density"])
    portfolio = json.loads((station.folder / "output/all/2021-02/report.json").read_text())
    assert portfolio["sites"][0]["verdict"] == february["verdict"]


@pytest.mark.slow
def test_a_model_is_stored_once_and_an_idle_pass_asks_and_loads_nothing(
    station, weather, monkeypatch
):
    station.configure(f"{OWN}reference = {station.model}")
    assert station.run("2021-03-02") == ["2021-02"]
    found = station.report("2021-02")["long_term"]
    assert found["applied"] and "38.3° N, 26.3° E" in found["reference"]
    assert "Open-Meteo" in found["credit"] and "2010-01-01" in str(weather.requests[0])
    assert len(list((station.folder / "state/references/mast").glob("*.parquet"))) == 1
    weather.requests.clear()
    before = station.snapshot()
    monkeypatch.setattr(observations_file, "load", None)
    assert station.run("2021-03-02T01:00") == [] and not station.has_failed
    assert weather.requests == [] and station.snapshot() == before


@pytest.mark.slow
def test_a_failing_reference_delays_no_report_and_alerts_the_operator(station, weather, post):
    station.configure(
        f"{OWN}reference = {station.model}", top=post.settings(alert_to='["ops@example.org"]')
    )
    weather.lasting_fault = Fault(503)
    assert station.run("2021-03-02") == ["2021-02"] and station.has_failed
    assert "reference-unavailable" in station.codes("2021-02") and "HTTP 503" in station.log
    for hour in (1, 2, 3):
        assert station.run(f"2021-03-02T0{hour}:00") == [] and "nothing is new" in station.log
    weather.lasting_fault = None
    station.run("2021-03-02T04:00")
    alert, recovery = (mail for _, mail in post.received)
    assert "reference keeps failing" in alert["Subject"] and "HTTP 503" in alert.get_content()
    assert "Recovered" in recovery["Subject"] and not station.has_failed
    weather.lasting_fault = Fault(503)
    assert station.run("2021-03-05", reissue="2021-02") == ["2021-02"]
    assert station.report("2021-02")["long_term"]["applied"]


def test_a_damaged_reference_store_delays_no_report(station):
    long_file(station)
    station.configure(f'{OWN}reference = {{ type = "files", path = "long.csv" }}')
    station.run("2021-02-02")
    (store,) = (station.folder / "state/references/mast").glob("*.parquet")
    store.write_bytes(b"broken")
    assert station.run("2021-03-02") == ["2021-02"] and store.name in station.log
    assert "reference-unavailable" in station.codes("2021-02")


def test_the_config_takes_the_command_lines_names(station):
    station.configure(f'{OWN}reference_source = "iem"\nreference_station = "ORD"')
    (source,) = load_config(station.config).sites[0].reference
    assert (source.type, source.station) == ("iem", "ORD")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('reference = { type = "open-meteo" }', "the reference's 'lat' is missing"),
        ('reference_source = "open-meto"', "Did you mean 'open-meteo'"),
        ('reference_source = "iem"', "the reference needs a station"),
        ('reference_station = "ORD"', "needs a 'reference_source'"),
        ("reference = 3", "write a reference as a source"),
    ],
)
def test_a_mistake_in_the_config_is_explained(station, line, words):
    station.configure(line)
    with pytest.raises(reporter.InputError, match=words):
        load_config(station.config)


@pytest.mark.slow
def test_brief_asks_a_station_only_when_told_to(station, weather):
    call = ["brief", station.folder / "in/a.csv", "--formats", "json", "--out", station.folder]
    assert "--reference-source" in command(*call).stderr and weather.requests == []
    online = [
        "--reference-source",
        "ghcnh",
        "--reference-station",
        "USW00094846",
        "--since",
        "2018-01-01",
    ]
    done = command(*call, "--units", "km/h", *online, "--base-url", weather.url)
    assert done.returncode == 0 and "--reference-source" not in done.stderr
    verdict = json.loads((station.folder / "report.json").read_text())["verdict"]
    assert verdict["mean_speed"] == approx(1.25 / 3.6 * WIND.mean(), rel=0.005)


@pytest.mark.slow
def test_python_asks_a_model_at_the_sites_position(station, weather, monkeypatch):
    monkeypatch.setattr(open_meteo, "_CALLS_PER_MINUTE", 1e9)  # no pauses
    path, model = station.folder / "in/a.csv", {"type": "open-meteo", "base_url": weather.url}
    with pytest.raises(reporter.InputError, match="needs a position"):
        reporter.analyse(reporter.read(path), reference_source=model)
    found = reporter.analyse(reporter.read(path, lat=38.3, lon=26.3), reference_source=model)
    assert found.long_term.applied and "38.3° N" in found.long_term.reference


def test_files_that_follow_one_another_are_one_reference(station):
    parts = [long_file(station, f"{year}.csv", own) for year, own in WIND.groupby(WIND.index.year)]
    site = reporter.read(station.folder / "in/a.csv")
    found = reporter.analyse(site, reference=parts).long_term
    assert (found.applied, found.years, found.reference) == (True, 3.2, "2018.csv … 2021.csv")
    with pytest.raises(reporter.InputError, match=r"reference cannot be read.*absent\.csv"):
        reporter.analyse(site, reference=station.folder / "absent.csv")


def test_addresses_that_differ_only_in_their_query_are_two_references(station, weather):
    def answer(path, query):
        wind = WIND["2020-12-01":] * int(query["station"])
        return wind.round(2).to_csv(header=["speed (m/s)"], index_label="time")

    weather.answer = answer
    sources = (f'{{ type = "url", url = "{weather.url}/long.csv?station={n}" }}' for n in (1, 2))
    station.configure(f"{OWN}reference = [{', '.join(sources)}]")
    station.run("2020-12-15")
    stores = map(observations_file.load, (station.folder / "state/references/mast").iterdir())
    means = sorted(each.readings[-1].sensors[0].channels["mean"].mean() for each in stores)
    assert means == approx([n * WIND["2020-12-01":].mean() for n in (1, 2)], abs=0.01)
    assert not station.has_failed
