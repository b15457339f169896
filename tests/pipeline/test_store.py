"""What the store can undo, convert and read again."""

import gzip
import os
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reporter
from reporter.ingest import file_reader
from reporter.options import ReadOptions
from reporter.pipeline.steps import pull
from reporter.readers import read_content
from reporter.readers.merge import one_record
from reporter.store import format_2, observations_file
from reporter.store.observations import Batch, Observations
from tests.helpers import (
    KNOT,
    channels_of,
    findings_of,
    mast_table,
    table_of,
    weibull_speeds,
    write_csv,
)
from tests.station import FEBRUARY, JANUARY, Station

EARLY = "2021-01-02"  # when no report is due
SPEEDS = weibull_speeds(JANUARY + FEBRUARY)


def change(station, how, name, version=-1):
    stored = observations_file.load(station.store)
    getattr(stored, how)([batch for batch in stored.batches if batch.name == name][version])
    observations_file.save(station.store, stored)


def test_a_file_can_be_taken_out_and_put_back(station):
    station.drop("a.csv", SPEEDS[:JANUARY])
    station.run(EARLY)
    (station.folder / "in/a.csv").unlink()
    station.drop("fix.csv", SPEEDS[720:768] + 1, "2021-01-31")
    station.run(EARLY)
    corrected = station.speeds()
    assert corrected == approx([*SPEEDS[:720], *SPEEDS[720:768] + 1])
    change(station, "forget", "fix.csv")
    station.run(EARLY)
    assert station.speeds() == SPEEDS[:JANUARY].tolist()
    change(station, "accept", "fix.csv")
    assert station.speeds() == corrected


def test_an_edit_is_undone_by_forgetting_it_or_by_putting_the_file_back(station):
    edited = np.append(SPEEDS[:20] + 1, SPEEDS[20:JANUARY])
    for speeds in (SPEEDS[:JANUARY], edited, SPEEDS[:JANUARY], edited):
        station.drop("a.csv", speeds)
        station.run(EARLY)
        assert station.speeds() == approx(speeds)
    change(station, "forget", "a.csv")
    station.run(EARLY)
    assert station.speeds() == SPEEDS[:JANUARY].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("is_packed", [False, True])
def test_a_growing_file_stays_one_batch(station, is_packed):
    for hours in (100, 200, 300):
        path = station.drop("a.csv", SPEEDS[:hours])
        if is_packed:
            path.write_bytes(gzip.compress(path.read_bytes()))
        station.run(EARLY)
    assert [batch.rows for batch in observations_file.load(station.store).batches] == [300]


def test_a_rolling_file_does_not_pile_up(station):
    for day in range(12):
        station.drop("latest.csv", SPEEDS[24 * day :][:168], f"2021-01-{day + 1:02}")
        station.run(EARLY)
    assert station.speeds() == SPEEDS[: 18 * 24].tolist()
    assert [batch.rows for batch in observations_file.load(station.store).batches] == [17 * 24, 168]


def test_rows_that_rested_on_an_assumed_unit_are_converted_and_no_others(station):
    gone = [
        station.drop("a.csv", SPEEDS[:JANUARY], heading="speed"),
        station.drop("b.csv", SPEEDS[JANUARY:], "2021-02-01", heading="speed (m/s)"),
    ]
    station.run(EARLY)
    for path in gone:
        path.unlink()
    for units, factor in (('units = "km/h"', 1 / 3.6), ("", 1), ('units = "kn"', KNOT)):
        station.configure(units)
        station.run(EARLY)
        assert station.speeds() == approx([*SPEEDS[:JANUARY] * factor, *SPEEDS[JANUARY:]])
        assert "converted 744 stored rows" in station.log
    station.run("2021-03-01")
    assert not station.codes("2021-02") & {"units-assumed", "stored-with-other-settings"}


@pytest.mark.slow
def test_rows_that_rested_on_an_assumed_zone_are_converted_through_both_clock_changes(station):
    true = pd.date_range("2020-03-01", "2020-11-30", freq="h", tz="America/Chicago")
    speeds = weibull_speeds(len(true))
    table = pd.DataFrame({"time": true.tz_localize(None), "speed (m/s)": speeds})
    table.to_csv(path := station.folder / "in/a.csv", index=False)
    stated = station.folder / "in/b.csv"
    stated.write_text("time,speed (m/s)\n2020-12-05T00:00Z,4\n2020-12-05T01:00Z,5\n")
    station.run("2020-03-02")
    path.unlink(), stated.unlink()
    for zone in ("UTC+3", "America/Chicago"):
        station.configure(f'timezone = "{zone}"')
        station.run("2020-03-02")
    assert station.speeds() == [*speeds, 4, 5]
    assert list(station.rows().index[:-1]) == [*true, pd.Timestamp("2020-12-05", tz="UTC")]


