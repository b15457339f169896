"""How hosts are reached: whose certificates are trusted, and through which proxy."""

import ipaddress
import os
import ssl
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.request import getproxies

import httpx

from reporter.errors import InputError
from reporter.sources.source import SourceError
from reporter.system.credentials import tls_context


def trust(ca_file: Path | None = None) -> ssl.SSLContext:
    """Make a TLS context that verifies certificate and host name, by `ca_file` or the system."""
    if ca_file is None:
        return _system_trust(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))
    return tls_context(ca_file)


@cache
def _system_trust(file: str | None, folder: str | None) -> ssl.SSLContext:
    import certifi
    import truststore

    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        # A small container may have no certificates of its own.
        context.load_verify_locations(file or (None if folder else certifi.where()), folder or None)
    except OSError:
        raise InputError(
            f"{file}: this is no file of certificates in PEM form. Correct SSL_CERT_FILE."
        ) from None
    return context


class ProxyTransport(httpx.BaseTransport):
    """Sends each request, redirected ones too, through the proxy that the environment names.

    httpx's own reading of the environment raises on an IPv6 range in NO_PROXY, and on a proxy that
    it cannot use even when no request would go through it.
    """

    def __init__(self) -> None:
        self._opened: list[httpx.HTTPTransport] = []

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        try:
            transport = httpx.HTTPTransport(verify=trust(), proxy=proxy_for(request.url))
        except (ValueError, httpx.InvalidURL):
            raise SourceError(
                "the proxy cannot be used. Give HTTPS_PROXY, HTTP_PROXY or ALL_PROXY an address "
                "that starts with http://, https:// or socks5://."
            ) from None
        self._opened.append(transport)
        return transport.handle_request(request)

    def close(self) -> None:
        for transport in self._opened:
            transport.close()


def proxy_for(address: httpx.URL) -> str | None:
    """Find the proxy for an address in the environment. None if it is to be reached directly."""
    proxies = getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    exempt = proxies.get("no", "").lower().replace(",", " ").split()
    if not proxy or any(_is_exempt(address, entry) for entry in exempt):
        return None
    return proxy.replace("socks://", "socks5://") if "://" in proxy else f"http://{proxy}"


def _is_exempt(address: httpx.URL, entry: str) -> bool:
    with suppress(ValueError):
        network = ipaddress.ip_network(entry.strip("[]"), strict=False)
        return ipaddress.ip_address(address.host) in network
    domain = entry.removeprefix(f"{address.scheme}://").lstrip("*.")
    names = (address.host, address.netloc.decode())
    return entry == "*" or any(f".{name}".endswith(f".{domain}") for name in names)
