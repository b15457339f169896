"""Mail addresses, checked so that none can carry another header or recipient."""

import re
from email.headerregistry import Address
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

_ATOMS = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_MAILBOX = rf"(?P<user>{_ATOMS}(?:\.{_ATOMS})*)@(?P<domain>[\w-]+(?:\.[\w-]+)*)"
_FORMS = (re.compile(_MAILBOX), re.compile(rf'"?(?P<name>[^<>"@]*?)"? *<{_MAILBOX}>'))


def parsed(text: str) -> Address:
    """Parse one mail address, with or without a name. Raises ValueError for anything else."""
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    try:
        if found and text.isprintable() and "=?" not in text:
            domain = found["domain"].lower().encode("idna").decode()
            return Address(found.groupdict().get("name", ""), found["user"], domain)
    except UnicodeError:
        pass
    raise ValueError(
        "give one mail address, as owner@example.org or Owner <owner@example.org>."
        + (' Several recipients make a list: ["…", "…"].' if text.count("@") > 1 else "")
    )


def _checked(text: str) -> str:
    parsed(text)
    return text


def _once_each(texts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple({parsed(text).addr_spec.lower(): text for text in texts}.values())


MailAddress = Annotated[str, AfterValidator(_checked)]
MailAddresses = Annotated[
    tuple[MailAddress, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    AfterValidator(_once_each),
]
