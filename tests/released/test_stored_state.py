import shutil
from pathlib import Path

from tests.helpers import command
from tests.station import FEBRUARY, JANUARY

STORED_SPEEDS = [hour % 97 / 10 for hour in range(JANUARY)]


def test_a_state_of_format_1_opens_whole_and_carries_on(station, post):
    shutil.copytree(Path(__file__).with_name("format-1"), station.folder / "state")
    station.configure('recipients = ["a@example.org"]\nstale_days = 999', top=post.settings())
    assert "2021-01 to a@example.org" in command("status", "--config", station.config).stdout
    assert station.run("2021-02-10") == [] and station.speeds() == STORED_SPEEDS
    (message,) = post.to("a@example.org")
    assert "January 2021" in message["Subject"] and len(list(message.iter_attachments())) == 1
    station.drop("b.csv", [3, 5, 8] * (FEBRUARY // 3), "2021-02-01")
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed
    report = station.report("2021-02")
    assert report["record"]["valid"] == JANUARY + FEBRUARY
    assert [file["file"] for file in report["record"]["files"]] == ["a.csv", "b.csv"]
