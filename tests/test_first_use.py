"""What the terminal tells somebody who has read no manual."""

from pathlib import Path

import pytest

import reporter
from reporter.cli.terminal import show_report
from reporter.config import load_config
from tests.helpers import command


def test_the_terminal_gives_the_turbines_size_and_answers_a_load_and_a_cost(tmp_path, capsys):
    # In a steady wind this curve gives 2 kW, so 17,532 kWh a year before losses.
    hours = (
        f"2021-{m:02}-{d:02} {h:02}:00" for m in (1, 2) for d in range(1, 29) for h in range(24)
    )
    rows = (f"{hour},{15 + number % 7 / 2}\n" for number, hour in enumerate(hours))
    (data := tmp_path / "site.csv").write_text("time,speed (m/s)\n" + "".join(rows))
    (curve := tmp_path / "mine.csv").write_text("speed,power (W)\n3,0\n6,500\n10,2000\n30,2000\n")
    options = {"turbine": str(curve), "hub_height": 10, "losses": 0, "load": 96}
    result = reporter.analyse(reporter.read(data), cost=17532, price=0.25, **options)
    show_report(result, {"pdf": Path("report.pdf")})
    verdict, load, payback, _ = capsys.readouterr().out.splitlines()
    assert "(100.0% of 2 kW at 10 m)" in verdict
    assert load == "Off the grid: the 2 kW turbine meets 50.0% of 96 kWh a day"
    assert payback.startswith("Payback: 4.0 years for the 2 kW turbine, if every kWh is used")


def test_a_file_in_place_of_the_command_gets_the_whole_command(tmp_path):
    (data := tmp_path / "mast.csv").touch()
    done = command(data, "--height", "30")
    assert done.returncode == 2 and "wind-reporter brief " in done.stderr
    assert done.stderr.endswith(" --height 30\n")


def test_no_commands_summary_is_cut_short():
    for group in ((), ("templates",)):
        assert "..." not in command(*group, "--help").stdout.partition("Commands:")[2]


def test_a_config_with_only_defaults_is_told_to_add_a_site(tmp_path):
    (path := tmp_path / "config.toml").write_text('[defaults]\npaper = "letter"\n')
    with pytest.raises(reporter.InputError, match="there is no site"):
        load_config(path)
