import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pdfplumber
import pytest

from reporter.system.second_core import SWITCH, in_background
from tests.helpers import ROOT, command, weibull_speeds, write_csv

needs_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="There is no second core."
)
START = """
import os, signal, threading, time
from reporter.system.second_core import allow_second_core, each_in_background, in_background
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts ignoring it
allow_second_core()
own = os.getpid()
def is_copied():
    with in_background(os.getpid) as found:
        return found() != os.getpid()
"""


def started(script):
    call = [sys.executable, "-uc", START + script]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(call, cwd=ROOT, text=True, start_new_session=True, **pipes)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_a_callers_program_is_never_forked():
    with in_background(os.getpid) as found:
        assert found() == os.getpid()


@needs_two_cores
def test_the_second_core_is_used_but_not_by_workers_or_beside_threads():
    script = """
print(is_copied())
if not os.fork():
    print(is_copied())
    os._exit(0)
os.wait()
threading.Thread(target=time.sleep, args=[60], daemon=True).start()
print(is_copied())
"""
    assert started(script).communicate()[0].split() == ["True", "False", "False"]


@needs_two_cores
def test_work_whose_copy_dies_is_done_again_and_errors_are_raised_once():
    script = """
with in_background(lambda: os.getpid() == own or os.kill(os.getpid(), 9)) as found:
    print(found())
with in_background(lambda: 1 / 0) as found:
    found()
"""
    printed, errors = started(script).communicate()
    assert printed == "True\n" and errors.count("ZeroDivisionError") == 1


@needs_two_cores
def test_a_result_waits_for_no_later_task_and_outlasts_its_failure():
    script = """
with each_in_background([os.getpid, lambda: time.sleep(99)]) as (first, _):
    print(first() != own)
with each_in_background([os.getpid, lambda: os.getpid() == own or 1 / 0, os.getpid]) as results:
    print(results[2]() == own, results[1](), results[0]() != own)
"""
    assert started(script).communicate(timeout=60)[0].split() == ["True"] * 4


@needs_two_cores
@pytest.mark.parametrize("mishap", ["", "os.kill(copy, 9)"])
def test_the_pdfs_process_takes_more_than_a_pipe_holds_and_may_die(mishap, tmp_path, monkeypatch):
    """The second chart is on no page, so the layout never asks for it."""
    (temporary := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    script = f"""
import sys
from reporter.rendering.draft import placeholder
from reporter.rendering.pdf_process import pdf_process
fork = os.fork
def noted_fork():
    global copy
    return (copy := fork())
os.fork = noted_fork
def drawn(chart):
    return (
        '<svg class="drawing" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 9">'
        f'<text y="8" font-size="8">Chart {{chart.split(chr(34))[3]}}</text>{{" " * 300_000}}</svg>'
    )
with pdf_process() as write:
    {mishap}
    page = placeholder("one") + "<p hidden>" + placeholder("two")
    open({str(tmp_path / "report.pdf")!r}, "wb").write(write(page, drawn))
print("weasyprint" in sys.modules)
"""
    assert started(script).communicate(timeout=120)[0].split() == [str(bool(mishap))]
    with pdfplumber.open(tmp_path / "report.pdf") as document:
        assert document.pages[0].extract_text() == "Chart one"
    assert not list(temporary.iterdir())


def test_a_pipe_is_read_once_and_its_fault_is_named(tmp_path):
    done = command("brief", "/dev/stdin", "--out", tmp_path, input="time,colour\n2020-01-01,red\n")
    assert done.returncode == 2 and "colour" in done.stderr


@needs_two_cores
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_no_copy_outlives_the_process(ending):
    script = "with in_background(lambda: (print(os.getpid()), time.sleep(99))) as found: found()"
    with started(script) as process:
        copy = int(process.stdout.readline())
        assert copy != process.pid and is_running(copy)
        process.send_signal(ending)
        process.communicate(timeout=30)  # the copy too holds these pipes open
    while is_running(copy):
        time.sleep(0.01)


@pytest.mark.slow
def test_one_core_and_two_write_the_same_bytes_and_only_a_terminal_sees_the_steps(tmp_path):
    record = write_csv(tmp_path / "site.csv", weibull_speeds(24 * 70))
    (tmp_path / "tmp").mkdir()
    environment = os.environ | {"SOURCE_DATE_EPOCH": "1700000000", "TMPDIR": str(tmp_path / "tmp")}
    brief = ("brief", record, "--sections", "summary,months,fits", "--out")
    piped = command(*brief, tmp_path / "one", env=environment | {SWITCH: "1"})
    screen, terminal = pty.openpty()
    call = [sys.executable, "-m", "reporter", *brief, tmp_path / "two"]
    subprocess.run(call, cwd=ROOT, env=environment, stderr=terminal, check=True)
    shown = os.read(screen, 9999).decode()
    for end in (screen, terminal):
        os.close(end)
    assert "Step 1 of 3: Reading" in shown and "Step" not in piped.stderr + piped.stdout
    for name in ("report.pdf", "report.html", "report.json"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "two" / name).read_bytes()
    assert not list((tmp_path / "tmp").iterdir())
