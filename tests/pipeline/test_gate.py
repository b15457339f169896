"""The gate before the store, the `files` command, and heights that hold from a date."""

import os

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from tests.helpers import command, persistent, write_csv

YEAR = 8760
OWN = persistent(stats.weibull_min(2, scale=4.5), YEAR, 1).round(2)
OTHER = persistent(stats.weibull_min(2, scale=8), YEAR, 2).round(2)
EARLY = "2021-01-02"  # when no report is due


@pytest.fixture
def site(station):
    """A year of history, whose file is gone."""
    path = station.drop("own.csv", OWN)
    station.run(EARLY)
    path.unlink()
    return station


def files(station, *more):
    return command("files", "--config", station.config, "--site", "mast", *more)


def toa5(station, name, day, site="ridge", serial="1234"):
    times = pd.date_range(day, periods=24, freq="h")
    rows = "".join(f'"{time}",{speed}\n' for time, speed in zip(times, OWN, strict=False))
    head = f'"TOA5","{site}","CR1000","{serial}"\n"TIMESTAMP","WS_Avg"\n"TS","m/s"\n"","Avg"\n'
    (path := station.folder / "in" / name).write_text(head + rows)
    os.utime(path, (stamp := times[0].timestamp(), stamp))


@pytest.mark.slow
def test_another_sites_year_is_held_until_it_is_accepted_and_can_be_taken_out_again(site):
    site.drop("other.csv", OTHER)
    site.drop("next.csv", OWN[:48], "2022-01-01")
    site.run(EARLY)
    assert site.speeds() == [*OWN, *OWN[:48]] and not site.has_failed
    assert "other.csv is held back: it would replace 3" in site.log
    listed = files(site).stdout
    assert "held          other.csv  8,760 rows, 2021-01-01 to 2021-12-31" in listed
    assert "read          own.csv" in listed and "would replace" in listed
    assert files(site, "--accept", "other.csv").returncode == 0
    site.run(EARLY)
    assert site.speeds()[:YEAR] == OTHER.tolist() and "held" not in site.log
    assert files(site, "--forget", "other.csv").returncode == 0
    site.run(EARLY)
    assert site.speeds()[:YEAR] == OWN.tolist() and "held" not in site.log
    missing = files(site, "--forget", "othr.csv")
    assert missing.returncode == 2 and "Did you mean 'other.csv'" in missing.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speeds", "is_held"),
    [
        (OTHER[: 5 * 24], False),
        (OWN[: 12 * 24] * 1.5, False),
        (OWN[: 31 * 24] * 1.03, False),
        (np.append(OWN[:-72], OTHER[:72]), False),
        (OTHER[: 31 * 24], True),
        (OWN[: 31 * 24] * 1.94, True),
        (OWN * 1.03, True),
        (OWN[6:], True),
    ],
)
def test_everyday_corrections_pass_and_others_wait(site, speeds, is_held):
    site.drop("own.csv", speeds)
    site.run(EARLY)
    assert site.speeds()[: len(speeds)] == approx(OWN[: len(speeds)] if is_held else speeds)
    assert ("held back" in site.log) == is_held


def test_a_held_file_that_is_taken_away_is_no_longer_named(site):
    path = site.drop("other.csv", OTHER)
    site.run(EARLY)
    path.unlink()
    site.run(EARLY)
    assert "held" not in site.log and site.speeds() == OWN.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("hours", [2000, 2100])
def test_a_held_file_that_is_overwritten_by_the_right_one_is_no_longer_named(station, hours):
    for speeds in (OWN[:2000], OTHER[:2100], OWN[:hours]):
        station.drop("mast.csv", speeds)
        station.run(EARLY)
    assert "held" not in station.log and station.speeds() == OWN[:hours].tolist()


