"""A network's state in each format opens whole and carries on, though its files are gone."""

import json
import os
import shutil

import pytest
from pytest import approx

from reporter.options import ReadOptions
from reporter.readers.merge import one_record
from reporter.store import observations_file
from tests.helpers import channels_of, command
from tests.released import network
from tests.released.pins import HERE


@pytest.fixture(params=[1, 2])
def config(request, tmp_path, post, weather):
    shutil.copytree(HERE / f"format-{request.param}-network", tmp_path / "state")
    (tmp_path / "in").mkdir()
    # The service has dropped January too, so the report can have it only from the store.
    weather.wind = network.airport("2021-02-01", "2021-02-28")
    return network.write_config(tmp_path, post, weather)


def run(config, as_of):
    done = command("run", "--config", config, "--as-of", as_of)
    assert done.returncode == 0, done.stderr


def mailed(post):
    return sorted((*to, str(message["Subject"]).partition(":")[0]) for to, message in post.received)


def report(config, site):
    return json.loads((config.parent / f"output/{site}/2021-02/report.json").read_text())


@pytest.mark.slow
def test_status_shows_what_was_reported_and_what_is_unsent(config):
    status = json.loads(command("status", "--json", "--config", config).stdout)
    found = {
        each["id"]: (each["last_report"], [mail["recipient"] for mail in each["unsent"]])
        for each in status["sites"] + status["portfolios"]
    }
    assert found == {
        "mast": ("2021-01", ["b@example.org"]),
        "airport": ("2021-01", []),
        "both": ("2021-01", []),
    }


@pytest.mark.slow
def test_the_network_carries_on_and_mails_nothing_twice(config, post):
    run(config, "2021-02-11")
    assert mailed(post) == [("b@example.org", "mast, January 2021")]
    (attached,) = post.received[0][1].iter_attachments()
    assert json.loads(attached.get_content())["record"]["valid"] == 31 * 144

    february = config.parent / "in/e.csv"
    network.mast("2021-02-01", "2021-02-28")[network.NORTH_FIRST].to_csv(february)
    os.utime(february, (5, 5))
    config.write_text(config.read_text().replace('id = "mast"', 'id = "mast"\nelevation = 0'))
    run(config, "2021-03-10")
    run(config, "2021-03-11")
    assert mailed(post) == [
        ("a@example.org", "airport, February 2021"),
        ("a@example.org", "both, February 2021"),
        ("a@example.org", "mast, February 2021"),
        ("b@example.org", "mast, February 2021"),
        ("b@example.org", "mast, January 2021"),
    ]
    assert not list(config.parent.glob("output/*/2021-01"))

    mast, truth = report(config, "mast"), network.corrected_mast("2021-01-01", "2021-02-28")
    assert (mast["record"]["valid"], mast["site"]["height"]) == (len(truth), 80)
    assert {each["file"] for each in mast["record"]["files"]} == {f"{n}.csv" for n in "abcde"}
    assert "units-assumed" in {each["code"] for each in mast["findings"]}
    sensors = {each["name"]: each for each in mast["quality"]["sensors"]}
    assert sensors.keys() >= {*network.SPEEDS, "Dir78m", "Dir38m"}
    assert {sensors[name]["valid"] for name in sensors} == {len(truth)}
    for name in network.SPEEDS:
        assert sensors[name]["mean_speed"] == approx(truth[name].mean())
    assert mast["summary"]["mean_speed"] == approx(truth[["Spd80mN", "Spd80mS"]].to_numpy().mean())
    assert mast["turbulence"]["height"] == 80
    densities = 100 * truth["Pressure"] / (287.05 * (truth["Temperature"] + 273.15))  # ρ = p/(R·T)
    densities *= (1 - 0.0065 * 78 / (truth["Temperature"] + 273.15)) ** 4.2559  # from 2 to 80 m
    assert mast["summary"]["air_density"] == approx(densities.mean())

    airport, speeds = report(config, "airport"), network.airport("2021-01-01", "2021-02-28")
    assert airport["record"]["valid"] == len(speeds)
    assert airport["summary"]["mean_speed"] == approx(speeds.mean())
    assert {each["id"] for each in report(config, "both")["sites"]} == {"mast", "airport"}


@pytest.mark.slow
@pytest.mark.parametrize("config", [2], indirect=True)
def test_format_2_keeps_held_and_replaced_rows(config):
    files = ("files", "--config", config, "--site", "mast")
    assert "held          reset.csv  144 rows" in command(*files).stdout
    assert command(*files, "--forget", "d.csv", "--accept", "reset.csv").returncode == 0
    stored = observations_file.load(config.parent / "state/observations/mast.parquet")
    days = network.mast("2000-01-01", "2000-01-01"), network.mast("2021-01-01", "2021-01-31")
    speeds = channels_of(one_record(stored.readings, ReadOptions()))["Spd80mS"]
    assert speeds.tolist() == [speed for table in days for speed in table["Spd80mS"]]
