"""What sftp, ftp and imap copy from real servers into their mirror."""

import socket
import threading
import time
from email import message_from_string

import paramiko
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reporter.sources import SOURCES
from reporter.sources.litter import is_litter
from reporter.sources.remote.mirror import Mirror, local_name
from reporter.sources.remote.senders import failed_check
from reporter.sources.rests import Rests
from reporter.sources.source import SourceError
from tests.logger_servers import LOGGER, PASSWORD, SERVERS

FILE_SERVERS = ["sftp", "ftp"]


def update(server, rests=None, **changed):
    given = server.settings(**changed)
    mirror = Mirror(server.folder / "state/incoming/mast")
    SOURCES[given["type"]](**given).update(mirror, rests or Rests(), threading.Event())
    return mirror


def contents(mirror):
    return [file.path.read_bytes() for file in mirror.files(can_be_unfinished=True)]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *((kind, {}) for kind in SERVERS),
        *(("ftp", {"security": security}) for security in ("tls", "none")),
        ("ftp", {"lacks": ["MLSD"]}),
        *(("imap", {"security": security}) for security in ("starttls", "none")),
    ],
)
def test_only_what_is_new_is_fetched_in_order_and_nothing_is_changed(serve, kind, options):
    server = serve(kind, **options)
    for name in ("z.csv", "Gönen 1.csv"):
        server.put(name, name.encode())
    assert contents(update(server)) == [b"z.csv", "Gönen 1.csv".encode()]
    server.put("a.csv", b"a")
    before, server.fetched = server.snapshot(), []
    update(server)
    files = update(server).files(True)
    assert [file.path.name for file in files] == ["z.csv", "Gönen 1.csv", "a.csv"]
    assert server.fetched == ["a.csv"] and server.snapshot() == before


@pytest.mark.parametrize(
    ("kind", "options"), [("sftp", {}), ("ftp", {}), ("ftp", {"lacks": ["MLSD", "MDTM"]})]
)
def test_a_file_that_grows_or_is_corrected_is_fetched_again(serve, kind, options):
    server = serve(kind, **options)
    for content in (b"1\n", b"1\n2\n", b"1\n3\n"):
        server.put("mast.dat", content)
        assert contents(update(server)) == [content]


@pytest.mark.parametrize("kind", FILE_SERVERS)
def test_a_file_that_grows_while_it_is_fetched_is_known_to(serve, kind):
    server = serve(kind)
    server.put("mast.dat", b"1\n")
    server.on_fetch = lambda: server.put("mast.dat", b"1\n2")
    assert [file.is_growing for file in update(server).files(True)] == [True]


@pytest.mark.parametrize(
    ("kind", "options"), [("sftp", {}), ("ftp", {}), ("ftp", {"lacks": ["MLSD"]})]
)
def test_a_path_is_a_folder_a_file_or_a_pattern(serve, kind, options):
    found = {
        "/data": {"a.csv", "b.dat"},
        "data/a.csv": {"a.csv"},
        "data/*.log": {"c.log"},
        "data/*/a.csv": {"2020/a.csv", "2021/a.csv"},
        "data/**/*.csv": {"a.csv", "2020/a.csv", "2021/a.csv", "2021/01/d.csv"},
    }
    server = serve(kind, **options)
    for name in {"Thumbs.db", "e.csv.part"}.union(*found.values()):
        server.put(f"data/{name}", name.encode())
    for place, (path, names) in enumerate(found.items()):
        server.folder /= str(place)
        assert sorted(contents(update(server, path=path))) == sorted(map(str.encode, names))
    with pytest.raises(SourceError, match=r"dta cannot be listed .* Correct the source's path"):
        update(server, path="dta")


