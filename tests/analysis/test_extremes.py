import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis.extremes.speed_classes import speed_class, ten_minute_factor
from reporter.analysis.extremes.storms import fit_storms, storm_peaks
from tests.helpers import codes, persistent, record_of, text_of

YEAR = 8766


def stormy(peaks, years):
    """Hourly light winds, with a storm of five hours for each peak, evenly spaced."""
    speeds = np.random.default_rng(0).uniform(1, 6, round(years * YEAR))
    for place, peak in zip(np.linspace(50, len(speeds) - 50, len(peaks)), peaks, strict=True):
        speeds[int(place) : int(place) + 5] = peak - np.array([6, 2, 0, 2, 6])
    return 3600 * np.arange(len(speeds)), speeds


def test_the_fit_is_scipys_exponential_of_the_storms_excesses():
    peaks = 18 + np.random.default_rng(1).exponential(2.5, 80)
    fit = fit_storms(*stormy(peaks, 4), years=4)
    *strongest, threshold = np.sort(peaks)[::-1][:21]
    model = stats.expon(*stats.expon.fit(strongest, floc=threshold))
    assert fit.speed(50) == approx(model.isf(1 / (5 * 50)))
    spread = model.std() * np.sqrt((1 + np.log(250) ** 2) / 20)
    assert fit.error(50) == approx(np.hypot(spread / fit.speed(50), 0.05))


def test_the_interval_holds_the_true_speed_nine_times_in_ten():
    """With 20 storms a year over 15 m/s, the 50-year wind is 15 + 2·ln(1000)."""
    rng, held = np.random.default_rng(2), []
    for _ in range(60):
        fit = fit_storms(*stormy(15 + rng.exponential(2, 60), 3), years=3)
        held.append(abs(np.log(fit.speed(50) / (15 + 2 * np.log(1000)))) < 1.645 * fit.error(50))
    assert 0.82 <= np.mean(held) < 1


def test_one_storm_gives_one_peak_even_if_its_values_tie():
    speeds = np.ones(500)
    speeds[[100, 101, 140, 300, 349]] = 20, 20, 19, 18, 17
    peaks = storm_peaks(3600 * np.arange(500), speeds)
    assert peaks[peaks > 1].tolist() == [20, 18, 17]


def test_an_instrument_at_the_end_of_its_range_gives_no_fit():
    assert fit_storms(*stormy([25] * 40, 3), years=3) is None


@pytest.mark.parametrize(
    ("mean", "storm", "name"),
    [(7.5, None, "III"), (7.6, None, "II"), (8.5, 42.5, "II"), (5, 37.6, "II"), (8.6, 30, "I"),
     (10, 50, "I"), (10.1, None, "S"), (6, 50.1, "S")],
)  # fmt: skip
def test_the_classes_are_those_of_iec_61400(mean, storm, name):
    assert speed_class(mean, storm) == name


def test_hourly_values_are_raised_to_ten_minute_ones():
    assert [ten_minute_factor(step) for step in (1, 10, 60)] == approx([1, 1, 1.1])


def windy(scale, years, **options):
    speeds = persistent(stats.weibull_min(2, scale=scale), round(years * YEAR), 3)
    return reporter.analyse(record_of(speeds), **options)


def test_one_year_gives_no_50_year_wind_and_a_class_from_the_mean():
    result = windy(9, 1, hub_height=10, turbine="Kestrel")
    found = result.extremes
    assert (found.speed_50_years, found.interval_90, found.reason) == (None, None, "too-short")
    assert 7.5 < result.verdict.mean_speed < 8.5 and found.turbine_class == "II"
    assert not result.uses[0].exceeds_class and not {"beyond-class"} & codes(result)


def test_the_50_year_wind_rises_to_the_hub_and_to_ten_minutes():
    result = windy(6, 2, hub_height=80, shear=0.2, turbine=["IEA_Reference_3.4MW"])
    found = result.extremes
    assert found.hubs[0].speed_50_years == approx(found.speed_50_years * 8**0.2 * 1.1)
    assert found.interval_90[0] < found.speed_50_years < found.interval_90[1]
    assert (found.hubs[0].design_class, found.hubs[0].exceeded_by) == ("III", "mean")
    assert result.uses[0].exceeds_class


