"""Access tokens, from a real token endpoint."""

import pytest
from pydantic import ValidationError

from reporter.system.oauth import OAuth, TokenError, access_token, xoauth2
from tests.token_server import TokenServer

REFRESH = {"refresh_token_env": "REFRESH"}


@pytest.fixture
def server(monkeypatch):
    with TokenServer() as server:
        monkeypatch.setenv("SECRET", server.client_secret)
        monkeypatch.setenv("REFRESH", server.refresh_token)
        yield server


def settings(server, provider="microsoft", **more):
    return OAuth(
        provider=provider, client_id="app", client_secret_env="SECRET", token_url=server.url, **more
    )


def test_an_application_gets_one_token_until_it_expires(server, tmp_path):
    tokens = [access_token(settings(server), "smtp", tmp_path) for _ in range(2)]
    assert tokens == ["secret-access-1"] * 2 and not list(tmp_path.iterdir())
    assert server.forms == [
        {
            "client_id": "app",
            "client_secret": "secret-client",
            "scope": "https://outlook.office365.com/.default",
            "grant_type": "client_credentials",
        }
    ]
    server.lifetime = 30
    assert access_token(settings(server), "smtp", tmp_path, renew=True) == "secret-access-2"
    assert access_token(settings(server), "smtp", tmp_path) == "secret-access-3"


def test_a_rotated_refresh_token_is_kept_for_its_owner_and_shared_by_protocols(server, tmp_path):
    for protocol in ("smtp", "imap", "smtp"):
        access_token(settings(server, **REFRESH), protocol, tmp_path, renew=True)
    assert [form["refresh_token"][-1] for form in server.forms] == ["0", "1", "2"]
    assert ["IMAP" in form["scope"] for form in server.forms] == [False, True, False]
    (kept,) = (tmp_path / "tokens").iterdir()
    assert kept.read_text() == "secret-refresh-3" and kept.stat().st_mode & 0o777 == 0o600


def test_a_new_refresh_token_in_the_environment_wins(server, tmp_path, monkeypatch):
    access_token(settings(server, **REFRESH), "smtp", tmp_path)
    server.refresh_token = "secret-new"
    monkeypatch.setenv("REFRESH", "secret-new")
    assert access_token(settings(server, **REFRESH), "smtp", tmp_path) == "secret-access-2"


def test_a_kept_token_that_has_lapsed_gives_way_to_the_first(server, tmp_path):
    access_token(settings(server, **REFRESH), "smtp", tmp_path)
    server.refresh_token, server.rotates = "secret-refresh-0", False
    for _ in range(2):
        access_token(settings(server, **REFRESH), "smtp", tmp_path, renew=True)
    assert [form["refresh_token"][-1] for form in server.forms] == ["0", "1", "0", "0"]


def test_google_is_asked_for_no_scope(server, tmp_path):
    server.rotates = False
    access_token(settings(server, "google", **REFRESH), "smtp", tmp_path)
    assert "scope" not in server.forms[0] and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"client_secret": "other"}, "client secret is right or has expired"),
        ({"refresh_token": "other"}, "Get a new one"),
        ({"fault": (503, b"<html>")}, "pass by itself"),
        ({"fault": (200, b"[1]")}, "gave no token"),
        ({"fault": (200, {"access_token": "a\r\nb"})}, "gave no token"),
    ],
)
def test_a_refusal_has_its_remedy_and_no_secret(server, tmp_path, change, remedy):
    vars(server).update(change)
    with pytest.raises(TokenError, match=remedy) as caught:
        access_token(settings(server, **REFRESH), "smtp", tmp_path)
    assert "secret-" not in str(caught.value)


@pytest.mark.parametrize(
    ("given", "remedy"),
    [
        ({}, "give a provider"),
        ({"provider": "microsoft"}, "needs the tenant"),
        ({"provider": "google"}, "refresh_token_env"),
        ({"token_url": "http://login.example.org/token"}, "https://"),
    ],
)
def test_settings_that_cannot_work_are_refused(given, remedy):
    with pytest.raises(ValidationError, match=remedy):
        OAuth(client_id="app", client_secret_env="SECRET", **given)


def test_the_address_and_the_response_are_as_microsoft_documents():
    own = OAuth(provider="microsoft", tenant="example.org", client_id="a", client_secret_env="S")
    assert own.url == "https://login.microsoftonline.com/example.org/oauth2/v2.0/token"
    assert xoauth2("me@example.org", "abc") == "user=me@example.org\x01auth=Bearer abc\x01\x01"