@pytest.mark.parametrize("kind", SERVERS)
def test_a_cut_connection_keeps_what_came_before_and_nothing_of_the_rest(serve, kind):
    server = serve(kind)
    server.put("a.csv", b"a" * 100)
    server.put("b.csv", b"b" * 9000)
    server.cut_at = "b.csv"
    with pytest.raises(SourceError, match="A later pass fetches the rest"):
        update(server)
    assert contents(Mirror(server.folder / "state/incoming/mast")) == [b"a" * 100]
    server.cut_at, server.fetched = None, []
    assert contents(update(server)) == [b"a" * 100, b"b" * 9000] and server.fetched == ["b.csv"]


@pytest.mark.parametrize("kind", SERVERS)
def test_a_file_over_the_cap_is_named_until_it_is_let_in_and_stops_no_other(serve, kind):
    server = serve(kind)
    server.put("large.csv", b"1" * 20_000)
    server.put("small.csv", b"2")
    for _ in range(2):
        mirror = update(server, max_megabytes=0.01)
        assert contents(mirror) == [b"2"] and "max_megabytes" in mirror.problems[0]
    assert server.fetched == ["small.csv"] and len(contents(update(server))) == 2


@pytest.mark.parametrize("kind", SERVERS)
def test_a_wrong_login_is_explained(serve, kind, monkeypatch):
    monkeypatch.setenv("LOGGER_PASSWORD", "wrong-word")
    with pytest.raises(SourceError, match="the login as wind was refused") as raised:
        update(serve(kind))
    assert "wrong-word" not in str(raised.value)


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("kind", ["ftp", "imap"])
@pytest.mark.parametrize("changed", [{"ca_file": None}, {"host": "localhost"}])
def test_no_password_goes_to_an_unknown_or_misnamed_certificate(serve, kind, security, changed):
    server = serve(kind, security=security)
    with pytest.raises(SourceError, match=r"certificate is not trusted.*ca_file"):
        update(server, **changed)
    assert server.logins == 0


def test_ftp_does_not_fall_back_to_clear_text(serve):
    server = serve("ftp", security="none")
    with pytest.raises(SourceError, match="offers no TLS"):
        update(server, security=None)
    assert server.logins == 0


def test_no_password_goes_to_an_unknown_host_key(serve, tmp_path):
    server, other, listed = serve("sftp"), paramiko.ECDSAKey.generate(), tmp_path / "known_hosts"
    listed.write_text(f"[127.0.0.1]:{server.port} {other.get_name()} {other.get_base64()}\n")
    for changed in ({}, {"fingerprint": other.fingerprint}, {"known_hosts": listed}):
        with pytest.raises(SourceError, match="host key") as raised:
            update(server, **{"fingerprint": None, **changed})
        assert server.key.fingerprint in str(raised.value) and server.logins == 0
    listed.write_text(listed.read_text().replace(other.get_base64(), server.key.get_base64()))
    update(server, fingerprint=None, known_hosts=listed)
    assert server.logins == 1


def test_sftp_logs_in_with_a_key_file(serve, tmp_path):
    server = serve("sftp")
    server.put("a.csv", b"a")
    server.user_key = paramiko.ECDSAKey.generate()
    server.user_key.write_private_key_file(tmp_path / "key", PASSWORD)
    login = {"password_env": None, "key_file": tmp_path / "key"}
    assert contents(update(server, **login, passphrase_env="LOGGER_PASSWORD")) == [b"a"]


@pytest.mark.parametrize("kind", SERVERS)
def test_a_silent_server_times_out_and_is_not_asked_for_the_next_site(serve, kind):
    server, rests = serve(kind), Rests()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        changed = {"port": silent.getsockname()[1], "timeout_seconds": 0.1}
        with pytest.raises(SourceError, match="A later pass"):
            update(server, rests, **changed)
        with pytest.raises(SourceError, match="left to rest"):
            update(server, rests, **changed, username="other")


