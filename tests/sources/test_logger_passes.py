"""sftp, ftp and imap sites through whole passes."""

import base64
import json
import time

import pytest

from reporter.config import load_config
from reporter.pipeline.rename import rename
from tests.helpers import write_csv
from tests.logger_servers import PASSWORD, SERVERS, USER
from tests.servers import made_up_wind
from tests.station import JANUARY
from tests.token_server import TokenServer

WIND = made_up_wind("2021-01-01", "2021-03-01").round(2).tolist()


@pytest.fixture
def months(tmp_path):
    parts = (WIND[:JANUARY], "2021-01-01"), (WIND[JANUARY:], "2021-02-01")
    return [write_csv(tmp_path / "month.csv", *part).read_bytes() for part in parts]


def connect(station, server):
    keys = (f"{key} = {json.dumps(value)}" for key, value in server.settings().items())
    station.configure('timezone = "UTC"', ", ".join(keys))
    return server


@pytest.mark.parametrize("kind", SERVERS)
def test_what_came_before_a_cut_is_stored_and_the_rest_follows(station, serve, months, kind):
    server = connect(station, serve(kind))
    server.put("Thumbs.db", b"\0\1")
    server.put("january.csv", months[0])
    server.put("february.csv", months[1])
    server.cut_at = "february.csv"
    station.run("2021-03-01")
    assert station.has_failed and f"{kind}://127.0.0.1" in station.log
    assert station.speeds() == WIND[:JANUARY] and "unexpected" not in station.log
    server.cut_at = None
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed
    assert station.speeds() == WIND
    assert not any(PASSWORD.encode() in content for _, content in station.snapshot().values())


@pytest.mark.parametrize("kind", SERVERS)
def test_a_dry_run_stores_nothing(station, serve, months, kind):
    server = connect(station, serve(kind))
    server.put("january.csv", months[0])
    station.run("2021-02-01", is_dry=True)
    assert "would store 744" in station.log and not (station.folder / "state").exists()
    station.run("2021-02-01")
    server.put("february.csv", months[1])
    before = station.snapshot()
    station.run("2021-03-01", is_dry=True)
    assert "would store 672" in station.log and station.snapshot() == before


@pytest.mark.slow
@pytest.mark.parametrize("clock_error", [0, -7200])
@pytest.mark.parametrize("kind", ["sftp", "ftp"])
def test_half_a_line_of_an_upload_is_not_stored(station, serve, months, kind, clock_error):
    server = connect(station, serve(kind))
    upload = months[0] + b"2021-02-01 00:00:00,1"
    server.put("mast.csv", upload, written=time.time() - 30 + clock_error)
    station.run("2021-02-02")
    assert station.speeds() == WIND[:JANUARY] and "still being written" in station.log
    server.put("mast.csv", upload + b"2.5\n", written=time.time() - 20 + clock_error)
    station.run("2021-02-02")
    assert station.speeds() == [*WIND[:JANUARY], 12.5] and not station.has_failed


def test_mails_whose_attachments_share_a_name_all_count(station, serve, months):
    server = connect(station, serve("imap"))
    for month in months:
        server.put("export.csv", month)
    assert station.run("2021-03-01") == ["2021-02"] and station.speeds() == WIND


def test_a_mailbox_is_opened_with_a_token_that_is_renewed_once(station, serve, months, monkeypatch):
    server = serve("imap")
    server.put("export.csv", months[0])
    with TokenServer() as tokens:
        monkeypatch.setenv("CLIENT_SECRET", tokens.client_secret)
        keys = [f"{k} = {json.dumps(v)}" for k, v in server.settings(password_env=None).items()]
        oauth = f'token_url = "{tokens.url}", client_id = "a", client_secret_env = "CLIENT_SECRET"'
        station.configure(source=", ".join([*keys, f"oauth = {{ {oauth} }}"]))
        assert station.run("2021-02-01") == [] and "the token for" in station.log
        assert len(tokens.forms) == 2 and "secret" not in station.log
        server.token = base64.b64encode(
            f"user={USER}\1auth=Bearer secret-access-3\1\1".encode()
        ).decode()
        assert station.run("2021-02-01") == ["2021-01"] and station.speeds() == WIND[:JANUARY]


def test_litter_in_a_folder_is_no_failure(station):
    station.drop("mast.csv", WIND)
    programs = ("sync.sh", "Setup.exe", "mast.CR1")
    for name in ("Thumbs.db", "desktop.ini", "visit.pdf", "a.JPG", "a.log", "a.diag", *programs):
        (station.folder / "in" / name).write_bytes(b"\0\1 no data")
    assert station.run("2021-03-01") == ["2021-02"] and not station.has_failed


@pytest.mark.parametrize("kind", SERVERS)
def test_a_renamed_site_keeps_its_copies_and_goes_on(station, serve, months, kind):
    server = connect(station, serve(kind))
    server.put("january.csv", months[0])
    station.run("2021-01-31")
    station.config.write_text(station.config.read_text().replace('"mast"', '"tower"'))
    station.run("2021-01-31")
    rename(load_config(station.config), "mast", "tower")
    server.put("february.csv", months[1])
    station.run("2021-01-31")
    station.store = station.store.with_stem("tower")
    assert station.speeds() == WIND and not station.has_failed and "held" not in station.log
    copies = [path.parent.name for path in station.folder.glob("state/incoming/*/*.csv")]
    assert copies == ["tower", "tower"]


@pytest.mark.parametrize("kind", SERVERS)
def test_an_unreadable_file_fails_no_more_once_it_has_left_the_server(station, serve, months, kind):
    server = connect(station, serve(kind))
    server.put("january.csv", months[0])
    server.put("odd.csv", months[1].replace(b"speed (m/s)", b"channel 7"))
    station.run("2021-01-31")
    assert station.has_failed and "odd.csv" in station.log
    if kind == "imap":
        del server.mails[2]
    else:
        next(server.folder.rglob("odd.csv")).unlink()
    station.run("2021-01-31")
    assert not station.has_failed and "odd.csv cannot be read and has left" in station.log
    station.run("2021-01-31")
    assert "odd" not in station.log and (station.folder / "state/incoming/mast/odd.csv").exists()
