"""A mast's month, sensor by sensor."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from reporter.options import QualityOptions
from reporter.quality.failures import wind_conditions
from tests.helpers import command, persistent, text_of
from tests.servers import MailServer
from tests.station import Station


def mast():
    """January to March. In February a top cup dies, a vane falls silent and the logger pauses."""
    times = pd.date_range("2021-01-01", "2021-03-31 23:50", freq="10min", name="time")
    rng = np.random.default_rng(0)
    top = 1 + persistent(stats.weibull_min(2, scale=7), len(times), 1)
    direction = np.where(times.month == 2, 90, 240) + rng.uniform(-10, 10, len(times))
    table = pd.DataFrame(
        {
            "Spd60mN": top,
            "Spd60mNStd": top * np.where(times.month == 2, 0.2, 0.1),
            "Spd60mNMax": top * 1.25,
            "Spd60mS": top,
            "Spd30mN": top * 0.5 ** np.where(times.month == 2, 0.3, 0.1),
            "Dir58m": direction,
            "Dir28m": direction,
            "Temperature (°C)": 12 + 5 * np.sin(np.arange(len(times)) / 23),
            "Battery (V)": np.where(times.month < 3, 12.8, 11.2) + rng.uniform(0, 0.1, len(times)),
        },
        times,
    ).round(3)
    table.loc["2021-02-08":, "Spd60mS"] = 0
    table.loc["2021-02-15":, "Dir28m"] = np.nan
    table.loc[times.minute > 0, "Temperature (°C)"] = np.nan
    return table.drop(table.loc["2021-02-03 06:00":"2021-02-03 17:50"].index)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    station = Station(tmp_path_factory.mktemp("mast"))
    with MailServer() as post:
        own = "units = 'm/s'\nrecipients = ['a@example.org']\nreport_from = 2021-01-01\n"
        own += "sections = ['summary', 'sensors']"
        station.configure(own, top=post.settings(), formats='["json", "html"]')
        mast().to_csv(station.folder / "in/mast.csv")
        assert station.run("2021-04-05") == ["2021-01", "2021-02", "2021-03"]
        return station, post.to("a@example.org")


def period(run, month):
    return run[0].report(f"2021-0{month}")["period"]


def test_each_sensor_has_its_recovery_before_and_after_the_checks(run):
    sensors = {each["name"]: each for each in period(run, 2)["sensors"]}
    shares = {name: (each["delivered"], each["recovery"]) for name, each in sensors.items()}
    whole = approx((27.5 / 28, 27.5 / 28))
    assert shares["Spd60mN"] == shares["Dir58m"] == shares["Temperature (°C)"] == whole
    assert shares["Spd60mS"] == approx((27.5 / 28, 6.5 / 28))
    assert shares["Dir28m"] == approx((13.5 / 28, 13.5 / 28))
    table = mast().loc["2021-02"]
    top = sensors["Spd60mN"]
    assert top["mean"] == approx(table["Spd60mN"].mean())
    assert (top["maximum"], top["gust"]) == (table["Spd60mN"].max(), table["Spd60mNMax"].max())
    assert sensors["Dir58m"]["mean"] == approx(90, abs=0.5)
    assert [name for name, each in sensors.items() if each["has_failed"]] == ["Spd60mS", "Dir28m"]


def test_a_fault_is_new_once_and_then_continues(run):
    def faults(month):
        keys = ("sensor", "rule", "start", "end", "is_new")
        return [tuple(each[key] for key in keys) for each in period(run, month)["faults"]]

    cup = ("Spd60mS", "dead", "2021-02-08T00:00:00+00:00", None)
    vane = ("Dir28m", "silent", "2021-02-15T00:00:00+00:00", None)
    assert faults(1) == [] and period(run, 1)["actions"] == []
    assert faults(2) == [(*cup, True), (*vane, True)]
    assert faults(3) == [(*cup, False), (*vane, False)]


@pytest.mark.slow
def test_ice_at_the_end_of_a_month_is_no_failure(station):
    table = mast().loc[:"2021-01-31"].assign(**{"Temperature (°C)": -3.0})
    for start, end in (("2021-01-10 02:00", "2021-01-10 20:00"), ("2021-01-31 06:00", None)):
        table.loc[start:end, ["Dir58m", "Dir28m"]] = 200
    table.to_csv(station.folder / "in/mast.csv")
    station.configure("units = 'm/s'")
    station.run("2021-02-05")
    own = station.report("2021-01")["period"]
    vanes = [each for each in own["faults"] if each["sensor"].startswith("Dir")]
    assert [(each["rule"], each["end"] is None) for each in vanes] == [
        ("icing", lasts) for lasts in (True, True, False, False)
    ]
    assert vanes[2]["spell"] == vanes[3]["spell"] != vanes[0]["spell"]
    assert not any(each["has_failed"] for each in own["sensors"])
    assert not {"last-sensor", "no-sensor-left"} & {each["code"] for each in own["actions"]}


@pytest.mark.slow
def test_a_drift_does_not_recover_by_growing_old(station):
    times = pd.date_range("2021-01-01", periods=24 * 150, freq="h", name="time")
    rng, top = np.random.default_rng(3), 2 + persistent(stats.weibull_min(2, scale=7), 3600, 2)
    cups = {f"Spd{at}m": top * (at / 80) ** 0.15 * rng.normal(1, 0.01, 3600) for at in (80, 60, 40)}
    table = pd.DataFrame(cups | {"Dir78m": rng.uniform(0, 360, 3600)}, times).round(2)
    table.loc["2021-02-10":, "Spd60m"] *= 0.8
    station.configure("units = 'm/s'\nreport_from = 2022-01-01")
    for day in ("2021-03-05", "2021-05-25"):
        table.loc[:day].to_csv(station.folder / "in/mast.csv")
        station.run(f"{day}T23:30")
        status = command("status", "--config", station.config)
        assert "'Spd60m' has been out of line" in status.stdout + status.stderr


def test_gaps_are_named(run):
    start, end = "2021-02-03T06:00:00+00:00", "2021-02-03T18:00:00+00:00"
    assert period(run, 2)["gaps"] == [{"start": start, "end": end, "hours": 12, "cause": "missing"}]


def test_the_last_cup_the_last_vane_and_a_low_battery_need_action(run):
    codes = [each["code"] for each in period(run, 3)["actions"]]
    assert codes[:5] == ["inspect-sensor"] * 2 + ["last-sensor"] * 2 + ["charge-battery"]


def test_the_month_stands_beside_the_whole_record(run):
    own, report = period(run, 2), run[0].report("2021-02")
    month, whole = own["conditions"], own["record_conditions"]
    assert month["shear_exponent"] == approx(0.3, abs=1e-3)
    assert 0.15 < whole["shear_exponent"] < 0.25
    assert month["turbulence_intensity"] == approx(0.2, abs=1e-3)
    assert own["rose"]["sectors"][3]["share"] == approx(1)
    for kwh, turbine in zip(month["net_kwh"], report["energy"]["turbines"], strict=True):
        assert kwh == approx(turbine["monthly"][1]["net_kwh"])


def test_the_mail_leads_with_a_new_fault_and_its_date(run):
    january, february, march = (m.get_body(["plain"]).get_content() for m in run[1])
    lead = "New fault: Spd60mS has given no valid values since 8 February 2021."
    assert february.splitlines()[2].startswith(lead) and "3 of 5" in february
    assert lead in text_of(run[1][1].get_body(["html"]).get_content())
    assert "New fault" not in january + march and "Spd60mS" in march
    assert ["new sensor fault" in each["Subject"] for each in run[1]] == [False, True, False]


def test_the_report_shows_the_sensors_faults_and_gaps(run):
    text = text_of((run[0].folder / "output/mast/2021-02/report.html").read_text())
    assert "February 2021, sensor by sensor" in text
    assert "Spd60mS Speed, m/s 60 m 98.2% 23.2%" in text
    assert "Spd60mS Dead 8 February 2021, 00:00 not ended New" in text
    assert "Gap: no values 3 February 2021, 06:00 3 February 2021, 18:00 12 hours" in text


def months(station, table, *labels):
    """The period of each month's report on this table."""
    table.to_csv(station.folder / "in/mast.csv")
    station.configure(f"units = 'm/s'\nreport_from = {labels[0]}-01")
    station.run("2021-04-05")
    return [station.report(label)["period"] for label in labels]


