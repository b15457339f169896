"""Faults planted in a sound record, and the sound record itself."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import reporter
from reporter.analysis import describe
from reporter.options import AnalysisOptions, validated
from reporter.quality.barometer import faulty_pressures
from tests.helpers import codes, persistent, record_of, table_of, weibull_speeds

WEIBULL = stats.weibull_min(2.4, loc=0.6, scale=7)


def sound(count=2000, seed=0, decimals=2):
    return persistent(WEIBULL, count, seed).round(decimals)


def inspect(record, **options):
    return describe(record, validated(AnalysisOptions, options))


def removed(result):
    return {check.rule: check.count for check in result.quality.checks if check.count}


def faults(result):
    return {(fault.sensor, fault.rule): fault.count for fault in result.quality.faults}


@pytest.fixture
def mast(read_text):
    """Three weeks of a mast's 10-minute values, and a function that reads them."""
    top, rng = sound(3000) + 3, np.random.default_rng(0)
    vane = (200 + rng.normal(0, 30, 3000)).round(1)
    columns = {
        "Spd80mN": top,
        "Spd80mS": top + 0.05,
        "Spd40mN": top - 1,
        "Dir78m": vane,
        "Dir38m": vane - 2,
    }
    frame = pd.DataFrame(
        columns, pd.date_range("2021-01-01", periods=3000, freq="10min", name="Timestamp")
    )
    return frame, lambda **options: read_text(frame.to_csv(), units="m/s", **options)


def test_a_real_airport_record_passes(ohare):
    assert removed(ohare) == {"missing-code": 1} and ohare.quality.faults == ()
    assert "step-change" not in codes(ohare)


def test_days_of_calm_and_twelve_equal_values_are_real():
    speeds = sound(decimals=1)
    speeds[100:220], speeds[500:512] = 0, 4.1
    assert removed(inspect(record_of(speeds))) == {}


def test_among_independent_values_only_a_far_outlier_is_a_spike():
    speeds = weibull_speeds(100_000, c=8)
    speeds[500] = 55
    assert removed(inspect(record_of(speeds))) == {"spike": 1}


@pytest.mark.parametrize("width", [1, 2, 6])
def test_a_spike_is_left_out_and_its_effect_given(width):
    speeds = sound()
    clean = np.delete(speeds, range(700, 700 + width))
    speeds[700 : 700 + width] = 48
    result = inspect(record_of(speeds))
    assert removed(result) == {"spike": width} and "checks-matter" in codes(result)
    assert result.summary.power_density == pytest.approx(0.6125 * np.mean(clean**3))
    change = next(check for check in result.quality.checks if check.count).power_density_change
    assert change == pytest.approx(np.mean(clean**3) / np.mean(speeds**3) - 1)


def test_a_storm_that_builds_up_is_no_spike():
    speeds = sound()
    speeds[700:707] = [12, 20, 29, 38, 30, 21, 13]
    assert removed(inspect(record_of(speeds))) == {}


def test_one_reading_of_1048_mph(read_text):
    rows = "".join(f"2021-01-01 0{h}:00,{v}\n" for h, v in enumerate([10, 1048, 10, 10]))
    result = inspect(read_text("time,speed (mph)\n" + rows))
    assert removed(result) == {"range": 1} and result.summary.mean_speed == pytest.approx(4.4704)


def test_a_stuck_anemometer_and_its_limit():
    speeds = sound()
    speeds[300:330] = 6.543
    record = record_of(speeds)
    assert removed(inspect(record)) == {"stuck": 30}
    assert removed(inspect(record, limits="stuck_hours=48")) == {}
    assert removed(inspect(record, skip_checks="stuck")) == {}
    assert table_of(record)["speed"].notna().all()


@pytest.mark.parametrize(("days", "expected"), [(10, {}), (90, {"dead": 90 * 24})])
def test_a_lone_anemometer_at_rest_is_pointed_out_and_after_months_left_out(days, expected):
    speeds = sound(6000)
    speeds[1000 : 1000 + days * 24] = 0
    result = inspect(record_of(speeds))
    assert removed(result) == expected and codes(result) & {"long-calm", "checks-matter"}


@pytest.mark.parametrize(("temperature", "expected"), [(-3, {"icing": 18}), (12, {}), (np.nan, {})])
@pytest.mark.parametrize("level", [0, 2.345])
def test_icing_needs_the_cold(temperature, expected, level):
    speeds = sound() + 3
    speeds[300:318] = level
    assert removed(inspect(record_of(speeds, step="10min", temperature=temperature))) == expected


def test_a_flicker_or_a_twitch_does_not_hide_a_seized_sensor():
    speeds = sound(6000)
    speeds[100:300] = [6.3, 6.4] * 100
    speeds[1000:3000], speeds[1050:3000:100] = 0, 1.5
    counts = removed(inspect(record_of(speeds)))
    assert counts == {"stuck": pytest.approx(200, abs=2), "dead": 2000}


def test_a_month_in_another_unit_is_pointed_out():
    speeds = sound(6000) / 2
    assert "odd-stretch" not in codes(inspect(record_of(speeds)))
    speeds[1000:1720] *= 3.6
    assert "odd-stretch" in codes(inspect(record_of(speeds)))


