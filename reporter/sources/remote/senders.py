"""Deciding from a mail's headers who sent it, and whether that can be believed."""

import re
from collections.abc import Iterable
from email.message import Message
from email.utils import getaddresses


def sender_of(headers: Message) -> str | None:
    """Return the one address in From, in small letters. None if there are none or several."""
    found = getaddresses([str(header) for header in headers.get_all("From", [])])
    addresses = [address.lower() for _, address in found if "@" in address]
    return addresses[0] if len(addresses) == 1 and addresses[0].count("@") == 1 else None


def is_allowed(sender: str, allowed: Iterable[str]) -> bool:
    """Tell whether an address is listed, itself or by its domain as "@example.org"."""
    return any(each.lower() in (sender, sender[sender.index("@") :]) for each in allowed)


def failed_check(headers: Message, sender: str) -> str | None:
    """Name the check by which a receiving server found From to be false (RFC 8601), if any.

    Anyone can add a header that says "pass", so each is judged alone and one failure decides.
    Forwarding breaks SPF or DKIM, so one of them may fail if the other vouches for the domain.
    """
    domain = sender.partition("@")[2]
    for header in headers.get_all("Authentication-Results", []):
        text, count = str(header).lower(), 1
        while count:
            text, count = re.subn(r'"[^"]*"|\([^()]*\)', " ", text)
        results = re.findall(r"(?:^|;)\s*(dmarc|compauth|spf|dkim)\s*=\s*(\w+)([^;]*)", text)
        is_vouched_for = any(
            result == "pass" and (check == "dmarc" or _names(details, domain))
            for check, result, details in results
        )
        for check, result, _ in results:
            is_decisive = check in ("dmarc", "compauth") or not is_vouched_for
            if result in ("fail", "softfail", "hardfail") and is_decisive:
                return f"{check}={result}"
    return None


def _names(details: str, domain: str) -> bool:
    named = re.findall(r"(?:header\.[di]|smtp\.mailfrom)=(?:\S*@)?([\w.-]+)", details)
    return any(f".{domain}".endswith(f".{own}") or own.endswith(f".{domain}") for own in named)
