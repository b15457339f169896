"""The scheduled path, on real files and stores."""

import json
import os
import sqlite3
from contextlib import closing
from datetime import date

import numpy as np
import pandas as pd
import pytest

from reporter import pipeline
from reporter.config import load_config
from reporter.store import observations
from tests.helpers import weibull_speeds, write_csv

JANUARY, FEBRUARY = 31 * 24, 28 * 24


class Station:
    def __init__(self, folder):
        self.folder, self.said, self.drops = folder, [], 0
        self.store = folder / "state/observations/mast.parquet"
        (folder / "in").mkdir()
        self.configure()

    def configure(self, extra=""):
        (self.folder / "config.toml").write_text(
            '[[sites]]\nid = "mast"\nformats = ["json"]\n'
            f'source = {{ type = "files", path = "in/*" }}\n{extra}'
        )

    def drop(self, name, speeds, start="2021-01-01", **more):
        path = write_csv(self.folder / "in" / name, speeds, start, **more)
        self.drops += 1
        os.utime(path, (self.drops, self.drops))
        return path

    def run(self, as_of="2021-06-01"):
        written, self.said = [], []
        one_pass = pipeline.Pass(
            load_config(self.folder / "config.toml"),
            self.said.append,
            lambda result, _: written.append(result.period.label),
            date.fromisoformat(as_of),
        )
        one_pass.run()
        self.has_failed = one_pass.has_failed
        return written

    def report(self, label):
        return json.loads((self.folder / "output/mast" / label / "report.json").read_text())

    def codes(self, label):
        return {note["code"] for note in self.report(label)["findings"]}

    def speeds(self):
        return observations.load(self.store).rows["speed"].tolist()

    def snapshot(self):
        files = (path for path in self.folder.rglob("*.*") if path.is_file())
        return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


def test_each_finished_period_gets_one_report_on_the_data_up_to_its_end(station):
    station.drop("a.csv", [4] * JANUARY + [8] * FEBRUARY + [20] * 100)
    assert station.run("2021-03-10") == ["2021-01", "2021-02"]
    assert station.report("2021-01")["summary"]["max_speed"] == 4
    february = station.report("2021-02")
    assert february["record"]["valid"] == JANUARY + FEBRUARY
    assert set(february["summary"]) < set(february["period"])
    assert (february["period"]["mean_speed"], february["period"]["coverage"]) == (8, 1)


