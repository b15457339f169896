"""Refusals, logins and slow servers, through a real SMTP server."""

import json
import socket
from contextlib import closing
from dataclasses import replace

import pytest

from reporter.config import load_config
from reporter.deliver.addresses import parsed
from reporter.deliver.refusals import MailError
from reporter.deliver.settings import Smtp
from reporter.deliver.smtp import Mailer
from reporter.model.email import Email
from reporter.pipeline.status import status
from reporter.store.ledger import open_ledger
from tests.helpers import command, weibull_speeds
from tests.mail_server import FussyMailServer
from tests.pipeline.network import add_sites
from tests.station import FEBRUARY, JANUARY, NoWaiting
from tests.token_server import TokenServer

A, B, C, D, OPERATOR = (f"{name}@example.org" for name in ("a", "b", "c", "d", "ops"))
UNKNOWN = "550 5.1.1 No such user"
LOGIN = 'username = "wind"\npassword_env = "MAIL_PASSWORD"'
NOTE = Email("note", "A note", ".\n..two dots\n")


@pytest.fixture
def post(monkeypatch):
    monkeypatch.setenv("MAIL_PASSWORD", "secret-word")
    with FussyMailServer() as server:
        yield server


def mail_to(station, post, *recipients, more=""):
    top = post.settings(more=more, alert_to=f'"{OPERATOR}"')
    station.configure(f"recipients = {json.dumps(recipients)}\nstale_days = 999", top=top)
    if not station.drops:
        station.drop("a.csv", weibull_speeds(JANUARY))


def run(station, passes=1, as_of="2021-02-02"):
    for _ in range(passes):
        station.run(as_of)


def run_february(station, passes=1):
    station.drop("b.csv", weibull_speeds(FEBRUARY), "2021-02-01")
    run(station, passes, "2021-03-02")


def mailer(post, folder, **more):
    own = {"host": "127.0.0.1", "port": post.port, "security": "none", "sender": "w@example.org"}
    return closing(Mailer(Smtp(**own, **more), folder, NoWaiting()))


def test_an_address_that_gives_550_is_tried_once_for_each_report_and_hides_no_other(station, post):
    mail_to(station, post, A, B)
    post.answers = {A: UNKNOWN}
    run(station)
    assert station.has_failed and "will not try again" in station.log
    run(station, 3)
    assert post.tried.count(A) == 1 and not station.has_failed
    (site,) = status(load_config(station.config), 0)["sites"]
    assert site["failing"] == ["mail"] and site["unsent"][0]["given_up"]
    post.answers[B] = UNKNOWN
    run_february(station, 3)
    assert (post.tried.count(A), post.tried.count(B)) == (2, 2)
    assert post.subjects() == [f"Alert for mast: mail does not reach {each}" for each in (A, B)]
    assert f"--reissue 2021-01 --to {A}" in post.texts()[0] and "Correct the" in post.texts()[0]


def test_an_address_that_works_again_gets_the_next_report_and_its_alert_ends(station, post):
    mail_to(station, post, A)
    post.answers = {A: UNKNOWN}
    run(station)
    post.answers = {}
    run_february(station, 2)
    assert ["February" in subject for subject in post.subjects(A)] == [True]
    assert post.subjects()[1:] == [f"Recovered, mast: mail no longer fails for {A}"]


@pytest.mark.slow
def test_mail_sent_again_by_hand_ends_the_alert_only_when_the_latest_arrives(station, post):
    mail_to(station, post, A)
    post.answers = {A: UNKNOWN}
    run(station)
    run_february(station)
    for label in ("2021-01", "2021-02"):
        station.run("2021-03-03", reissue=label, to=A)
    post.answers = {}
    station.run("2021-03-03", reissue="2021-01", to=A)
    assert (len(post.to(A)), len(post.subjects())) == (1, 1)
    station.run("2021-03-03", reissue="2021-02", to=A)
    assert post.subjects()[1:] == [f"Recovered, mast: mail no longer fails for {A}"]


def test_an_address_that_is_put_off_is_alerted_only_if_that_lasts(station, post):
    mail_to(station, post, A)
    post.refused, counts = {A}, []
    for _ in range(4):
        run(station)
        counts.append(len(post.subjects()))
    assert counts == [0, 0, 1, 1] and post.tried.count(A) == 4


