"""Portfolios, and the output folder's index."""

import json
import re
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pytest

import reporter
from reporter import InputError
from reporter.analysis.portfolio import portfolio_site, ranked
from reporter.options import PortfolioOptions
from reporter.rendering.portfolio import portfolio_html
from reporter.rendering.templating import Templates
from tests.helpers import ODD_NAME, command, pdf_pages, text_of, weibull_speeds, write_csv
from tests.pipeline.network import SCALES, add_sites, results
from tests.station import FEBRUARY, JANUARY

PORTFOLIO = '[[portfolios]]\nid = "all"\nrecipients = ["a@example.org"]\n'


@pytest.mark.slow
def test_sites_are_ranked_at_a_common_height_and_not_at_their_own(tmp_path):
    speeds = weibull_speeds(JANUARY)
    write_csv(low := tmp_path / "low.csv", speeds, heading="speed 10m (m/s)")
    write_csv(high := tmp_path / f"{ODD_NAME[:-4]}.csv", speeds * 1.2, heading="speed 80m (m/s)")
    write_csv(tmp_path / "new/a.csv", speeds[:100])
    formats = ("--formats", "pdf,html,json,xlsx")
    assert (
        command("portfolio", high, tmp_path / "new", low, "--out", tmp_path, *formats).returncode
        == 0
    )
    first, second, last = json.loads((tmp_path / "report.json").read_text())["sites"]
    power = 0.5 * 1.225 * np.mean(speeds**3)
    assert first["at_height"]["power_density"] == pytest.approx(power * 5 ** (3 / 7))
    assert second["at_height"]["power_density"] == pytest.approx(
        power * 1.2**3 * (5 / 8) ** (3 / 7)
    )
    assert (last["site"]["name"], last["rank"]) == ("new", None)
    assert "low ranks first of 2" in pdf_pages(tmp_path / "report.pdf")[0]
    chart = re.search("<svg.*?</svg>", (tmp_path / "report.html").read_text(), re.DOTALL)[0]
    assert f"2. {ODD_NAME[:-4]}" in text_of(chart)


@pytest.mark.slow
def test_a_scheduled_portfolio_waits_for_its_sites_and_is_mailed_once(station, post):
    add_sites(station, PORTFOLIO + 'formats = ["json", "pdf"]', post.settings())
    station.run("2021-02-01")
    for name in ("mast", "hill", "cape"):
        station.drop(f"{name}2.csv", weibull_speeds(FEBRUARY, c=SCALES[name]), "2021-02-01")
    for day in ("2021-03-01", "2021-03-03"):
        station.run(day)
        assert "all: 2021-02 waits" in station.log and len(post.received) == 1
    for day in ("2021-03-04", "2021-03-05"):
        station.run(day)
        assert not station.has_failed and len(post.received) == 2
    found = results(station)
    sites = found["all/2021-02"]["sites"]
    assert [each["id"] for each in sites] == ["hill", "cape", "mast", "vale"]
    assert found["all/2021-02"]["common_height"] == 10
    for each in sites:
        assert each["verdict"] == found[f"{each['id']}/2021-02"]["verdict"]
    assert "period-empty" in {each["code"] for each in sites[-1]["health"]["warnings"]}
    message = post.to("a@example.org")[1]
    assert message["Subject"] == "all, February 2021: Wind portfolio report"
    assert "1. hill" in message.get_body(["plain"]).get_content()
    assert "Where the sites lie" in " ".join(
        pdf_pages(station.folder / "output/all/2021-02/report.pdf")
    )


@pytest.mark.slow
def test_a_portfolio_rates_each_site_s_turbines_as_its_own_report_does(station):
    table = '[[portfolios]]\nid = "all"\nformats = ["json", "html"]\ncommon_height = 70'
    add_sites(station, table, own="hub_height = 120")
    station.run("2021-02-01")
    found = results(station)
    text = text_of((station.folder / "output/all/2021-01/report.html").read_text())
    for each in found["all/2021-01"]["sites"]:
        own = found[f"{each['id']}/2021-01"]
        assert (each["verdict"], each["uses"]) == (own["verdict"], own["uses"])
        assert each["at_height"]["height"] == 70 and len(each["uses"]) == 3
    assert "2.5 kW hub at 120 m" in text and re.search(
        r"1\. hill provisional [\d.]+ [\d,]+ Good", text
    )
    assert "2.5 kW at 120 m: Good" in text_of(
        (station.folder / "output/index.html").read_text()
    ).replace(" :", ":")


@pytest.mark.slow
def test_sites_are_named_on_the_command_line_and_get_a_cover(tmp_path):
    for name, scale in (("a=b.csv", 1), ("c.csv", 1.2)):
        write_csv(tmp_path / name, scale * weibull_speeds(JANUARY))
    sites = (tmp_path / "a=b.csv", f"North <ridge>={tmp_path / 'c.csv'}")
    options = ("--sections", "cover,...", "--vars", "client=Acme", "--hide", "site_data")
    done = command("portfolio", *sites, *options, "--formats", "html", "--out", tmp_path)
    text = text_of((tmp_path / "report.html").read_text())
    assert "1. North <ridge>:" in done.stdout and "2. a=b:" in done.stdout
    assert "Prepared for Acme" in text and "What each figure rests on" not in text
    twice = command("portfolio", "x=a.csv", "x=c.csv")
    assert twice.returncode and "Two sites are named 'x'" in twice.stderr


