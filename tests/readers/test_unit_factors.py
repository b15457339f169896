"""Every unit's factor, against `scipy.constants`."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import constants

import reporter
from tests.helpers import record_of, table_of

TIMES = pd.date_range("2021-01-01", periods=744, freq="h", name="time")
SPEEDS = np.resize([4.0, 6.0, 8.0], len(TIMES))
SPEED_UNITS = {"m/s": 1, "kn": constants.knot, "km/h": constants.kmh, "mph": constants.mph}
SMALL_UNITS = {"cm/s": constants.centi, "dm/s": constants.deci, "ft/s": constants.foot}
PASCALS = {
    "hPa": constants.hecto,
    "mbar": constants.milli * constants.bar,
    "kPa": constants.kilo,
    "Pa": 1,
    "mmHg": constants.mmHg,
    "inHg": constants.mmHg * constants.inch / constants.milli,
}


def table(columns):
    return pd.DataFrame(columns, TIMES).to_csv()


@pytest.mark.parametrize(("unit", "factor"), (SPEED_UNITS | SMALL_UNITS | {"0.1 m/s": 0.1}).items())
def test_speeds(read_text, unit, factor):
    record = read_text(table({f"speed ({unit})": SPEEDS / factor}))
    assert table_of(record)["speed"].to_numpy() == approx(SPEEDS, rel=1e-9)


@pytest.mark.parametrize(("unit", "pascals"), PASCALS.items())
def test_pressures(read_text, unit, pascals):
    columns = {"speed (m/s)": SPEEDS, f"station pressure ({unit})": 95_000 / pascals}
    # The factors for mercury are conventionally given to six digits.
    assert table_of(read_text(table(columns)))["station_pressure"].to_numpy() == approx(
        950, rel=3e-6
    )


@pytest.mark.parametrize(("unit", "scale"), [("°C", "C"), ("°F", "F"), ("K", "K")])
def test_temperatures(read_text, unit, scale):
    celsius = np.resize([-20.0, 5, 30], len(TIMES))
    written = constants.convert_temperature(celsius, "C", scale)
    record = read_text(table({"speed (m/s)": SPEEDS, f"temperature ({unit})": written}))
    assert table_of(record)["temperature"].to_numpy() == approx(celsius)


def test_a_height_in_feet(read_text):
    record = read_text(table({"speed at 250 ft (m/s)": SPEEDS}))
    assert record.site.height == approx(250 * constants.foot)


def test_an_elevation_in_feet(read_text):
    record = read_text("Elevation: 5000 ft\n\n" + table({"speed (m/s)": SPEEDS}))
    assert record.site.elevation == approx(5000 * constants.foot)


@pytest.mark.parametrize(
    ("speed_unit", "power_unit", "watts"),
    [("m/s", "kW", constants.kilo), ("mph", "W", 1), ("kn", "MW", constants.mega)],
)
def test_a_power_curve(tmp_path, speed_unit, power_unit, watts):
    """The output in kW equals the speed in m/s."""
    rows = (f"{v / SPEED_UNITS[speed_unit]},{1000 * v / watts}\n" for v in (0, 10, 20))
    curve = tmp_path / "own.csv"
    curve.write_text(f"speed ({speed_unit}),power ({power_unit})\n" + "".join(rows))
    (found,) = reporter.analyse(record_of(SPEEDS), turbine=curve).energy.turbines
    assert (found.rated_kw, found.gross_kwh) == approx((20, 6 * 8766))


@pytest.mark.parametrize(("unit", "factor"), SPEED_UNITS.items())
def test_the_units_that_a_report_shows(tmp_path, unit, factor):
    (tmp_path / "report.html").write_text(
        "{{ summary.mean_speed|speed(5) }} {{ 3000|height }} "
        "{{ 12000|energy }} {{ 12000000|energy }}"
    )
    options = {"formats": "html", "templates": tmp_path, "display_units": [unit, "ft"]}
    paths = reporter.render(reporter.analyse(record_of(SPEEDS)), tmp_path / "out", **options)
    expected = f"{6 / factor:.5f} {3000 / constants.foot:,.0f} ft 12 MWh 12 GWh"
    assert expected in paths["html"].read_text()
