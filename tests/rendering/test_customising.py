"""The three depths of customising, their commands, and the mistakes that users make."""

import re
import shutil
import subprocess
import sys

import pytest
from PIL import Image

import reporter
from reporter.config import load_config
from reporter.demo.template_check import faults, risks
from tests.helpers import ROOT, command, eventually, pdf_pages, text_of, weibull_speeds
from tests.station import JANUARY


def chapters(page):
    return re.findall(r'<h2[^>]*><span class="number">\w+</span> (.*?)</h2>', page)


def test_settings_alone_restyle_the_page_and_its_charts(html_of, sinop, tmp_path):
    Image.new("RGB", (40, 20), "red").save(logo := tmp_path / "logo.png")
    wording = {"off-grid-only": {"title": "Batteries", "next_step": "Call us."}}
    page = html_of(sinop, logo=logo, colours="#7a1f3d", display_units="kn,ft", wording=wording)
    assert '<img class="logo" src="data:image/png;base64,' in page
    charts = "".join(re.findall(r"<svg.*?</svg>", page, re.DOTALL))
    assert "#7a1f3d" in charts and "#14456b" not in charts and "Wind speed (kn)" in charts
    text = text_of(page)
    assert f"Mean speed {sinop.summary.mean_speed * 3600 / 1852:.2f} kn" in text
    assert "passes 5.83 kn" in text and "passes 3 m/s" in text_of(html_of(sinop))
    assert "32.8 ft above" in text and "Call us." in text and "Off-grid only" not in text


def test_sections_are_chosen_ordered_wrapped_and_added(html_of, sinop, own):
    page = html_of(sinop, sections="method,energy")
    assert chapters(page) == ["Method and sources", "What a turbine would produce"]
    own("sections/terms.html", "<h2>Terms</h2>")
    folder = own("sections/energy.html", 'Ours {% include "builtin/sections/energy.html" %}')
    page = html_of(sinop, templates=folder, sections=["-fits", "-weibull"])
    assert chapters(page)[-3:] == ["Data quality", "Terms", "Method and sources"]
    assert "Ours 2 What a turbine" in text_of(page) and text_of(page).count("6 Terms") == 3
    with pytest.raises(reporter.InputError, match="Did you mean 'energy'"):
        html_of(sinop, sections="enrgy")


@pytest.mark.slow
def test_the_house_style_renders(tmp_path):
    config = ROOT / "config/house-style/config.toml"
    assert command("templates", "preview", "--config", config, "--out", tmp_path).returncode == 0
    pages = pdf_pages(tmp_path / "report.pdf")
    assert "Prepared for Example Farms Ltd Prepared by Example Wind Consulting" in pages[0]
    assert "Example Wind Consulting · Site appraisal" in pages[1]
    assert all("For the client's use only" in page for page in pages)
    text = " ".join(pages)
    assert "1 Revenue" in text and "quotes from installers" in text and "in detail" in text
    assert "Weibull and Rayleigh in detail" not in text and "would have to sell" in text
    assert "Subject: [Example Wind Consulting] Chicago" in (tmp_path / "mail.txt").read_text()


@pytest.mark.slow
def test_copied_templates_give_the_same_report_and_pass_the_check(html_of, sinop, station):
    (folder := station.folder / "mine").mkdir()
    (folder / "report.css").write_text('{% include "builtin/report.css" %}')
    assert "Kept your" in command("templates", "copy", folder).stderr
    assert text_of(html_of(sinop, templates=folder)) == text_of(html_of(sinop))
    station.configure('templates = "mine"\n[[portfolios]]\nid = "all"\ntemplates = "mine"')
    assert faults(load_config(station.config)) == risks(load_config(station.config)) == []


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ("{{ sumary }}", "Did you mean 'summary'"),
        ("{{ summary.mean_sped }}", "Did you mean 'mean_speed'"),
        ("{{ 1|numbr }}", "Did you mean 'number'"),
        ("{{ chart('histogrm') }}", "Did you mean 'histogram'"),
        ("{% include 'sections/enrgy.html' %}", "Did you mean 'sections/energy.html'"),
        ("{% include 'report.html' %}", "includes itself"),
        ("{% if %}", "Expected an expression"),
        ("{{ site.__class__.__mro__ }}", "unsafe"),
        ("{{ findings.clear() }}", "unsafe"),
        ("{% include '../secret.css' %}", "there is no template"),
        ('<img src="http://127.0.0.1:9/a.png">', "loads nothing from outside"),
        ("<style>@import '../secret.css';</style>", "loads nothing from outside"),
    ],
)
def test_a_mistake_gives_file_line_and_remedy(html_of, sinop, own, tmp_path, mistake, said):
    (tmp_path / "secret.css").write_text("b {}")
    with pytest.raises(reporter.InputError, match=rf"report\.html, line 2: .*{said}"):
        html_of(sinop, templates=own("report.html", f"first\n{mistake}"))


