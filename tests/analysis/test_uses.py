"""Ratings, losses, the battery balance and the payback, on cases worked out on paper."""

from math import hypot, log

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reporter
from reporter.analysis.resource.off_grid import shortfalls
from tests.analysis.test_exact_values import JANUARY, YEAR, analysed, curve, hours, steady  # noqa: F401
from tests.helpers import PUBLISHED

WIND_ERROR = hypot(0.04, 0.015)  # of one steady year's mean speed, as the manual states it
# 2 kW from 6 m/s on, and nothing up to 3 m/s.
SWITCH = "speed (m/s),power (kW)\n3,0\n5,1\n6,2\n25,2\n"


@pytest.fixture
def own(curve):  # noqa: F811
    """Analyses with one turbine at the anemometer. By default it gives 1 kW for each m/s."""

    def analyse(times=YEAR, speeds=None, text=None, **options):
        turbine = curve(text) if text else curve()
        return analysed(times, speeds, turbine=turbine, hub_height=10, **options)

    return analyse


def test_the_odds_of_a_proportional_turbine_are_lognormal(own):
    """Its 20 kW make it a farm turbine. The turbine's own error is 5%."""
    (use,) = own(speeds=steady(YEAR, 5.5)).uses
    assert (use.use, use.size, use.rating, use.requested) == ("own", "farm", "fair", True)
    assert use.capacity_factor == approx(0.9 * 5.5 / 20)
    below = stats.lognorm(hypot(WIND_ERROR, 0.05), scale=0.2475).cdf([0, 0.15, 0.25, np.inf])
    assert list(use.probabilities.values()) == approx(np.diff(below), abs=1e-9)


def test_a_limit_at_p90_is_passed_with_ninety_percent_chance():
    usual = analysed(JANUARY).energy.turbines[0]
    limit = usual.capacity_factor * usual.p90_kwh / usual.p50_kwh
    use = analysed(JANUARY, rating_limits={"home-fair": limit, "home_good": "80%"}).uses[0]
    assert (use.rating, use.probabilities["poor"]) == ("fair", approx(0.1))


def test_the_default_uses_are_rated_and_a_hub_is_requested_where_it_fits(ohare):
    assert [(use.use, use.rating, use.requested) for use in ohare.uses] == [
        (name, "fair", False) for name in ("home", "farm", "utility")
    ]
    assert (ohare.off_grid, ohare.economics) == (None, None)
    assert [use.requested for use in analysed(JANUARY, hub_height=30).uses] == [True, True, False]


def test_losses_multiply_and_come_to_ten_percent_by_default(own):
    usual, waked = own().energy, own(loss_items=["wakes=5%", "electrical=0"]).energy
    assert usual.losses == 0.1
    assert np.prod([1 - loss.share for loss in usual.loss_items]) == approx(0.9)
    assert waked.turbines[0].p50_kwh == approx(7 * 8766 * 0.9 * 0.95 / 0.98)
    assert [loss.name for loss in waked.loss_items if loss.is_set] == ["electrical", "wakes"]
    assert own(losses="12%").energy.loss_items == ()


def test_uncertainties_add_in_quadrature_to_p90(own):
    (found,) = own(uncertainties={"measurement": "2%", "power_curve": 0.1}).energy.turbines
    expected = {"long-term": WIND_ERROR, "shear": 0, "measurement": 0.02, "terrain": 0}
    expected |= {"power-curve": 0.1, "losses": 0.03}
    assert {each.name: each.of_yield for each in found.uncertainties} == approx(expected)
    assert found.uncertainty == approx(hypot(*expected.values()))
    assert log(found.p90_kwh / found.p50_kwh) == approx(stats.norm.ppf(0.1) * found.uncertainty)


def test_payback_and_the_cost_of_a_kwh(own):
    """7 kW for 8,766 hours are 61,362 kWh, worth 6,136.20 a year."""
    found = own(losses=0, cost=61_362, price=0.1, currency="EUR").economics
    assert vars(found.p50) == approx(
        {"yearly_value": 6136.2, "payback_years": 10, "cost_per_kwh": 0.05}
    )
    cautious = stats.lognorm(hypot(WIND_ERROR, 0.05)).ppf(0.1)
    assert (found.p90.payback_years, found.p90.cost_per_kwh) == approx(
        (10 / cautious, 0.05 / cautious)
    )
    assert found.pays_back and found.currency == "EUR"


