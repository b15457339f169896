"""No sentence of page 1, the mail or the terminal contradicts another."""

from dataclasses import replace
from pathlib import Path

import pytest
from scipy import stats

import reporter
from reporter.cli.terminal import show_report
from reporter.model.record import Origin
from tests.helpers import persistent, record_of, text_of, weibull_speeds
from tests.station import JANUARY

TALL = {"roughness": 0.5, "hub_height": 140, "turbine": "2023NREL_Bespoke_6MW_196"}
NOT_WORTH_IT, TOO_EARLY = "no turbine is worth it", "Too early to tell"


@pytest.fixture
def page(html_of):
    def build(scale, days=365, wording=None, **options):
        speeds = persistent(stats.weibull_min(2, scale=scale), 24 * days, 1).round(1)
        result = reporter.analyse(record_of(speeds), **options)
        text = text_of(html_of(result, sections="summary", wording=wording))
        return result, text, [step.code for step in result.verdict.next_steps]

    return build


def test_a_good_hub_leads_a_site_that_is_off_grid_only_at_ten_metres(page, capsys):
    result, text, steps = page(4.3, **TALL)
    assert (result.verdict.label, result.uses[0].rating) == ("off-grid-only", "good")
    assert text.index("Good for 6,000 kW at 140 m") < text.index("at 10 m: Off-grid only")
    assert steps == ["measure-higher", "assess-fully"]
    assert "too weak" not in text and "batter" not in text
    show_report(result, {"pdf": Path("report.pdf")})
    assert capsys.readouterr().out.startswith("Verdict for Test: 2023NREL_Bespoke_6MW_196 good (")


def test_no_battery_is_advised_where_a_turbine_makes_next_to_nothing(page):
    result, text, steps = page(1.6)
    assert result.uses[0].p50_kwh < 50 and steps == ["check-shelter", "buy-nothing"]
    assert "The longest lull lasted" in text and "The worst month is" in text
    assert NOT_WORTH_IT in text and "batter" not in text and "pumping" not in text


def test_a_turbine_that_is_rated_fair_is_not_called_idle(page):
    result, text, steps = page(2.2, shear=0.45)
    assert result.verdict.nearly_idle and result.uses[2].rating != "poor"
    assert "nearly idle" not in text and NOT_WORTH_IT not in text and "check-shelter" not in steps


def test_a_strong_wind_does_not_recommend_poor_turbines(page):
    result, text, steps = page(7, losses="85%")
    assert result.verdict.label == "grid-suitable" and steps == ["buy-nothing"]
    assert NOT_WORTH_IT in text and "assessment" not in text


def test_one_poor_turbine_does_not_condemn_the_others(page):
    _, text, steps = page(3, turbine="Kestrel")
    assert "the turbine is not worth it" in text and NOT_WORTH_IT not in text
    assert steps == ["try-another"]


def test_an_open_verdict_says_so_and_keeps_the_users_wording(page):
    wording = {"marginal": {"title": "Look closer", "meaning": "Call us."}}
    result, text, steps = page(5.7, days=40, wording=wording)
    assert (result.verdict.label, result.verdict.decided) == ("marginal", False)
    assert TOO_EARLY in text and "point to “Look closer”. Call us." in text
    assert steps == ["measure-months", "measure-higher"] and "likely to hold" not in text


@pytest.mark.parametrize(
    ("scale", "options", "said", "unsaid"),
    [
        (3, {"cost": 1000, "price": 1}, "pays back at the cost", "buy-nothing"),
        (3, {"load": 0.5, "battery": 50}, "meets nearly all of the load", "buy-nothing"),
        (8, {"cost": 1e6, "price": 0.1}, "does not pay back in 20 years", "assess-fully"),
    ],
)
def test_the_users_own_figures_outweigh_the_rating(page, scale, options, said, unsaid):
    _, text, steps = page(scale, **options)
    assert said in text and NOT_WORTH_IT not in text and unsaid not in steps