@pytest.mark.slow
def test_a_dead_address_of_many_sites_has_one_alert_and_the_pass_one_connection(station, post):
    add_sites(
        station, top=post.settings(alert_to=f'"{OPERATOR}"'), own=f'recipients = ["{A}", "{B}"]'
    )
    post.answers = {A: UNKNOWN}
    run(station)
    assert (len(post.to(B)), len(post.subjects()), post.connections) == (4, 1, 1)
    station.config.write_text(station.config.read_text().replace(A, C))
    run(station)
    assert (len(post.to(C)), len(post.subjects())) == (4, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "heirs"),
    [
        ([(C, B)], [C]),
        ([(C, D, B)], []),
        ([(C,)], []),
        ([(A, B, C), (B, C)], []),
        ([(A, B, C), (D, B, C)], [D]),
    ],
)
def test_only_a_one_for_one_correction_inherits_mail(station, post, changes, heirs):
    mail_to(station, post, A, B)
    post.answers = {A: UNKNOWN}
    run(station)
    for recipients in changes:
        mail_to(station, post, *recipients)
        run(station)
    assert [to for (to,), _ in post.received if to != OPERATOR] == [B, *heirs]
    assert status(load_config(station.config), 0)["sites"][0]["unsent"] == []


@pytest.mark.parametrize(
    ("where", "answer", "fault", "outlook", "remedy"),
    [
        (A, UNKNOWN, "address", "permanent", "Correct the address"),
        (A, "550 <relay-sender@example.org> unknown", "address", "permanent", "Correct the"),
        (A, "550 User unknown in relay recipient table", "address", "permanent", "Correct the"),
        (A, "552 5.2.2 Mailbox full", "address", "permanent", "make room"),
        (A, "450 4.2.0 Greylisted", "address", "retry", "pass by itself"),
        (A, "554 5.7.1 Relay access denied", "server", "retry", "Check the login"),
        (A, "553 5.7.1 Sender address rejected: not owned", "server", "retry", "Set sender"),
        (A, "550 5.7.1 Sender is not allowed", "server", "retry", "Set sender"),
        (A, "421 4.3.2 Shutting down", "server", "retry", "pass by itself"),
        ("DATA", "552 Message exceeds the fixed limit", "size", "permanent", "too large"),
        ("MAIL", "552 5.3.4 Message size exceeds limit", "size", "permanent", "too large"),
        ("DATA", "554 5.7.1 Rejected as spam", "address", "permanent", "administrator"),
        ("DATA", "554 5.2.252 SendAsDenied", "server", "retry", "Set sender"),
        ("DATA", "550 5.4.5 Daily user sending limit exceeded", "server", "retry", "a day"),
        ("MAIL", "421 4.4.2 Submission rate exceeded", "server", "retry", "messages_per_minute"),
        ("MAIL", "550 No", "server", "retry", "Set sender"),
        ("MAIL", "530 5.7.0 Must issue a STARTTLS command first", "server", "retry", "security"),
        ("AUTH", "550 5.7.30 Basic authentication is not supported", "server", "retry", "oauth"),
        ("AUTH", "454 4.7.0 Temporary authentication failure", "server", "retry", "by itself"),
        ("AUTH", "535 5.7.8 Authentication of secret-word failed", "server", "retry", "password"),
    ],
)
def test_each_refusal_has_its_true_remedy(post, tmp_path, where, answer, fault, outlook, remedy):
    post.answers = {where: answer}
    login = {"username": "wind", "password_env": "MAIL_PASSWORD"}
    with mailer(post, tmp_path, **login) as own, pytest.raises(MailError) as caught:
        own.send(NOTE, A)
    said = str(caught.value)
    assert (caught.value.fault, caught.value.outlook) == (fault, outlook)
    assert answer[:3] in said and remedy in said.replace(answer, "") and "secret" not in said


@pytest.mark.parametrize(
    "answers", [{"MAIL": "550 5.7.1 No"}, {"AUTH": "535 5.7.8 No"}, {A: "554 5.7.1 Relay denied"}]
)
def test_a_refused_sender_or_login_does_not_use_up_the_recipients_try(station, post, answers):
    mail_to(station, post, A, more=LOGIN)
    post.answers = answers
    run(station, 4)
    post.answers = {}
    run(station, 2)
    assert len(post.to(A)) == 1 and not station.has_failed
    assert post.subjects() == [
        "Alert for mast: mail keeps failing",
        "Recovered, mast: mail is going out again",
    ]


def test_an_extra_delivery_is_sent_though_the_config_lacks_its_address(station, post):
    mail_to(station, post)
    post.refused, post.answers = {C}, {D: UNKNOWN}
    with open_ledger(station.folder / "state") as ledger:
        ledger.queue(NOTE, "mast", "2020-12", [C, D])
        for delivery in ledger.unsent("mast"):
            ledger.put(replace(delivery, details={"is_extra": True}))
    run(station)
    post.refused = set()
    run(station)
    assert post.tried == [C, D, C] and post.subjects(C) == ["A note"]
    assert status(load_config(station.config), 0)["sites"][0]["unsent"] == []


