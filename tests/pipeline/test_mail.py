"""Reports and alerts, through a real SMTP server."""

import io
import shutil
import ssl

import pandas as pd
import pdfplumber
import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from tests.helpers import command, weibull_speeds
from tests.servers import Fault, MailServer, made_up_wind
from tests.station import FEBRUARY, JANUARY

BOTH = 'recipients = ["a@example.org", "B <b@example.org>"]\n'
OPERATOR = '"ops@example.org"'


def subjects(post, recipient):
    return [str(message["Subject"]) for message in post.to(recipient)]


@pytest.mark.slow
def test_the_mail_has_the_verdict_the_figures_and_the_pdf(station, post):
    station.configure(BOTH + 'name = "Çeşme <b>"', top=post.settings(), formats='["pdf", "json"]')
    station.drop("a.csv", speeds := weibull_speeds(JANUARY))
    station.run("2021-02-01")
    (message,) = post.to("a@example.org")
    verdict = "Too early to tell (so far: Suitable for the grid)"
    assert message["Subject"] == f"Çeşme <b>, January 2021: {verdict}"
    assert message["To"] == "a@example.org" and message["Date"]
    text, html = (message.get_body([kind]).get_content() for kind in ("plain", "html"))
    for body in (text, html):
        assert "Suitable for the grid" in body and f"{speeds.mean():.2f} m/s" in body
    assert "Çeşme <b>" in text and "Çeşme &lt;b&gt;" in html
    (attached,) = message.iter_attachments()
    assert (attached.get_filename(), attached.get_content_type()) == (
        "mast-2021-01.pdf",
        "application/pdf",
    )
    assert (
        attached.get_content() == (station.folder / "output/mast/2021-01/report.pdf").read_bytes()
    )
    with pdfplumber.open(io.BytesIO(attached.get_content())) as document:
        assert "January 2021" in document.pages[0].extract_text()
        assert "Standing assessment" in document.pages[1].extract_text()


