"""An email as a MIME message to one recipient."""

import hashlib
import mimetypes
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formatdate

from reporter.deliver.addresses import parsed
from reporter.model.email import Email

_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


def addressed(email: Email, sender: str, recipient: str) -> EmailMessage:
    """Build the MIME message of a mail for one recipient."""
    message, origin, target = EmailMessage(_POLICY), parsed(sender), parsed(recipient)
    message["From"], message["To"] = origin, target
    # The library would decode a subject that looks encoded, line breaks and all.
    subject = " ".join("".join(c if c.isprintable() else " " for c in email.subject).split())
    is_plain = subject.isascii() and "=?" not in subject
    message.set_raw(
        "Subject", Header(subject, None if is_plain else "utf-8", 76, "Subject").encode()
    )
    message["Date"] = formatdate(usegmt=True)
    # The same on every attempt, so that a repeat after a crash can be recognised.
    facts = (email.key, email.text, target.addr_spec)  # a rebuilt ledger uses its keys again
    own = hashlib.sha256("\n".join(facts).encode()).hexdigest()[:32]
    message.set_raw("Message-ID", f"<{own}@{origin.domain}>")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(email.text)
    if email.html:
        message.add_alternative(email.html, subtype="html")
    if email.file_name and email.attachment:
        kind = mimetypes.guess_type(email.file_name)[0] or "application/octet-stream"
        main, _, sub = kind.partition("/")
        message.add_attachment(
            email.attachment, maintype=main, subtype=sub, filename=email.file_name
        )
    return message
