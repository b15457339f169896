"""One alert for each trouble, through a real SMTP server."""

import os
import shutil

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from reporter.config import load_config
from reporter.errors import explained
from reporter.pipeline.status import status
from reporter.store import observations_file
from reporter.store.ledger import open_ledger
from tests.helpers import command, weibull_speeds
from tests.mail_server import FussyMailServer
from tests.station import FEBRUARY, JANUARY

OPERATOR = '"ops@example.org"'


@pytest.fixture
def post(station):
    with FussyMailServer() as server:
        station.configure(top=server.settings(alert_to=OPERATOR))
        yield server


def mast(days=24, columns=None):
    hours, random = 24 * days, np.random.default_rng(3)
    wind = 3 + weibull_speeds(hours, c=5)
    table = {
        "Spd80m (m/s)": wind,
        "Spd60m (m/s)": 0.95 * wind,
        "Dir78m": random.uniform(0, 360, hours),
        "Temperature": random.uniform(8, 12, hours),
        "BattV": random.uniform(12.7, 13.4, hours),
    }
    times = pd.date_range("2021-01-01", periods=hours, freq="h", name="time")
    return pd.DataFrame(table, times).round(2)[columns or list(table)]


def upload(station, table):
    table.to_csv(path := station.folder / "in/mast.csv")
    os.utime(path, (len(table), len(table)))  # a file just written is waited for


def replay(station, post, table, *days):
    """Make a pass on those days of January, and give each alert with the day on which it came."""
    found = []
    for day in (pd.Timestamp(2021, 1, each) for each in days):
        upload(station, table[table.index < day])
        station.run(day.isoformat())
        found += [(day.day, subject) for subject in post.subjects()[len(found) :]]
    return found


def site_status(station):
    return status(load_config(station.config), 0)["sites"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "value", "day", "alert", "said"),
    [
        ("Spd80m (m/s)", 0, 13, "anemometer failure", "seems dead"),
        ("Spd60m (m/s)", 4.2, 13, "anemometer failure", "seems stuck"),
        ("Spd80m (m/s)", np.nan, 13, "anemometer failure", "no values since 2021-01-10 23:00"),
        ("Dir78m", 123, 14, "vane failure", "seems stuck"),
        ("Dir78m", np.nan, 13, "vane failure", "no values"),
        ("BattV", 11.8, 13, "low battery", "11.8 V"),
    ],
)
def test_a_failed_sensor_is_told_once_within_days(station, post, column, value, day, alert, said):
    table = mast(19)
    table.loc["2021-01-11":"2021-01-16", column] = value
    (first, failure), (last, recovery) = replay(station, post, table, day - 1, day, 17, 20)
    assert (first, failure) == (day, f"Alert for mast: {alert}: {column}")
    assert last == 20 and recovery.startswith("Recovered") and recovery.endswith(column)
    assert said in post.texts()[0] and site_status(station)["failed_sensors"] == []


def test_one_failed_sensor_does_not_hide_the_next(station, post):
    table = mast(17)
    table.loc["2021-01-09":, "Spd80m (m/s)"] = 0
    table.loc["2021-01-14":, "Dir78m"] = np.nan
    assert [day for day, _ in replay(station, post, table, 11, 15, 16)] == [11, 16]
    names = [each["name"] for each in site_status(station)["failed_sensors"]]
    assert names == ["Spd80m (m/s)", "Dir78m"]


@pytest.mark.parametrize(("value", "day"), [(0, 14), (np.nan, 13)])
def test_a_lone_anemometer_dies(station, post, value, day):
    table = mast(15, ["Spd80m (m/s)", "Dir78m"])
    table.loc["2021-01-11":, "Spd80m (m/s)"] = value
    assert replay(station, post, table, day - 1, day) == [
        (day, "Alert for mast: anemometer failure: Spd80m (m/s)")
    ]


def test_a_calm_is_no_failure_where_calms_are_long(station, post):
    table = mast(16, ["Spd80m (m/s)", "Dir78m"])
    table.loc["2021-01-03":"2021-01-04"] = table.loc["2021-01-11":"2021-01-15"] = 0
    assert replay(station, post, table, 16) == []