def test_the_highest_anemometer_is_used_and_all_are_kept(mast):
    frame, read = mast
    result = inspect(read())
    assert (result.site.height, len(result.quality.sensors)) == (80, 5)
    assert result.summary.mean_speed == pytest.approx(frame["Spd80mN"].mean() + 0.025)
    assert inspect(read(height=40)).summary.mean_speed == pytest.approx(frame["Spd40mN"].mean())
    with pytest.raises(reporter.InputError, match="no anemometer is at 10 m"):
        read(height=10)


def test_a_dead_anemometer_is_replaced_by_its_twin(mast):
    frame, read = mast
    expected = frame["Spd80mN"].mean() + 0.025
    frame.iloc[2600:, 0] = 0
    result = inspect(read())
    assert faults(result) == {("Spd80mN", "dead"): 400} and result.record.valid == 3000
    assert result.summary.mean_speed == pytest.approx(expected, abs=0.01)
    assert inspect(read(speed_column="Spd80mN")).record.valid == 2600


def test_with_the_top_dead_the_report_moves_down(mast):
    frame, read = mast
    frame.iloc[1000:, :2] = 0
    result = inspect(read())
    assert (result.site.height, result.record.valid) == (40, 3000) and "lower-height" in codes(
        result
    )


def test_a_stuck_vane_is_replaced_by_the_next(mast):
    frame, read = mast
    frame.iloc[1000:, 3] = 75.2
    result = inspect(read())
    assert faults(result) == {("Dir78m", "stuck"): 2000}
    assert result.summary.prevailing_direction == 210


def test_exclusions_by_date_and_sensor(mast):
    _, read = mast
    assert removed(inspect(read(), exclude="2021-01-02..2021-01-03")) == {"excluded": 288}
    result = inspect(read(), exclude=["Dir78m=2021-01-02", "Spd40=..2021-01-01 00:50"])
    assert faults(result) == {("Dir78m", "excluded"): 144, ("Spd40mN", "excluded"): 6}
    with pytest.raises(reporter.InputError, match="Did you mean 'Spd80mS'"):
        inspect(read(), exclude="Spd8mS=2021-01-02")
    with pytest.raises(reporter.InputError, match="no speed is left"):
        inspect(read(), exclude="2020-01-01..")


def test_exclusions_are_in_local_time():
    record = record_of([1, 2, 3, 4], "2021-01-01 19:00", site={"timezone": "UTC+03:00"})
    assert inspect(record, exclude="2021-01-02").summary.max_speed == 2


@pytest.mark.parametrize("bad", [{"exclude": "May"}, {"limits": "spike=3"}, {"skip_checks": "all"}])
def test_mistaken_settings_are_refused(bad):
    with pytest.raises(reporter.InputError, match=next(iter(bad))):
        inspect(record_of([1, 2]), **bad)


@pytest.mark.parametrize("seed", range(5))
def test_a_step_change_is_found_in_its_month_and_only_if_it_is_there(seed):
    times = pd.date_range("2010-01-01", "2017-12-31", freq="h")
    speeds = sound(len(times), seed) * (1 + 0.2 * np.cos(times.day_of_year.to_numpy() / 58.1))
    assert "step-change" not in codes(inspect(record_of(speeds, times=times)))
    moved = inspect(record_of(speeds * np.where(times >= "2014-06", 0.7, 1), times=times))
    message = next(note.message for note in moved.findings if note.code == "step-change")
    assert any(f"From 2014-0{month}" in message for month in range(3, 10)) and "lower" in message


def test_a_record_that_fails_throughout_is_used_under_a_warning():
    result = inspect(record_of([4.0] * 800))
    assert result.record.valid == 800 and "nothing-sound" in codes(result)


@pytest.mark.parametrize(("yearly", "is_said"), [(10, True), (-10, True), (5, False), (0, False)])
def test_a_drifting_barometer_is_told_from_the_seasons(yearly, is_said):
    years = np.arange(2920) / 1460
    pressures = 980 + 8 * np.cos(2 * np.pi * years) + yearly * years
    result = inspect(record_of(sound(2920), step="6h", station_pressure=pressures))
    assert ("barometer-drifts" in codes(result)) == is_said
    assert "barometer-fault" not in codes(result)


@pytest.mark.parametrize(
    ("middle", "arc", "days", "is_said"),
    [(200, 20, 35, True), (0, 20, 35, True), (200, 60, 35, False), (200, 20, 20, False)],
)
def test_four_weeks_in_a_narrow_arc_give_a_warning(middle, arc, days, is_said):
    vane = (middle + np.random.default_rng(0).uniform(-arc / 2, arc / 2, 24 * days)) % 360
    result = inspect(record_of(sound(24 * days), direction=vane))
    assert ("directions-narrow" in codes(result)) == is_said
    assert result.summary.prevailing_direction is not None


def test_a_barometer_that_jumps_back_has_recovered_and_its_fault_is_dated_by_the_jumps():
    days = np.arange(300 * 24) / 24
    is_faulty = (days >= 160) & (days < 250)
    pressures = np.interp(days, [140, 250], [950, 968]) - 45 * is_faulty
    assert (faulty_pressures(pressures, (days * 86400).astype(int), 15) == is_faulty).all()
