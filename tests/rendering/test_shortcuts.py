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
VARIED = (
    '<html lang="en">'
    "<style>p { width: 90px; float: left } .a::first-line { font-size: 9px }</style>"
    + "".join(f"<p style='{style}'>A wonderful office 1.5</p><p>1.5</p>" for style in STYLES * 2)
    + "<p class='a'>A wonderful office 1.5</p><table>"
    + "".join(f"<tr><td style='border-bottom: 4px {rule}'>1.5</td></tr>" for rule in RULES)
    + "</table>"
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
