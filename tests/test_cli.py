"""The commands, as real processes."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pdfplumber
import pytest

from reporter.demo import RECORD
from tests.helpers import PUBLISHED, ROOT, command, weibull_speeds, write_csv
from tests.servers import Fault


@contextmanager
def start(*arguments):
    """Run a command, and kill it at the end so that a failed test does not wait for `serve`."""
    call = [sys.executable, "-m", "reporter", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(call, cwd=ROOT, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)


@pytest.fixture
def config(tmp_path):
    assert command("init", tmp_path).returncode == 0
    write_csv(tmp_path / "incoming/january.csv", weibull_speeds(744))
    return tmp_path / "config.toml"


@pytest.mark.slow
def test_demo_ends_with_the_verdict_and_the_pdf(tmp_path):
    done = command("demo", "--out", tmp_path)
    pdf = tmp_path / "chicago-ohare/2017-12/report.pdf"
    verdict, where = done.stdout.splitlines()
    assert done.returncode == 0 and "marginal" in verdict and str(pdf) in where
    with pdfplumber.open(pdf) as document:
        assert "Marginal" in document.pages[0].extract_text()
        assert "NOAA" in document.pages[-1].extract_text()
    assert RECORD.stat().st_size < 400_000


def test_brief_needs_no_options(tmp_path):
    done = command("brief", PUBLISHED / "sinop-frequency.csv", cwd=tmp_path)
    assert done.returncode == 0 and "off-grid-only" in done.stdout
    written = sorted(path.name for path in (tmp_path / "output/sinop-frequency").iterdir())
    assert written == ["report.html", "report.json", "report.pdf"]


@pytest.mark.slow
def test_inspect(tmp_path):
    path = write_csv(tmp_path / "mast.csv", [18, 36, 54], heading="wind speed")
    assert "m/s is assumed" in command("inspect", path).stdout
    shown = json.loads(command("inspect", path, "--json", "--units", "km/h").stdout)
    assert {"site", "record", "summary", "findings"} <= set(shown)
    assert shown["summary"]["mean_speed"] == pytest.approx(10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (None, ["brief"], "no such file"),
        ("", ["brief"], "empty"),
        ("time,rain\n2021-01-01 00:00,1\n", ["brief"], "--speed-column"),
        ('ouput_dir = "x"\n', ["run", "--config"], "Did you mean 'output_dir'"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(tmp_path, content, arguments, message):
    path = tmp_path / "given"
    if content is not None:
        path.write_text(content)
    done = command(*arguments, path)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "") and str(path) in line and message in line


@pytest.mark.slow
def test_a_bad_option_is_named_and_debug_shows_the_traceback():
    done = command("brief", RECORD, "--air-density", "1225")
    assert done.returncode == 2 and done.stderr.startswith("Error: --air-density cannot be 1225")
    assert "Traceback" in command("brief", "absent.csv", "--debug").stderr


@pytest.mark.slow
def test_without_pango_html_and_json_are_still_written(tmp_path, without_pango):
    out = tmp_path / "out"
    out.mkdir()
    (out / "report.pdf").write_text("of other data")
    done = command("brief", PUBLISHED / "sinop-frequency.csv", "--out", out, env=without_pango)
    assert sorted(path.name for path in out.iterdir()) == ["report.html", "report.json"]
    assert done.returncode == 1 and "Pango library. Install it with: " in done.stderr
    assert "WeasyPrint" not in done.stdout + done.stderr


@pytest.mark.slow
def test_a_scheduled_pdf_is_made_once_pango_is_there(config, without_pango):
    folder = config.parent / "output/my-site/2021-01"
    assert command("run", "--config", config, env=without_pango).returncode == 1
    written = (folder / "report.html").stat().st_mtime_ns
    assert command("run", "--config", config, env=without_pango).returncode == 1
    assert (folder / "report.html").stat().st_mtime_ns == written
    assert command("run", "--config", config).returncode == 0 and (folder / "report.pdf").exists()


def test_init_never_overwrites(config):
    config.write_text("# mine")
    assert command("init", config.parent).returncode == 2 and config.read_text() == "# mine"


def with_mail(config, post, top=""):
    site = config.read_text().partition("[[sites]]\n")[2]
    more = 'formats = ["json"]\nrecipients = "a@example.org"\n'
    config.write_text(f"{top}{post.settings()}[[sites]]\n{site}{more}")


@pytest.mark.slow
def test_two_runs_at_once_write_and_mail_one_report(config, post):
    with_mail(config, post)
    with start("run", "--config", config) as one, start("run", "--config", config) as other:
        assert (one.communicate()[0] + other.communicate()[0]).count("Report:") == 1
    assert one.returncode == other.returncode == 0 and len(post.received) == 1


@pytest.mark.slow
def test_serve_delivers_at_once_then_as_data_arrive_and_stops_cleanly(config, post):
    with_mail(config, post, "poll_minutes = 0.01\n")
    with start("serve", "--config", config) as server:
        try:
            wait_for(lambda: len(post.received) == 1)
            february = write_csv(config.parent / "february.csv", weibull_speeds(672), "2021-02-01")
            february.rename(config.parent / "incoming/february.csv")
            wait_for(lambda: len(post.received) == 2)
        finally:
            server.send_signal(signal.SIGTERM)
        assert server.communicate()[0].count("Report:") == 2 and server.returncode == 0


@pytest.mark.slow
def test_serve_wakes_for_the_chosen_time_between_polls(config, post):
    (config.parent / "incoming/january.csv").unlink()
    soon = datetime.now(UTC) + timedelta(seconds=20)
    if soon.hour == soon.minute == 0:  # the day must not change while the test waits
        time.sleep(60)
        soon += timedelta(seconds=60)
    write_csv(config.parent / "incoming/a.csv", weibull_speeds(24), soon.date() - timedelta(1))
    with_mail(config, post, f'poll_minutes = 600\n[defaults]\nat = "{soon:%H:%M:%S}"\n')
    text = config.read_text().replace("alert_to = []\n", "")
    config.write_text(text.replace('every = "month"', 'every = "day"'))
    arrivals = []
    post.on_accept = lambda: arrivals.append(datetime.now(UTC))
    with start("serve", "--config", config) as server:
        try:
            wait_for(lambda: arrivals)
        finally:
            server.send_signal(signal.SIGTERM)
        assert "Error" not in server.communicate()[1]
    assert arrivals[0] >= soon.replace(microsecond=0) and server.returncode == 0


@pytest.mark.slow
def test_sigterm_ends_a_wait_for_a_service(station, weather):
    station.configure(source=weather.source("iem"))
    weather.lasting_fault = Fault(429, headers={"Retry-After": 100})
    with start("serve", "--config", station.config) as server:
        wait_for(lambda: weather.requests)
        server.send_signal(signal.SIGTERM)
        assert "Error" not in server.communicate()[1] and server.returncode == 0
    assert len(weather.requests) == 1


@pytest.mark.slow
def test_status_before_and_after_a_run(station, post):
    station.configure('recipients = "a@example.org"\ntimezone = "UTC+3"', top=post.settings())
    (site,) = json.loads(command("status", "--config", station.config, "--json").stdout)["sites"]
    assert site["last_report"] is None and not (station.folder / "state").exists()
    station.drop("a.csv", [4] * 744)
    post.refused = {"a@example.org"}
    command("run", "--config", station.config)
    (site,) = json.loads(command("status", "--config", station.config, "--json").stdout)["sites"]
    assert site["newest_observation"] == "2021-01-31T23:00:00+03:00" and site["stale"]
    assert site["last_report"] == "2021-01" and "450" in site["last_error"]
    assert site["next_run"].endswith("-01T00:00:00+03:00") and len(site["unsent"]) == 1
    assert "STALE" in command("status", "--config", station.config).stdout


@pytest.mark.slow
def test_check_shows_the_next_runs_and_finds_what_would_fail(station, post):
    station.configure('every = "week"\ncron = "0 6 * * 0"')
    done = command("check", "--config", station.config)
    assert done.returncode == 0 and done.stdout.count(" on Sun ") == 3
    (station.folder / "own/mail").mkdir(parents=True)
    (station.folder / "own/mail/subject.txt").write_text("{{ verdikt }}")
    login = 'username = "u"\npassword_env = "UNSET_PASSWORD"'
    station.configure('templates = "own"', top=post.settings(more=login))
    done = command("check", "--config", station.config)
    assert done.returncode == 2 and "UNSET_PASSWORD" in done.stderr
    assert "subject.txt, line 1" in done.stderr


@pytest.mark.slow
def test_the_example_config_runs_as_it_stands(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    shutil.copytree(RECORD.parent, tmp_path / "reporter/demo")
    assert command("run", "--config", tmp_path / "config/example.toml").returncode == 0
    assert [path.parent.name for path in tmp_path.glob("output/*/*/report.pdf")] == ["2017"]


def test_help_loads_no_heavy_library():
    code = "import sys, reporter.cli; print({'pandas', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


@pytest.mark.slow
def test_json_alone_loads_nothing_that_draws(tmp_path):
    write_csv(path := tmp_path / "a.csv", weibull_speeds(800))
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    done = command("brief", path, "--out", tmp_path, "--formats", "json", env=environment)
    assert done.returncode == 0 and "pandas" in done.stderr
    assert not re.search(r"\| +(matplotlib|weasyprint)\b", done.stderr)