@pytest.mark.parametrize(("thaw", "days"), [("2021-01-14", []), ("2021-01-17", [16])])
def test_icing_is_alerted_only_when_it_lasts(station, post, thaw, days):
    table = mast(17)
    table["Temperature"] -= 15
    table.loc["2021-01-11":thaw, "Spd80m (m/s)"] = 0
    assert [day for day, _ in replay(station, post, table, 15, 16)] == days


def test_a_sensor_that_stays_away_is_neither_news_again_nor_recovered(station, post):
    table = mast(100)
    table.loc["2021-01-11":, "Spd80m (m/s)"] = np.nan
    for day in ("2021-01-15", "2021-02-15", "2021-04-10"):
        upload(station, table[:day])
        station.run(day)
    assert len(post.subjects()) == 1 and not station.has_failed


def test_an_excluded_sensor_raises_no_alert(station, post):
    exclusion = 'exclude = ["Dir78m=2021-01-11.."]'
    station.configure(exclusion, top=post.settings(alert_to=OPERATOR))
    table = mast(15)
    table.loc["2021-01-11":, "Dir78m"] = np.nan
    assert replay(station, post, table, 16) == [] and not station.has_failed


@pytest.mark.parametrize(("column", "value"), [("Dir78m", np.nan), ("BattV", 3)])
def test_an_excluded_sensor_is_not_to_be_repaired(station, column, value):
    station.configure(f'exclude = ["{column}=2021-01-11.."]')
    table = mast(31)
    table.loc["2021-01-11":, column] = value
    upload(station, table)
    assert station.run("2021-02-02") == ["2021-01"]
    assert station.report("2021-01")["period"]["actions"] == []
    assert site_status(station)["failed_sensors"] == []


def test_an_idle_pass_keeps_the_alert_without_opening_the_store(station, post, monkeypatch):
    table = mast(15)
    table.loc["2021-01-11":, "Spd80m (m/s)"] = 0
    replay(station, post, table, 16)
    monkeypatch.delattr(observations_file, "load")
    station.run("2021-01-17")
    assert len(post.subjects()) == 1 and not station.has_failed


def test_litter_raises_no_alert_and_unreadable_files_hide_no_dead_feed(station, post):
    station.drop("a.csv", weibull_speeds(240))
    (station.folder / "in/Thumbs.db").write_bytes(bytes(range(256)))
    for name in ("b.csv", "c.csv"):
        (station.folder / "in" / name).write_text("time,rain\n2021-01-01 00:00,3\n")
        os.utime(station.folder / "in" / name, (9, 9))
    for day in (11, 12, 20):
        station.run(f"2021-01-{day}")
        assert len(post.subjects()) == {11: 0, 12: 1, 20: 2}[day]
    site = site_status(station)
    assert [each["file"] for each in site["unread"]] == ["b.csv", "c.csv"]
    assert site["failing"] == ["pull"] and "c.csv" in post.texts()[0]
    (station.folder / "in/b.csv").unlink()
    station.run("2021-01-21")
    assert post.subjects() == [
        "Alert for mast: cannot read b.csv and 1 more",
        "Alert for mast: data are not arriving as they should",
        "Recovered, mast: read at last, or removed: b.csv",
    ]


def test_a_file_whose_name_is_not_utf_8_has_one_alert(station, post):
    station.drop("a.csv", weibull_speeds(240))
    (path := station.folder / "in" / os.fsdecode(b"gr\xfcn.csv")).write_text("a,b\n1,x\n")
    os.utime(path, (9, 9))
    for day in (11, 12, 13):
        station.run(f"2021-01-{day}")
    (subject,) = post.subjects()
    assert "cannot read gr" in subject and b"gr\\udcfcn.csv" in station.log.encode()


@pytest.mark.slow
def test_each_held_file_is_told_at_once_and_once(station, post):
    station.drop("a.csv", weibull_speeds(240))
    station.run("2021-01-11")
    for name, start in (("reset 1.csv", "2000-01-01"), ("reset 2.csv", "2005-01-01")):
        station.drop(name, weibull_speeds(24), start)
        station.run("2021-01-11")
        assert post.subjects()[-1] == f"Alert for mast: held back: {name}"
    station.run("2021-01-12")
    assert len(post.subjects()) == 2 and "--accept 'reset 1.csv'" in post.texts()[0]
    shown = command("status", "--config", station.config).stdout
    assert "Held          reset 2.csv: " in shown


