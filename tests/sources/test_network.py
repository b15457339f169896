"""Proxies and certificates."""

import os
import socket
import ssl
import threading

import httpx
import pytest
import trustme

from reporter.sources import UrlSource
from reporter.sources.network import proxy_for
from reporter.sources.source import SourceError
from reporter.sources.web import Web
from tests.servers import WeatherServer


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def fetch(url):
    return UrlSource(type="url", url=f"{url}/mast.csv", retries=0).fetch(Web())


@pytest.mark.parametrize(
    ("host", "is_direct"),
    [
        *((host, True) for host in ("[fd00::5]", "10.1.2.3", "a.example", "b.a.example")),
        ("c.example:81", True),
        *((host, False) for host in ("[fe00::5]", "11.1.2.3", "ba.example", "c.example")),
    ],
)
def test_no_proxy_takes_ranges_domains_and_ports(monkeypatch, host, is_direct):
    monkeypatch.setenv("HTTPS_PROXY", "proxy.example:3128")
    monkeypatch.setenv("NO_PROXY", "fd00::/8, 10.0.0.0/8,.a.example,c.example:81")
    wanted = None if is_direct else "http://proxy.example:3128"
    assert proxy_for(httpx.URL(f"https://{host}/")) == wanted


def test_a_proxy_of_unknown_kind_matters_only_where_it_would_be_used(weather, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", f"socks4://me:s3cr3t@127.0.0.1:{weather.server_port}")
    with pytest.raises(SourceError, match="the proxy cannot be used") as raised:
        fetch(weather.url)
    assert "s3cr3t" not in str(raised.value)
    monkeypatch.setenv("NO_PROXY", "fd00::/8,127.0.0.0/8")
    assert fetch(weather.url).startswith(b"time,speed")


def test_a_request_goes_through_a_socks_proxy(weather, monkeypatch):
    def answer_for_the_host():
        with proxy.accept()[0] as client:
            for reply in (b"\5\0", b"\5\0\0\1" + bytes(6), b"HTTP/1.0 200 OK\r\n\r\nby proxy\n"):
                client.recv(9999)
                client.sendall(reply)

    with socket.create_server(("127.0.0.1", 0)) as proxy:
        threading.Thread(target=answer_for_the_host, daemon=True).start()
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{proxy.getsockname()[1]}")
        assert fetch(weather.url) == b"by proxy\n" and not weather.requests


def test_a_certificate_counts_once_the_system_trusts_its_authority(monkeypatch, tmp_path):
    authority, tls, server = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), WeatherServer()
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    server.socket = tls.wrap_socket(server.socket, server_side=True)
    with server:
        with pytest.raises(SourceError, match="certificate is not trusted"):
            fetch(url := server.url.replace("http", "https"))
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert fetch(url).startswith(b"time,speed")
