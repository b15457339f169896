"""The client reads what a finding means, and the operator also what to do about it."""

import re
import shutil
from string import Formatter

import pytest

from reporter.analysis.plausibility import notes
from reporter.config import SiteConfig
from reporter.messages.advice import ADVICE, action
from reporter.messages.findings import MESSAGES, finding
from reporter.messages.remedies import REMEDIES, STATEMENTS, with_remedy
from reporter.options import RenderOptions
from reporter.rendering.messages import for_client
from reporter.rendering.templating import Templates
from tests.helpers import ROOT

KEYS = "|".join(key for key in SiteConfig.model_fields if "_" in key)
FOR_OPERATORS = (
    rf"--|\b(?:{KEYS})\b|\bSet (?!the yields)|\bsettings?\b|\bconfig|\b[Mm]end\b|\bayarı|a\.csv"
)


def example(code):
    text = with_remedy(code, (MESSAGES | ADVICE)[code])
    names = {name for _, name, _, _ in Formatter().parse(text) if name}
    facts = {name: "a.csv" if name in ("file", "files") else 2 for name in names}
    facts |= {"turbine": "Kestrele400nb_2.5kW_4"} if "turbine" in facts else {}
    return action(code, **facts) if code in ADVICE else notes([finding(code, **facts)])[0]


def read_by_client(codes, **options):
    labels = Templates(RenderOptions(**options)).labels
    return {item.code: item.message for item in for_client(map(example, codes), labels)}


@pytest.mark.parametrize("language", ["en", "tr"])
def test_no_statement_names_an_option_a_key_or_a_file(language):
    said = read_by_client(MESSAGES | ADVICE, language=language)
    assert {
        code for code, text in said.items() if re.search(FOR_OPERATORS + "|[{}]", text)
    } == set()
    left_out = {code for code, text in STATEMENTS.items() if text is None}
    assert said.keys() == (MESSAGES | ADVICE).keys() - left_out


def test_the_operator_reads_the_remedy_too():
    assert (REMEDIES | STATEMENTS).keys() <= (MESSAGES | ADVICE).keys()
    assert example("height-assumed").message == (
        "The measuring height is not given, so 10 m is assumed. The verdict's limits depend on it. "
        "Set --height to confirm."
    )


@pytest.mark.parametrize("language", ["tr", "de"])
def test_a_catalogue_of_the_first_release_gives_statements(tmp_path, language):
    (tmp_path / "locale").mkdir()
    shutil.copy(ROOT / "tests/released/templates/locale/tr.po", tmp_path / f"locale/{language}.po")
    said = read_by_client(MESSAGES | ADVICE, language=language, templates=tmp_path)
    assert not any("--" in text for text in said.values())
    assert said["height-assumed"] == (
        "Ölçüm yüksekliği verilmediği için 10 m varsayıldı. Karar sınırları buna bağlıdır."
    )
