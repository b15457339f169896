"""A letter as a mail message to one recipient."""

import hashlib
import mimetypes
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formatdate

from reporter.deliver.addresses import parsed
from reporter.model.record import Letter

_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


def addressed(letter: Letter, sender: str, recipient: str) -> EmailMessage:
    message, origin, target = EmailMessage(_POLICY), parsed(sender), parsed(recipient)
    message["From"], message["To"] = origin, target
    # The library would decode a subject that looks encoded, line breaks and all.
    subject = " ".join("".join(c if c.isprintable() else " " for c in letter.subject).split())
    is_plain = subject.isascii() and "=?" not in subject
    message.set_raw(
        "Subject", Header(subject, None if is_plain else "utf-8", 76, "Subject").encode()
    )
    message["Date"] = formatdate(usegmt=True)
    # The same on every attempt, so that a repeat after a crash can be recognised.
    facts = (letter.key, letter.text, target.addr_spec)  # a rebuilt ledger uses its keys again
    own = hashlib.sha256("\n".join(facts).encode()).hexdigest()[:32]
    message.set_raw("Message-ID", f"<{own}@{origin.domain}>")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(letter.text)
    if letter.html:
        message.add_alternative(letter.html, subtype="html")
    if letter.file_name and letter.attachment:
        kind = mimetypes.guess_type(letter.file_name)[0] or "application/octet-stream"
        main, _, sub = kind.partition("/")
        message.add_attachment(
            letter.attachment, maintype=main, subtype=sub, filename=letter.file_name
        )
    return message
