"""A mast's own description: an IEA Wind Task 43 file, or `sensors`."""

import json
import os

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reporter
from reporter.errors import InputError
from tests.helpers import codes, command, weibull_speeds

TIMES = pd.date_range("2021-03-01", periods=288, freq="10min", name="Timestamp")
WIND = (3 + weibull_speeds(len(TIMES))).round(2)
DAY_2 = "2021-03-02T00:00:00"
COLUMNS = {
    "Ch1Avg": WIND, "Ch1SD": WIND / 8, "Ch1Max": WIND + 1, "Ch1Gust": WIND + 2,
    "Ch2Avg": WIND - 1, "Ch7Avg": WIND * 10, "Ch9Avg": 41.0,
}  # fmt: skip


def channel(name, unit="m/s", statistics=(("Avg", "avg"),), ignored=False, **more):
    columns = [
        {"column_name": name + end, "statistic_type_id": kind, "is_ignored": ignored}
        for end, kind in statistics
    ]
    own = {"measurement_units_id": unit, "date_from": "2021-01-01T00:00:00", "date_to": None}
    return own | {"column_name": columns} | more


def point(name, height, *channels, kind="wind_speed", **more):
    own = {"name": name, "measurement_type_id": kind, "height_m": height}
    return own | {"logger_measurement_config": list(channels)} | more


ALL = (("SD", "sd"), ("Max", "max"), ("Gust", "gust"), ("Avg", "avg"))
BOOM = [{"boom_orientation_deg": 315, "date_from": "2021-01-01T00:00:00"}]
TOP = point("Top", 80.5, channel("Ch1", "m/s", ALL, height_m=80), mounting_arrangement=BOOM)
LOW = point("Low", 40, channel("Ch2", "knots"), kind="Wind Speed")
VANE = point("Vane", 78, channel("Ch7", "deg"), kind="wind_direction")
AIR = point("Air", 2, channel("Ch9", "deg_F"), kind="air_temperature")
CLOCK = {"offset_from_utc_hrs": -5, "timestamp_is_end_of_period": True}


def location(points=(TOP, LOW, VANE, AIR), clocks=(CLOCK,), **more):
    own = {"name": "Ridge", "latitude_ddeg": -33.5, "longitude_ddeg": 151.25}
    return own | {"logger_main_config": clocks, "measurement_point": points} | more


def write(path, *locations):
    path.write_text(json.dumps({"measurement_location": locations}))
    return path


def rows(columns=COLUMNS, times=TIMES):
    return pd.DataFrame(columns, times).to_csv()


@pytest.fixture
def read(read_text, tmp_path):
    def described(place=None, text=None, **options):
        mast = write(tmp_path / "mast.json", place or location())
        return read_text(text or rows(), mast=mast, **options)

    return described


def by_height(record, quantity="speed"):
    return {s.description.height: s for s in record.sensors if s.description.quantity == quantity}


def first_time(record):
    return str(record.seconds[0].astype("datetime64[s]"))


def test_nothing_is_assumed(read):
    record = read()
    top, low = by_height(record)[80.5], by_height(record)[40]
    assert top.description.boom == 315 and top.channels["mean"] == approx(WIND)
    assert top.channels["std"] == approx(WIND / 8) and top.channels["max"] == approx(WIND + 2)
    assert low.channels["mean"] == approx((WIND - 1) * 1852 / 3600)
    assert by_height(record, "direction")[78].channels["mean"] == approx(WIND * 10)
    assert by_height(record, "temperature")[2].channels["mean"] == approx(5)
    assert first_time(record) == "2021-03-01T04:50:00"
    site = record.site
    assert (site.name, site.height, site.latitude, site.longitude) == ("Ridge", 80.5, -33.5, 151.25)
    assert codes(record) == {"mast-described", "mast-clock", "stamps-end", "facts-from-file"}