def test_a_new_release_reads_the_files_again_and_keeps_their_order(station, monkeypatch):
    def an_hour_late(*arguments):
        found = read_content(*arguments)
        for reading in found:
            reading.seconds[:] += 3600
        return found

    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(file_reader, "read_content", an_hour_late)
        for module in (file_reader, pull):
            earlier_release.setattr(module, "reader_version", lambda: "0.0")
        station.drop("a.csv", SPEEDS[:100])
        station.drop("fix.csv", SPEEDS[:10] + 1)
        station.run(EARLY)
    station.drop("a.csv", SPEEDS[:120])
    station.run(EARLY)
    assert station.speeds() == approx([*SPEEDS[:10] + 1, *SPEEDS[10:120]])
    assert station.rows().index[0] == pd.Timestamp("2021-01-01", tz="UTC")


def test_a_mast_comes_back_from_the_file_as_it_went_in(tmp_path):
    table = mast_table(3).assign(Spd80mNMax=20.0, RH=50.0, BattMin=12.0, flag="ok")
    content = ("Latitude: 52.5\n" + table.to_csv(date_format="%d/%m/%Y %H:%M")).encode()
    readings = read_content(tmp_path / "a.csv", content, ReadOptions(timezone="UTC+1"))
    batch = Batch(
        "a.csv", tuple(readings), "d", 5, {"timezone": "UTC+01:00"}, "r", "held", "why", 1.5
    )
    observations_file.save(tmp_path / "a.parquet", Observations([batch], notes={"etag": "x"}))
    stored = observations_file.load(tmp_path / "a.parquet")
    (was,), (now,) = readings, stored.batches[0].readings
    assert (
        vars(stored.batches[0]).items()
        >= {k: v for k, v in vars(batch).items() if k != "readings"}.items()
    )
    for name in ("layout", "origin", "findings", "clock", "date_order"):
        assert getattr(now, name) == getattr(was, name) is not None
    assert [each.findings for each in now.sensors] == [each.findings for each in was.sensors]
    pd.testing.assert_frame_equal(channels_of(now), channels_of(was))
    assert stored.notes == {"etag": "x"} and stored.readings == []


def test_no_field_is_left_out_of_the_file_unawares():
    stored_apart = {"readings", "headings", "rows", "heights", "_sensors", "_uses"}
    for kind, keys in format_2.KEYS.items():
        assert {field.name for field in fields(kind)} - stored_apart == set(keys.values())


def test_a_site_can_hold_a_second_record(station):
    station.drop("a.csv", SPEEDS[:JANUARY])
    station.run(EARLY)
    other = write_csv(station.folder / "era5.csv", SPEEDS[::-1], "2001-01-01")
    readings = read_content(other, other.read_bytes(), ReadOptions())
    path = observations_file.store_path(station.folder / "state", "mast", reference="era5")
    observations_file.save(path, Observations([Batch(other.name, tuple(readings))]))
    station.run("2021-02-01")
    reference = one_record(observations_file.load(path).readings, ReadOptions())
    pd.testing.assert_frame_equal(table_of(reference), table_of(reporter.read(other)))
    assert station.report("2021-01")["record"]["valid"] == JANUARY


@pytest.mark.slow
@pytest.mark.parametrize("odd", ["none", "codes", "footer", "overlap", "daily", "other header"])
def test_daily_files_that_are_read_together_give_what_each_gives_alone(tmp_path, monkeypatch, odd):
    def stored(name):
        station = Station(tmp_path / name)
        for day in range(12):
            station.drop(f"{day}.csv", SPEEDS[24 * day :][:24], f"2021-01-{day + 1:02}")
        path, own = station.folder / "in/5.csv", SPEEDS[120:144]
        if odd == "codes":
            station.drop("5.csv", np.where(np.arange(24) < 3, -999, own), "2021-01-06")
        elif odd == "footer":
            path.write_text(path.read_text() + "Mean,4.2,\n")
        elif odd != "none":
            more = {"daily": {"step": "D"}, "other header": {"heading": "speed (kn)"}}.get(odd, {})
            station.drop(
                "5.csv", own, "2021-01-06 12:00" if odd == "overlap" else "2021-02-01", **more
            )
        os.utime(path, (6, 6))
        station.run(EARLY)
        record = station.record()
        rows = [(each.file, each.rows) for each in record.origins]
        return station.speeds(), rows, findings_of(record), station.has_failed

    calls = []
    monkeypatch.setattr(file_reader, "read_content", lambda *a: calls.append(a) or read_content(*a))
    together = stored("together")
    assert len(calls) == {"none": 1, "codes": 1, "daily": 1, "other header": 2}.get(odd, 12)
    monkeypatch.setattr(file_reader, "read_together", lambda *_: None)
    assert str(together) == str(stored("alone")) and together[3] == (odd == "daily")