def test_a_listed_name_cannot_leave_the_folder(serve, tmp_path):
    server = serve("sftp")
    server.more_names = ["../../out.csv", str(tmp_path / "out.csv")]
    server.put("a\\..\\..\\out.csv", b"a")
    (file,) = update(server).files(True)
    assert list((server.folder / "state").rglob("*out*")) == [file.path]
    assert file.path.parent.name == "mast" and not (tmp_path / "out.csv").exists()


@pytest.mark.slow
@given(st.text(), st.binary(max_size=2))
@settings(derandomize=True, max_examples=300, database=None)
def test_any_name_becomes_a_plain_one(name, distinct_by):
    own = local_name(name, distinct_by)
    assert 0 < len(own.encode()) < 200 and own[0] != "." and not set(own) & set('/\\:\0\n*?"')
    assert local_name(own) == own


def test_attachments_of_one_name_all_count_and_stay_in_the_folder(serve):
    server = serve("imap")
    for name, content in (("mast.csv", b"1"), ("mast.csv", b"2"), ("../../mast.csv", b"3")):
        server.put(name, content, more=[("logo.png", b"picture"), ("smime.p7s", b"signed")])
    mirror = update(server)
    assert contents(mirror) == [b"1", b"2", b"3"]
    assert {path.parent for path in server.folder.rglob("*.csv")} == {mirror.folder}
    server.validity += 1
    assert contents(update(server)) == [b"1", b"2", b"3"] and len(server.fetched) == 6


def test_only_allowed_and_credible_senders_count(serve):
    server, forged = serve("imap"), [("Authentication-Results", "mx.example; dmarc=fail")]
    server.put("good.csv", b"good", sender="Mast <LOGGER@Mast.Example>")
    server.put("forged.csv", b"forged", headers=forged)
    for sender in (f'"{LOGGER}" <a@b.example>', f"{LOGGER}.evil.example", f"{LOGGER}, a@b.example"):
        server.put("other.csv", b"other", sender=sender)
    server.put("later.csv", b"later", sender="second@mast.example")
    mirror = update(server)
    assert contents(mirror) == [b"good"] and server.fetched == ["good.csv"]
    assert "dmarc=fail" in mirror.remarks[0] and "a@b.example" in mirror.remarks[1]
    assert contents(update(server, senders=["@mast.example"])) == [b"good", b"later"]
    assert b"forged" in contents(update(server, verify_senders=False))


@pytest.mark.parametrize(
    ("results", "failed"),
    [
        ([], None),
        (["mx; spf=none; dkim=none (not dkim=fail; spf=fail)"], None),
        (["mx; spf=fail smtp.mailfrom=a@list.example; dkim=pass header.d=mast.example"], None),
        (["mx; spf=softfail; dkim=pass header.d=other.example"], "spf=softfail"),
        (["spf=pass smtp.mailfrom=mast.example;dmarc=fail action=none"], "dmarc=fail"),
        (["mx; dkim=fail header.d=mast.example", "mx; dmarc=pass"], "dkim=fail"),
    ],
)
def test_authentication_results(results, failed):
    headers = message_from_string("".join(f"Authentication-Results: {r}\n" for r in results))
    assert failed_check(headers, LOGGER) == failed


def test_a_damaged_index_costs_only_a_new_fetch(serve):
    server = serve("ftp")
    server.put("a.csv", b"a", written=time.time() - 100)
    (update(server).folder / ".index.json").write_text("{")
    assert contents(update(server)) == [b"a"] and server.fetched == ["a.csv"] * 2


def test_litter():
    litter = "Thumbs.db desktop.ini .DS_Store ~$a.xlsx .~lock.a.csv# mast.JPG a.pdf a.docx a.diag"
    assert all(map(is_litter, [*litter.split(), "a.log", "a.csv.part", "a.lock"]))
    assert not any(map(is_litter, ["a.csv", "a.rld", "a.dat", "a.xlsx", "a.zip", "a.sta", "a"]))
    assert not is_litter("a.log", "*.log") and is_litter("a.log.tmp", "*.log*")
