import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from windpowerlib.power_output import power_curve

import reporter
from reporter.analysis.resource.energy import power_output
from reporter.turbines.library import library, library_turbine
from tests.helpers import codes, persistent, record_of

CURVE = "speed (m/s),power (kW)\n3,0\n8,4\n12,10\n25,10\n"


@pytest.fixture
def curve(tmp_path):
    (tmp_path / "own.csv").write_text(CURVE)
    return tmp_path / "own.csv"


def own_yield(curve, speeds, **options):
    return reporter.analyse(record_of(speeds), turbine=curve, **options).energy.turbines[0]


@pytest.mark.parametrize("turbine", library()[::6], ids=lambda turbine: turbine.name)
def test_output_is_windpowerlibs(turbine):
    rng = np.random.default_rng(0)
    speeds, densities = 9 * rng.weibull(2, 3000), rng.uniform(0.9, 1.35, 3000)
    peer = power_curve(speeds, turbine.speeds, turbine.powers, densities, density_correction=True)
    assert power_output(turbine, speeds, densities).sum() == pytest.approx(peer.sum(), rel=1e-3)


def test_gross_yield_is_windpowerlibs():
    speeds = persistent(stats.weibull_min(2, scale=6), 8760, 0)
    options = {"turbine": "NPS100C-24", "hub_height": 40, "shear": 0.2, "air_density": 1.1}
    (ours,) = reporter.analyse(record_of(speeds), losses="15%", **options).energy.turbines
    turbine, densities = library_turbine("NPS100C-24"), np.full(8760, 1.1)
    peer = power_curve(speeds * 4**0.2, turbine.speeds, turbine.powers, densities, True)
    assert ours.gross_kwh == pytest.approx(peer.sum(), rel=0.002)
    assert ours.p50_kwh == pytest.approx(0.85 * ours.gross_kwh) and ours.p90_kwh < ours.p50_kwh
    assert ours.capacity_factor == pytest.approx(0.85 * peer.mean() / 95, rel=0.002)
    assert ours.idle_share == pytest.approx(np.mean(peer <= 0), abs=0.001)
    assert ours.monthly[0].net_kwh == pytest.approx(0.85 * peer[:744].sum())
    assert ours.yearly[0].net_kwh == pytest.approx(0.85 * peer.sum())


def test_missing_is_not_zero_output(curve):
    found = own_yield(curve, [8, np.nan, 8] * 500, skip_checks="stuck", losses=0)
    assert (found.p50_kwh, found.idle_share) == (pytest.approx(4 * 8766), 0)
    assert found.monthly[0].net_kwh == pytest.approx(4 * 744)
    assert found.calendar_months[6].net_kwh is None


def test_past_cut_out_is_zero_output(curve):
    found = own_yield(curve, [24, 30] * 372, losses=0)
    assert (found.p50_kwh, found.idle_share) == pytest.approx((5 * 8766, 0.5))


def test_a_fits_error_in_yield_is_that_of_its_integral(curve):
    speeds = np.append(persistent(stats.weibull_min(3, scale=7), 5000, 1), np.zeros(500))
    result = reporter.analyse(
        record_of(np.random.default_rng(0).permutation(speeds)), turbine=curve
    )
    fit = next(each for each in result.fits if each.distribution == "rayleigh")
    density = stats.weibull_min(2, scale=fit.parameters["c"]).pdf

    def output(speed):
        return np.interp(speed, [3, 8, 12, 25], [0, 4, 10, 10], 0, 0)

    fitted = integrate.quad(lambda v: output(v) * density(v), 3, 25, points=[8, 12])[0] * 10 / 11
    assert fit.yield_error["own"] == pytest.approx(fitted / output(speeds).mean() - 1, abs=1e-4)


def test_extrapolating_lowers_p90(curve):
    speeds = persistent(stats.weibull_min(2, scale=6), 8760, 0)
    low, high = own_yield(curve, speeds), own_yield(curve, speeds, hub_height=60, shear=0)
    assert (low.basis, high.basis) == ("measured", "extrapolated")
    assert high.p50_kwh == pytest.approx(low.p50_kwh) and high.p90_kwh < 0.95 * low.p90_kwh


def test_a_default_turbine_keeps_its_tower_if_the_hub_height_is_too_low():
    result = reporter.analyse(record_of(np.tile([4.0, 9], 400)), hub_height=30)
    assert [each.hub_height for each in result.energy.turbines] == [30, 30, 110]
    assert "hub-too-low" in codes(result)