def test_no_price_is_assumed_and_no_yield_never_pays(own):
    found = own(JANUARY, cost=1000).economics
    assert (found.p50.payback_years, found.pays_back) == (None, None) and found.p50.cost_per_kwh
    idle = own(JANUARY, steady(JANUARY, 1.5), SWITCH, cost=1000, price=1).economics
    assert (idle.p50.payback_years, idle.p50.cost_per_kwh, idle.pays_back) == (None, None, False)


def windy_mornings(times):
    return np.where(times.hour < 12, 10.0, 1.0)


@pytest.mark.parametrize(("battery", "share"), [(None, 0.5), (3, 0.75), (6, 1), (1e6, 1)])
def test_a_battery_carries_the_morning_into_the_evening(own, battery, share):
    """The evening takes 6 of the day's 12 kWh, and 95% leaves 0.6 kWh of them unmet."""
    found = own(YEAR, windy_mornings(YEAR), SWITCH, losses=0, load=12, battery=battery).off_grid
    assert found.balance.share_met == approx(share)
    assert found.balance.battery_for_95_kwh == approx(5.4, rel=2e-4)
    assert found.kwh_per_day == approx(24)


def test_no_battery_makes_up_for_too_little_wind(own):
    """Half of the output is lost, which leaves 12 kWh a day for a load of 16."""
    found = own(YEAR, windy_mornings(YEAR), SWITCH, losses=0.5, load=16, battery=1e6).off_grid
    assert (found.balance.share_met, found.balance.greatest_share) == approx((0.75, 0.75))
    assert found.balance.battery_for_95_kwh is None


def test_ten_minute_values_and_gaps_leave_the_balance_alone(own):
    times = JANUARY.union(hours("2021-03-01", "2021-03-31"))
    times = times.repeat(6) + np.tile(np.arange(6) * np.timedelta64(10, "m"), len(times))
    found = own(times, windy_mornings(times), SWITCH, losses=0, load=12, battery=3).off_grid
    assert found.balance.share_met == approx(0.75)
    assert [lull.hours for lull in found.lulls] == approx([12] * 3)


def test_two_windy_januaries_count_as_one(own):
    times = hours("2021-01-01", "2022-01-31")
    speeds = np.where(times.month == 1, 10.0, 1.0)
    found = own(times, speeds, SWITCH, load=1).off_grid
    assert found.balance.share_met == approx(31 / 365.25)


def test_lulls_and_the_worst_month(own):
    speeds = steady(YEAR, 10)
    speeds[(YEAR >= "2021-06-10") & (YEAR < "2021-06-13")] = 1
    speeds[(YEAR >= "2021-09-01") & (YEAR < "2021-09-06")] = 2
    is_kept = (YEAR < "2021-09-03") | (YEAR >= "2021-09-05")
    is_kept &= YEAR != "2021-06-11 05:00"
    found = own(YEAR[is_kept], speeds[is_kept], SWITCH, losses=0, load=1).off_grid
    assert [(lull.start[:10], round(lull.hours)) for lull in found.lulls] == [
        ("2021-06-10", 71), ("2021-09-01", 48), ("2021-09-05", 24),
    ]  # fmt: skip
    assert (found.worst_month, found.worst_month_kwh_per_day) == (9, approx(48 * 25 / 28))


@pytest.mark.parametrize("seed", range(20))
def test_the_battery_is_in_the_state_that_repeating_the_record_leads_to(seed):
    rng = np.random.default_rng(seed)
    changes, capacity = rng.integers(-5, 6, 12).tolist(), int(rng.integers(0, 40))
    charge, missing = 0, []
    for change in changes * 60:
        missing.append(max(-charge - change, 0))
        charge = min(max(charge + change, 0), capacity)
    assert shortfalls(changes, capacity).tolist() == missing[-12:]


def test_inputs_that_cannot_be_used_are_named():
    table = reporter.analyse(reporter.read(PUBLISHED / "sinop-frequency.csv"), load=5, cost=9000)
    assert {"no-balance", "cost-of-first"} <= {note.code for note in table.findings}
    assert "no-economics" in {note.code for note in analysed(JANUARY[:99], price=1).findings}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"battery": 5}, "needs a load"),
        ({"load": 0}, "greater than 0"),
        ({"losses": 0.1, "loss_items": "wakes=5%"}, "not both"),
        ({"loss_items": "wake=5%"}, "wakes"),
        ({"uncertainties": "terrain=5"}, "write 12%"),
        ({"rating_limits": "home-fair=30%"}, "must rise"),
    ],
)
def test_bad_options_are_explained(options, said):
    with pytest.raises(reporter.InputError, match=said):
        analysed(JANUARY, **options)