def sound_mast():
    table = mast().iloc[::6].drop(columns=["Dir28m", "Battery (V)", "Spd30mN"])
    return table.assign(Spd60mS=table["Spd60mN"], Dir58m=np.arange(len(table)) * 7 % 360)


def spells(period):
    keys = ("sensor", "rule", "start", "is_new")
    return [tuple(each[key] for key in keys) for each in period["faults"]]


@pytest.mark.slow
def test_a_disagreement_is_new_in_the_month_in_which_it_first_shows(station):
    table = sound_mast()
    table.loc["2021-02-26":, "Spd60mS"] *= 0.85
    february, march = months(station, table, "2021-02", "2021-03")
    assert not february["faults"]
    assert [(name, rule, start[:10], new) for name, rule, start, new in spells(march)] == [
        (name, "disagreement", "2021-02-26", True) for name in ("Spd60mS", "Spd60mN")
    ]
    assert "'Spd60mN' and 'Spd60mS' inspected: they have disagreed" in str(march["actions"])
    assert not any(each["has_failed"] for each in march["sensors"])


@pytest.mark.slow
def test_a_fault_of_the_last_day_is_new_once_and_a_repair_needs_no_action(station):
    table = sound_mast()
    table.loc["2021-02-28 06:00":"2021-03-10", "Spd60mS"] = 0
    february, march = months(station, table, "2021-02", "2021-03")
    assert [each[3] for each in spells(february) + spells(march)] == [True, False]
    assert february["actions"] and not march["actions"]


