"""Masts built from a known wind, with shadows and faults planted in them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis import describe
from reporter.options import AnalysisOptions, QualityOptions, validated
from reporter.quality import check_record
from reporter.quality.failures import wind_conditions
from tests.helpers import persistent

SHEAR = 0.2
DAYS = 120


class Mast:
    """The free wind at 60 m, mostly from the south, and instruments that measure it."""

    def __init__(self, days=DAYS, per_day=24, seed=0):
        count, self.rng = days * per_day, np.random.default_rng(seed)
        self.times = pd.date_range("2021-01-01", periods=count, freq=f"{1440 // per_day}min")
        self.wind = persistent(stats.weibull_min(2.2, loc=1, scale=8), count, seed)
        self.direction = persistent(stats.norm(185, 65), count, seed + 1) % 360

    def cup(self, height=60, boom=None, factor=1.0):
        """A boom's cup loses a quarter of the speed straight behind the tower."""
        wake = 0 if boom is None else np.exp(-(((self.direction - boom) % 360 - 180) ** 2) / 288)
        noise = self.rng.normal(1, 0.008, len(self.wind))
        return self.wind * (height / 60) ** SHEAR * (1 - 0.25 * wake) * noise * factor

    def vane(self, offset=0):
        return (self.direction + offset + self.rng.normal(0, 2, len(self.wind))) % 360

    def during(self, start, end, value, otherwise=1.0):
        return np.where((self.times >= start) & (self.times < end), value, otherwise)


@pytest.fixture
def read(read_text):
    def read(mast, columns, **options):
        table = pd.DataFrame(columns, mast.times.rename("time")).round(3)
        return read_text(table.to_csv(), units="m/s", **options)

    return read


def inspect(record, **options):
    return describe(record, validated(AnalysisOptions, options))


def warnings(result):
    ours = ("twin", "vane", "shadow")
    return {n.code for n in result.findings if n.level == "warning" and n.code.startswith(ours)}


def flagged(result, rule):
    found = {}
    for fault in (each for each in result.quality.faults if each.rule == rule):
        found[fault.sensor] = found.get(fault.sensor, 0) + fault.count
    return found


LAYOUTS = {
    "opposite booms": {"Spd60mN": (60, 0), "Spd60mS": (60, 180)},
    "unnamed booms": {"Spd60mA": (60, 0), "Spd60mB": (60, 180)},
    "right angle": {"Spd60mN": (60, 0), "Spd60mW": (60, 270)},
    "three cups": {"Spd60mA": (60, 0), "Spd60mB": (60, 120), "Spd60mC": (60, 240)},
    "one is lower": {"Spd60mN": (60, 0), "Spd58mS": (58, 180)},
    "top cup": {"Spd60m": (60, None), "Spd58.5mN": (58.5, 0)},
    "no heights": {"speed A": (60, 0), "speed B": (60, 180)},
}