def test_a_second_run_does_nothing(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    before = station.snapshot()
    assert station.run() == [] and station.snapshot() == before and not station.has_failed


def test_periods_follow_the_sites_time_zone(station):
    station.configure('timezone = "Pacific/Auckland"')
    station.drop("a.csv", [4] * JANUARY + [8] * 5)
    assert station.run("2021-01-31") == []
    assert station.run("2021-02-01") == ["2021-01"]
    assert station.report("2021-01")["period"]["start"] == "2021-01-01T00:00:00+13:00"
    assert station.report("2021-01")["record"]["valid"] == JANUARY


def test_a_period_waits_for_its_data_and_then_goes_out_marked(station):
    station.drop("a.csv", [4] * (JANUARY - 100))
    assert station.run("2021-02-03") == [] and "waits" in station.said[-1]
    assert station.run("2021-02-04") == ["2021-01"]
    assert "period-incomplete" in station.codes("2021-01")


def test_a_stopped_feed_is_said_and_is_not_a_calm_period(station):
    station.drop("a.csv", [4] * JANUARY)
    assert station.run("2021-03-20") == ["2021-01"]
    assert any("no values for 2021-02" in line for line in station.said)


def test_report_from_skips_earlier_periods_but_not_their_data(station):
    station.configure("report_from = 2021-02-01")
    station.drop("a.csv", [4] * (JANUARY + FEBRUARY))
    assert station.run() == ["2021-02"]
    assert station.report("2021-02")["record"]["valid"] == JANUARY + FEBRUARY


def test_rows_outlive_their_file_and_its_name(station):
    station.drop("latest.csv", [4] * JANUARY)
    station.run()
    station.drop("latest.csv", [8] * FEBRUARY, "2021-02-01")
    assert station.run() == ["2021-02"]
    assert station.speeds() == [4] * JANUARY + [8] * FEBRUARY


def test_a_later_value_corrects_a_stored_one_and_a_gap_does_not(station):
    station.drop("b.csv", [4] * JANUARY)
    station.run("2021-01-20")
    station.drop("a.csv", [5, np.nan, 6, 4])
    station.run()
    assert station.speeds()[:5] == [5, 4, 6, 4, 4] and len(station.speeds()) == JANUARY
    assert "values-replaced" in station.codes("2021-01")


def test_corrected_settings_apply_to_the_stored_rows(station):
    station.drop("a.csv", [36] * JANUARY, heading="speed")
    station.run("2021-01-20")
    station.configure('units = "km/h"\ntimezone = "UTC+3"')
    station.run()
    assert station.speeds() == pytest.approx([10] * JANUARY)
    assert not station.codes("2021-01") & {"units-assumed", "values-replaced"}


def test_corrected_settings_apply_to_a_file_that_has_grown_meanwhile(station):
    station.drop("a.csv", [4] * 700)
    station.run("2021-01-30")
    station.configure('timezone = "America/Chicago"')
    station.drop("a.csv", [4] * JANUARY)
    assert station.run() == ["2021-01"] and len(station.speeds()) == JANUARY


def test_a_masts_other_sensors_are_stored_and_stand_in(station):
    times = pd.date_range("2021-01-01", periods=JANUARY, freq="h", name="time")
    twin = weibull_speeds(JANUARY) + 3
    main = np.where(times.day > 20, 0, twin)
    pd.DataFrame({"Spd80mN": main, "Spd80mS": twin}, times).to_csv(station.folder / "in/a.csv")
    station.run()
    assert station.report("2021-01")["summary"]["mean_speed"] == pytest.approx(twin.mean())
    assert station.speeds() == pytest.approx(main.tolist())


def test_stored_files_settle_a_new_files_date_order(station):
    for name, day in (("a.csv", "31/01"), ("b.csv", "01/02")):
        rows = "".join(f"{day}/2021 {hour}:00,{hour}\n" for hour in range(24))
        (station.folder / "in" / name).write_text("time,speed\n" + rows)
        written = station.run()
    assert written == ["2021-02"] and not station.has_failed


def test_a_scheduled_report_names_config_keys(station):
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    assert "Set the site's height" in str(station.report("2021-01")["findings"])


def test_rows_that_cannot_be_read_again_are_kept_and_pointed_out(station):
    path = station.drop("a.csv", [36] * JANUARY, heading="speed")
    station.run("2021-01-20")
    path.unlink()
    station.configure('units = "km/h"')
    station.run()
    assert "stored-with-other-settings" in station.codes("2021-01")


@pytest.mark.parametrize("kind", ["text", "daily", "other height"])
def test_a_bad_file_fails_the_run_but_costs_nothing(station, kind):
    station.drop("good.csv", [4] * JANUARY, heading="speed at 10 m (m/s)")
    if kind == "text":
        (station.folder / "in/bad.csv").write_text("Dear colleague,\nhere are the data.\n")
    elif kind == "daily":
        station.drop("bad.csv", [9] * 31, "2021-01-01 12:00", step="D")
    else:
        station.drop("bad.csv", [9] * 99, heading="speed at 50 m (m/s)")
    assert station.run() == ["2021-01"] and station.has_failed
    assert any(line.startswith("Error") and "bad.csv" in line for line in station.said)
    assert station.speeds() == [4] * JANUARY and "files-unread" in station.codes("2021-01")


def test_a_report_that_could_not_be_written_is_written_next_time(station):
    station.drop("a.csv", [4] * JANUARY)
    (station.folder / "output").write_text("in the way")
    assert station.run() == [] and station.has_failed
    (station.folder / "output").unlink()
    assert station.run() == ["2021-01"]


def test_one_sites_failure_does_not_stop_the_next(station):
    config = station.folder / "config.toml"
    broken = '[[sites]]\nid = "x"\nsource = { type = "files", path = "absent/*" }\n'
    config.write_text(broken + config.read_text())
    station.drop("a.csv", [4] * JANUARY)
    assert station.run() == ["2021-01"] and station.has_failed


@pytest.mark.parametrize("name", ["observations/mast.parquet", "ledger.sqlite"])
def test_a_damaged_store_is_named_and_left_alone(station, name):
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    (station.folder / "state" / name).write_bytes(b"not a store" * 20)
    station.drop("b.csv", [4] * FEBRUARY, "2021-02-01")
    before = station.snapshot()
    assert station.run() == [] and station.has_failed
    assert name in station.said[-1] and station.snapshot() == before


def test_stores_of_a_later_format_are_refused(station, monkeypatch):
    station.drop("a.csv", [4] * JANUARY)
    with monkeypatch.context() as later:
        later.setattr(observations, "FORMAT_VERSION", 99)
        station.run("2021-01-20")
    assert station.run() == [] and "mast.parquet: this store has format 99" in station.said[-1]
    with closing(sqlite3.connect(station.folder / "state/ledger.sqlite")) as ledger:
        ledger.execute("PRAGMA user_version = 99")
    assert station.run() == [] and "ledger.sqlite: this store has format 99" in station.said[-1]
