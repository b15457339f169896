"""A mail, as rendering makes it and the outbox keeps it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Email:
    """A mail before it is addressed. The key tells it from every other, whenever it is made."""

    key: str
    subject: str
    text: str
    html: str | None = None
    file_name: str | None = None
    attachment: bytes | None = field(default=None, repr=False)