@pytest.mark.parametrize("is_first_pass", [False, True])
@pytest.mark.parametrize(
    ("other", "said"), [({"site": "coast"}, "station"), ({"serial": "99"}, "logger")]
)
def test_a_file_of_another_station_or_logger_is_held(station, other, said, is_first_pass):
    for day in (2, 3, 4):
        toa5(station, f"{day}.dat", f"2021-01-0{day}")
    if not is_first_pass:
        station.run(EARLY)
    toa5(station, "1.dat", "2021-01-01", **other)
    toa5(station, "5.dat", "2021-01-05", **other)
    station.run(EARLY)
    assert len(station.speeds()) == 72 and f"1.dat is held back: it names the {said}" in station.log
    # The logger was replaced, so accepting one of its files settles the others.
    assert "No longer held: 5.dat" in files(station, "--accept", "1.dat").stdout
    toa5(station, "6.dat", "2021-01-06", **other)
    assert station.run("2021-02-05") == ["2021-01"] and len(station.speeds()) == 144


@pytest.mark.parametrize("is_first_pass", [False, True])
def test_a_day_dated_2000_is_held(station, is_first_pass):
    station.drop("reset.csv", OTHER[:24], "2000-01-01") if is_first_pass else None
    station.drop("own.csv", OWN[:240])
    station.run(EARLY)
    station.drop("reset.csv", OTHER[:24], "2000-01-01")
    station.run(EARLY)
    assert station.speeds() == OWN[:240].tolist()
    assert "reset.csv is held back: 24 of its rows are dated from 2000-01-01" in station.log


@pytest.mark.slow
def test_a_growing_file_with_a_reset_clock_goes_on_without_those_rows(station):
    def grow(days):
        times = pd.date_range("2021-01-01", periods=24 * days, freq="h").to_numpy().copy()
        times[48:72] = pd.date_range("2000-01-01", periods=24, freq="h")[: len(times[48:72])]
        table = pd.DataFrame({"time": times, "speed (m/s)": OWN[: 24 * days]})
        table.to_csv(path := station.folder / "in/a.csv", index=False)
        os.utime(path, (days, days))
        station.run(EARLY)

    grow(2)
    grow(5)
    assert station.speeds() == [*OWN[:48], *OWN[72:120]] and "held back" in station.log
    files(station, "--forget", "a.csv")
    grow(6)
    assert station.speeds() == [*OWN[:48], *OWN[72:144]] and "held back" not in station.log


def test_a_backfill_in_any_order_is_not_held(station):
    for years in ([2021], [2015, 2019, 2016, 2018, 2020]):
        for year in years:
            station.drop(f"{year}.csv", OWN + year % 7, f"{year}-01-01")
        station.run(EARLY)
    assert len(station.speeds()) == 6 * YEAR and "held" not in station.log


def test_an_address_that_sends_another_sites_file_is_held(station, weather):
    station.configure(source=weather.source("url"))
    station.run(EARLY)
    before, own = station.speeds(), weather.wind
    weather.wind = pd.Series(own.to_numpy()[::-1], own.index)
    station.run(EARLY)
    assert station.speeds() == before and "held back" in station.log
    weather.wind = own
    station.run(EARLY)
    assert station.speeds() == before and "held back" not in station.log


def test_a_note_in_the_folder_is_no_fault(site):
    (site.folder / "in/README.txt").write_text("Dear colleague,\nthe mast was serviced in 2021.\n")
    site.run(EARLY)
    assert not site.has_failed and site.speeds() == OWN.tolist()


def test_a_height_can_hold_from_a_date(station):
    station.configure("height = 10\nturbine = []")
    path = station.drop("a.csv", OWN[: 90 * 24])
    station.run("2021-02-01")
    path.unlink()
    station.configure("height = 30\nturbine = []")
    station.run("2021-02-01")
    assert "now holds for all 2,160 stored rows" in station.log and "height_from" in station.log
    station.configure("height = 10\nheight_from = { 2021-03-01 = 30 }\nturbine = []")
    assert station.run("2021-04-01") == ["2021-02", "2021-03"]
    february, march = station.report("2021-02"), station.report("2021-03")
    assert (february["site"]["height"], march["site"]["height"]) == (10, 30)
    assert february["summary"]["mean_speed"] == approx(OWN[: 59 * 24].mean())
    assert march["summary"]["mean_speed"] == approx(OWN[59 * 24 : 90 * 24].mean())
    assert "other-heights-unused" in station.codes("2021-03")