@pytest.mark.parametrize("zone", ["Pacific/Auckland", "America/Chicago"])
def test_each_site_s_month_ends_on_its_own_clock(station, zone):
    portfolio = '[[portfolios]]\nid = "all"\nformats = ["json"]'
    station.configure(f'timezone = "{zone}"\nheight = 10\n{portfolio}')
    station.drop("a.csv", speeds := weibull_speeds(JANUARY + 48))
    station.run("2021-02-02")
    (site,) = results(station)["all/2021-01"]["sites"]
    power = 0.5 * 1.225 * np.mean(speeds[:JANUARY] ** 3)
    assert site["at_height"]["power_density"] == pytest.approx(power)
    assert site["verdict"] == station.report("2021-01")["verdict"]


@pytest.mark.slow
def test_a_site_that_cannot_be_assessed_is_named_and_a_reissue_has_it(station):
    add_sites(station, '[[portfolios]]\nid = "two"\nsites = ["mast", "hill"]\nformats = ["json"]')
    station.run("2021-01-20")
    station.store.write_bytes(b"damaged")
    station.run("2021-02-05")
    assert station.has_failed and "lacks mast" in station.log
    assert results(station)["two/2021-01"]["absent"] == [
        {"id": "mast", "name": "mast", "reason": "failed"}
    ]
    station.store.unlink()
    station.run("2021-02-05")
    done = command("run", "--config", station.config, "--site", "two", "--reissue", "2021-01")
    assert done.returncode == 0 and len(results(station)["two/2021-01"]["sites"]) == 2


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ('id = "all"\nsites = ["hil"]', "no site 'hil'. Did you mean 'hill'"),
        ('id = "Hill"', "have the id 'hill'"),
        ('id = "all"\ncommon_hight = 50', "Did you mean 'common_height'"),
        ('id = "all"\nformats = ["tab"]', "holds one site"),
    ],
)
def test_a_mistake_in_a_portfolio(station, table, said):
    add_sites(station, f"[[portfolios]]\n{table}")
    with pytest.raises(InputError, match=said):
        station.run()


@pytest.mark.slow
def test_the_index_links_every_report_and_spares_a_users_own(station):
    add_sites(
        station, f"name = '{ODD_NAME}'", own="report_from = 2021-01-01", hours=JANUARY + FEBRUARY
    )
    station.run("2021-02-01")
    station.run("2021-03-01")
    page = (index := station.folder / "output/index.html").read_text()
    links = {unquote(link) for link in re.findall(r'<a [^>]*href="(.*?)"', page)}
    assert links == {f"{key}/report.json" for key in results(station)} and len(links) == 8
    assert ODD_NAME in text_of(page) and "Off-grid only" in page
    index.write_text("mine")
    station.run("2021-03-01")
    assert index.read_text() == "mine" and "left as it is" in station.log and not station.has_failed


@pytest.mark.slow
def test_a_portfolio_is_backfilled_with_its_sites(station):
    table = '[[portfolios]]\nid = "all"\nformats = ["json"]'
    add_sites(station, table, own="report_from = 2021-01-01", hours=JANUARY + FEBRUARY)
    station.run("2021-03-01")
    assert {"all/2021-01", "all/2021-02"} <= results(station).keys()


@pytest.mark.parametrize(
    ("hubs", "headings", "cells"),
    [
        ((30, 30), "2.5 kW hub at 30 m", "Fair 3,000 kWh"),
        ((30, 40), "2.5 kW hub at 30 m 2.5 kW hub at 40 m", "– Fair 3,000 kWh"),
        ((30, 40, 50, 60), "Turbine 1", "Fair 3,000 kWh 2.5 kW at 60 m"),
    ],
)
def test_a_yield_stands_under_its_own_turbine(tmp_path, hubs, headings, cells):
    write_csv(path := tmp_path / "a.csv", weibull_speeds(JANUARY))
    site = portfolio_site("a", reporter.analyse(reporter.read(path)))
    use = replace(site.uses[0], p50_kwh=3000, rating="fair", decided=True)
    members = [replace(site, uses=(replace(use, hub_height=hub),)) for hub in hubs]
    page = portfolio_html(ranked("All", members, (), None), Templates(PortfolioOptions()))
    head, *_, last = map(text_of, re.findall("<tr>.*?</tr>", page.split("</table>")[0], re.DOTALL))
    assert head.strip().endswith(f"10 m {headings}") and last.strip().endswith(cells)


def test_a_poor_site_keeps_its_digits_and_one_position_makes_no_map(tmp_path):
    write_csv(path := tmp_path / "a.csv", weibull_speeds(JANUARY))
    site = portfolio_site("a", reporter.analyse(reporter.read(path)))
    members = [replace(site, uses=(replace(site.uses[0], p50_kwh=kwh),)) for kwh in (12_000, 42)]
    members[0] = replace(members[0], site=replace(site.site, latitude=52, longitude=5))
    page = text_of(portfolio_html(ranked("All", members, (), None), Templates(PortfolioOptions())))
    assert "12,000 kWh" in page and " 42 kWh" in page and "Where the sites lie" not in page