@pytest.mark.slow
def test_a_stuck_thermometer_and_impossible_speeds_are_faults(station):
    table = sound_mast()
    table.loc["2021-03-10":, "Temperature (°C)"] = 4.2
    table.loc["2021-03-20":, "Spd60mS"] = 88.8
    (march,) = months(station, table, "2021-03")
    assert spells(march) == [
        ("Temperature (°C)", "stuck", "2021-03-10T00:00:00+00:00", True),
        ("Spd60mS", "range", "2021-03-20T00:00:00+00:00", True),
    ]
    assert "Spd60mS" in march["actions"][0]["message"]


@pytest.mark.slow
def test_a_vane_keeps_its_recovery_while_every_cup_is_silent(station):
    table = sound_mast()
    table.loc["2021-03-10":"2021-03-19", ["Spd60mN", "Spd60mS"]] = np.nan
    (march,) = months(station, table, "2021-03")
    shares = {each["name"]: each["recovery"] for each in march["sensors"]}
    assert (shares["Spd60mN"], shares["Dir58m"]) == approx((21 / 31, 1))
    assert [each[:2] for each in spells(march)] == [("Spd60mN", "silent"), ("Spd60mS", "silent")]


@pytest.mark.slow
def test_a_cup_that_was_replaced_under_a_new_name_has_not_failed(station):
    table = sound_mast()
    table["Spd60mW"] = table.loc["2021-02-15":, "Spd60mS"]
    table.loc["2021-02-15":, "Spd60mS"] = np.nan
    (march,) = months(station, table, "2021-03")
    assert not march["faults"] and "Spd60mS" not in [each["name"] for each in march["sensors"]]


@pytest.mark.slow
def test_a_gust_that_the_twin_did_not_feel_is_a_spike(station):
    table = sound_mast().drop(columns="Spd60mNStd")
    table["Spd60mSMax"] = table["Spd60mNMax"]
    table.loc[table.loc["2021-03", "Spd60mN"].idxmax(), "Spd60mNMax"] = 50
    (march,) = months(station, table, "2021-03")
    assert max(each["gust"] or 0 for each in march["sensors"]) < 50
    highest = station.report("2021-03")["extremes"]["highest_gust"]
    assert highest == approx(table["Spd60mSMax"].max())


@pytest.mark.slow
def test_the_months_shear_leaves_out_a_level_that_has_failed(station):
    table = mast().iloc[::6].assign(Spd15mN=lambda own: own["Spd30mN"] ** 2 / own["Spd60mN"])
    table.loc["2021-03-02":, "Spd15mN"] = np.nan
    (march,) = months(station, table, "2021-03")
    assert march["conditions"]["shear_exponent"] == approx(0.1, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("since", "has_failed"), [("2021-03-29", False), ("2021-03-20", True)])
def test_a_level_that_often_drops_out_fails_only_after_days(station, since, has_failed):
    table = sound_mast()
    table["Spd120m"] = (table["Spd60mN"] * 1.1).where(np.arange(len(table)) % 100 > 5)
    table.loc[since:, "Spd120m"] = np.nan
    (march,) = months(station, table, "2021-03")
    assert bool(march["faults"]) == ("inspect-sensor" in str(march["actions"])) == has_failed
    states = {each.state for each in wind_conditions(station.record(), QualityOptions())}
    assert ("failed" in states) == has_failed


@pytest.mark.slow
def test_the_mail_leads_with_sensors_that_have_begun_to_disagree(station):
    table = sound_mast()
    table.loc["2021-03-10":, "Spd60mS"] *= 0.85
    table.to_csv(station.folder / "in/mast.csv")
    with MailServer() as post:
        station.configure("units = 'm/s'\nrecipients = ['a@example.org']", top=post.settings())
        station.run("2021-04-05")
        (mail,) = post.to("a@example.org")
    lead = "New fault: Spd60mS and Spd60mN have disagreed since 10 March 2021."
    assert mail.get_body(["plain"]).get_content().splitlines()[2].startswith(lead)
    assert "new sensor fault" in mail["Subject"]