def test_a_calm_record_renders_every_part_and_the_currency_stays_text(html_of):
    options = {"load": 5, "battery": 5, "cost": 9000, "price": 1, "currency": "<i>"}
    result = reporter.analyse(record_of([0.0] * 24 * 40), **options)
    html = html_of(result, sections="summary,energy,off-grid")
    assert "would earn nothing" in html and "No battery would meet 95%" in html
    assert "9,000 &lt;i&gt;" in html and "9,000 <i>" not in html


def test_the_mail_leads_with_the_same_answer_as_the_report(station, post):
    own = "recipients = ['a@example.org']\nwait_days = 0\nhub_height = 140\n"
    station.configure(own + f"turbine = '{TALL['turbine']}'", top=post.settings())
    station.drop("a.csv", weibull_speeds(JANUARY, c=8))
    station.run("2021-02-01")
    (message,) = post.to("a@example.org")
    texts = [message.get_body([kind]).get_content() for kind in ("plain", "html")]
    assert all("Good for 6,000 kW at 140 m" in text for text in (message["Subject"], *texts))


def test_a_mail_that_says_too_early_does_not_claim_a_first_verdict(station, post):
    station.configure("recipients = ['a@example.org']\nwait_days = 0", top=post.settings())
    station.drop("a.csv", weibull_speeds(JANUARY, c=5.5))
    station.run("2021-02-01")
    text = post.to("a@example.org")[0].get_body(["plain"]).get_content()
    assert TOO_EARLY in text and "enough data for a verdict" not in text


def test_the_turbine_with_a_cost_leads(page):
    _, text, _ = page(4.5, hub_height=30, cost=9000, price=0.3)
    assert "Fair for 2.5 kW at 30 m" in text


def test_a_hub_at_the_anemometer_needs_no_higher_mast(page):
    _, text, steps = page(8, hub_height=10)
    assert steps == ["assess-fully"] and "Home 2.5 kW 10 m" in text and "Higher up" not in text


def test_a_tall_mast_is_not_told_to_measure_higher():
    speeds = persistent(stats.weibull_min(2, scale=6), 24 * 40, 1)
    for height, is_told in ((50, True), (80, False)):
        result = reporter.analyse(
            record_of(speeds, site={"height": height}), **TALL | {"roughness": 0.03}
        )
        assert not result.uses[0].decided
        assert ("measure-higher" in [step.code for step in result.verdict.next_steps]) == is_told


def test_the_reader_of_a_public_record_has_no_mast_to_tend(html_of):
    origin = Origin("a.gz", "NOAA ISD-Lite", 960, "m/s", {"speed": "speed"}, credit="NOAA")
    speeds = persistent(stats.weibull_min(2, scale=1.6), 960, 1).round(1)
    record = record_of(speeds * (speeds > 1.5))
    result = reporter.analyse(replace(record, origins=(origin,)))
    steps = [step.code for step in result.verdict.next_steps]
    assert steps == ["extend-record", "measure-open-ground", "buy-nothing"]
    text = text_of(html_of(result, sections="summary"))
    assert "of the values are calm" in text and "Check" not in text


def test_one_season_orders_no_study_and_promises_no_supply(page):
    result, text, steps = page(10, days=40, load=5, battery=20)
    assert result.verdict.decided and steps == ["measure-months", "measure-higher"]
    assert "Months that were not measured may be worse" in text


def test_the_payback_is_also_given_for_what_the_load_takes(page):
    """2 kWh a day at 1 each are worth 730.50 a year. A large load leaves nothing over."""
    _, text, _ = page(8, load=2, battery=500, cost=7305, price=1)
    assert "that surplus is lost, the expected payback is 10.0 years" in text
    assert "cannot take" not in page(8, load=500, cost=7305, price=1)[1]


def test_no_reference_is_asked_for_beside_one_that_was_refused(page):
    _, text, _ = page(6, days=40, reference=record_of([4.0, 5.0, 7.0] * 300))
    assert "is not used" in text and "would narrow" not in text