def test_a_report_that_is_too_large_has_one_alert_for_all_its_recipients(station):
    with FussyMailServer(data_size_limit=5000) as post:
        mail_to(station, post, A, B)
        run(station, 3)
    assert post.subjects() == ["Alert for mast: a report is too large to mail"]
    assert len(post.received) == 1 and "552" in post.texts()[0]


@pytest.mark.slow
def test_the_last_answer_is_awaited_for_longer_than_the_others(post, tmp_path):
    post.delay = 1.5
    with mailer(post, tmp_path, timeout_seconds=1) as own:
        own.send(NOTE, A)
    assert own.settings.data_timeout_seconds == 600
    assert [text.splitlines() for text in post.texts(A)] == [[".", "..two dots"]]


def test_a_message_accepted_after_the_time_out_is_repeated_once(station, post):
    mail_to(station, post, A, more="data_timeout_seconds = 0.2")
    post.delay = 5
    run(station, 5)
    first, second = post.to(A)
    assert first["Message-ID"] == second["Message-ID"] and not station.has_failed
    assert set(post.subjects()) == {f"Alert for mast: mail does not reach {A}"}
    assert "did not confirm" in post.texts()[0]


@pytest.mark.parametrize(("per_connection", "connections"), [(None, 1), (2, 3), (0, 5)])
def test_a_dropped_connection_is_made_again(post, tmp_path, per_connection, connections):
    post.per_connection = per_connection
    with mailer(post, tmp_path, messages_per_minute=2) as own:
        for _ in range(5):
            own.send(NOTE, A)
    assert (len(post.received), post.connections) == (5, connections)
    assert own.stop.pauses[:4] == pytest.approx([30] * 4, abs=5)


def test_a_server_that_keeps_hanging_up_is_left_alone_for_the_pass(post, tmp_path):
    post.answers = {"DATA": "421 4.3.2 Shutting down"}
    with mailer(post, tmp_path) as own:
        for recipient in (A, B, C, D):
            with pytest.raises(MailError, match="421"):
                own.send(NOTE, recipient)
    assert post.tried == [A, B, C]


def test_microsoft_gets_thirty_messages_a_minute():
    assert Smtp(host="smtp.office365.com", sender=A).pause == 2


def test_ehlo_names_this_host(post, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "getfqdn", lambda: "logger.example.net")
    with mailer(post, tmp_path) as own:
        own.send(NOTE, A)
    assert post.sessions[0].host_name == "logger.example.net"


def test_domains_follow_idna_2008(station, post):
    mail_to(station, post, "info@straße.example", "info@strasse.example")
    run(station)
    assert post.tried == ["info@xn--strae-oqa.example", "info@strasse.example"]
    assert parsed("a@उदाहरण.परीक्षा").domain == "xn--p1b6ci4b4b3a.xn--11b5bs3a9aj6g"  # IANA's test


@pytest.mark.slow
@pytest.mark.parametrize("grant", ["", 'refresh_token_env = "REFRESH"'])
def test_xoauth2_renews_a_revoked_token_and_shows_no_secret(station, monkeypatch, grant):
    with TokenServer() as tokens, FussyMailServer(tokens.valid) as post:
        monkeypatch.setenv("SECRET", tokens.client_secret)
        monkeypatch.setenv("REFRESH", tokens.refresh_token)
        table = '[smtp.oauth]\nprovider = "microsoft"\nclient_id = "app"\n'
        table += f'client_secret_env = "SECRET"\ntoken_url = "{tokens.url}"\n{grant}'
        mail_to(station, post, A, B, more=table)
        run(station)
        assert post.logins == [("user=wind@example.org", "secret-access-1")]
        post.tokens = set()
        run_february(station)
        assert "535 5.7.3 Not ***. Check the username, and that the application" in station.log
        post.tokens = tokens.valid
        tokens.valid.clear()
        station.run("2021-03-02", debug=True)
    assert len(post.received) == 4 and post.logins[-1][1] == "secret-access-3"
    assert "secret-" not in station.log
    assert b"secret-" not in (station.folder / "state/ledger.sqlite").read_bytes()


@pytest.mark.slow
def test_check_warns_of_a_password_in_clear(station, post):
    mail_to(station, post, A, more=LOGIN)
    done = command("check", "--config", station.config)
    assert done.returncode == 0 and "the password is sent in clear" in done.stderr
    assert Smtp(host="a", sender=A, username="a", password_env="A").risks() == []