@pytest.mark.parametrize(
    "name", [r"A\r\nBcc: x@example.org", "=?utf-8?q?A=0D=0ABcc:_x@example.org?=", r"A\u2028Bcc: x"]
)
def test_a_name_cannot_add_a_header(station, post, name):
    station.configure(f'recipients = "a@example.org"\nname = "{name}"', top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    ((recipients, message),) = post.received
    assert recipients == ["a@example.org"] and "Bcc" not in message and "Bcc" in message["Subject"]


def test_a_refused_recipient_alone_is_retried_and_nothing_is_rendered(station, post):
    station.configure(BOTH, top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    post.refused = {"a@example.org"}
    assert station.run() == ["2021-01"] and station.has_failed and "450" in station.log
    post.refused = set()
    (station.folder / "output/mast/2021-01/report.json").unlink()
    assert station.run() == [] and not station.has_failed
    station.run()
    assert [recipients for recipients, _ in post.received] == [["b@example.org"], ["a@example.org"]]
    first, second = (next(message.iter_attachments()) for _, message in post.received)
    assert first.get_content() == second.get_content()


def test_an_address_that_left_the_config_gets_nothing_more(station, post):
    station.configure(BOTH, top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    post.refused = {"a@example.org"}
    station.run()
    post.refused = set()
    station.configure('recipients = "b@example.org"', top=post.settings())
    station.run()
    assert not post.to("a@example.org") and not station.has_failed


def test_a_reissue_is_a_new_message(station, post):
    station.configure('recipients = "a@example.org"', top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    station.run(reissue="2021-01")
    first, second = post.to("a@example.org")
    assert first["Message-ID"] != second["Message-ID"] and "(reissued)" in second["Subject"]


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("case", ["sound", "unknown authority", "other host", "wrong password"])
def test_tls_is_verified_before_the_password_is_sent(station, monkeypatch, security, case):
    authority, logins = trustme.CA(), []
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("other.test" if case == "other host" else "127.0.0.1").configure_cert(
        context
    )
    (trustme.CA() if case == "unknown authority" else authority).cert_pem.write_to_path(
        station.folder / "ca.pem"
    )
    monkeypatch.setenv("MAIL_PASSWORD", "wrong-word" if case == "wrong password" else "right-word")

    def log_in(server, session, envelope, mechanism, given):
        logins.append(given.password)
        return AuthResult(success=given.password == b"right-word", handled=False)

    tls = {"tls_context" if security == "starttls" else "ssl_context": context}
    with MailServer(**tls, authenticator=log_in, auth_require_tls=False) as post:
        more = 'username = "wind"\npassword_env = "MAIL_PASSWORD"\nca_file = "ca.pem"'
        station.configure('recipients = "a@example.org"', top=post.settings(security, more))
        station.drop("a.csv", [4] * JANUARY)
        station.run()
    assert (len(post.received), station.has_failed) == (
        (1, False) if case == "sound" else (0, True)
    )
    assert bool(logins) == (case in ("sound", "wrong password")) and "-word" not in station.log


def test_a_server_without_starttls_gets_nothing(station, post):
    station.configure(BOTH, top=post.settings("starttls"))
    station.drop("a.csv", [4] * JANUARY)
    station.run()
    assert station.has_failed and "STARTTLS" in station.log and not post.received


@pytest.mark.slow
def test_a_test_message(station, post):
    station.configure(top=post.settings())
    done = command("check", "--config", station.config, "--send-test", "me@example.org")
    assert done.returncode == 0 and subjects(post, "me@example.org") == [
        "Test message from wind-reporter"
    ]


def test_one_alert_when_a_feed_goes_stale_and_one_when_it_recovers(station, post):
    station.configure(top=post.settings(alert_to=OPERATOR))
    station.drop("a.csv", weibull_speeds(JANUARY))
    counts = []
    for day in ("02-05", "02-14", "02-15", "02-16"):
        station.run(f"2021-{day}")
        counts.append(len(post.received))
    assert counts == [0, 1, 1, 1] and "2021-01-31 23:00" in post.received[0][1].get_content()
    station.drop("b.csv", weibull_speeds(FEBRUARY), "2021-02-01")
    station.run("2021-02-17")
    station.run("2021-02-18")
    assert ["Recovered" in each for each in subjects(post, "ops@example.org")] == [False, True]


def test_one_alert_when_a_site_keeps_failing_and_none_for_a_hiccup(station, post, weather):
    station.configure(source=weather.source("iem"), top=post.settings(alert_to=OPERATOR))
    counts = []
    for hour, is_down in enumerate([0, 1, 0, 1, 1, 1, 1, 0, 0]):
        weather.lasting_fault = Fault(503) if is_down else None
        station.run(f"2021-01-10T0{hour}:00")
        counts.append(len(post.received))
    assert counts == [0, 0, 0, 0, 0, 1, 1, 2, 2] and "HTTP 503" in post.received[0][1].get_content()


@pytest.mark.slow
def test_three_years_of_mishaps_give_each_month_once(station, post, weather):
    weather.wind = made_up_wind("2018-12-31 21:00", "2022-01-20")[::3]
    station.configure(
        BOTH + 'timezone = "Europe/Berlin"\nat = "02:30"\nwait_days = 3',
        weather.source("ghcnh", "2019-01-01"),
        post.settings(),
    )
    written, months = [], pd.date_range("2019-02-01", "2022-01-01", freq="MS")
    for month in months:
        label = f"{month:%Y-%m}"
        lag = {"2019-06": 2, "2020-11": 20}.get(label, 0)
        if label in ("2020-03", "2020-04"):
            continue  # the machine is off
        if label == "2021-04":
            post.stop()
        if label == "2021-06":
            post.start()
        for hours in (2, 3, 99):
            now = month + pd.Timedelta(hours=hours)
            weather.known_until = now.tz_localize("Europe/Berlin") - pd.Timedelta(days=lag)
            written += station.run(now.isoformat())
    expected = [f"{month - pd.Timedelta(days=1):%Y-%m}" for month in months]
    expected.insert(expected.index("2020-10"), "2020-10")  # incomplete, and then reissued
    assert written == expected and len(set(expected)) == 36
    for recipient in ("a@example.org", "b@example.org"):
        files = [next(message.iter_attachments()).get_filename() for message in post.to(recipient)]
        assert files == [f"mast-{label}.json" for label in expected]
    assert len({message["Message-ID"] for _, message in post.received}) == 74
    marked = [
        (each.split(":")[0], mark)
        for each in subjects(post, "a@example.org")
        for mark in ("incomplete", "reissued", "No data")
        if mark in each
    ]
    assert marked == [("mast, October 2020", "incomplete"), ("mast, October 2020", "reissued")]
    assert not any(station.report(each)["period"]["incomplete"] for each in expected)
    local = weather.wind.tz_convert("Europe/Berlin")
    for label in ("2019-03", "2019-05", "2019-10", "2020-03"):
        mean = station.report(label)["period"]["mean_speed"]
        assert mean == pytest.approx(local[label].mean(), abs=0.001)


def test_a_corrected_address_gets_the_report_that_was_refused(station, post):
    station.configure(BOTH, top=post.settings())
    station.drop("a.csv", [4] * JANUARY)
    post.refused = {"a@example.org"}
    station.run()
    station.configure(BOTH.replace("a@", "c@"), top=post.settings())
    station.run()
    assert [recipients for recipients, _ in post.received] == [["b@example.org"], ["c@example.org"]]


def test_one_alert_for_a_dead_anemometer(station, post):
    station.configure(top=post.settings(alert_to=OPERATOR))
    station.drop("a.csv", [*weibull_speeds(240), *[0] * 200])
    station.run("2021-01-19")
    station.run("2021-01-20")
    (subject,) = subjects(post, "ops@example.org")
    assert "anemometer" in subject


def test_a_reissue_takes_the_place_of_an_unsent_edition(station, post):
    station.configure(BOTH, top=post.settings())
    station.drop("a.csv", weibull_speeds(JANUARY))
    post.refused.add("a@example.org")
    station.run("2021-02-01")
    station.run("2021-02-01", reissue="2021-01")
    post.refused.clear()
    station.run("2021-02-01")
    assert len(subjects(post, "b@example.org")) == 2
    assert subjects(post, "a@example.org") == subjects(post, "b@example.org")[1:]


def test_another_report_after_a_fresh_start_has_another_message_id(station, post):
    station.configure(BOTH, top=post.settings())
    for scale in (4, 8):
        station.drop("a.csv", weibull_speeds(JANUARY, c=scale))
        station.run("2021-02-01")
        shutil.rmtree(station.folder / "state")
        shutil.rmtree(station.folder / "output")
    assert len({message["Message-ID"] for message in post.to("a@example.org")}) == 2


def test_a_row_dated_in_the_future_does_not_hide_a_dead_feed(station, post):
    station.configure(top=post.settings(alert_to=OPERATOR))
    station.drop("a.csv", weibull_speeds(JANUARY))
    station.drop("typo.csv", [4, 5], "2121-02-01")
    for _ in range(2):
        station.run("2021-02-20")
        assert "the feed is stale" in station.log
    feed, held = subjects(post, "ops@example.org")
    assert "not arriving" in feed and "held back: typo.csv" in held