@pytest.mark.parametrize("seed", range(4))
def test_order_case_and_other_columns_change_nothing(read, seed):
    table = pd.DataFrame(COLUMNS | {"Rain": 0, "Min": 3}, TIMES).reset_index()
    table = table.sample(frac=1, axis=1, random_state=seed)
    text = table.rename(columns=[str.upper, str.lower][seed % 2]).to_csv(index=False, sep=";")
    record = read(text=text)
    assert by_height(record)[80.5].channels["std"] == approx(WIND / 8)
    assert np.array_equal(record.seconds, read().seconds) and codes(record) == codes(read())


def test_assembled_data_go_by_the_sensors_names(read):
    record = read(location([TOP, LOW]), rows({"Top": WIND, "Top_sd": WIND / 8, "Low": WIND}))
    assert by_height(record)[80.5].channels["std"] == approx(WIND / 8)
    assert by_height(record)[40].channels["mean"] == approx(WIND * 1852 / 3600)
    assert not [item for item in record.findings if item.level == "warning"]


def test_options_win(read):
    record = read(units="mph", stamps="start", lat=50, timezone="UTC+2", height=40)
    assert by_height(record)[40].channels["mean"] == approx((WIND - 1) * 0.44704)
    site = record.site
    assert (site.latitude, site.timezone, site.height) == (50, "UTC+02:00", 40)
    assert first_time(record) == "2021-03-01T05:00:00"


def test_an_exports_own_unit_and_clock_win_with_a_warning(read):
    text = rows({"Ch1Avg [km/h]": WIND * 3.6}, TIMES.rename("Start time (UTC)"))
    record = read(location([TOP]), text)
    assert by_height(record)[80.5].channels["mean"] == approx(WIND)
    assert first_time(record) == "2021-03-01T00:00:00"
    said = [item.code for item in record.findings]
    assert said.count("mast-clock-differs") == 2 and "mast-units-differ" in said


def test_a_column_that_moves_is_two_sensors_and_a_sensor_that_is_rewired_is_one(read):
    before, after = {"date_to": DAY_2}, {"date_from": DAY_2}
    points = [
        point("Top", 80, channel("Ch1", **before), channel("Ch2", **after)),
        point("Low", 40, channel("Ch2", **before)),
        point("Mid", 60, channel("Ch1", **after)),
    ]
    cups = by_height(read(location(points, clocks=[])))
    assert cups[80].channels["mean"] == approx(np.r_[WIND[:144], WIND[144:] - 1])
    assert cups[60].channels["mean"] == approx(np.r_[[np.nan] * 144, WIND[144:]], nan_ok=True)
    assert np.isnan(cups[40].channels["mean"][144:]).all()
    seconds = TIMES.as_unit("s").astype("int64").to_numpy()
    ends = (cups[height].description.listed_until or np.inf for height in (40, 60, 80))
    assert [(seconds < end).sum() for end in ends] == [144, 288, 288]


def test_a_boom_and_a_clock_may_change(read):
    booms = [*BOOM, {"boom_orientation_deg": 135, "date_from": DAY_2}]
    clocks = [
        {"offset_from_utc_hrs": 0, "date_from": DAY_2},
        {"offset_from_utc_hrs": 1, "date_to": DAY_2},
    ]
    record = read(location([TOP | {"mounting_arrangement": booms}], clocks))
    assert [each.description.boom for each in record.sensors[0].mountings] == [315, 135]
    assert first_time(record) == "2021-02-28T23:00:00" and np.diff(record.seconds)[143] == 4200


def test_rows_before_the_mast_stood_are_left_out_and_counted(read):
    record = read(location([point("Top", 80, channel("Ch1", date_from=DAY_2))]))
    assert record.sensors[0].channels["mean"] == approx(WIND[144:])
    assert [f.count for f in record.findings if f.code == "mast-rows-outside"] == [144]


def test_ignored_unlisted_and_absent_columns_are_said(read):
    ignored = point("Top", 80, channel("Ch1", ignored=True))
    place = location([ignored, LOW, point("Gone", 20, channel("Ch3"))])
    text = rows(COLUMNS | {"Spd100m": WIND})
    record = read(place, text)
    assert set(by_height(record)) == {40}
    assert {"mast-ignored", "mast-columns-unlisted", "mast-sensors-absent"} <= codes(record)
    assert by_height(read(place, text, speed_column="Ch1Avg"))[80].description.is_chosen
    assert by_height(read(place, text, speed_column="Spd100m"))[100].description.is_chosen


