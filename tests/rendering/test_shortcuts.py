"""What saves time must change nothing in a report."""

import io
import re

import numpy as np
import pdfplumber
import pytest

import reporter
from reporter.analysis import assess, assess_in_stages
from reporter.analysis.results import plain
from reporter.options import AnalysisOptions, RenderOptions
from reporter.rendering import pdf_shortcuts, render_report
from reporter.rendering.pdf import to_pdf
from tests.helpers import KNOT, record_of, weibull_speeds

# The same few texts in styles that differ in one thing each.
STYLES = (
    "", "font-weight: bold", "font-size: 20px", "font-style: italic", "letter-spacing: 2px",
    "word-spacing: 9px", "white-space: nowrap", "text-align: justify", "text-decoration: underline",
    "white-space: nowrap; overflow: hidden; text-overflow: ellipsis", "direction: rtl",
    "font-family: monospace", "overflow-wrap: anywhere; width: 20px", "line-height: 3",
    "font-variant: small-caps", "hyphens: auto; width: 50px", "color: red", "width: 50%",
    "padding: 2%; box-sizing: border-box", "height: 40px; min-width: 10%",
)  # fmt: skip
RULES = ("solid", "dashed", "solid red", "solid red; border-radius: 6px", "solid rgba(0 0 9 / 0.3)")
# Cells and what is around them, each near the edge of a shortcut's case.
CELLS = (
    *STYLES, "text-align: right", "text-align: center", "text-align-last: right", "height: 50px",
    "vertical-align: top", "vertical-align: baseline; padding-top: 9px", "text-indent: 7px",
    "position: relative; left: 5px", "max-lines: 1", "max-height: 4px", "min-height: 40px",
    "padding-inline: 9px 3px", "background: pink", "background: tan; border-radius: 9px",
    "box-shadow: 2px 2px red", "outline: 1px solid", "visibility: hidden", "font-size: 0",
    "white-space: pre; tab-size: 3", "text-transform: uppercase",
    "box-decoration-break: clone; padding-bottom: 30px", "transform: scale(0.8)",
)  # fmt: skip
TEXTS = ("1.5", "21.5", " a\tb ", "1.5<small style='display: block'>m/s</small>", "", "Wide " * 7)
TABLES = "".join(
    f"<style>.c{n} {{ {style} }}</style><table style='{table}'>"
    + "".join(f"<tr><td class='c{n}'>{text}</td><th>1.5</th></tr>" for text in TEXTS)
    + "</table>"
    for n, style in enumerate(CELLS)
    for table in ("", "width: 200px; table-layout: fixed; border-collapse: collapse")
)
CHART = (
    '<div aria-label="A chart">'
    '<svg class="drawing" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 40">'
    + "".join(
        f'<text x="{30.0 * n}" y="20.0" font-size="{6 + n % 2}" fill="#102030" {more}>AV 1.5</text>'
        for n, more in enumerate(
            ("", "", 'transform="rotate(9)"', 'font-weight="bold"', 'text-anchor="end"', 'dx="4"')
        )
    )
    + "</svg>"
)
VARIED = (
    '<html lang="en">'
    "<style>p { width: 90px; float: left } .a::first-line { font-size: 9px }</style>"
    + "".join(f"<p style='{style}'>A wonderful office 1.5</p><p>1.5</p>" for style in STYLES * 2)
    + "<p class='a'>A wonderful office 1.5</p><table>"
    + "".join(f"<tr><td style='border-bottom: 4px {rule}'>1.5</td></tr>" for rule in RULES)
    + "</table><div style='clear: both; height: 1px'></div><p>Afloat</p>"
    + "<table><tr><td style='font-size: 11px'>Beside a float</td></tr></table>"
    + TABLES
    + CHART
)


