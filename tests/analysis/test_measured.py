"""Statistics of the values, against pandas and hand-worked cases."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import reporter
from tests.helpers import codes, ohare_speeds, record_of, weibull_speeds


def analyse(speeds, options=None, **more):
    return reporter.analyse(record_of(speeds, **more), **(options or {}))


def test_ohare_as_a_whole(ohare):
    speeds, summary = ohare_speeds(), ohare.summary
    assert ohare.record.valid == len(speeds) == 26_298
    assert (summary.mean_speed, summary.std_speed) == pytest.approx((speeds.mean(), speeds.std()))
    assert summary.calm_share == pytest.approx((speeds == 0).mean())
    assert summary.power_density == pytest.approx(1.225 / 2 * (speeds**3).mean())
    k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    assert (ohare.weibull_methods[0].k, ohare.weibull_methods[0].c) == pytest.approx((k, c), 1e-4)
    calms = np.full((speeds == 0).sum(), 2.5 * 1852 / 3600)
    k, _, c = stats.weibull_min.fit(stats.CensoredData(speeds[speeds > 0], left=calms), floc=0)
    assert (ohare.weibull.k, ohare.weibull.c) == pytest.approx((k, c), rel=1e-4)
    assert (ohare.verdict.label, ohare.verdict.wind_class) == ("marginal", 2)
    assert {"calm-gap", "rounded-speeds"} <= codes(ohare)


def test_ohare_by_month_and_hour(ohare):
    speeds = ohare_speeds()
    months = speeds.groupby([speeds.index.year, speeds.index.month])
    assert {(m.year, m.month): m.mean_speed for m in ohare.monthly} == pytest.approx(
        months.mean().to_dict()
    )
    assert [m.std_speed for m in ohare.monthly] == pytest.approx(months.std().tolist())
    assert ohare.diurnal[0].mean_speed == pytest.approx(
        speeds.groupby(speeds.index.hour).mean().tolist()
    )


def test_calms_count_in_the_mean():
    summary = analyse([0, 0, 3, 5, 7]).summary
    assert (summary.mean_speed, summary.calm_share) == pytest.approx((3.0, 0.4))


def test_a_calm_threshold_leaves_the_mean_alone():
    summary = analyse([0.4, 0.4, 5.2], {"calm_threshold": 0.5}).summary
    assert (summary.mean_speed, summary.calm_share) == pytest.approx((2.0, 2 / 3))


def test_fitted_figures_carry_the_share_that_is_not_calm():
    moving = weibull_speeds(1000) + 0.1
    share = {"calms": "share"}
    alone, halved = analyse(moving, share), analyse(np.append(moving, 0 * moving), share)
    assert halved.weibull.k == pytest.approx(alone.weibull.k)
    for name in ("mean_speed", "power_density"):
        assert getattr(halved.weibull, name) == pytest.approx(getattr(alone.weibull, name) / 2)
        assert getattr(halved.fits[0], name) == pytest.approx(getattr(alone.fits[0], name) / 2)
    assert sum(row.weibull for row in halved.frequency) == pytest.approx(1, abs=0.002)


def test_a_missing_step_lowers_the_coverage():
    times = pd.Timestamp("2021-01-01") + pd.to_timedelta([0, 10, 30], "min")
    record = analyse([1, 2, 3], times=times).record
    assert (record.step_minutes, record.coverage) == (10, 0.75)


def test_a_january_of_three_days_is_marked():
    january, february = analyse(weibull_speeds(31 * 24), start="2021-01-29").monthly
    assert (january.month, january.thin, february.thin) == (1, True, False)
    assert january.coverage == pytest.approx(3 / 31)


def test_months_and_hours_are_local():
    result = analyse([9, 1, 1], start="2021-01-31 20:00", site={"timezone": "Europe/Istanbul"})
    assert [(m.month, m.mean_speed) for m in result.monthly] == [(1, 9), (2, 1)]
    assert result.diurnal[0].mean_speed[23] == 9


@pytest.mark.parametrize(
    ("site", "season"),
    [({}, "winter"), ({"latitude": -33.0}, "summer"), ({"timezone": "Australia/Sydney"}, "summer")],
)
def test_december_joins_the_following_january(site, season):
    result = analyse([4.0] * 240, start="2020-12-27", site=site)
    assert [(s.year, s.season, s.valid) for s in result.seasonal_by_year] == [(2021, season, 240)]


@pytest.mark.parametrize(
    ("columns", "site", "density", "source"),
    [
        # ISO 2533: 15 °C and 1013.25 hPa at sea level; 8.5 °C, 898.75 hPa and 1.1117 at 1000 m.
        ({"temperature": 15, "station_pressure": 1013.25}, {}, 1.225, "measured"),
        ({"temperature": 8.5, "station_pressure": 898.75}, {}, 1.1117, "measured"),
        (
            {"temperature": 8.5, "sea_level_pressure": 1013.25},
            {"elevation": 1000},
            1.1117,
            "measured",
        ),
        ({}, {"elevation": 1000}, 1.1117, "elevation"),
        ({"temperature": -20, "sea_level_pressure": 1013.25}, {}, 1.225, "standard"),
    ],
)
def test_air_density(columns, site, density, source):
    height = 2 if "station_pressure" in columns else 0.5  # at the barometer, or near the ground
    result = analyse([10, 10], site={"height": height, **site}, **columns)
    assert result.summary.air_density == pytest.approx(density, abs=2e-4)
    assert result.summary.power_density == pytest.approx(500 * density, rel=2e-4)
    assert result.settings.air_density_source == source


def test_each_speed_gets_its_own_air_density():
    result = analyse([0, 10], site={"height": 2}, temperature=[14, -10], station_pressure=1000)
    assert result.summary.power_density == pytest.approx(250 * 1e5 / (287.05 * 263.15))


def test_directions_around_north_are_north():
    result = analyse([5] * 4, direction=[0, 5, 355, 360])
    assert result.summary.prevailing_direction == 0 and result.roses[0].sectors[0].share == 1


def test_a_calm_has_no_direction_and_a_missing_direction_keeps_its_speed():
    result = analyse([0, 4, 10, 10], direction=[0, 90, np.nan, 180])
    (rose, _) = result.roses
    assert result.summary.mean_speed == 6
    assert rose.no_direction_share == pytest.approx(1 / 3)
    assert [(s.direction, s.share) for s in rose.sectors if s.share] == [(90, 0.5), (180, 0.5)]
    assert rose.sectors[6].energy_share == pytest.approx(1000 / 1064)


@pytest.mark.parametrize("step", [10, 22.5, 45])
def test_rounded_directions_fill_the_sectors_evenly(step):
    directions = np.arange(0, 360, step)
    rose = analyse([5] * len(directions), direction=directions).roses[0]
    assert [sector.share for sector in rose.sectors] == pytest.approx([1 / 12] * 12)


def test_weibull_by_sector():
    east, west = weibull_speeds(500, c=4) + 0.1, weibull_speeds(500, k=3, c=9) + 0.1
    sectors = analyse(np.append(east, west), direction=[90] * 500 + [270] * 500).roses[0].sectors
    for sector, speeds in ((sectors[3], east), (sectors[9], west)):
        k, _, c = stats.weibull_min.fit(speeds, floc=0)
        assert (sector.weibull_k, sector.weibull_c) == pytest.approx((k, c), rel=1e-4)
    assert sectors[0].weibull_k is None


def test_periods_without_a_fit_are_gaps():
    nothing = [np.nan]
    speeds = [*weibull_speeds(744), *nothing * 672, 4, *nothing * 743, *[5] * 720, *[0] * 744]
    result = analyse(speeds, {"skip_checks": "stuck"})
    fitted, *gaps = result.monthly
    assert fitted.weibull_k is not None
    assert [m.mean_speed for m in gaps] == [None, 4, 5, 0]
    assert all((m.weibull_k, m.best_fit, m.fits) == (None, None, ()) for m in gaps)
    assert "calm-months" in codes(result)


def test_one_reading_that_carries_the_energy_is_pointed_out():
    assert "one-value-dominates" in codes(
        analyse([*weibull_speeds(1000, c=3), 30], {"skip_checks": "spike"})
    )
    assert "one-value-dominates" not in codes(analyse(weibull_speeds(1000, k=1.3)))


@given(st.lists(st.one_of(st.floats(0, 60), st.integers(0, 4).map(float)), min_size=1, max_size=60))
def test_any_speeds_give_finite_and_consistent_figures(speeds):
    result = analyse(speeds, {"skip_checks": "spike,stuck"})
    json.dumps(result.to_dict(), allow_nan=False)
    assert result.summary.mean_speed == pytest.approx(np.mean(speeds))
    assert sum(row.share for row in result.frequency) == pytest.approx(1)
