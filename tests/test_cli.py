"""The commands, as real processes."""

import json
import shutil
import signal
import subprocess
import sys
import time

import pdfplumber
import pytest

from reporter.demo import RECORD
from tests.helpers import PUBLISHED, ROOT, command, weibull_speeds, write_csv


def start(*arguments):
    call = [sys.executable, "-m", "reporter", *map(str, arguments)]
    return subprocess.Popen(
        call, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline, f"{path} never appeared"
        time.sleep(0.1)


@pytest.fixture
def config(tmp_path):
    assert command("init", tmp_path).returncode == 0
    write_csv(tmp_path / "incoming/january.csv", weibull_speeds(744))
    return tmp_path / "config.toml"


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


def test_inspect(tmp_path):
    path = write_csv(tmp_path / "mast.csv", [18, 36, 54], heading="wind speed")
    assert "m/s is assumed" in command("inspect", path).stdout
    shown = json.loads(command("inspect", path, "--json", "--units", "km/h").stdout)
    assert {"site", "record", "summary", "findings"} <= set(shown)
    assert shown["summary"]["mean_speed"] == pytest.approx(10)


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


def test_a_bad_option_is_named_and_debug_shows_the_traceback():
    done = command("brief", RECORD, "--air-density", "1225")
    assert done.returncode == 2 and done.stderr.startswith("Error: --air-density cannot be 1225")
    assert "Traceback" in command("brief", "absent.csv", "--debug").stderr


def test_without_pango_html_and_json_are_still_written(tmp_path, without_pango):
    out = tmp_path / "out"
    out.mkdir()
    (out / "report.pdf").write_text("of other data")
    done = command("brief", PUBLISHED / "sinop-frequency.csv", "--out", out, env=without_pango)
    assert sorted(path.name for path in out.iterdir()) == ["report.html", "report.json"]
    assert done.returncode == 1 and "Pango library. Install it with: " in done.stderr
    assert "WeasyPrint" not in done.stdout + done.stderr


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


def test_two_runs_at_once_write_one_report(config):
    config.write_text(config.read_text() + 'formats = ["json"]\n')
    runs = [start("run", "--config", config) for _ in range(2)]
    assert "".join(run.communicate()[0] for run in runs).count("Report:") == 1
    assert [run.returncode for run in runs] == [0, 0]


def test_serve_reports_at_once_then_as_data_arrive_and_stops_cleanly(config):
    config.write_text(f'poll_minutes = 0.01\n{config.read_text()}formats = ["json"]\n')
    with start("serve", "--config", config) as server:
        try:
            wait_for(config.parent / "output/my-site/2021-01/report.json")
            february = write_csv(config.parent / "february.csv", weibull_speeds(672), "2021-02-01")
            february.rename(config.parent / "incoming/february.csv")
            wait_for(config.parent / "output/my-site/2021-02/report.json")
        finally:
            server.send_signal(signal.SIGTERM)
        assert server.communicate()[0].count("Report:") == 2 and server.returncode == 0


def test_the_example_config_runs_as_it_stands(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    shutil.copytree(RECORD.parent, tmp_path / "reporter/demo")
    assert command("run", "--config", tmp_path / "config/example.toml").returncode == 0
    assert [path.parent.name for path in tmp_path.glob("output/*/*/report.pdf")] == ["2017"]


def test_help_loads_no_heavy_library():
    code = "import sys, reporter.cli; print({'pandas', 'scipy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"