def letters_and_pictures(pdf):
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        keys = ("page_number", "text", "fontname", "matrix", "non_stroking_color", "mcid")
        letters = [[each[key] for key in keys] for each in document.chars]
        pictures = [page.to_image(100, antialias=True).original for page in document.pages]
    return letters, np.array([each.convert("L") for each in pictures], dtype=int)


def test_the_shortcuts_fit_the_installed_weasyprint():
    """If this fails, PDFs are right but slower. Check the shortcuts against the new release."""
    assert pdf_shortcuts.install()


@pytest.mark.parametrize("is_report", [False, True])
def test_the_shortcuts_move_no_letter_and_no_line(is_report, ohare, monkeypatch, caplog):
    options = RenderOptions(formats=["html"], sections=["summary", "months", "direction"])
    html = render_report(ohare, options).contents["html"].decode() if is_report else VARIED
    if is_report:
        # All but the rules, which VARIED tries.
        monkeypatch.setattr("reporter.rendering.pdf_shortcuts.painting._SQUARE", None)
    caplog.set_level("DEBUG", "reporter.rendering.pdf")
    letters, pictures = letters_and_pictures(to_pdf(html))
    monkeypatch.setattr(pdf_shortcuts, "install", lambda: False)
    plain_letters, plain_pictures = letters_and_pictures(to_pdf(html))
    assert not [each for each in caplog.records if each.levelname == "ERROR" or each.exc_info]
    assert len(letters) > 500 and letters == plain_letters
    # Of 255. A clipping path smooths a rule's edge twice, which lightens it by up to a quarter.
    assert np.abs(pictures - plain_pictures).max() <= (2 if is_report else 64)


@pytest.mark.parametrize("style", ["float: footnote", "display: list-item; list-style: '*' inside"])
def test_a_cell_may_still_be_a_footnote_or_an_item(style, monkeypatch):
    html = f"<html lang='en'><style>td {{ {style} }}</style><table><tr><td>Seen</td></tr></table>"
    letters, _ = letters_and_pictures(to_pdf(html))
    monkeypatch.setattr(pdf_shortcuts, "install", lambda: False)
    assert len(letters) > 4 and letters == letters_and_pictures(to_pdf(html))[0]


def test_a_drawings_text_in_parts_ends_at_its_anchor():
    drawing = '<text x="200" y="20" text-anchor="end">One <tspan>more</tspan></text>'
    pdf = to_pdf(
        f'<style>@page {{ margin: 0 }} * {{ margin: 0 }}</style><svg width="300">{drawing}</svg>'
    )
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        assert document.chars[-1]["x1"] == pytest.approx(0.75 * 200, abs=0.5)  # in points


def test_a_shortcut_that_fails_costs_only_time(monkeypatch):
    monkeypatch.setattr("reporter.rendering.pdf_shortcuts.text.text_style", lambda *_: 1 / 0)
    letters, _ = letters_and_pictures(to_pdf("<p>Seen</p>"))
    assert "".join(each[1] for each in letters) == "Seen"


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.1, KNOT])
def test_an_analysis_in_stages_gives_the_same_files(step):
    speeds = np.round(weibull_speeds(24 * 500, c=4) / step) * step
    record = record_of(speeds * (speeds > 2.5 * step), start="2021-04-01")
    options, rendering = AnalysisOptions(), RenderOptions(formats=["html", "json"])
    staged, whole = assess_in_stages(record, options), assess(record, options)
    assert plain(staged.shown) != plain(staged.whole()) == plain(whole)
    assert render_report(staged.shown, rendering, staged.whole) == render_report(whole, rendering)


def test_no_placeholder_stays_and_a_failed_chart_fails_the_report(ohare, tmp_path, monkeypatch):
    html = reporter.render(ohare, tmp_path, formats="html", layout="summary")["html"].read_text()
    assert re.search('<svg class="drawing" xmlns', html) and "data-chart" not in html
    monkeypatch.setattr("reporter.rendering.charts.draw", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        reporter.render(ohare, tmp_path, formats="pdf", layout="summary")