@pytest.mark.parametrize(("top", "is_near"), [(37, False), (38, True)])
def test_a_class_is_in_doubt_if_the_interval_passes_its_limit(top, is_near, tmp_path):
    speeds = persistent(stats.weibull_min(2, scale=6), 2 * YEAR, 3)
    options = {"hub_height": 80, "shear": 0, "turbine": ["IEA_Reference_3.4MW"]}  # of class III
    speeds *= top / 1.1 / reporter.analyse(record_of(speeds), **options).extremes.interval_90[1]
    result = reporter.analyse(record_of(speeds), **options)
    (hub,) = result.extremes.hubs
    assert hub.interval_90[1] == approx(top, abs=0.2)
    assert (hub.exceeded_by, hub.near_limit) == (None, is_near)
    page = reporter.render(result, tmp_path, formats="html", sections="extremes")["html"]
    assert ("Storms may be too strong" if is_near else "Within its class") in page.read_text()


def test_a_warning_stands_beside_the_yield(tmp_path):
    result = windy(9, 1, hub_height=80, shear=0, turbine=["IEA_Reference_3.4MW"])
    assert result.extremes.turbine_class == "II" and "beyond-class" in codes(result)
    page = reporter.render(result, tmp_path, formats="html", sections="summary,energy")["html"]
    assert len(re.findall(r"[MG]Wh wind beyond its class", text_of(page.read_text()))) == 2


def test_a_turbine_of_unknown_class_is_warned_of_beyond_all_classes():
    result = windy(13, 0.2, hub_height=10, turbine="BergeyExcel10")
    assert result.extremes.turbine_class == "S" and "beyond-all-classes" in codes(result)


def test_a_record_that_lacks_the_stormy_season_gives_none():
    times = pd.date_range("2020-01-01", periods=3 * YEAR, freq="h")
    times = times[times.month > 2]
    speeds = persistent(stats.weibull_min(2, scale=6), len(times), 4)
    assert reporter.analyse(record_of(speeds, times=times)).extremes.reason == "season-missing"


def test_the_highest_gust_is_of_the_reports_height_and_no_spike(read_text):
    times = pd.date_range("2021-01-01", periods=600, freq="10min", name="time")
    mean = persistent(stats.weibull_min(2, scale=6), 600, 5).clip(0.5, 12)
    table = pd.DataFrame({"Spd60m": mean, "Spd60mStd": mean / 8, "Spd60mMax": 1.3 * mean}, times)
    table["Spd20m"], table["Spd20mMax"] = 0.8 * mean, 1.1 * mean
    table.iloc[100] = 14, 2, 21, 11, 24
    table.iloc[200, 2] = 44
    found = reporter.analyse(read_text(table.round(2).to_csv(), units="m/s")).extremes
    assert (found.highest_mean, found.highest_gust) == (14, 21)
    assert found.highest_gust_at == found.highest_mean_at == "2021-01-01T16:40:00+00:00"


@pytest.mark.parametrize(("first", "is_missed"), [(0, False), (101, True)])
def test_gusts_that_miss_the_strongest_wind_are_said_to(read_text, tmp_path, first, is_missed):
    times = pd.date_range("2021-01-01", periods=900, freq="h", name="time")
    mean = pd.Series(persistent(stats.weibull_min(2, scale=6), 900, 5).clip(0.5, 12), times)
    mean.iloc[100] = 14
    table = pd.DataFrame({"speed (m/s)": mean, "gust (m/s)": 1.3 * mean[first:]})
    result = reporter.analyse(read_text(table.round(2).to_csv()))
    page = reporter.render(result, tmp_path, formats="html", sections="extremes")["html"]
    assert result.extremes.gust_missed == ("been missed" in page.read_text()) == is_missed


def test_the_rose_is_banded_by_speed():
    speeds = np.tile([1.3, 4.4, 4.6, 7.7, 16.2], 100) + np.linspace(0, 0.1, 500)
    rose = reporter.analyse(record_of(speeds, direction=np.tile([0, 0, 90, 90, 90], 100))).roses[0]
    assert rose.band_speeds == (0, 3, 6, 9, 12, 15)
    assert rose.sectors[0].speed_shares == approx([0.2, 0.2, 0, 0, 0, 0])
    assert rose.sectors[3].speed_shares == approx([0, 0.2, 0.2, 0, 0, 0.2])
    assert rose.sectors[6].speed_shares == (0,) * 6
