"""A program, a config and a copy of the templates from the first release still work, and every
key of its JSON is still written. Only the command line and the public API are used."""

import json
import os
import shutil
import ssl
import subprocess
import sys
from functools import cache
from string import Template
from types import SimpleNamespace

import pandas as pd
import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from pytest import approx

import reporter
from tests.helpers import KNOT, ROOT, command, pdf_pages, text_of
from tests.released import examples
from tests.released.pins import HERE, key_paths, listed
from tests.servers import MailServer, WeatherServer

SITES = {"mast", "station", "url", "ghcnh", "iem", "open-meteo", "nasa-power"}
SECTIONS = {path.stem for path in (HERE / "templates/sections").iterdir()}
# The index's heading and the name of the first month.
WORDS = {"en": ("Wind reports", "January"), "tr": ("Rüzgâr raporları", "Ocak")}
STATION = examples.station("2021-01-01", 31)


def marked_templates(folder):
    """The frozen copy, with marks to show that it was used in place of the built-in templates."""
    copy = shutil.copytree(HERE / "templates", folder / "templates")
    for path in [*copy.glob("sections/*.html"), *copy.rglob("body.txt")]:
        with path.open("a") as file:
            file.write(f"\nfrozen:{path.stem};\n")
    for path in (copy / "index.html", copy / "portfolio/report.html"):
        text, start = path.read_text(encoding="utf-8"), "{% block sections %}"
        path.write_text(text.replace(start, f"{start}frozen:{path.stem};"), encoding="utf-8")
    return copy


def marks(page):
    return {name for name in SECTIONS if f"frozen:{name};" in page}


def write_inputs(folder):
    (folder / "in").mkdir()
    for year in (2020, 2021):
        examples.mast(f"{year}-01-01", 31).to_csv(folder / f"in/mast-{year}.csv")
    own = STATION.set_axis(["ff", "dd"], axis=1).rename_axis("when")
    both = pd.concat([own.assign(place="A"), (own / 2).assign(place="B")])
    both.to_csv(folder / "in/station.csv", date_format="%d/%m/%Y %H:%M")
    for path in (folder / "in").iterdir():
        os.utime(path, (1, 1))
    (folder / "curve.csv").write_text("speed (m/s),power (kW)\n3,0\n8,4\n12,10\n25,10\n")
    (folder / "house.css").write_text(".house { color: teal }")
    (folder / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'
    )


def secure_mail_server(folder):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(folder / "ca.pem")

    def log_in(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"right-word", handled=False)

    return MailServer(tls_context=context, authenticator=log_in)


@pytest.fixture(scope="module")
def scheduled(tmp_path_factory):
    """One pass with the frozen config and templates, made once for each language."""

    @cache
    def run(language):
        folder = tmp_path_factory.mktemp(language)
        write_inputs(folder)
        marked_templates(folder)
        config = folder / "config.toml"
        secrets = os.environ | {"RELEASED_PASSWORD": "right-word", "RELEASED_TOKEN": "a-token"}
        with secure_mail_server(folder) as post, WeatherServer() as weather:
            weather.wind = weather.wind["2021-01-01":"2021-02-09"]
            frozen = Template((HERE / "config.toml").read_text())
            filled = frozen.substitute(port=post.port, weather=weather.url, language=language)
            config.write_text(filled)
            done = command("run", "--config", config, "--as-of", "2021-02-10", env=secrets)
        assert done.returncode == 0, done.stderr

        def text(site, kind):
            return (folder / f"reports/{site}/2021-01/report.{kind}").read_text(encoding="utf-8")

        return SimpleNamespace(folder=folder, config=config, secrets=secrets, post=post, text=text)

    return run


@pytest.fixture(scope="module")
def briefs(tmp_path_factory):
    """The file and the result of a station, a mast and a frequency table."""
    folder = tmp_path_factory.mktemp("briefs")
    texts = {
        "station": examples.station("2020-01-01", 731).to_csv(),
        "mast": examples.mast("2021-01-01", 31).to_csv(),
        "table": examples.FREQUENCY_TABLE,
    }
    found = {}
    for name, text in texts.items():
        (path := folder / f"{name}.csv").write_text(text)
        found[name] = SimpleNamespace(path=path, result=reporter.analyse(reporter.read(path)))
    return found