@pytest.mark.parametrize(
    ("hidden", "said"),
    [
        ("{{ turbulance }}", "'turbulence'"),
        ("{% for row in turbulence.by_speed %}{{ row.maen }}{% endfor %}", "'mean'"),
        ("{{ (heights|last).hight }}", "'height'"),
        ("{{ 1|procent }}", "'percent'"),
    ],
)
def test_check_finds_a_mistake_in_a_branch_that_the_demo_does_not_take(station, own, hidden, said):
    own("sections/ours.html", f"{{{{ x|default(1) }}}}{{% if turbulence %}}\n{hidden}{{% endif %}}")
    station.configure('templates = "mine"')
    (fault,) = faults(load_config(station.config))
    assert "ours.html, line 2" in fault and fault.endswith(f"Did you mean {said}?")


@pytest.mark.slow
def test_check_warns_of_what_fails_only_without_data(station, own):
    own("mail/subject.txt", "{{ period.mean_speed|round }}")
    station.configure('templates = "mine"')
    config = load_config(station.config)
    assert faults(config) == [] and "subject.txt, line 1" in risks(config)[0]


def test_a_broken_template_holds_the_report_back_until_it_is_mended(station, own):
    own("sections/ours.html", "{{ sumary }}")
    station.configure('templates = "mine"', formats='["html"]')
    station.drop("a.csv", weibull_speeds(JANUARY))
    assert station.run("2021-02-02") == [] and "ours.html, line 1" in station.log
    own("sections/ours.html", "{{ summary.valid }}")
    assert station.run("2021-02-02") == ["2021-01"]


def test_a_picture_in_the_folder_is_embedded_and_a_link_out_is_refused(
    html_of, sinop, own, tmp_path
):
    folder = own("sections/map.html", '<img src="map.svg">')
    shutil.copy(ROOT / "config/house-style/logo.svg", outside := tmp_path / "outside.svg")
    (folder / "map.svg").symlink_to(outside)
    with pytest.raises(reporter.InputError, match=r"map\.html, line 1"):
        html_of(sinop, templates=folder, sections="map")
    outside.replace(folder / "map.svg")
    assert '<img src="data:image/svg+xml;base64,' in html_of(
        sinop, templates=folder, sections="map"
    )


@pytest.mark.slow
def test_watching_follows_each_save_and_outlives_a_mistake(own, tmp_path):
    folder, page, log = (
        own("sections/ours.html", "First"),
        tmp_path / "o/report.html",
        tmp_path / "log",
    )
    call = [sys.executable, "-m", "reporter", "templates", "preview", folder, "--watch", "--out"]
    with log.open("w") as errors, subprocess.Popen([*call, page.parent], stderr=errors) as watcher:
        try:
            eventually(page.exists)
            own("sections/ours.html", "{{ sumary }}")
            eventually(lambda: "Did you mean 'summary'" in log.read_text())
            own("sections/ours.html", "Second {{ site.height }}")
            eventually(lambda: "Second 10" in page.read_text())
        finally:
            watcher.terminate()
    assert watcher.returncode == 0


@pytest.mark.slow
def test_variables_are_listed_with_unit_and_meaning():
    listed = command("templates", "variables").stdout
    assert re.search(r"summary\.mean_speed +m/s +Mean speed", listed)
    assert re.search(r"energy\.turbines\[\]\.p50_kwh +kWh +\w", listed) and "speed_text" in listed


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("sections/x.html", '<img src="map.png">', r"x\.html, line 1.*no such file.*Copy it there"),
        ("sections/x.html", "{{ blocks.cells(1) }}", 'import "blocks.html"'),
        ("section/x.html", "mine", "rename this folder to 'sections'"),
        ("locale/en.po", 'msgid "Calm"\nmsgstr "Still', r"en\.po, line 2.*quotes"),
    ],
)
def test_a_slip_in_the_templates_folder_is_explained(html_of, sinop, own, name, text, said):
    with pytest.raises(reporter.InputError, match=said):
        html_of(sinop, templates=own(name, text))


@pytest.mark.parametrize("name", ["logo.png", "logo.jpg"])
def test_a_cut_off_logo_is_refused(html_of, sinop, tmp_path, name):
    Image.effect_noise((80, 80), 50).save(logo := tmp_path / name)
    assert 'class="logo"' in html_of(sinop, logo=logo, layout="summary")
    logo.write_bytes(logo.read_bytes()[:1000])
    with pytest.raises(reporter.InputError, match=f"{name}: this is damaged"):
        html_of(sinop, logo=logo, layout="summary")


def test_an_option_of_another_function_is_sent_there(sinop, tmp_path):
    with pytest.raises(reporter.InputError, match=r"'height' is an option of read\(\)"):
        reporter.render(sinop, tmp_path, height=30)
