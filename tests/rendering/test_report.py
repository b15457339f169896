import json
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pdfplumber
import pytest

import reporter
from reporter.rendering import labels
from reporter.rendering.charts import CHARTS
from tests.helpers import PUBLISHED, ROOT, record_of, sheltered_speeds, weibull_speeds


@pytest.fixture
def html_of(tmp_path):
    def render(result, **options):
        return reporter.render(result, tmp_path / "out", formats="html", **options)[
            "html"
        ].read_text()

    return render


@pytest.fixture(scope="module")
def sinop():
    return reporter.analyse(reporter.read(PUBLISHED / "sinop-frequency.csv"))


def text_of(html):
    bare = re.sub(r"<style>.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL)
    return " ".join(bare.replace("&nbsp;", " ").split())


def assert_inside_margins(page):
    assert all(
        40 < char["x0"] < char["x1"] < page.width - 40 for char in page.chars if char["upright"]
    )


def test_the_full_report(ohare, tmp_path):
    paths = reporter.render(ohare, tmp_path)
    assert json.loads(paths["json"].read_text()) == ohare.to_dict()
    html = paths["html"].read_text()
    assert html.count("<svg") >= len(CHARTS) - 1  # one chart stands in only where there is no rose
    assert not re.findall(r'(?:src|href)="(?!#|data:)|url\((?!#|data:)', html)
    with pdfplumber.open(paths["pdf"]) as document:
        first, second = (page.extract_text() for page in document.pages[:2])
        for page in document.pages:
            assert_inside_margins(page)
    for expected in ("Marginal", "103.9 W/m²", "4.40 m/s", "26,298", "10 m is assumed", "Figure 2"):
        assert expected in first
    assert "Month by month" in second


def test_a_grid_of_thirty_years_repeats_its_header_and_loses_nothing(tmp_path):
    times = pd.date_range("1991-01-01", "2020-12-31", freq="h")
    times = times[(times.day < 3) & (times.month % 6 == 1)]
    result = reporter.analyse(record_of(weibull_speeds(len(times)), times=times))
    (tmp_path / "report.html").write_text(
        '{% extends "builtin/report.html" %}'
        '{% block sections %}{% include "sections/months.html" %}{% endblock %}'
    )
    with pdfplumber.open(reporter.render(result, tmp_path / "o", templates=tmp_path)["pdf"]) as pdf:
        pages = [page.extract_text() for page in pdf.pages]
    rows = [re.findall(r"^(\d{4}) .*–", text, flags=re.MULTILINE) for text in pages]
    assert [int(year) for own in rows for year in own] == list(range(1991, 2021)) * 3
    assert any(one and two and two[0] != "1991" for one, two in pairwise(rows))
    assert all("Jan Feb Mar" in text for text, own in zip(pages, rows, strict=True) if own)


@pytest.mark.parametrize(
    ("speeds", "expected"),
    [
        ([4.0], "Too little data"),
        ([4.0] * 800, "Nothing is fitted"),
        ([0.0] * 800, "Every value is calm"),
        ([*weibull_speeds(744), *[0] * 672, *[np.nan] * 9000, 3], "calm in 2021-02"),
    ],
)
def test_gaps_are_marked_and_never_nan(html_of, speeds, expected):
    text = text_of(html_of(reporter.analyse(record_of(speeds, direction=90))))
    assert expected in text and not re.findall(r"\b(?:nan|none|inf)\b(?! or| of|\.)", text, re.I)


def test_a_sheltered_site_is_told_why_the_best_shape_is_not_recommended(html_of):
    text = text_of(html_of(reporter.analyse(record_of(sheltered_speeds()))))
    assert re.search(r"Inverse Weibull is the best in shape .* not recommended: .*% too high", text)
    assert "would stand nearly idle" in text


def test_a_frequency_table_drops_the_dated_sections(html_of, sinop):
    text = text_of(html_of(sinop))
    assert "Which distribution fits" in text and "Provisional verdict" in text
    assert "Month by month" not in text and "Through the day" not in text


def test_users_text_stays_text(html_of, read_text):
    name = '<script>x</script> {{ 7*7 }} "$a$"'
    record = read_text("time,<b>speed\n2021-01-01 00:00,4\n2021-01-01 01:00,<i>\n", name="<u>.csv")
    html = html_of(reporter.analyse(replace(record, site=replace(record.site, name=name))))
    assert (
        not re.findall(r"<script|<u>|<b>speed|'<i>", html)
        and "&lt;script&gt;x&lt;/script&gt; {{ 7*7 }}" in html
    )


def test_an_own_template_wraps_a_built_in_one(html_of, sinop, tmp_path):
    (tmp_path / "sections").mkdir()
    (tmp_path / "sections/method.html").write_text(
        'Ours: {{ summary.mean_speed|number(1) }} {% include "builtin/sections/method.html" %}'
    )
    assert "Ours: 2.9 Data and method" in text_of(html_of(sinop, templates=tmp_path))


@pytest.mark.parametrize(
    "mistake", ["{{ sumary }}", "{% if %}", "{{ site.__class__.__mro__ }}", "{{ chart('x') }}"]
)
def test_a_template_mistake_gives_file_and_line(html_of, sinop, tmp_path, mistake):
    (tmp_path / "report.html").write_text(f"first\n{mistake}")
    with pytest.raises(reporter.InputError, match=r"report\.html, line 2: "):
        html_of(sinop, templates=tmp_path)


def test_a_pdf_embeds_no_local_file(sinop, tmp_path):
    secret = tmp_path / "secret.css"
    secret.write_text("body::after { content: 'leaked' }")
    (tmp_path / "report.html").write_text(f'<link rel="stylesheet" href="{secret.as_uri()}">shown')
    with pdfplumber.open(reporter.render(sinop, tmp_path / "o", templates=tmp_path)["pdf"]) as pdf:
        assert pdf.pages[0].extract_text() == "shown"


def test_the_rose_is_drawn_north_up_and_clockwise():
    result = reporter.analyse(record_of([5.0] * 3, direction=[90, 90, 0]))
    petals = CHARTS["frequency_rose"](result).axes[0].collections[-1].get_paths()
    north, east = (petals[sector].vertices[3] for sector in (0, 3))
    assert north[1] > 0 and (north[0], *east) == pytest.approx((0, 2 * north[1], 0))


def test_rounding_never_carries_a_figure_over_a_limit():
    assert labels.judged_power(99.97, [{"low": 0}, {"low": 100}]) == "99.97"
    assert [labels.percent(share) for share in (0, 0.001, 0.999, 1)] == [
        "0%",
        "<1%",
        ">99%",
        "100%",
    ]


def test_every_key_of_the_json_is_documented(ohare):
    def keys(value):
        if isinstance(value, list):
            return keys(value[0]) if value else set()
        if not isinstance(value, dict):
            return set()
        inner = (keys(item) for key, item in value.items() if key not in ("parameters", "columns"))
        return set(value).union(*inner)

    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs/results.md").read_text()))
    assert keys(ohare.to_dict()) - documented == set()
