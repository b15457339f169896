"""From format 1 to 2: every sensor comes back, the old files are kept, and a kill is safe."""

import os
import shutil
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reporter.options import ReadOptions
from reporter.readers.merge import one_record
from reporter.store import format_1, ledger_schema, observations_file
from reporter.store.ledger import open_ledger
from tests.helpers import KNOT, channels_of
from tests.released import network
from tests.released.pins import HERE

OLD = HERE / "format-1-network"
JANUARY = network.corrected_mast("2021-01-01", "2021-01-31").tz_localize("UTC")
BEFORE_FEBRUARY_ENDS = "2021-02-11"


@pytest.fixture
def mast(station, post):
    shutil.copytree(OLD, station.folder / "state")
    station.configure('recipients = ["a@example.org", "b@example.org"]', top=post.settings())
    return station


def stored(station):
    table = channels_of(station.record()).rename(columns=lambda name: name.replace(" std", "Std"))
    return table[network.NORTH_FIRST]


def assert_whole(station, expected=JANUARY):
    assert stored(station).index.equals(expected.index)
    assert stored(station).to_numpy() == approx(expected[network.NORTH_FIRST].to_numpy())


def test_each_value_gets_its_sensor_back_and_the_old_files_are_kept(mast):
    mast.run(BEFORE_FEBRUARY_ENDS)
    assert_whole(mast)
    state = mast.folder / "state"
    copy = state / "format-1/observations/mast.parquet"
    assert (
        copy.read_bytes()
        == (OLD / "observations/mast.parquet").read_bytes()
        != mast.store.read_bytes()
    )
    dumps = []
    for folder in (state / "format-1", OLD):
        with closing(sqlite3.connect(f"file:{folder}/ledger.sqlite?immutable=1", uri=True)) as old:
            dumps.append([*old.iterdump(), old.execute("PRAGMA user_version").fetchone()])
    assert dumps[0] == dumps[1]


def test_looking_migrates_nothing(mast):
    before = mast.snapshot()
    mast.run(BEFORE_FEBRUARY_ENDS, is_dry=True)
    assert mast.snapshot() == before


def test_migrated_rows_can_still_be_converted(mast):
    mast.configure('units = "kn"\ntimezone = "UTC+2"')
    mast.run(BEFORE_FEBRUARY_ENDS)
    expected = JANUARY.shift(-2, freq="h")
    expected[[name for name in expected if name.startswith("Spd")]] *= KNOT
    assert_whole(mast, expected)


def test_files_that_are_still_there_are_read_again_beneath_their_corrections(mast):
    # Their times say the opposite of the order in which they came.
    for age, (name, table) in enumerate(reversed(network.january_files().items())):
        table.to_csv(path := mast.folder / "in" / name)
        os.utime(path, (age + 1, age + 1))
    mast.run(BEFORE_FEBRUARY_ENDS)
    assert_whole(mast)
    observations = observations_file.load(mast.store)
    assert [batch.name for batch in observations.batches] == ["a.csv", "b.csv", "c.csv", "d.csv"]
    observations.forget(observations.batches[-1])
    observations_file.save(mast.store, observations)
    assert_whole(mast, network.mast("2021-01-01", "2021-01-31").tz_localize("UTC"))


def test_a_migrated_file_that_has_grown_does_not_undo_its_correction(mast):
    pd.concat([network.january_files()["a.csv"], network.mast("2021-02-01", "2021-02-01")])[
        network.NORTH_FIRST
    ].to_csv(path := mast.folder / "in/a.csv")
    os.utime(path, (1, 1))
    mast.run(BEFORE_FEBRUARY_ENDS)
    assert_whole(mast, network.corrected_mast("2021-01-01", "2021-02-01").tz_localize("UTC"))


@pytest.mark.slow
def test_a_kill_before_or_after_any_write_loses_nothing(mast, post):
    rename = Path.replace
    for moment in count():
        shutil.rmtree(mast.folder / "state")
        shutil.copytree(OLD, mast.folder / "state")
        post.received.clear()
        if not (child := os.fork()):
            moments = count()

            def dying(path, target, moment=moment, moments=moments):
                if next(moments) != moment:
                    rename(path, target)
                    if next(moments) != moment:
                        return
                os._exit(9)

            Path.replace = dying
            try:
                mast.run(BEFORE_FEBRUARY_ENDS)
            finally:
                os._exit(0)
        was_killed = os.waitpid(child, 0)[1] != 0
        mast.run(BEFORE_FEBRUARY_ENDS)
        assert_whole(mast)
        assert [to for to, _ in post.received] == [["b@example.org"]] and not mast.has_failed
        kept = sorted(path.name for path in (mast.folder / "state/format-1").rglob("*.*"))
        assert kept == ["ledger.sqlite", "mast.parquet"]
        if not was_killed:
            break
    assert moment == 8  # two copies, the store and the note of the pass: before and after each


def test_a_ledger_whose_migration_stops_half_way_stays_at_format_1(tmp_path, monkeypatch):
    shutil.copytree(OLD, state := tmp_path / "state")
    with monkeypatch.context() as failing:
        first, second = ledger_schema._STEPS
        failing.setattr(ledger_schema, "_STEPS", (first, second + "SELECT * FROM nothing;"))
        with pytest.raises(Exception, match="nothing"), open_ledger(state):
            pass
    assert (state / "ledger.sqlite").read_bytes() == (OLD / "ledger.sqlite").read_bytes()
    with open_ledger(state) as ledger:
        assert [(each.recipient, each.edition) for each in ledger.unsent("mast")] == [
            ("b@example.org", 1)
        ]


def test_values_beside_a_narrower_correction_stay_with_their_sensors():
    """fix.csv had one column, so its row kept the other columns of b.csv."""

    def batch(name, **columns):
        origin = {"file": name, "format": "table", "rows": 2, "units": "m/s", "heights": {}}
        origin |= {"columns": {"time": "time", **columns}, "timezone": None, "credit": None}
        return {"digest": name, "settings": "{}", "origin": origin, "findings": []}

    columns = {
        "time": pd.date_range("2021-01-01", periods=4, freq="h").to_numpy(),
        "batch": np.array([1, 2, 3, 2]),
        "speed": np.array([1.0, 20, 3.5, 40]),
        "speed:Spd80mS": np.array([10, np.nan, np.nan, np.nan]),
        "speed:Spd80mN": np.array([np.nan, 2, 3, 4]),
        "direction": np.array([90.0, 180, 190, 200]),
    }
    batches = {
        1: batch("a.csv", speed="Spd80mN", direction="Dir78m", **{"speed:Spd80mS": "Spd80mS"}),
        2: batch("b.csv", speed="Spd80mS", direction="Dir38m", **{"speed:Spd80mN": "Spd80mN"}),
        3: batch("fix.csv", speed="Spd80mN"),
    }
    found = format_1.decode(columns.__getitem__, list(columns), {"batches": batches, "seen": {}})
    table = channels_of(one_record(found.readings, ReadOptions())).fillna(0)
    assert table.to_dict("list") == {
        "Spd80mN": [1, 2, 3.5, 4],
        "Spd80mS": [10, 20, 0, 40],
        "Dir78m": [90, 0, 0, 0],
        "Dir38m": [0, 180, 190, 200],
    }
