"""Mail addresses, checked so that none can carry another header or recipient."""

import re
from email.headerregistry import Address
from typing import Annotated

import idna
from pydantic import AfterValidator, BeforeValidator

_ATOMS = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[\w\x80-\U0010ffff-]+"  # \w alone lacks the vowel signs of many scripts
_MAILBOX = rf"(?P<user>{_ATOMS}(?:\.{_ATOMS})*)@(?P<domain>{_LABEL}(?:\.{_LABEL})*)"
_FORMS = (re.compile(_MAILBOX), re.compile(rf'"?(?P<name>[^<>"@]*?)"? *<{_MAILBOX}>'))


def parsed(text: str) -> Address:
    """Parse one mail address, with or without a name. Raises ValueError for anything else."""
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    try:
        if found and text.isprintable() and "=?" not in text:
            domain = ascii_domain(found["domain"])
            return Address(found.groupdict().get("name", ""), found["user"], domain)
    except UnicodeError:
        pass
    raise ValueError(
        "give one mail address, as owner@example.org or Owner <owner@example.org>."
        + (' Several recipients make a list: ["…", "…"].' if text.count("@") > 1 else "")
    )


def ascii_domain(domain: str) -> str:
    """Spell a domain in ASCII by IDNA 2008, or raise UnicodeError.

    Python's codec follows IDNA 2003, which turns straße.example into another's strasse.example.
    """
    if domain.isascii():
        return domain.lower().encode("idna").decode()  # only to check the labels' lengths
    return idna.encode(domain, uts46=True).decode()


def bare(text: str) -> str:
    """Give an address without its name, in the form in which two are compared."""
    return parsed(text).addr_spec.lower()


def _checked(text: str) -> str:
    parsed(text)
    return text


def _once_each(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple({bare(text): text for text in texts}.values())


MailAddress = Annotated[str, AfterValidator(_checked)]
MailAddresses = Annotated[
    tuple[MailAddress, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    AfterValidator(_once_each),
]
