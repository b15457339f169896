import re

import pytest
from babel.messages.pofile import read_po

import reporter
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.catalogue import completeness, editable_files, empty_catalogue
from tests.helpers import ODD_NAME, command, text_of, weibull_speeds
from tests.station import JANUARY

ENGLISH = r"\b(?:the|and|of|is|are|with|from|mean|wind speed|January|winter|None|nan)\b"


def test_turkish_has_every_text_with_its_placeholders_and_no_other():
    with (TEMPLATES / "locale/tr.po").open("rb") as file:
        turkish = {each.id: each.string for each in read_po(file) if each.id}
    assert turkish.keys() == {each.id for each in empty_catalogue() if each.id}
    for english, own in turkish.items():
        assert all(own if isinstance(own, tuple) else [own])
        assert set(re.findall("{.*?}", str(own))) == set(re.findall("{.*?}", str(english)))


def test_a_turkish_report_has_no_english_and_its_own_numbers(html_of, mast, sinop):
    for result in (sinop, mast):
        page = html_of(result, language="tr")
        assert '<html lang="tr">' in page and not re.findall(ENGLISH, text_of(page), re.I)
    assert f"{mast.summary.mean_speed:.2f} m/s".replace(".", ",") in text_of(page)
    assert "1 Ocak 2021" in page and "6.480, kapsam %100,0" in page and "Rüzgâr hızı" in page


def test_a_turkish_mail(station, post):
    own = f"language = 'tr'\nname = '{ODD_NAME}'\nrecipients = ['a@example.org']\nwait_days = 0"
    station.configure(own, top=post.settings())
    station.drop("a.csv", weibull_speeds(JANUARY - 72))
    station.run("2021-02-01")
    (message,) = post.to("a@example.org")
    assert message["Subject"] == f"{ODD_NAME}, Ocak 2021: Karar için veri yetersiz (eksik)"
    text, page = (message.get_body([kind]).get_content() for kind in ("plain", "html"))
    for body in (text, text_of(page)):
        assert ODD_NAME in body and "10 m varsayıldı" in body and not re.findall(ENGLISH, body)


@pytest.mark.slow
def test_a_user_adds_a_language_a_text_at_a_time(html_of, sinop, own):
    empty = editable_files()["locale/messages.pot"].decode()
    own("locale/de.po", empty.replace('"Next step"\nmsgstr ""', '"Next step"\nmsgstr "<Weiter>"'))
    page = html_of(sinop, language="de", templates=own("locale/xx.po", ""))
    assert "&lt;Weiter&gt;" in page and "How sure" in page and "2,87 m/s" in page


@pytest.mark.parametrize(
    ("catalogue", "said"),
    [
        ('msgid "Data: {credit}."\nmsgstr "{kredit}"', r"de\.po, line 1: .*\{kredit\}"),
        ("no catalogue", r"de\.po: this is no gettext"),
    ],
)
def test_a_faulty_catalogue_is_named(html_of, sinop, own, catalogue, said):
    with pytest.raises(reporter.InputError, match=said):
        html_of(sinop, language="de", templates=own("locale/de.po", catalogue))


@pytest.mark.slow
def test_a_catalogue_takes_in_own_texts_and_keeps_what_is_translated(html_of, sinop, own):
    own("locale/de.po", 'msgid "Next step"\nmsgstr "Weiter"\n\nmsgid "Gone"\nmsgstr "Fort"')
    ours = '{# Translators: of coins. #}\n{{ pgettext("money", "Change") }} {{ _("Change") }}'
    folder = own("sections/ours.html", ours)
    done = command("templates", "translate", folder, "de")
    assert re.search(r"1 of \d+ texts are translated, and 1 of the \d+ for page 1", done.stderr)
    written = (folder / "locale/de.po").read_text()
    found = read_po(written.splitlines())
    assert found["Next step"].string == "Weiter" and '#~ msgstr "Fort"' in written
    assert found.get("Change", "money").auto_comments == ["of coins."]
    is_opening = ["Page 1" in each.auto_comments for each in found if each.id]
    assert is_opening == sorted(is_opening, reverse=True) and not all(is_opening)
    entry = 'msgctxt "money"\nmsgid "Change"\nmsgstr "'
    own("locale/de.po", written.replace(entry, entry + "Kleingeld"))
    assert "Kleingeld Change" in html_of(sinop, language="de", templates=folder, sections="ours")
    assert ": 2 of " in completeness("de", folder)