@pytest.mark.parametrize(
    ("slope", "code"),
    [(0.04601, None), (0.0461, "mast-calibration-slight"), (0.048, "mast-calibration")],
)
def test_a_calibration_is_compared_and_never_applied(read, slope, code):
    sensor = [{"calibration": [{"slope": slope, "offset": 0.25}]}]
    top = point("Top", 80, channel("Ch1", slope=0.046, offset=0.25), sensor=sensor)
    record = read(location([top]))
    assert record.sensors[0].channels["mean"] == approx(WIND)
    said = [item for item in record.findings if "calibration" in item.code]
    assert [item.code for item in said] == [code] * bool(code)
    assert code != "mast-calibration" or "8 m/s by +4.2%" in said[0].message


def test_a_vane_whose_offset_is_not_its_north_mark_is_said(read):
    vane = point("Vane", 78, channel("Ch7", "deg", offset=0), kind="wind_direction")
    vane["mounting_arrangement"] = [{"vane_dead_band_orientation_deg": 135}]
    assert "mast-vane-offset" in codes(read(location([TOP, vane])))


def test_a_lidar_counts_from_its_window_and_rates_its_values(read):
    gate = channel("G1", statistics=[("V", "avg"), ("A", "availability")], height_m=98)
    stand = [{"device_datum_plane_height_m": 2}]
    place = location([point("Gate", None, gate)], vertical_profiler_properties=stand)
    record = read(place, rows({"G1V": WIND, "G1A": np.where(np.arange(288) < 30, 20, 100)}))
    result = reporter.analyse(record, turbine=[])
    assert (result.site.height, result.record.valid) == (100, 258)


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        (
            location([point("Top", 80, channel("A1"))]),
            r"none of the anemometers in mast.json \(A1Avg",
        ),
        (location([LOW, TOP | {"measurement_type_id": "windspeed"}]), "mean 'wind_speed'"),
        (location([LOW, point("A", 80, channel("Ch1", "m/s", [("Avg", "mean")]))]), "as 'avg'"),
        (location([VANE]), "no measurement_point of the type wind_speed"),
        (location([TOP | {"height_m": "high"}]), r"measurement_point\[0\].height_m: it should be"),
        (location([TOP, point("Other", 60, channel("Ch1"))]), "'Ch1Avg' in two ways"),
        (location([point("Top", 80, channel("Ch1", "Hz"))]), "logged in Hz"),
        (location([point("Top", 80, channel("Ch1", date_to="2021-02-01"))]), "no anemometer for"),
        (location(clocks=[CLOCK, {"offset_from_utc_hrs": 1}]), "different clocks"),
    ],
)
def test_a_description_that_does_not_fit_is_refused(read, place, cause):
    with pytest.raises(InputError, match=cause):
        read(place)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a,b\n", "not valid JSON"), ("[1]", "describes no mast"), (None, "cannot be read")],
)
def test_another_kind_of_file_is_refused(read_text, tmp_path, text, cause):
    if text:
        (tmp_path / "other.json").write_text(text)
    with pytest.raises(InputError, match=f"other.json: .*{cause}"):
        read_text(rows(), mast=tmp_path / "other.json")


def test_one_of_several_locations_is_chosen(read_text, tmp_path):
    mast = write(tmp_path / "two.json", location(), location([LOW], name="Valley"))
    with pytest.raises(InputError, match="--select 'location=Ridge'"):
        read_text(rows(), mast=mast)
    assert read_text(rows(), mast=mast, select="location=valley").site.height == 40
    with pytest.raises(InputError, match="Give it with --mast"):
        reporter.read(mast)


