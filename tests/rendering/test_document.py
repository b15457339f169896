"""The PDF as a whole, and the HTML in a real browser."""

import os
import re
import shutil
from dataclasses import replace
from datetime import UTC, date

import numpy as np
import pandas as pd
import pdfplumber
import pypdf
import pytest
from fontTools.ttLib import TTFont
from playwright.sync_api import sync_playwright

import reporter
from reporter.analysis import assess
from reporter.demo.template_check import demo_assessment
from reporter.ingest.references_brief import with_references
from reporter.model.request import ReportRequest
from reporter.options import AnalysisOptions, ReferenceOptions
from reporter.rendering.assets import FONT
from reporter.rendering.charts import CHARTS
from reporter.schedule.periods import in_earlier_years, period_on
from tests.helpers import (
    ODD_NAME,
    PUBLISHED,
    command,
    mast_table,
    pdf_pages,
    record_of,
    text_of,
    weibull_speeds,
)


@pytest.fixture(scope="module")
def busy_mast(tmp_path_factory):
    """A month of a mast in its third year, with a dead anemometer and every optional section."""
    table = mast_table(days=790)
    table.loc["2023-02-10":, "Spd80mS"] = 0
    table.to_csv(path := tmp_path_factory.mktemp("busy") / "mast.csv")
    hourly = table["Spd80mN"].resample("h").mean()
    longer = record_of(np.concatenate([hourly[::-1], hourly]), start="2018-11-03")
    record = with_references(reporter.read(path), ReferenceOptions(reference=[longer]))
    options = AnalysisOptions(load=5, battery=20, cost=9000, price=0.3, hub_height=100)
    period = period_on(date(2023, 2, 1), "month", UTC)
    result = assess(
        record, options, ReportRequest(period, in_earlier_years(period, "month", UTC, 2021))
    )
    assert (
        result.long_term.applied and result.economics and result.off_grid and result.period.actions
    )
    return result


def assert_well_set(path):
    with pdfplumber.open(path) as document:
        for page in document.pages:
            assert all(40 < c["x0"] <= c["x1"] < page.width - 40 for c in page.chars)
            assert all(15 < c["top"] <= c["bottom"] < page.height - 15 for c in page.chars)
            assert all("Inter" in c["fontname"] for c in page.chars)
            assert max(c["bottom"] for c in page.chars if c["bottom"] < page.height - 45) > 300
            page.close()


def test_the_demo_s_report(tmp_path):
    paths = reporter.render(demo_assessment(), tmp_path)
    pages = pdf_pages(paths["pdf"])
    assert len(pages) <= 20 and paths["pdf"].stat().st_size < 2e6
    assert_well_set(paths["pdf"])
    for expected in (
        "Marginal",
        "(borderline)",
        "90% likely",
        "Utility 3,370 kW 110 m",
        "Yield in a year",
        "Next step",
    ):
        assert expected in pages[0]
    assert all("Chicago O'Hare · December 2017" in page for page in pages[1:])
    assert demo_assessment().record.sha256 in pages[-1] and "elevation = 202" in pages[-1]
    reader = pypdf.PdfReader(paths["pdf"])
    chapters = [each for each in reader.outline[1] if re.match(r"\w{1,2} ", each.title)]
    assert len(chapters) == 13
    for chapter in chapters:
        number = reader.get_destination_page_number(chapter) + 1
        assert f"{chapter.title} {number}" in pages[1] and chapter.title in pages[number - 1]
    for kind in ("Figure", "Table"):
        numbers = [int(n) for n in re.findall(rf"{kind}\s(\d+)\.", " ".join(pages))]
        assert numbers == list(range(1, len(numbers) + 1)) and len(numbers) > 20


@pytest.mark.slow
def test_every_chart_is_in_some_report(html_of, mast, sinop, busy_mast, monkeypatch):
    drawn = set()
    for name, chart in CHARTS.items():
        monkeypatch.setitem(CHARTS, name, lambda *a, n=name, c=chart: drawn.add(n) or c(*a))
    speeds = weibull_speeds(3 * 8760)
    corrected = reporter.analyse(record_of(speeds[:1000]), reference=record_of(speeds))
    for result in (demo_assessment(), mast, sinop, corrected, busy_mast):
        html_of(result)
    assert drawn == set(CHARTS)


@pytest.mark.slow
def test_forty_years_stay_inside_the_page_and_lose_no_row(tmp_path):
    times = pd.date_range("1981-01-01", "2020-12-31", freq="h")
    times = times[(times.day < 3) & (times.month % 3 == 1)]
    record = record_of(weibull_speeds(len(times), c=14), times=times, direction=times.hour * 15)
    path = reporter.render(reporter.analyse(record), tmp_path, paper="letter")["pdf"]
    assert_well_set(path)
    with pdfplumber.open(path) as document:
        assert (document.pages[0].width, document.pages[0].height) == (612, 792)
        pages = [page.extract_text() for page in document.pages]
    rows = [re.findall(r"^(\d{4}) (?:\S+ )?– –", text, flags=re.MULTILINE) for text in pages]
    assert [int(year) for own in rows for year in own][:120] == list(range(1981, 2021)) * 3
    assert all("Jan Feb Mar" in text for text, own in zip(pages, rows, strict=True) if own[5:])


