"""Parquet, NetCDF, and binary files that cannot be read."""

import io
import sys

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import netcdf_file

import reporter
from reporter.readers import limits
from tests.helpers import table_of

HOURS = {"units": "hours since 2020-06-15 12:00:00"}
PACKED = {"units": "m s**-1", "scale_factor": 0.5, "_FillValue": np.int16(-32767)}
GRID = {
    "time": (("time",), [0.0, 1, 2], HOURS),
    "lat": (("lat",), [52.25, 52.0], {}),
    "lon": (("lon",), [355.0, 355.25], {}),
    "u100": (
        ("time", "lat", "lon"),
        np.int16([[[2, 4], [6, u]] for u in (10, 14, -32767)]),
        PACKED,
    ),
    "v100": (("time", "lat", "lon"), np.zeros((3, 2, 2), np.int16), PACKED),
}
PROFILE = {
    "time": (("time",), [0.0, 1], HOURS),
    "height": (("height",), [40.0, 80], {"units": "m"}),
    "a": (("time", "height"), [[4.0, 5], [6, 7]], {"standard_name": "wind_speed", "units": "m/s"}),
}


def parquet(rows=2):
    times = pd.date_range("2020-06-15 14:00", periods=rows, freq="h", tz="Europe/Berlin")
    speeds = np.resize(np.float32([5.1, 7]), rows)
    return pd.DataFrame({"speed (m/s)": speeds, "note": "a\tb"}, times).to_parquet()


def classic(variables=PROFILE):
    with netcdf_file(content := io.BytesIO(), "w") as file:
        for name, (dimensions, values, attributes) in variables.items():
            if dimensions == (name,):
                file.createDimension(name, len(values))
            variable = file.createVariable(name, np.array(values).dtype, dimensions)
            variable[:] = values
            for key, value in attributes.items():
                setattr(variable, key, value)
        file.flush()
        return content.getvalue()


def hdf5(variables=PROFILE):
    with h5py.File(content := io.BytesIO(), "w") as file:
        for name, (dimensions, values, attributes) in variables.items():
            file.create_dataset(name, data=values).attrs.update(attributes)
            if dimensions == (name,):
                file[name].make_scale(name)
            else:
                for axis, dimension in enumerate(dimensions):
                    file[name].dims[axis].attach_scale(file[dimension])
    return content.getvalue()


CONTAINERS = [parquet, classic, hdf5]


def test_parquet_keeps_its_zone_and_its_digits(read_text):
    data = table_of(read_text(parquet()))
    assert data["speed"].tolist() == [5.1, 7] and data.index.hour.tolist() == [12, 13]


@pytest.mark.parametrize("write", [classic, hdf5])
def test_netcdf_at_a_position(read_text, write):
    record = read_text(write(GRID), lat=52.05, lon=-4.8)
    assert table_of(record)["speed"].dropna().tolist() == [5, 7]
    assert table_of(record).index[0].hour == 12 and record.site.height == 100
    assert (record.origins[0].kind, record.origins[0].longitude) == ("model", -4.75)
    with pytest.raises(reporter.InputError, match="Choose one with --lat and --lon"):
        read_text(write(GRID))
    with pytest.raises(reporter.InputError, match="none of its points is near"):
        read_text(write(GRID), lat=52, lon=4.8)


@pytest.mark.parametrize("write", [classic, hdf5])
def test_netcdf_with_heights(read_text, write):
    record = read_text(write(PROFILE))
    assert table_of(record)["speed"].tolist() == [5, 7] and record.site.height == 80
    assert record.origins[0].kind == "measured"


def test_netcdf_whose_u_is_the_whole_speed(read_text):
    about = {"long_name": "Wind velocity at 2 m", "units": np.array([b"m s-1"])}
    record = read_text(hdf5({"time": PROFILE["time"], "U2": (("time",), [5.0, 7], about)}))
    assert table_of(record)["speed"].tolist() == [5, 7] and record.site.height == 2


def test_netcdf_4_without_its_extra(read_text, monkeypatch):
    content = hdf5()
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(reporter.InputError, match=r"pip install '.\[netcdf\]"):
        read_text(content)


def test_size_limits(read_text, monkeypatch):
    with h5py.File(content := io.BytesIO(), "w") as file:
        file.create_dataset("time", (10**11,), float, chunks=(1000,)).attrs.update(HOURS)
    with pytest.raises(reporter.InputError, match="over the limit"):
        read_text(content.getvalue())
    monkeypatch.setattr(limits, "MOST_ROWS", 10)
    with pytest.raises(reporter.InputError, match="limit of 10 rows"):
        read_text(parquet(11))


@pytest.mark.parametrize(
    ("name", "content", "program"),
    [
        ("a.rld", b"\x01\x00\x02" * 9, "SymphoniePRO Desktop"),
        ("a.dat", b'"TOB1","x"', "CardConvert"),
    ],
)
def test_a_binary_logger_file_is_refused_with_its_remedy(read_text, name, content, program):
    with pytest.raises(reporter.InputError, match=f"Export it as text with {program}"):
        read_text(content, name)


@pytest.mark.parametrize(
    ("bounds", "first"),
    [([-1, 0], "11:00"), ([-0.5, 0.5], "11:30"), ([0, 1], "12:00")],
)
def test_netcdf_time_bounds_give_the_start(read_text, bounds, first):
    variables = PROFILE | {
        "time": (("time",), [0.0, 1], HOURS | {"bounds": "edges"}),
        "side": (("side",), [0.0, 1], {}),
        "edges": (("time", "side"), np.add([[0.0], [1]], bounds), {}),
    }
    assert f"{table_of(read_text(hdf5(variables))).index[0]:%H:%M}" == first


def test_netcdf_attributes_in_any_letter_case(read_text):
    with h5py.File(content := io.BytesIO(hdf5()), "r+") as file:
        file.attrs["TITLE"] = "Output of WRF"
        file.attrs["remark"] = "The time of each value indicates the end of the averaging interval"
    record = read_text(content.getvalue())
    assert record.origins[0].kind == "model" and table_of(record).index[0].hour == 11


def test_netcdf_without_a_position(read_text):
    unknown = (("time",), [-9999.0, -9999], {})
    assert read_text(hdf5(PROFILE | {"lat": unknown, "lon": unknown})).site.longitude is None


def test_netcdf_with_times_as_text(read_text):
    times = (("time",), [b"2020-06-15 12:00:00", b"2020-06-15 13:00:00"], {})
    record = read_text(hdf5(PROFILE | {"time": times, "height": (("height",), [40.0, 80], {})}))
    assert table_of(record).index.hour.tolist() == [12, 13] and record.site.height == 80