def test_a_small_move_keeps_the_record_whole(tmp_path):
    record = reporter.read(
        write_csv(tmp_path / "a.csv", OWN), height=60, height_from="2021-06-01=59"
    )
    result = reporter.analyse(record, turbine=[])
    assert (result.site.height, result.record.valid) == (59, YEAR)
    with pytest.raises(reporter.InputError, match="before its first date"):
        reporter.read(tmp_path / "a.csv", height_from={"2021-06-01": 30})


@pytest.mark.slow
def test_another_sites_daily_files_are_held_together_and_accepted_by_a_pattern(site):
    for day in range(40):
        site.drop(
            f"x{day}.csv",
            OTHER[24 * day :][:24],
            pd.Timestamp("2021-01-01") + pd.Timedelta(days=day),
        )
    site.drop("next.csv", OWN[:24], "2022-01-01")
    site.run(EARLY)
    assert site.speeds() == [*OWN, *OWN[:24]] and site.log.count("together would replace") == 40
    files(site, "--accept", "x*.csv")
    assert site.speeds()[:960] == OTHER[:960].tolist()


def test_a_small_correction_passes_beside_a_held_file(site):
    site.drop("other.csv", OTHER)
    site.drop("fix.csv", OWN[:72] + 1)
    site.run(EARLY)
    assert site.speeds() == approx([*OWN[:72] + 1, *OWN[72:]])


@pytest.mark.parametrize(("speeds", "is_held"), [(OTHER, True), (1.2 * OWN, False)])
def test_a_new_level_must_show_the_same_weather(station, speeds, is_held):
    first = station.drop("a.csv", OWN, heading="speed at 40 m (m/s)")
    station.run(EARLY)
    second = station.drop("b.csv", speeds, heading="speed at 80 m (m/s)")
    station.run(EARLY)
    assert ("show other weather" in station.log) == is_held
    assert station.speeds() == approx(OWN if is_held else speeds)
    if is_held:
        with pytest.raises(reporter.InputError, match="not of one mast"):
            reporter.read(first, second)


@pytest.mark.slow
def test_files_of_one_name_are_told_apart_by_their_folders(station):
    station.configure(source='type = "files", path = "in/*/d.csv"')
    for month in (1, 2, 3):
        station.drop(f"0{month}/d.csv", OWN[:48] + month, f"2021-0{month}-01")
    station.run(EARLY)
    assert files(station, "--forget", "04/d.csv").returncode == 2
    assert "Forgot 02/d.csv" in files(station, "--forget", "in/02/d.csv").stdout
    assert station.speeds() == approx([*OWN[:48] + 1, *OWN[:48] + 3])


@pytest.mark.slow
def test_a_wrong_download_can_be_forgotten_and_is_not_read_again(station, weather):
    station.configure(source=weather.source("url"))
    station.run(EARLY)
    before = station.speeds()
    weather.wind = weather.wind[:240] + 5
    station.run(EARLY)
    assert station.speeds() != before
    files(station, "--forget", files(station).stdout.splitlines()[-1].split()[1])
    station.configure("stale_days = 99", weather.source("url"))
    station.run(EARLY)
    assert station.speeds() == before


def test_a_file_that_rolls_on_does_not_undo_a_correction(station):
    station.drop("a.csv", OWN[:480])
    station.drop("fix.csv", OWN[240:264] + 1, "2021-01-11")
    station.run(EARLY)
    station.drop("a.csv", OWN[120:600], "2021-01-06")
    station.run(EARLY)
    assert station.speeds() == approx([*OWN[:240], *OWN[240:264] + 1, *OWN[264:600]])


def test_another_chosen_column_is_another_sensor(station):
    station.configure('speed_column = "roof"')
    path = station.drop("a.csv", OWN[:480], heading="roof")
    station.run(EARLY)
    path.unlink()
    station.configure('speed_column = "field"')
    station.drop("b.csv", OTHER[:744], "2021-02-01", heading="field")
    station.run("2021-03-05", reissue="2021-02")
    assert station.report("2021-02")["summary"]["mean_speed"] == approx(OTHER[: 28 * 24].mean())
