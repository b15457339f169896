"""A mast's month, sensor by sensor."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.helpers import persistent, text_of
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