@pytest.mark.slow
@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize("language", ["en", "tr"])
def test_the_summary_layout_has_two_pages(ohare, tmp_path, paper, language):
    for result in (ohare, demo_assessment()):
        paths = reporter.render(result, tmp_path, layout="summary", paper=paper, language=language)
        assert len(pypdf.PdfReader(paths["pdf"]).pages) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("layout", "most", "language", "paper"),
    [("summary", 2, "en", "letter"), ("standard", 8, "tr", "letter"), ("full", 24, "en", "a4")],
)
def test_a_masts_month_keeps_to_its_length(busy_mast, tmp_path, layout, most, language, paper):
    options = {"layout": layout, "language": language, "paper": paper, "formats": "pdf"}
    assert (
        len(pypdf.PdfReader(reporter.render(busy_mast, tmp_path, **options)["pdf"]).pages) <= most
    )


@pytest.mark.slow
def test_the_standard_layout_of_thirty_years(tmp_path):
    times = pd.date_range("1991-01-01", "2020-12-31", freq="7h")
    record = record_of(weibull_speeds(len(times)), times=times, direction=times.hour * 15)
    path = reporter.render(reporter.analyse(record), tmp_path, layout="standard", formats="pdf")[
        "pdf"
    ]
    pages = pdf_pages(path)
    assert len(pages) <= 8
    assert_well_set(path)
    for expected in ("last 10 years", "with the shape k below", "Weibull against Rayleigh by year"):
        assert expected in " ".join(pages)


@pytest.mark.slow
def test_forty_days_get_a_short_report(tmp_path):
    speeds = weibull_speeds(960)
    result = reporter.analyse(record_of(speeds, direction=np.arange(960) * 37 % 360))
    paths = reporter.render(result, tmp_path)
    assert len(pypdf.PdfReader(paths["pdf"]).pages) <= 8
    page = paths["html"].read_text()
    drawings = re.findall(r"<svg.*?</svg>", page, flags=re.DOTALL)
    assert len(set(drawings)) == len(drawings) and "– – –" not in text_of(page)


def test_an_odd_name_appears_just_so(sinop, tmp_path):
    named = replace(sinop, site=replace(sinop.site, name=ODD_NAME))
    paths = reporter.render(named, tmp_path, layout="summary", footer=ODD_NAME, note=ODD_NAME)
    assert [page.count(ODD_NAME) for page in pdf_pages(paths["pdf"])] == [3, 2]
    page = paths["html"].read_text()
    assert ODD_NAME in text_of(page) and "<b>Çeşme" not in page


@pytest.mark.slow
def test_the_same_input_gives_the_same_bytes(tmp_path):
    for seed in "12":
        environment = {**os.environ, "SOURCE_DATE_EPOCH": "1700000000", "PYTHONHASHSEED": seed}
        options = ("--out", tmp_path / seed, "--formats", "pdf,html,json,xlsx,tab")
        done = command("brief", PUBLISHED / "sinop-frequency.csv", *options, env=environment)
        assert done.returncode == 0
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / s).iterdir()} for s in "12")
    assert len(first) == 5 and first == second


@pytest.mark.slow
def test_a_pdf_does_not_depend_on_those_before_it(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    shutil.copy(FONT.with_name("Inter-SemiBold.otf"), tmp_path / "own.otf")
    lacking, having = tmp_path / "a.css", tmp_path / "b.css"
    lacking.write_text(rule := "h1 { font-family: Own, Inter; font-weight: 400 }")
    having.write_text(rule + "@font-face { font-family: Own; src: url(own.otf) }")
    table = PUBLISHED / "sinop-frequency.csv"
    command("brief", table, "--out", tmp_path, "--layout", "summary", "--stylesheet", lacking)
    result = reporter.analyse(reporter.read(table))
    other, first, second = (
        reporter.render(result, tmp_path / "api", layout="summary", stylesheet=sheet)[
            "pdf"
        ].read_bytes()
        for sheet in (having, lacking, lacking)
    )
    assert other != first == second == (tmp_path / "report.pdf").read_bytes()


def test_the_font_has_every_letter_of_the_templates():
    texts = (p.read_text() for p in FONT.parent.parent.rglob("*.*") if p.parent.name != "fonts")
    assert set("".join(texts)) - set(map(chr, TTFont(FONT).getBestCmap())) == {"\n"}


@pytest.mark.slow
@pytest.mark.skipif(
    not (shutil.which("chromium") or os.environ.get("CI")), reason="Chromium is not installed"
)
@pytest.mark.parametrize("width", [360, 1280])
def test_the_html_in_a_browser(mast, tmp_path, width):
    address = reporter.render(mast, tmp_path, formats="html")["html"].as_uri()
    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        page, seen = browser.new_page(viewport={"width": width, "height": 740}), []
        page.on("request", lambda request: seen.append(request.url))
        page.on("console", lambda message: seen.append(message.text))
        page.goto(address)
        assert [each for each in seen if not each.startswith("data:")] == [address]
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("document.fonts.ready.then(f => f.check('1em Inter') && f.size)") == 2
        charts = page.get_by_role("img").all()
        labels = [chart.get_attribute("aria-label") for chart in charts]
        assert (
            len([label for label in labels if label and len(label) > 15])
            == page.locator("svg").count()
        )
        assert min(svg.bounding_box()["width"] for svg in page.locator("svg").all()) > 300
        bar = page.get_by_role("navigation", name="Contents")
        bar.get_by_role("link", name="Turbulence").click()
        covered = bar.bounding_box()["height"] if width < 1280 else 0  # wide, it stands at the side
        top = page.get_by_role("heading", name="Turbulence").bounding_box()["y"]
        assert 0 <= top - covered + 1 < 60
