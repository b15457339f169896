"""A drop folder, on real files and stores."""

import gzip
import os
import threading
import time
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

from tests.helpers import weibull_speeds, write_csv
from tests.readers.test_containers import GRID, classic
from tests.station import FEBRUARY, JANUARY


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
    assert station.run("2021-02-10") == ["2021-01"] and len(station.speeds()) == JANUARY


def test_a_masts_other_sensors_are_stored_and_stand_in(station):
    times = pd.date_range("2021-01-01", periods=JANUARY, freq="h", name="time")
    twin = weibull_speeds(JANUARY) + 3
    main = np.where(times.day > 20, 0, twin)
    pd.DataFrame({"Spd80mN": main, "Spd80mS": twin}, times).to_csv(station.folder / "in/a.csv")
    station.run()
    assert station.report("2021-01")["summary"]["mean_speed"] == pytest.approx(twin.mean())
    assert station.speeds() == pytest.approx(main.tolist())


@pytest.mark.slow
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


def test_a_grid_is_read_again_at_a_new_position(station):
    (station.folder / "in/grid.csv").write_bytes(classic(GRID))
    os.utime(station.folder / "in/grid.csv", (1, 1))
    for latitude, speeds in ((52.0, [5, 7]), (52.25, [2, 2, 2])):
        station.configure(f"lat = {latitude}\nlon = -4.75")
        station.run("2020-06-16")
        assert [speed for speed in station.speeds() if speed > 0] == speeds


def test_rows_that_cannot_be_read_again_are_kept_and_pointed_out(station):
    path = station.drop("a.csv", [36] * JANUARY, heading="speed")
    station.run("2021-01-20")
    path.unlink()
    station.configure('select = { mast = "north" }')
    station.run()
    assert "stored-with-other-settings" in station.codes("2021-01")


@pytest.mark.parametrize("kind", ["text", "daily"])
def test_a_bad_file_fails_the_run_but_costs_nothing(station, kind):
    station.drop("good.csv", [4] * JANUARY, heading="speed at 10 m (m/s)")
    if kind == "text":
        (station.folder / "in/bad.csv").write_text("Dear colleague,\nhere are the data.\n")
    else:
        station.drop("bad.csv", [9] * 31, "2021-01-01 12:00", step="D")
    assert station.run() == ["2021-01"] and station.has_failed
    assert any(line.startswith("Error") and "bad.csv" in line for line in station.said)
    assert station.speeds() == [4] * JANUARY and "files-unread" in station.codes("2021-01")


@pytest.mark.slow
def test_a_line_that_is_half_written_is_not_stored(station):
    whole = write_csv(station.folder / "a.csv", [12.5] * 50)
    content = pd.read_csv(whole).iloc[:, :2].to_csv(index=False).encode()
    (station.folder / "in/a.csv").write_bytes(content[:-4])
    station.run("2021-01-03")
    assert station.speeds() == [12.5] * 49 and not station.has_failed
    (station.folder / "in/a.csv").write_bytes(content.rstrip())
    station.run("2021-01-03")
    assert station.speeds() == [12.5] * 50


@pytest.mark.slow
@pytest.mark.parametrize("size", [0, 300])
def test_a_packed_file_is_given_time_to_be_finished(station, size):
    station.drop("a.csv", [4] * JANUARY)
    station.run("2021-02-01")
    packed = gzip.compress(
        write_csv(station.folder / "b", [5] * FEBRUARY, "2021-02-01").read_bytes()
    )
    (path := station.folder / "in/b.gz").write_bytes(packed[:size])
    assert station.run("2021-03-04") == [] and not station.has_failed
    os.utime(path, (5, 5))
    assert station.run("2021-03-02") == [] and station.has_failed
    path.write_bytes(packed)
    assert (
        station.run("2021-03-04") == ["2021-02"]
        and station.report("2021-02")["period"]["valid"] == FEBRUARY
    )


@pytest.mark.slow
def test_a_new_site_waits_for_a_file_that_is_being_copied(station):
    lines = write_csv(station.folder / "a", [4] * (JANUARY + FEBRUARY)).read_text().splitlines(True)
    path, is_done = station.folder / "in/a.csv", threading.Event()
    path.write_text("".join(lines[:100]))

    def copy():
        for line in lines[100:]:
            with path.open("a") as file:
                file.write(line)
            if not is_done.is_set():
                time.sleep(0.05)

    (writer := threading.Thread(target=copy)).start()
    first = station.run()
    is_done.set()
    writer.join()
    assert (first, station.run()) == ([], ["2021-02"])


def test_a_growing_file_does_not_undo_a_correction_but_an_edited_one_does(station):
    station.drop("a.csv", [4] * 100)
    station.run("2021-01-10")
    station.drop("fix.csv", [6] * 10)
    station.run("2021-01-10")
    station.drop("a.csv", [4] * 120)
    station.run("2021-01-10")
    assert station.speeds() == [6] * 10 + [4] * 110
    station.drop("a.csv", [5] * 120)
    station.run("2021-01-10")
    assert station.speeds() == [5] * 120


def test_debug_adds_a_traceback_and_the_pass_goes_on(station):
    station.configure(top='[[sites]]\nid = "bad"\nsource = { type = "files", path = "no/*" }')
    station.drop("a.csv", [4] * JANUARY)
    assert station.run(debug=True) == ["2021-01"] and "Traceback" in station.log


def test_undoing_a_time_zone_restores_the_rows_that_it_displaced(station):
    speeds = weibull_speeds(JANUARY + FEBRUARY)
    first = station.drop("a.csv", speeds[:JANUARY])
    station.drop("b.csv", speeds[JANUARY:], "2021-02-01")
    station.run("2021-01-15")
    away = first.rename(station.folder / "a.csv")
    station.configure('timezone = "UTC+9"')
    station.run("2021-01-15")
    station.configure()
    away.rename(first)
    station.run("2021-01-15")
    assert station.speeds() == pytest.approx(speeds)


def test_late_data_for_an_incomplete_report_bring_one_reissue(station):
    station.drop("a.csv", weibull_speeds(500))
    assert station.run("2021-02-05") == ["2021-01"]
    station.drop("a.csv", weibull_speeds(JANUARY))
    assert station.run("2021-02-06") == ["2021-01"]
    station.drop("b.csv", weibull_speeds(48), "2021-02-01")
    assert station.run("2021-02-07") == [] and station.report("2021-01")["period"]["edition"] == 2


def test_many_files_advance_a_progress_bar(station):
    bars = {}

    @contextmanager
    def bar(total, name):
        bars[name] = total, (steps := [])
        yield lambda: steps.append(1)

    for day in range(1, 21):
        station.drop(f"{day}.csv", weibull_speeds(24, seed=day), f"2021-01-{day:02}")
    station.run("2021-01-21", progress_bar=bar)
    assert bars["files of mast"] == (20, [1] * 20)