def test_the_program_runs(tmp_path):
    STATION.to_csv(tmp_path / "harbour.csv")
    call = [sys.executable, HERE / "program.py", tmp_path / "harbour.csv", tmp_path / "out"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(call, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    speeds = STATION["speed (m/s)"]
    assert json.loads(done.stdout) == {
        "version": reporter.__version__,
        "site": ["Harbour", 20, "Europe/Istanbul"],
        "valid": len(speeds),
        "column": "speed (m/s)",
        "mean_speed": approx(speeds.mean()),
        "power_density": approx(1.2 / 2 * (speeds**3).mean()),
        "verdict": "excellent",
        "weibull_method": "moments",
        "has_weibull_fit": True,
        "net_share": approx(0.85),
        "months": [1],
        "files": {kind: f"report.{kind}" for kind in ("html", "json", "xlsx", "tab")},
        "refused_as_input": True,
    }


@pytest.mark.slow
def test_check_accepts_the_config_and_the_templates(scheduled):
    run = scheduled("en")
    done = command("check", "--config", run.config, env=run.secrets)
    assert done.returncode == 0 and "is sound" in done.stderr, done.stderr


def test_the_configs_keys_take_effect(scheduled):
    run = scheduled("en")
    written = {path.parts[-3] for path in run.folder.glob("reports/*/2021-01/report.json")}
    assert written == SITES | {"region"} and (run.folder / "kept").is_dir()
    mast, station, url, region = (
        json.loads(run.text(site, "json")) for site in ("mast", "station", "url", "region")
    )
    place = [mast["site"][key] for key in ("name", "elevation", "latitude", "longitude")]
    assert place == ["Hill mast", 300, 40.5, 27.5]
    keys = ("calm_threshold", "bin_width", "weibull_method", "rayleigh_method", "rank_by")
    assert [mast["settings"][key] for key in keys] == [0.3, 0.5, "wasp", "mean", "bic"]
    assert mast["verdict"]["bands"][1]["low"] == approx(110 * 6 ** (3 / 7))
    assert mast["energy"]["losses"] == 0.12
    assert [each["hub_height"] for each in mast["energy"]["turbines"]] == [50, 50]
    assert {each["rule"]: each["count"] for each in mast["quality"]["checks"]}["excluded"] == 144
    assert station["summary"]["mean_speed"] == approx(KNOT * STATION["speed (m/s)"].mean())
    assert (station["site"]["height"], station["shear"]["exponent"]) == (12, 0.2)
    assert station["summary"]["air_density"] == approx(1.2)
    assert url["shear"]["roughness"] == 0.03
    assert url["record"]["files"][0]["credit"] == "The owner's logger"
    assert {each["id"] for each in region["sites"]} == {"mast", "station", "iem"}
    assert region["common_height"] == 80
    page = run.text("mast", "html")
    for words in ("Example Wind", "For the owners", "Monthly mast report", "was serviced", " kn"):
        assert words in text_of(page)
    assert "#7a1f3d" in page and ".house" in page


@pytest.mark.slow
@pytest.mark.parametrize("language", WORDS)
def test_the_templates_render_scheduled_reports_their_mail_and_the_index(scheduled, language):
    run, (heading, month) = scheduled(language), WORDS[language]
    mast, station, region = (run.text(site, "html") for site in ("mast", "station", "region"))
    assert marks(mast) == SECTIONS - {"highlights"}
    assert marks(station) == {"summary", "highlights", "method"}
    assert "frozen:report;" in region and "Hill mast" in region
    assert all(f"{month} 2021" in text_of(page) for page in (mast, station, region))
    index = (run.folder / "reports/index.html").read_text(encoding="utf-8")
    assert "frozen:index;" in index and heading in index and "mast/2021-01/report.html" in index
    for recipient, name in (("owner", "Hill mast"), ("board", "The region")):
        (message,) = run.post.to(f"{recipient}@example.org")
        assert message["Subject"].startswith(f"{name}, {month} 2021")
        assert "frozen:body;" in message.get_body(["plain"]).get_content()
        assert "Hill mast" in message.get_body(["html"]).get_content()


@pytest.mark.slow
@pytest.mark.parametrize("language", WORDS)
@pytest.mark.parametrize("kind", ["station", "mast", "table"])
def test_the_templates_render_a_brief(briefs, tmp_path, kind, language):
    options = {"templates": marked_templates(tmp_path), "language": language, "formats": "html"}
    path = reporter.render(briefs[kind].result, tmp_path / "out", **options)["html"]
    page = path.read_text(encoding="utf-8")
    assert marks(page) == SECTIONS - {"highlights"} and f'lang="{language}"' in page
    assert "<svg" in page and "Weibull" in text_of(page)


def test_the_templates_render_a_pdf(briefs, tmp_path):
    options = {"templates": marked_templates(tmp_path), "layout": "summary", "formats": "pdf"}
    pages = pdf_pages(reporter.render(briefs["mast"].result, tmp_path / "out", **options)["pdf"])
    assert "Wind site report" in pages[0]
    assert marks(" ".join(pages)) == {"summary", "highlights"}


def written_json(group, briefs, scheduled, folder):
    writer, kind = group.split()
    if writer == "scheduled":
        return scheduled("en").text(kind, "json")
    if writer == "inspect":
        return command("inspect", briefs[kind].path, "--json").stdout
    if kind == "portfolio":
        sites = (briefs[name].path for name in ("mast", "table"))
        command("portfolio", *sites, "--formats", "json", "--out", folder)
    else:
        reporter.render(briefs[kind].result, folder, formats="json")
    return (folder / "report.json").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("group", listed("json-keys.txt"))
def test_no_key_of_the_json_is_lost(group, briefs, scheduled, tmp_path):
    """In the list, a tilde stands for a space in a key."""
    found = key_paths(json.loads(written_json(group, briefs, scheduled, tmp_path)))
    assert listed("json-keys.txt")[group] - {path.replace(" ", "~") for path in found} == set()