@pytest.mark.slow
def test_any_damage_to_a_description_gives_a_record_or_a_clear_error(read):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    random, text, outcomes = np.random.default_rng(0), rows(), set()
    values = [None, "", "x", -1, 0, 1e30, True, [], {}, [None], "0001-01-01", "9999-12-31T00:00Z"]
    for _ in range(150):
        place = json.loads(json.dumps(location()))
        found = list(places(place))
        node, key = found[random.integers(len(found))]
        node[key] = values[random.integers(len(values))]
        try:
            outcomes.add(len(read(place, text).seconds))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {288, "refused"}


def test_sensors_say_the_same_by_hand(read_text):
    cup = {"column": "Ch1Avg", "units": "kn", "boom": 360, "max": "Ch1Gust"}
    sensors = [
        cup | {"height": 30, "end": DAY_2},
        cup | {"height": 50, "start": DAY_2},
        {"column": "Ch7Avg", "quantity": "direction"},
        {"column": "Spd20m", "ignore": True},
        {"column": "Spd10m", "ignore": True, "end": DAY_2},
    ]
    record = read_text(rows(COLUMNS | {"Spd20m": WIND, "Spd10m": WIND}), sensors=sensors)
    cups = by_height(record)
    assert set(cups) == {10, 30, 50} and cups[50].description.boom == 0
    assert cups[50].channels["max"][144:] == approx((WIND[144:] + 2) * 1852 / 3600)
    assert np.isnan(cups[10].channels["mean"]).tolist() == [True] * 144 + [False] * 144
    assert by_height(record, "direction")[None].channels["mean"] == approx(WIND * 10)


def test_an_entry_corrects_the_file_and_keeps_the_rest(read):
    cups = by_height(read(sensors=[{"column": "ch1avg", "height": 100, "start": DAY_2}]))
    assert set(cups) == {100, 80.5, 40} and cups[100].description.boom == 315
    assert cups[100].channels["std"][144:] == approx(WIND[144:] / 8)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"column": "Ch1Avg", "hieght": 3}, "Did you mean 'height'"),
        ({"column": "Ch1Avg", "height": 900}, "in entry 1, height cannot be 900"),
        ({"column": "Ch1Avg"}, "Add its quantity"),
        ({"column": "Ch5", "quantity": "speed"}, "none of the anemometers"),
    ],
)
def test_a_wrong_entry_is_explained(read_text, entry, cause):
    with pytest.raises(InputError, match=cause):
        read_text(rows(), sensors=[entry])


@pytest.mark.slow
def test_inspect_shows_the_described_columns(tmp_path):
    (tmp_path / "a.csv").write_text(rows())
    done = command("inspect", tmp_path / "a.csv", "--mast", write(tmp_path / "m.json", location()))
    assert "Ch2Avg speed kn 40 m" in " ".join(done.stdout.split())


def test_a_scheduled_site_follows_an_edited_description(station):
    times = pd.date_range("2021-01-01", "2021-02-02", freq="h", name="time")
    path = station.drop("a.csv", [1])
    stamp = path.stat().st_mtime
    path.write_text(rows({"Ch1Avg": weibull_speeds(len(times)).round(2)}, times))
    os.utime(path, (stamp, stamp))
    station.configure('mast = "in/mast.json"\nturbine = []', 'type = "files", path = "in/*"')

    def describe(height):
        write(station.folder / "in/mast.json", location([point("A", height, channel("Ch1"))], []))
        os.utime(station.folder / "in/mast.json", (stamp, stamp))

    describe(60)
    assert station.run("2021-02-03") == ["2021-01"] and not station.has_failed
    assert station.report("2021-01")["site"]["height"] == 60
    (station.folder / "in/mast.json").rename(station.folder / "mast.json")
    station.configure('mast = "mast.json"\nturbine = []')
    station.run("2021-02-03")
    station.run("2021-02-03")
    assert "nothing is new" in station.log
    write(station.folder / "mast.json", location([point("A", 80, channel("Ch1"))], []))
    station.run("2021-02-03")
    assert set(by_height(station.record())) == {80}
    (station.folder / "mast.json").write_text("{")
    station.run("2021-02-03")
    assert station.has_failed and "mast.json: this is not valid JSON" in station.log
    assert set(by_height(station.record())) == {80}