def test_a_normalised_curve_gives_kilowatts():
    result = reporter.analyse(record_of(np.tile([14.0, 15], 400)), turbine="IEC_Class1", losses=0)
    assert result.energy.turbines[0].p50_kwh == pytest.approx(1000 * 8766, rel=0.02)
    assert {"curve-normalised", "hub-assumed"} <= codes(result)


def test_a_frequency_table_gets_a_yield(read_text, curve):
    table = read_text("speed from (m/s),speed to (m/s),hours\n1,3,4383\n7,9,2000\n11,13,2383\n")
    (found,) = reporter.analyse(table, turbine=curve, losses=0).energy.turbines
    assert found.p50_kwh == pytest.approx(4 * 2000 + 10 * 2383) and found.monthly == ()


@pytest.mark.parametrize(
    "text",
    [
        "3,0\n8,4\n12,10\n25,10",
        "Mine\nWind speed;Power;Cp\nm/s;W;-\n3,0;0;0\n8,0;4000;0,3\n12;10000;0,2\n25;10000;0\n",
        "power [MW]\tv [km/h]\n0.01\t90\n0.01\t43.2\n0.004\t28.8\n0\t10.8\n",
        "Rated,10 kW\nspeed (m/s),power (W)\n3,0\n8,4000\n12,10000\n25,10000\n",
        "Survives 120 mph,\nspeed (m/s),power (kilo watts)\n3,0\n8,4\n12,10\n25,10\n",
        "# note\nspeed (m/s)  power (kW)\n3 0\n8 4\n12 10\n25 10\n25 0\n",
    ],
)
def test_curves_as_people_write_them(curve, text):
    curve.write_text(text, encoding="utf-16")
    assert own_yield(curve, [8, 10] * 372, losses=0).p50_kwh == pytest.approx(5.5 * 8766)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        ("speed,power\n3,0\n8,4\n", "three points"),
        ("speed,power\n3,0\n12,10\n8,4\n25,10\n", "rising order"),
        ("speed,power\n3,0\n8,four\n12,10\n25,10\n", "line 3"),
        ("speed,power\n3,0\n8,nan\n12,10\n25,10\n", "line 3"),
        ("speed,power\n3,0\n8,-4\n12,10\n25,10\n", "below zero"),
        ("speed,power\n3,0\n8,0\n12,0\n", "never above zero"),
        ("speed,power\n3,0\n8,800000\n12,2000000\n", "more than any turbine"),
        ("0,3\n400,8\n1000,12\n2000,25\n", "fits no turbine"),
        ("speed,power\n3,0\n6,20\n8,410\n10,75\n12,100\n25,100\n", "at 8 m/s is far from"),
        ("speed,power\n3,0\n6,20\n8,41\n10,7.5\n12,100\n25,100\n", "at 10 m/s is far from"),
        ("speed,power of 10 kW model (W)\n3,0\n8,4000\n12,10000\n", "two units"),
        ("speed,cp\n3,0\n8,0.4\n12,0.3\n", "not found"),
        ("speed;power (kW)\n3;0\n8;841,5\n12;2.050\n25;2.050", "line 4.*thousands"),
        ("speed;power (kW)\n25;2,050\n12;2,050\n8;841\n3;0", "line 2.*thousands"),
        ("speed,power (kW)\nn/a,0\n5,10\n8,41\n12,100\n25,100", "line 2 lacks"),
    ],
)
def test_a_bad_curve_is_refused_by_name(curve, text, cause):
    curve.write_text(text)
    with pytest.raises(reporter.InputError, match=f"own.csv.*{cause}"):
        own_yield(curve, [5.0])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"hub_height": 0}, "hub_height cannot be 0"),
        ({"hub_height": 5000}, "hub_height cannot be 5000"),
        ({"hub_height": 40, "turbine": "IEA_Reference_3.4MW"}, "need a hub at 68 m"),
        ({"turbine": "Vestas"}, "fits 4 turbines"),
        ({"turbine": "VestasV80"}, "nearest is Vestas"),
        ({"turbine": "absent.csv"}, "cannot be read"),
        ({"losses": 12}, "write 12%"),
        ({"shear": 0.2, "roughness": 0.1}, "not both"),
    ],
)
def test_senseless_options_are_refused(options, cause):
    with pytest.raises(reporter.InputError, match=cause):
        reporter.analyse(record_of(pd.Series([5.0, 6])), **options)
