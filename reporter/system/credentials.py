"""Passwords, tokens and keys, which come from the environment and are never shown."""

import base64
import ipaddress
import os
import re
import ssl
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator

from reporter.errors import InputError


def _variable_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", text):
        raise ValueError("it is the name of an environment variable, and not the secret itself.")
    return text


VariableName = Annotated[str, AfterValidator(_variable_name)]


def secret(variable: str | None, key: str) -> str | None:
    """Read the environment variable that the config's `key` names."""
    if variable is None:
        return None
    # What is not written like a variable may be the secret itself, put there by mistake.
    named = f"{variable}, which {key} names," if variable.isupper() else f"that {key} names"
    if not (value := os.environ.get(variable, "").strip("\r\n")):
        raise InputError(f"the environment variable {named} is not set. Set it to the secret.")
    if not (value.isascii() and value.isprintable()):
        raise InputError(
            f"the environment variable {named} has a line break or a letter outside ASCII. "
            "Correct it."
        )
    return value


def without_secrets(text: str, *secrets: str | None) -> str:
    """Hide each secret in a server's answer, whether it is plain or in base64."""
    for own in filter(None, secrets):
        text = text.replace(base64.b64encode(own.encode()).decode(), "***").replace(own, "***")
    return text


def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    """Make a TLS context that checks certificate and host name, by `ca_file` or the system's."""
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError:
        raise InputError(
            f"{ca_file}: this is no file of certificates in PEM form. Correct ca_file."
        ) from None


def is_loopback(host: str) -> bool:
    """Tell whether a host is this machine, so that a secret sent to it crosses no network."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
