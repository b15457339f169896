import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.demo.template_check import demo_assessment
from reporter.options import RenderOptions
from reporter.options.report import COLOURS
from reporter.rendering.charts import CHARTS
from reporter.rendering.charts.look import Look
from reporter.rendering.labels import Labels
from reporter.rendering.page import report_page
from reporter.rendering.palette import Palette
from reporter.rendering.pdf import to_pdf
from reporter.rendering.templating import Templates
from tests.helpers import (
    ROOT,
    pdf_pages,
    record_of,
    sheltered_speeds,
    text_of,
    weibull_speeds,
)


@pytest.mark.slow
def test_page_one_answers_how_sure_how_high_and_how_much(ohare, mast, tmp_path, html_of):
    first = pdf_pages(reporter.render(ohare, tmp_path, layout="summary")["pdf"])[0]
    for expected in (
        "Marginal",
        "(borderline)",
        "4.4 m/s",
        "10 m is assumed",
        "Home 2.5 kW 18 m 4.8 m/s",
        "estimated, as for open, flat land",
        "90% likely",
        "Measure higher",
        "Position not given · Issued",
        "Figure 2",
    ):
        assert expected in first
    # Besides the limits of the verdicts and the end of the range, there is one power density.
    assert re.findall(r"(?<!from )(?<!and )(?<!limit, )\b[\d.]+ W/m²", first) == ["104 W/m²"]
    text = text_of(html_of(mast))
    # The top twins' mean is 0.995 of the north cup, and the low twins never agree, so the north one
    # stands: 0.2 + ln(0.995)/ln(80/30) = 0.195.
    assert "3,370 kW 120 m" in text and "shear exponent of 0.195" in text
    assert "the mean is 12.0%" in text and "Yield error" in text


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
    assert expected in text and not re.findall(r"\b(?:nan|none|inf)\b", text, re.I)


def test_a_caption_names_all_that_tie_and_none_where_all_do(html_of):
    def months(*levels):
        times = pd.date_range("2021-01-01", "2021-03-31 23:00", freq="h")
        speeds = np.array(levels)[times.month - 1] + np.resize([-1, 0, 1], len(times))
        return text_of(html_of(reporter.analyse(record_of(speeds)), sections="months"))

    assert "most power in January 2021 and March 2021, and least in February" in months(6, 4, 6)
    assert "most power" not in months(5, 5, 5)


def test_a_part_year_has_one_coverage(html_of):
    """Half a year without a gap covers all of its own time, but half of its row's."""
    result = reporter.analyse(record_of(weibull_speeds(24 * 181)))
    text = text_of(html_of(result, sections="years"))
    assert "2021* 50%" in text and "100%" not in text


@pytest.mark.slow
def test_any_one_template_of_the_first_release_works_among_todays(ohare, own):
    """Most users copy one file, and the built-in ones then import their copy."""
    released = ROOT / "tests/released/templates"
    pages = [report_page(ohare), report_page(demo_assessment())]
    for name in ("blocks", "parts", "wording", "outlook", "verdicts", "period", "sections/summary"):
        folder = own(f"{name}.html", (released / f"{name}.html").read_text())
        for page in pages:
            for layout in ("standard", "full"):
                text = text_of(page.html(Templates(RenderOptions(templates=folder, layout=layout))))
                assert "Marginal" in text and "2.5 kW" in text and "Next step" in text
        (folder / f"{name}.html").unlink()


def test_the_table_of_uses_can_be_hidden(html_of, sinop):
    shown, hidden = (html_of(sinop, sections="summary", hide=ids) for ids in ([], ["uses"]))
    assert "Yield in a year" in shown and "Yield in a year" not in hidden and "How sure" in hidden


def test_a_sheltered_site_is_told_why_the_best_shape_is_not_recommended(html_of):
    text = text_of(html_of(reporter.analyse(record_of(sheltered_speeds()), calms="share")))
    assert re.search(
        r"Inverse Weibull is the best in shape .* not recommended\. Its .{,30}% too high", text
    )
    assert "would stand nearly idle" in text


@pytest.mark.slow
def test_weibull_is_not_called_good_for_energy_where_it_misses_the_yield(ohare, html_of):
    def advice(error):
        fits = tuple(
            replace(fit, yield_error=dict.fromkeys(fit.yield_error, error)) for fit in ohare.fits
        )
        return text_of(html_of(replace(ohare, fits=fits)))

    assert "good enough for energy estimates" in advice(0.04)
    assert "good enough for energy" not in (text := advice(-0.5)) and "by up to 50%" in text


def test_a_frequency_table_drops_the_dated_sections(html_of, sinop):
    text = text_of(html_of(sinop))
    assert "Which distribution fits" in text and "Provisional verdict" in text
    assert "Month by month" not in text and "Through the day" not in text


def test_a_test_that_speed_classes_do_not_allow_has_no_column(html_of, read_text):
    hours = np.bincount(weibull_speeds(5000).astype(int))
    rows = "".join(f"{speed}-{speed + 1},{count}\n" for speed, count in enumerate(hours))
    result = reporter.analyse(read_text("speed class (m/s),hours\n" + rows))
    text = text_of(html_of(result, sections="fits"))
    assert "Kolmogorov-Smirnov" in text and "A²" not in text


def test_users_text_stays_text(html_of, read_text):
    name = '<script>x</script> {{ 7*7 }} "$a$"'
    record = read_text("time,<b>speed\n2021-01-01 00:00,4\n2021-01-01 01:00,<i>\n", name="<u>.csv")
    html = html_of(reporter.analyse(replace(record, site=replace(record.site, name=name))))
    assert (
        not re.findall(r"<script|<u>|<b>speed|'<i>", html)
        and "&lt;script&gt;x&lt;/script&gt; {{ 7*7 }}" in html
    )


def test_the_pdf_writer_itself_loads_no_file(tmp_path):
    secret = tmp_path / "secret.css"
    secret.write_text("body::after { content: 'leaked' }")
    assert pdf_pages(
        io.BytesIO(to_pdf(f'<link rel="stylesheet" href="{secret.as_uri()}">shown'))
    ) == ["shown"]


def test_the_rose_is_drawn_north_up_and_clockwise():
    result = reporter.analyse(record_of([5.0] * 3, direction=[90, 90, 0]))
    petals = (
        CHARTS["frequency_rose"](result, Look(Labels(), Palette(**COLOURS)))
        .axes[0]
        .collections[-1]
        .get_paths()
    )
    north, east = (petals[sector].vertices[3] - petals[sector].vertices[0] for sector in (0, 3))
    assert north[1] > 0 and (north[0], *east) == pytest.approx((0, 2 * north[1], 0))


def test_rounding_never_carries_a_figure_over_a_limit():
    labels = Labels()
    assert labels.judged_power(99.97, [{"low": 0}, {"low": 100}]) == "99.97"
    assert [labels.percent(share) for share in (0, 0.001, 0.999, 1)] == [
        "0%",
        "<1%",
        ">99%",
        "100%",
    ]