@pytest.mark.parametrize("vane", ["fine", "tens", "none"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_towers_shadow_is_removed(read, layout, vane):
    mast = Mast()
    columns = {name: mast.cup(*place) for name, place in LAYOUTS[layout].items()}
    if vane != "none":
        columns["direction"] = mast.vane().round(-1 if vane == "tens" else 1)
    result = inspect(read(mast, columns))
    assert mast.cup(boom=0).mean() < 0.97 * mast.wind.mean()
    # Without a vane, the wake's shallow edges cannot be told from noise.
    assert result.summary.mean_speed == approx(
        mast.wind.mean(), rel=0.008 if vane == "none" else 0.003
    )
    assert not warnings(result)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("days", "has_vane"), [(3, True), (12, True), (40, False), (400, False)])
def test_a_sound_mast_raises_no_alarm_however_short_its_record(read, days, has_vane, seed):
    mast = Mast(days, seed=2 * seed)
    columns = {
        "Spd60mN": mast.cup(boom=0),
        "Spd60mS": mast.cup(boom=180),
        "Spd40mN": mast.cup(40, 0),
    }
    result = inspect(read(mast, columns | ({"Dir58m": mast.vane()} if has_vane else {})))
    assert not warnings(result) and not result.quality.faults
    assert result.summary.mean_speed == approx(mast.wind.mean(), rel=0.01)


def test_the_shadow_is_described_and_no_order_of_columns_changes_it(read):
    mast = Mast()
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mS": mast.cup(boom=180), "Dir58m": mast.vane()}
    result = inspect(read(mast, columns))
    (twins,) = result.quality.twins
    shadow = twins.shadows[0]
    assert (shadow.sensor, shadow.direction) == ("Spd60mN", 180)
    assert shadow.deficit == approx(0.25, abs=0.015)
    assert twins.by_direction[36].ratio == approx(1 / 0.75, abs=0.03)
    assert [each.ratio for each in twins.by_month] == approx([1] * 4, abs=0.003)
    turned = inspect(read(mast, dict(reversed(columns.items()))))
    assert (turned.quality, turned.summary) == (result.quality, result.summary)
    for options, reading in (
        ({"skip_checks": ["averaging"]}, {}),
        ({}, {"speed_column": "Spd60mN"}),
    ):
        alone = inspect(read(mast, columns, **reading), **options)
        assert alone.summary.mean_speed == approx(columns["Spd60mN"].mean(), rel=1e-4)


def test_a_cup_that_outlives_its_twin_is_raised_in_the_shadow(read):
    mast = Mast()
    south = mast.cup(boom=180) * mast.during("2021-02-15", "2022", np.nan)
    result = inspect(
        read(mast, {"Spd60mN": mast.cup(boom=0), "Spd60mS": south, "Dir": mast.vane()})
    )
    assert result.summary.mean_speed == approx(mast.wind.mean(), rel=0.004)


@pytest.mark.parametrize("lower", [{"Spd30mN": 0, "Spd30mS": 180}, {"Spd30mN": 0}])
def test_shear_and_turbulence_are_free_of_the_shadow(read, lower):
    mast = Mast(40, 144)
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mS": mast.cup(boom=180), "Dir58m": mast.vane()}
    for name in ("Spd60mN", "Spd60mS"):
        columns[f"{name}Std"] = 0.1 * mast.wind * (mast.wind / columns[name]) ** 2
    columns |= {name: mast.cup(30, boom) for name, boom in lower.items()}
    result = reporter.analyse(read(mast, columns | {"Spd45m": mast.cup(45)}))
    assert result.shear.exponent == approx(SHEAR, abs=0.004)
    exponents = [each.exponent for each in result.shear.measured.by_sector if each.exponent]
    assert exponents == approx([SHEAR] * len(exponents), abs=0.012)
    assert result.turbulence.by_sector[6].mean == approx(0.1, abs=0.002)
    assert [each.height for each in result.heights if each.basis == "measured"] == [30, 45, 60]


@pytest.mark.slow
@pytest.mark.parametrize("has_vane", [True, False])
@pytest.mark.parametrize("wrong", ["Spd60mN", "Spd60mS"])
@pytest.mark.parametrize("fault", ["high", "low", "at first", "for a time", "gradual"])
def test_a_third_cup_shows_which_twin_drifts(read, fault, wrong, has_vane):
    mast = Mast(240)
    factor = {
        "high": mast.during("2021-06-10 07:00", "2022", 1.15),
        "low": mast.during("2021-02-10 07:00", "2022", 0.92),
        "at first": mast.during("2021", "2021-03-01", 1.1),
        "for a time": mast.during("2021-03-01", "2021-04-15", 0.85),
        "gradual": np.minimum(np.linspace(1.12, 0.86, len(mast.wind)), 1),
    }[fault]
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mS": mast.cup(boom=180), "Spd40m": mast.cup(40)}
    columns[wrong] *= factor
    result = inspect(read(mast, columns | ({"Dir58m": mast.vane()} if has_vane else {})))
    assert warnings(result) == {"twin-wrong"}
    slack = 0.15 * len(factor) / 2 if fault == "gradual" else 20 if has_vane else 48  # hours
    count = np.count_nonzero(np.abs(factor - 1) > 0.015)
    assert flagged(result, "drift") == {wrong: approx(count, abs=slack)}
    assert {c.rule: c.count for c in result.quality.checks}["drift"] == approx(count, abs=slack)
    if has_vane:
        assert result.summary.mean_speed == approx(mast.wind.mean(), rel=0.005)


def test_without_a_third_cup_both_twins_are_named_and_kept(read):
    mast = Mast()
    high = mast.cup(factor=mast.during("2021-03-10", "2022", 1.1))
    result = inspect(read(mast, {"Spd60mA": mast.cup(), "Spd60mB": high}))
    (found,) = result.quality.disagreements
    assert warnings(result) == {"twins-disagree"} and not result.quality.faults
    assert (found.sensor, found.start[:10], found.identified) == ("Spd60mA", "2021-03-10", False)
    assert found.reference == "Spd60mB" and found.difference == approx(1 / 1.1 - 1, abs=0.005)


@pytest.mark.parametrize("others", [{"Spd60mC": 60}, {"Spd45m": 45, "Spd30m": 30}])
def test_a_twin_that_was_never_right_is_set_aside(read, others):
    mast = Mast()
    columns = {"Spd60mA": mast.cup(factor=1.12), "Spd60mB": mast.cup()}
    columns |= {name: mast.cup(at) for name, at in others.items()}
    result = inspect(read(mast, columns))
    assert flagged(result, "drift") == {"Spd60mA": len(mast.wind)}
    assert result.summary.mean_speed == approx(mast.wind.mean(), rel=0.002)
    chosen = inspect(read(mast, columns, speed_column="Spd60mA"))
    assert chosen.summary.mean_speed == approx(1.12 * mast.wind.mean(), rel=0.002)
    assert "chosen-wrong" in {note.code for note in chosen.findings}


@pytest.mark.parametrize(("start", "state"), [("2021-02-15", "failed"), ("2020", "unclear")])
def test_a_drift_is_a_failure_and_does_not_pass_by_lasting(read, start, state):
    mast = Mast(60)
    columns = {"Spd60mA": mast.cup(factor=mast.during(start, "2022", 0.9)), "Spd60mB": mast.cup()}
    record = read(mast, columns | {"Spd40m": mast.cup(40), "Dir58m": mast.vane()})
    assert wind_conditions(record, QualityOptions())[0].state == state


@pytest.mark.parametrize(("offset", "expected"), [(8, set()), (180, {"vanes-disagree"})])
def test_a_vane_fills_in_without_its_offset(read, offset, expected):
    mast = Mast()
    upper = mast.vane() * mast.during("2021-02-01", "2022", np.nan)
    record = read(mast, {"Spd60m": mast.cup(), "Dir58m": upper, "Dir38m": mast.vane(offset)})
    errors = (
        check_record(record, QualityOptions()).valid["direction"] - mast.direction + 180
    ) % 360
    assert errors.mean() == approx(180, abs=0.5) and errors.std() < 3
    assert warnings(inspect(record)) == expected


@pytest.mark.parametrize("start", ["2020", "2021-03-01"])
@pytest.mark.parametrize("offset", [40, 180])
def test_a_third_vane_shows_which_is_turned(read, start, offset):
    mast = Mast()
    vanes = {"Dir58m": mast.vane(mast.during(start, "2022", offset, 0)), "Dir48m": mast.vane()}
    record = read(mast, {"Spd60m": mast.cup(), **vanes, "Dir38m": mast.vane()})
    errors = (
        check_record(record, QualityOptions()).valid["direction"] - mast.direction + 180
    ) % 360
    assert np.quantile(np.abs(errors - 180), 0.99) < 8
    (found,) = inspect(record).quality.disagreements
    assert (found.sensor, found.identified) == ("Dir58m", True)
    assert abs(found.difference) == approx(offset, abs=1)


def test_the_shadow_shows_that_the_only_vane_is_turned(read):
    mast = Mast()
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mW": mast.cup(boom=270), "Dir58m": mast.vane(180)}
    assert warnings(inspect(read(mast, columns))) == {"shadow-misplaced"}


@pytest.mark.parametrize("has_vane", [True, False])
@pytest.mark.parametrize("other", [("Spd60mB", 60), ("Spd40m", 40)])
@pytest.mark.parametrize(("temperature", "expected"), [(-3, {"Spd60mA": 72}), (8, {})])
def test_a_cup_that_lags_in_the_cold_is_iced(read, temperature, expected, other, has_vane):
    mast = Mast(20, 144)
    mast.wind += 3
    spell = ("2021-01-10", "2021-01-10 12:00")
    columns = {"Spd60mA": mast.cup(factor=mast.during(*spell, 0.6)), other[0]: mast.cup(other[1])}
    columns["Temp"] = mast.during(*spell, temperature, 9) + mast.rng.normal(0, 0.3, len(mast.wind))
    result = inspect(read(mast, columns | ({"Dir58m": mast.vane()} if has_vane else {})))
    assert flagged(result, "icing") == expected


@pytest.mark.parametrize(("is_vane_frozen", "hours"), [(True, 1 + 6 + 2), (False, 0)])
def test_a_lone_cup_is_iced_when_it_follows_no_gusts_and_the_vane_is_frozen(
    read, is_vane_frozen, hours
):
    mast = Mast(20, 144)
    mast.wind += 3
    spell, speeds = ("2021-01-10", "2021-01-10 06:00"), mast.cup()
    vane = mast.during(*spell, 200, mast.vane()) if is_vane_frozen else mast.vane()
    columns = {"Spd60m": speeds, "Spd60mStd": speeds * mast.during(*spell, 0.03, 0.12), "Dir": vane}
    result = inspect(read(mast, columns | {"Temp": mast.rng.normal(-3, 1, len(speeds))}))
    assert flagged(result, "icing").get("Spd60m", 0) == 6 * hours


def changing_shear(mast, heights):
    """Cups under a shear that changes by the day and by the week, as the real one does."""
    count = len(mast.wind)
    change = 0.08 * np.cos(np.arange(count) * np.pi / 12) + 0.06 * np.sin(np.arange(count) / 150)
    return {f"Spd{at}m": mast.cup(at) * (at / 60) ** change for at in heights}


@pytest.mark.slow
@pytest.mark.parametrize("factor", [0.5, 0.88, 1.2])
@pytest.mark.parametrize("wrong", ["Spd60m", "Spd45m", "Spd30m"])
def test_a_cup_without_a_twin_is_judged_by_two_other_levels(read, wrong, factor):
    mast = Mast()
    columns = changing_shear(mast, (60, 45, 30)) | {"Dir58m": mast.vane()}
    columns[wrong] *= mast.during("2021-04-10", "2022", factor)
    result = inspect(read(mast, columns))
    (found,) = result.quality.disagreements
    assert (found.sensor, found.start[:10], found.identified) == (wrong, "2021-04-10", True)
    assert found.difference == approx(factor - 1, abs=0.01)
    assert flagged(result, "drift") == {wrong: approx(21 * 24, abs=12)}


@pytest.mark.slow
@pytest.mark.parametrize("heights", [(60, 45, 30), (60, 30), (100, 80, 60, 40, 20)])
@pytest.mark.parametrize("seed", range(2))
def test_changing_shear_and_wakes_are_no_drift(read, heights, seed):
    mast = Mast(seed=seed)
    columns = changing_shear(mast, heights) | {"Spd30m": mast.cup(30, boom=0)}
    for vanes in ({}, {"Dir58m": mast.vane()}):
        assert not inspect(read(mast, columns | vanes)).quality.disagreements


def test_of_two_levels_neither_is_blamed(read):
    mast = Mast()
    slow = mast.cup(factor=mast.during("2021-04-01", "2022", 0.7))
    result = inspect(read(mast, {"Spd60m": slow, "Spd40m": mast.cup(40), "Dir58m": mast.vane()}))
    assert warnings(result) == {"twins-disagree"} and not result.quality.faults


def test_a_cup_is_still_checked_once_its_twin_has_died(read):
    mast = Mast()
    columns = changing_shear(mast, (60, 45, 30)) | {"Dir58m": mast.vane()}
    columns["Spd60mB"] = mast.cup(factor=mast.during("2021-02-01", "2022", 0))
    columns["Spd60m"] *= mast.during("2021-04-10", "2022", 0.85)
    assert list(flagged(inspect(read(mast, columns)), "drift")) == ["Spd60m"]


def test_the_power_law_decides_a_small_step_between_twins(read):
    mast = Mast()
    columns = changing_shear(mast, (60, 40, 20)) | {"Dir58m": mast.vane()}
    columns["Spd60mB"] = mast.cup(factor=mast.during("2021-04-01", "2022", 0.955))
    assert list(flagged(inspect(read(mast, columns)), "drift")) == ["Spd60mB"]


def test_single_values_that_a_loose_contact_drops_do_not_halve_the_mean(read):
    mast = Mast()
    loose = mast.cup() * (np.arange(len(mast.wind)) % 7 > 0)
    result = inspect(read(mast, {"Spd60mA": loose, "Spd60mB": mast.cup()}))
    assert result.summary.mean_speed == approx(mast.wind.mean(), rel=0.003)


@pytest.mark.parametrize("wrong", ["Dir58m", "Dir38m"])
def test_the_shadow_decides_between_two_vanes(read, wrong):
    mast = Mast()
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mS": mast.cup(boom=180)}
    columns |= {"Dir58m": mast.vane(), "Dir38m": mast.vane()}
    columns[wrong] = mast.vane(mast.during("2021-04-01", "2022", 180, 0))
    result = inspect(read(mast, columns))
    assert list(flagged(result, "drift")) == [wrong] and warnings(result) == {"vane-wrong"}


@pytest.mark.parametrize("turn", [0, 40, -90])
def test_a_shadow_that_moves_shows_that_the_only_vane_was_turned(read, turn):
    mast = Mast()
    columns = {"Spd60mN": mast.cup(boom=0), "Spd60mS": mast.cup(boom=180)}
    columns["Dir58m"] = mast.vane(mast.during("2021-03-01", "2022", turn, 0))
    said = [n.message for n in inspect(read(mast, columns)).findings if n.code == "shadow-moved"]
    assert [f"lies {abs(turn)}° from" in each for each in said] == [True] * bool(turn)


@pytest.mark.parametrize("stuck_at", [-40 + np.arange(DAYS * 24) % 3 / 10, 1.0])
def test_a_failed_thermometer_stays_out_of_the_air_density(read, stuck_at):
    mast = Mast()
    sound = 15 + 4 * np.sin(np.arange(len(mast.wind)) * np.pi / 12)
    failed = mast.during("2021-02-01", "2022", stuck_at, sound)
    record = read(mast, {"Spd60m": mast.cup(), "Temperature (°C)": failed})
    temperatures = check_record(record, QualityOptions()).valid["temperature"]
    assert temperatures.count() == 31 * 24 and temperatures.mean() == approx(15, abs=0.01)


def test_a_brief_calm_aloft_is_no_dead_sensor(read):
    mast = Mast(days=1, per_day=1440)
    low, high = mast.cup(40), mast.cup(80)
    low[600:608], high[600:608] = 4 + np.arange(8) / 9, [1.5, 0.9, 0.47, 0.3, 0.35, 0.42, 0.8, 1.4]
    assert not inspect(read(mast, {"Spd80m": high, "Spd40m": low})).quality.faults
