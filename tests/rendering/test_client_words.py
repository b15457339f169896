"""A report and its mail name no option, config key or id, and use none of our private terms."""

import re
from dataclasses import replace

import pytest

from reporter.analysis.fitting.families import FAMILIES
from reporter.config import SiteConfig
from reporter.demo.template_check import demo_assessment
from reporter.messages.advice import ADVICE
from reporter.messages.findings import MESSAGES
from reporter.options import RenderOptions
from reporter.options.checks import CHECKS
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.email import email_texts
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables
from reporter.turbines.library import library
from reporter.turbines.titles import turbine_title
from tests.helpers import text_of
from tests.rendering.test_statements import example

IDS = [*MESSAGES, *ADVICE, *FAMILIES, *(check.name for check in CHECKS)]
IDS += ["off-grid-only", "grid-suitable", "insufficient-data", *SiteConfig.model_fields]
FORBIDDEN = re.compile(
    "|".join(
        [
            r"--[a-z]",
            r"\w_\w",  # a config key, or a turbine's name
            r"\.(?:toml|csv|json)\b",
            r"\b(?:[Tt]hin|[Ss]ound values?|by construction|config|layout|as set)\b",
            *(rf"(?<![\w-]){name}(?![\w-])" for name in IDS if "-" in name),
        ]
    )
)


def offences(text):
    return {text[max(m.start() - 30, 0) : m.end() + 30] for m in FORBIDDEN.finditer(text)}


def for_client(page):
    """A report's words, without the appendix's list of files and settings."""
    return text_of(re.sub(r'<dl class="[^"]*\bprovenance\b.*?</dl>', "", page, flags=re.DOTALL))


@pytest.fixture(scope="module")
def troubled():
    """A scheduled report with every finding and every piece of advice."""
    demo, advice = demo_assessment(), tuple(map(example, ADVICE))
    return replace(
        demo,
        findings=tuple(map(example, MESSAGES)),
        verdict=replace(demo.verdict, next_steps=advice),
        period=replace(demo.period, actions=advice, edition=2),
    )


def test_no_sentence_of_any_template():
    """This covers the branches that no example takes. The index page is the operator's."""
    environment, found = Templates(RenderOptions()).environment(is_text=False), set()
    paths = [p for p in TEMPLATES.rglob("*.*") if p.suffix in (".html", ".txt")]
    sentences = [
        text
        for path in paths
        if path.name != "index.html" and path.parent.name != "fonts"
        for _, _, texts in environment.extract_translations(path.read_text())
        for text in ([texts] if isinstance(texts, str) else texts)
        if text
    ]
    for text in sentences + [check.title + " " + check.meaning for check in CHECKS]:
        found |= offences(re.sub(r"{\w+}", "X", text))
    assert len(sentences) > 400 and found == set()


@pytest.mark.parametrize("language", ["en", "tr"])
def test_no_finding_or_advice_in_a_report_or_its_mail(troubled, html_of, language):
    templates = Templates(RenderOptions(language=language))
    mail = email_texts(templates, template_variables(troubled, templates.labels), "mail")
    page = html_of(troubled, language=language, layout="standard")
    for text in (page, *mail):
        assert offences(for_client(text)) == set()
    assert "e400nb" in page and page.count("<li>") > len(ADVICE) + len(MESSAGES) - 20


@pytest.mark.slow
def test_no_table_or_chart_of_a_full_report(html_of, mast, sinop):
    for result in (demo_assessment(), mast, sinop):
        assert offences(for_client(html_of(result))) == set()


def test_page_one_says_that_an_edition_replaces_another(troubled, html_of, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    placed = replace(troubled, site=replace(troubled.site, latitude=-33.9, longitude=18.42))
    assert "33.900° S, 18.420° E · Issued 14 November 2023 · This edition replaces" in text_of(
        html_of(placed, sections="summary")
    )


def test_every_bundled_turbine_has_a_title_of_its_own():
    titles = {each.name: turbine_title(each.name) for each in library()}
    assert len(set(titles.values())) == len(titles) and not offences(" ".join(titles.values()))
    assert titles["Kestrele400nb_2.5kW_4"] == "Kestrel e400nb"
    assert titles["2023NREL_Bespoke_6MW_196"] == "NREL 2023 Bespoke 6 MW, 196 m rotor"
    assert turbine_title("my_own_curve") == "my own curve"
