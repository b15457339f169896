"""The words that programs look for in what is written, gathered from real runs.

`outputs.txt` lists the keys of `status --json`, the workbooks' sheets, and the values of each key
of a result that has a fixed set of them.
"""

import json
from collections import defaultdict

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

import reporter
from tests.helpers import command, record_of
from tests.released import examples
from tests.released.pins import entries, key_paths, listed

ENUMERATED = {
    "air_density_source": "settings.air_density_source",
    "basis": "heights[].basis",
    "calms": "settings.calms",
    "decision": "fits[].ks_decision",
    "file kind": "record.files[].kind",
    "fit status": "fits[].status",
    "level": "findings[].level",
    "quantity": "quality.sensors[].quantity",
    "rating": "uses[].rating",
    "rayleigh method": "rayleigh_methods[].method",
    "season": "seasonal[].season",
    "shear source": "shear.source",
    "speed class": "extremes.hubs[].turbine_class",
    "use": "uses[].use",
    "verdict": "verdict.label",
    "weibull method": "weibull_methods[].method",
}


def pinned(prefix):
    return {group: names for group, names in listed("outputs.txt").items() if prefix in group}


def results(read_text):
    mast = read_text(examples.mast("2021-01-01", 31).to_csv())
    yield reporter.analyse(mast)
    speeds = examples.station("2021-01-01", 365)["speed (m/s)"].to_numpy()
    yield reporter.analyse(record_of(0.3 * speeds, site={"elevation": 500}), shear=0.2)
    yield reporter.analyse(record_of(0.6 * speeds[:744]), roughness=0.03, air_density=1.2)
    yield reporter.analyse(record_of(np.resize([1.0, 1, 1, 2, 2, 12], 744)))
    yield reporter.analyse(record_of(1.3 * speeds[:744]))
    yield reporter.analyse(
        record_of(speeds[:744]), calms="censored", calm_threshold=1.5, turbine="Kestrel"
    )
    yield reporter.analyse(record_of(np.resize([5.0, 5.001, 5.002], 48)))
    times = pd.date_range("2021-01-01", periods=48, freq="h")
    hourly = {"time": list(times.strftime("%Y-%m-%dT%H:%M")), "wind_speed_10m": list(speeds[:48])}
    reply = {"latitude": 52.5, "longitude": 13.5, "utc_offset_seconds": 0, "hourly": hourly}
    reply["hourly_units"] = {"time": "iso8601", "wind_speed_10m": "m/s"}
    yield reporter.analyse(read_text(json.dumps(reply), "model.json"))
    days = ("01/31/1990", "02/01/1985")
    rows = (f"{day},{hour:02}:00,0,270,{speeds[hour]}\n" for day in days for hour in range(1, 25))
    typical = '725300,"CHICAGO",IL,-6.0,41.983,-87.917,201\n'
    typical += "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Wdir (degrees),Wspd (m/s)\n"
    yield reporter.analyse(read_text(typical + "".join(rows)))


def result_values(read_text):
    found = defaultdict(set)
    for result in results(read_text):
        for path, value in entries(result.to_dict()):
            if isinstance(value, str):
                found[path].add(value)
    return {f"result {name}": found[path] for name, path in ENUMERATED.items()}


def scheduled_outputs(station, post):
    """Two years of a mast and a portfolio, with mail that is refused and a site without data."""
    for year in (2020, 2021):
        examples.mast(f"{year}-01-01", 31).to_csv(station.folder / f"in/{year}.csv")
    more = (
        'units = "m/s"\nrecipients = "a@example.org"\n'
        '[[sites]]\nid = "empty"\nsource = { type = "files", path = "absent/*" }\n'
        '[[portfolios]]\nid = "all"\nformats = ["json", "xlsx"]\nrecipients = "a@example.org"'
    )
    station.configure(more, top=post.settings(), formats='["json", "xlsx"]')
    post.refused = {"a@example.org"}
    station.run("2021-02-10")
    status = json.loads(command("status", "--json", "--config", station.config).stdout)
    found = {"scheduled status keys": key_paths(status)}
    for name, folder in (("site", "mast"), ("portfolio", "all")):
        book = CalamineWorkbook.from_path(station.folder / f"output/{folder}/2021-01/report.xlsx")
        found[f"scheduled sheets {name}"] = {each.replace(" ", "~") for each in book.sheet_names}
    found["scheduled failing steps"] = {step for s in status["sites"] for step in s["failing"]}
    portfolio = json.loads((station.folder / "output/all/2021-01/report.json").read_text())
    found["scheduled absence"] = {each["reason"] for each in portfolio["absent"]}
    return found


def test_the_values_of_results_are_those_listed(read_text):
    assert result_values(read_text) == pinned("result")


def test_the_status_keys_and_sheet_names_are_those_listed(station, post):
    """In the list, a tilde stands for a space in a sheet's name."""
    assert scheduled_outputs(station, post) == pinned("scheduled")