def test_a_recovery_speaks_only_of_what_recovered(station, post):
    station.drop("a.csv", weibull_speeds(JANUARY - 240))
    station.run("2021-01-30")
    (station.folder / "output").write_text("in the way of the reports")
    station.drop("b.csv", weibull_speeds(FEBRUARY), "2021-01-22")
    station.run("2021-02-19")
    assert station.has_failed and post.texts()[1].strip() == "Site mast: data are arriving again."
    station.run("2021-02-20")
    assert post.subjects()[2:] == ["Alert for mast: reports keep failing"]


@pytest.mark.parametrize(
    ("topic", "subjects"),
    [
        ("feed", ["data are arriving again"]),
        ("sensor", ["the anemometer turns again"]),
        ("reports", ["reports are being written again"]),
        ("mail", ["mail is going out again"]),
    ],
)
def test_an_alert_of_format_1_ends_with_its_trouble(station, post, topic, subjects):
    station.drop("a.csv", weibull_speeds(240))
    with open_ledger(station.folder / "state") as ledger:
        ledger.set_alert("mast", topic, is_open=True)
    for _ in range(2):
        station.run("2021-01-11")
    assert post.subjects() == [f"Recovered, mast: {each}" for each in subjects]


def test_alerts_of_format_1_go_on_in_silence_while_their_troubles_last(station, post):
    top = post.settings(alert_to=OPERATOR)
    station.configure('recipients = "a@example.org"', top=top)
    station.drop("a.csv", [*weibull_speeds(JANUARY - 200), *[0] * 200])
    post.answers = {"a@example.org": "550 5.1.1 No such user"}
    with open_ledger(station.folder / "state") as ledger:
        for topic in ("sensor", "mail"):
            ledger.set_alert("mast", topic, is_open=True)
    station.run("2021-02-01")
    assert post.subjects() == []
    station.configure(top=top)
    station.drop("b.csv", weibull_speeds(96), "2021-02-01")
    station.run("2021-02-05")
    assert [subject.split(": ")[1].split()[0] for subject in post.subjects()] == [
        "mail",
        "anemometer",
    ]


def test_running_out_of_memory_is_said_plainly_and_condemns_no_store(station, monkeypatch):
    assert "ran out of memory" in explained(MemoryError())
    station.drop("a.csv", weibull_speeds(240))
    station.run("2021-01-11")
    shutil.copy(station.folder / "in/a.csv", station.folder / "in/b.csv")

    def exhausted(*_, **__):
        raise pa.ArrowMemoryError("malloc of size 64 failed")

    monkeypatch.setattr("pyarrow.parquet.ParquetFile.read", exhausted)
    station.run("2021-01-11")
    assert "ran out of memory" in station.log and "move it away" not in station.log


def test_an_exclusion_of_a_sensor_that_is_long_gone_hides_no_failure(station, post):
    station.configure('exclude = ["Spd60m=2020-09-02"]', top=post.settings(alert_to=OPERATOR))
    old = mast(10)
    old.shift(-122, "D").to_csv(path := station.folder / "in/old.csv")
    os.utime(path, (1, 1))
    table = mast(15, ["Spd80m (m/s)", "Dir78m"])
    table.loc["2021-01-11":, "Dir78m"] = np.nan
    assert replay(station, post, table, 14) == [(14, "Alert for mast: vane failure: Dir78m")]


@pytest.mark.parametrize("moves", ["2021-01-08 = 30", "2021-01-04 = 5, 2021-01-08 = 10"])
def test_an_anemometer_that_was_moved_has_not_failed(station, post, moves):
    settings = f"height = 10\nheight_from = {{ {moves} }}"
    station.configure(settings, top=post.settings(alert_to=OPERATOR))
    table = mast(15, ["Spd80m (m/s)", "Dir78m"]).set_axis(["speed (m/s)", "direction"], axis=1)
    assert replay(station, post, table, 14, 15) == []
    assert station.run("2021-02-05") == ["2021-01"]
    assert station.report("2021-01")["period"]["faults"] == []
