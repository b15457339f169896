"""A user's cover, texts, charts and blocks, and the tables and figures that they leave out."""

import io
import re
import tomllib
from html import unescape

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

import reporter
from reporter.analysis.series import ValidValues
from reporter.options import RenderOptions
from reporter.rendering.hiding import block_ids
from reporter.rendering.pdf import to_pdf
from reporter.rendering.template_lint import stray_blocks, wrong_names
from reporter.rendering.templating import Templates
from tests.helpers import ROOT, pdf_pages, text_of

DOC = (ROOT / "docs/templates.md").read_text(encoding="utf-8")
IMPORT = '{% import "blocks.html" as blocks %}'
HOSTILE = 'A & <b>"B"</b> } </style> url(x.png) \\ {{ 7 * 7 }} $x$'


def snippet(heading):
    return re.search(rf"## {heading}\n.*?```\w+\n(.*?)```", DOC, re.DOTALL)[1]


def alternative_texts(element):
    if isinstance(element := element.get_object(), dict):
        yield element.get("/Alt")
        for child in element.get("/K", ()):
            yield from alternative_texts(child)


def test_the_manuals_three_recipes_are_short_and_work(mast, own, tmp_path, monkeypatch):
    cover, hide, chart = map(
        snippet, ("Add a cover", "Leave out a table or figure", "Draw a chart of your own")
    )
    assert all(each.count("\n") < 10 for each in (cover, hide, chart))
    options = tomllib.loads(cover)["defaults"] | tomllib.loads(hide)["defaults"]
    options |= {"templates": own("sections/windy-days.html", chart), "formats": "pdf"}
    options["sections"] = ["cover", "windy-days", "distribution"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    first, second = (reporter.render(mast, tmp_path / name, **options)["pdf"] for name in "ab")
    assert first.read_bytes() == second.read_bytes()
    root = PdfReader(first).root_object
    assert root["/MarkInfo"]["/Marked"] and root["/Lang"] == "en"
    assert "The mean speed of each day." in alternative_texts(root["/StructTreeRoot"])
    front, *pages = pdf_pages(first)
    assert "Prepared for Example Farms Ltd" in front and "Revision B" in front
    assert "Date of issue 14 November 2023" in front and "Figure" not in front
    assert "Figure 1. The mean speed of each day." in pages[0]
    numbers = re.findall(r"Figure (\d+)\.", text := " ".join(pages))
    assert sorted(map(int, numbers)) == list(range(1, len(numbers) + 1)) and "Table 1" not in text


def test_all_of_the_manuals_templates_pass_the_check_and_render(html_of, mast, sinop, own):
    for text, name in re.findall(r"```jinja\n(\{# mine/(\S+) #\}.*?)```", DOC, re.DOTALL):
        folder = own(name, text)
    assert wrong_names(Templates(RenderOptions(templates=folder)), ["height_profile"]) == []
    assert stray_blocks(folder) == []
    text = text_of(html_of(mast, templates=folder, vars={"author": "Jo"}))
    assert "Ask Jo for quotes" in text and "Speeds by month" in text and "Yearly revenue" in text
    text = text_of(html_of(sinop, templates=folder, hide="revenue"))
    assert "Ask us for quotes" in text and "Our terms" in text and "Yearly revenue" not in text


def test_with_every_id_hidden_no_table_figure_or_empty_frame_is_left(html_of, mast):
    page = html_of(mast, hide=list(block_ids(None, False)))
    assert not re.findall(r"<(?:table|figure)\b.{80}", page, re.DOTALL)
    assert not re.findall(r"</h[23]>\s*(?:<h2|</section)|<div class=\"pair\">\s*</div>", page)
    assert "<!--hidden" not in page


def test_a_heading_goes_with_the_last_thing_under_it(html_of, sinop, own):
    folder = own(
        "sections/ours.html",
        '<h2>One</h2><div class="pair"><div>{% block a %}A{% endblock %}</div>'
        '{% block b %}B{% endblock %}</div><p class="note">About both</p>'
        "<h2>Two</h2><h3>Part</h3>{% block c %}C{% endblock %}<h3>Kept</h3>Text",
    )

    def shown(ids):
        page = html_of(sinop, templates=folder, sections="ours", hide=ids)
        return re.search(r"<main.*?>\s*(.*?)\s*</main>", page, re.DOTALL)[1]

    assert '<div class="pair">B</div><p class="note">About both' in shown("a")
    assert text_of(shown("a,b,c")).split() == ["1", "Two", "Kept", "Text"]


def test_an_id_that_hides_nothing_is_an_error(html_of, sinop, own):
    with pytest.raises(reporter.InputError, match="Did you mean 'frequency_table'"):
        html_of(sinop, hide="frequncy-table")
    with pytest.raises(reporter.InputError, match="no table or figure has that id"):
        html_of(sinop, hide="sections")
    with pytest.raises(reporter.InputError, match=r"distribution\.html has no block"):
        html_of(sinop, hide="frequency_table", templates=own("sections/distribution.html", "Ours"))


def test_a_block_that_replaces_nothing_is_named(own):
    folder = own(
        "report.html", '{% extends "builtin/report.html" %}\n{% block yelds %}{% endblock %}'
    )
    assert re.search("line 2: .*Did you mean 'yields'", stray_blocks(folder)[0])


def test_an_own_part_may_have_the_name_of_a_new_section(html_of, sinop, own):
    own("cover.html", "Our own cover")
    folder = own("sections/front.html", '{% include "cover.html" %}')
    assert "Our own cover" in html_of(sinop, templates=folder, sections="front")


def test_vars_stay_text_in_html_charts_styles_and_mail(html_of, sinop, own):
    own("report.css", 'b::after { content: "{{ vars.client|trim }}"; color: {{ vars.tone }} }')
    own("mail/body.txt", "{{ vars.client }}")
    own("mail/body.html", "{{ vars.client }}")
    folder = own(
        "sections/ours.html",
        IMPORT
        + '<style>i::after { content: "{{ vars["client"] }}" }</style><i>{{ vars.values }}</i>'
        "{% call blocks.bars([(vars.client, 1)], axis=vars.client) %}"
        "{{ vars.client }}{% endcall %}",
    )
    texts = {"client": HOSTILE, "tone": "#abc", "values": "<ours>"}
    page = html_of(sinop, templates=folder, sections="cover,ours", vars=texts)
    assert "<b>" not in page and "color: #abc" in page and "<i>&lt;ours&gt;</i>" in page
    assert HOSTILE in map(unescape, re.findall("<td>(.*?)</td>", page))
    assert HOSTILE in map(unescape, re.findall("<text.*?>(.*?)</text>", page))
    in_css = re.findall(r'[bi]::after \{ content: "([^"]*)"', page)
    unescaped = [re.sub(r"\\(\w{6}) ", lambda m: chr(int(m[1], 16)), each) for each in in_css]
    assert unescaped == [HOSTILE] * 2 and not set("".join(in_css)) & set("<}(")
    templates = Templates(RenderOptions(templates=folder, vars=texts))
    assert templates.filled("mail/body.txt", {}) == HOSTILE
    assert unescape(html := templates.filled("mail/body.html", {})) == HOSTILE and "<" not in html


def test_a_missing_var_can_be_tested_and_is_never_printed(html_of, sinop, own):
    def shown(text):
        folder = own("sections/ours.html", text)
        return html_of(sinop, templates=folder, sections="ours", vars="client=A=B")

    tests = "{{ vars.x or 1 }} {{ vars.x|default(2) }} {{ vars.x == 'a' }} {{ 'x' in vars }}"
    assert "1 2 False False A=B" in shown(tests + " {{ vars.client }}")
    with pytest.raises(reporter.InputError, match=r"line 1: vars has no 'clint'\. Did you mean"):
        shown("{{ vars.clint }}")
    with pytest.raises(reporter.InputError, match="Put it in quotes"):
        html_of(sinop, vars={"revision": 1.10})


@pytest.fixture
def drawn(html_of, sinop, own):
    def svg(call, **options):
        folder = own("sections/ours.html", IMPORT + f"{{% call blocks.{call} %}}x{{% endcall %}}")
        page = html_of(sinop, templates=folder, sections="ours", **options)
        return re.search("<svg.*</svg>", page, re.DOTALL)[0]

    return svg


def labels(svg):
    return {text: float(y) for y, text in re.findall(r'<text x="\S+" y="(\S+)".*?>(.*?)<', svg)}


def test_a_bar_reaches_its_value_in_the_display_unit(drawn):
    svg = drawn('bars({"a": 10, "b": none}, quantity="speed", axis="Mean")', display_units="km/h")
    ticks = labels(svg)
    (outline,) = re.findall(r'<path fill="#\w+" d="M\S+ (\S+)L\S+ (\S+) ', svg)
    height = float(outline[0]) - float(outline[1])
    assert (
        10 * height / (ticks["0"] - ticks["10"]) == approx(36, abs=0.2) and "Mean (km/h)" in ticks
    )


def test_a_roses_petal_points_to_its_direction(drawn):
    svg = drawn("rose([(0, 0), (90, 4), (180, 0), (270, 0)])")
    petals = re.search(r'<path fill="#\w+" d="(.*?)"', svg)[1]
    points = np.array(re.findall(r"[\d.]+", petals), dtype=float).reshape(-1, 2)
    east, south = (points - points[0]).mean(axis=0)
    assert east > 5 and south == approx(0, abs=0.1)


def test_long_labels_wrap_and_lose_no_word(drawn):
    words = [f"word{number}" for number in range(12)]
    for name in ("axis", "x_axis"):
        svg = drawn(f'lines([(1, 2), (2, 3)], {name}="{" ".join(words)}", half=true)')
        lines = [text for text in labels(svg) if "word" in text]
        assert len(lines) > 1 and " ".join(lines).split() == words


@pytest.mark.parametrize("kind", ["bars", "lines", "rose"])
@pytest.mark.parametrize("rows", ["[]", "[(1, none)]", "[(1, 0), (1, 0)]"])
def test_a_chart_of_next_to_nothing_is_drawn(drawn, kind, rows):
    assert "nan" not in drawn(f"{kind}({rows})")


@pytest.mark.parametrize(
    ("call", "said"),
    [
        ('bars(frequency, x="speed_from", y="shar")', "Did you mean 'share'"),
        ("lines([(1, 2|number)])", "needs numbers"),
        ('rose([("N", 2)])', "directions in degrees"),
        ("bars([1, 2])", "pairs"),
        ("bars(turbulence)", "lacks the chart's rows"),
        ("bars([], hallf=true)", "Did you mean 'half'"),
    ],
)
def test_a_mistake_in_a_chart_is_explained(drawn, call, said):
    with pytest.raises(reporter.InputError, match=rf"ours\.html, line 1: .*{said}"):
        drawn(call)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kathmandu", "America/Santiago"])
@pytest.mark.parametrize(("interval", "rule"), [("hour", "h"), ("day", "D"), ("month", "MS")])
def test_series_are_those_of_pandas_across_gaps_and_changes_of_the_clock(zone, interval, rule):
    random = np.random.default_rng(1)
    times = pd.date_range("2021-03-20 07:10", "2021-04-10", freq="10min", tz="UTC").delete(
        range(500, 900)
    )
    speeds = pd.Series(6 * random.weibull(2, len(times)), times.tz_convert(zone))
    ones, seconds = np.ones(len(times)), times.as_unit("s").asi8
    values = ValidValues(zone, seconds, 600 * ones, speeds.to_numpy(), 1.2 * ones, 350 * ones)
    found = pd.DataFrame(map(vars, values.means(interval)))
    assert list(found.start) == [each.isoformat() for each in speeds.resample(rule).mean().index]
    for key, expected in {
        "mean_speed": speeds.resample(rule).mean(),
        "max_speed": speeds.resample(rule).max(),
        "power_density": (0.6 * speeds**3).resample(rule).mean(),
        "direction": speeds.resample(rule).mean() * 0 + 350,
    }.items():
        assert found[key].to_numpy(float) == approx(expected.to_numpy(), nan_ok=True)


def test_a_series_direction_is_the_mean_vectors_and_its_coverage_the_share_of_time():
    ones = np.ones(2)
    values = ValidValues(
        "UTC", np.array([0, 600]), 600 * ones, np.array([3.0, 4.0]), ones, np.array([270.0, 0.0])
    )
    (hour,) = values.means("hour")
    assert (hour.direction, hour.coverage) == approx((360 - np.degrees(np.arctan(3 / 4)), 1 / 3))


def test_the_navigation_links_every_chapter(html_of, sinop):
    page = html_of(sinop, sections="energy,method")
    links = re.findall('href="#(.*?)"', re.search('<nav class="chapters.*?</nav>', page)[0])
    assert links == ["top", *re.findall('<h2[^>]* id="(.*?)"', page)] and len(links) == 3


def test_ratings_take_the_palettes_colours():
    colours = {"accent": "#7a1f3d", "highlight": "#005a9c"}
    shown = Templates(RenderOptions(colours=colours)).palette.ratings
    assert (shown["good"], shown["poor"]) == ("#7a1f3d", "#005a9c") and len({*shown.values()}) == 3


def test_a_wide_opening_table_has_labels_for_a_phone(html_of, sinop, own):
    folder = own(
        "sections/ours.html",
        IMPORT + '<section id="summary">'
        """{% call blocks.table("", ["", ('"A"', "m"), "B", "C"]) %}"""
        '<tr><th>x</th><td colspan="2">1</td><td>2</td></tr><tr><th>y</th><td>3</td></tr>'
        "{% endcall %}</section>",
    )
    page = html_of(sinop, templates=folder, sections="ours")
    assert re.findall(r'data-label="(.*?)">(\d)', page) == [("C", "2"), ("&quot;A&quot; (m)", "3")]


def test_a_page_that_cannot_be_tagged_still_gives_a_pdf():
    page = '<html lang="en"><p style="transform: scale(0)">Unseen</p><p>Seen</p>'
    assert "Seen" in PdfReader(io.BytesIO(to_pdf(page))).pages[0].extract_text()
