"""What a mail server's refusal means: whose fault it is, whether it will pass, and the remedy.

Reply codes are those of RFC 5321 and RFC 4954, and status codes such as 5.1.1 those of RFC 3463.
"""

import re
from dataclasses import dataclass
from typing import Literal

from reporter.errors import ReporterError

Stage = Literal["connection", "login", "sender", "recipient", "message"]
# "server" covers all that the settings under [smtp] can mend, such as the login and the sender.
Fault = Literal["server", "address", "size"]
Outlook = Literal["retry", "permanent", "unknown"]

_TRANSIENT = "This should pass by itself."
# Many servers refuse a sender or a missing login only once they know the recipient, or the message.
_OURS = (
    (
        r"5\.7\.30\b|5\.7\.139\b.*basic auth",
        "Microsoft 365 takes no password for this mailbox. Log in with [smtp.oauth].",
    ),
    (r"5\.7\.139\b", "Have Authenticated SMTP turned on for this mailbox in Microsoft 365."),
    (r"^534 5\.7\.9\b", "The server needs an app password, or a login with [smtp.oauth]."),
    (r"^538|starttls", 'Set security under [smtp] to "starttls" or "tls".'),
    (
        r"5\.4\.5\b|submission ?quota|sending (limit|quota)",
        "The account has reached its limit on sending, which lifts within a day.",
    ),
    (
        r"5\.1\.[78]\b|5\.7\.60\b|send ?as|\bsender\b|from address",
        "Set sender under [smtp] to an address that this login may send from.",
    ),
    (
        r"^530|5\.7\.57\b|\brelay(ing)?\b(?! recipient)|authenticat|client host",
        "The server passes mail on only after a login. Check the login under [smtp].",
    ),
)


class MailError(ReporterError):
    """A message was not accepted, or with the outlook "unknown", may not have been."""

    def __init__(self, text: str, fault: Fault = "server", outlook: Outlook = "retry") -> None:
        super().__init__(text)
        self.fault, self.outlook = fault, outlook


@dataclass(frozen=True)
class Diagnosis:
    """The meaning of one refusal."""

    remedy: str
    fault: Fault = "server"
    outlook: Outlook = "retry"


def diagnose(stage: Stage, code: int, answer: str, has_oauth: bool) -> Diagnosis:
    """Tell what a refusal means. Only a fault of the address or the message is permanent."""
    text = f"{code} " + re.sub(r"\S+@\S+", "", answer.lower())  # an address may hold any word
    if code < 500:
        is_own = stage == "recipient" and code not in (421, 454) and "sender" not in text
        is_rate = stage != "recipient" and re.search(r"\brate\b|too many|throttl", text)
        remedy = "If this lasts, lower messages_per_minute under [smtp]." if is_rate else _TRANSIENT
        return Diagnosis(remedy, "address" if is_own else "server")
    if stage in ("recipient", "message"):
        if re.search(r"5\.2\.2\b|mailbox (is )?full|over quota", text):
            return Diagnosis("The recipient must make room in the mailbox.", "address", "permanent")
        if re.search(r"5\.1\.(1|10|2|3|6)\b", text):
            return Diagnosis("Correct the address, or remove it.", "address", "permanent")
    if re.search(r"^552(?! 5\.7)|5\.3\.4\b|5\.2\.3\b", text):
        remedy = 'It is too large. Set layout = "summary", or have the server\'s limit raised.'
        return Diagnosis(remedy, "size", "permanent")
    is_login = stage == "login"
    for pattern, remedy in _OURS[:-2] if is_login else _OURS:
        if re.search(pattern, text):
            return Diagnosis(remedy)
    if stage == "recipient":
        return Diagnosis("Correct the address, or remove it.", "address", "permanent")
    if stage == "message":
        return Diagnosis("Ask the server's administrator why.", "address", "permanent")
    if is_login and has_oauth:
        return Diagnosis("Check the username, and that the application may send for that mailbox.")
    remedies = {
        "connection": "Check host, port and security under [smtp].",
        "login": "Check the username and password.",
        "sender": "Set sender under [smtp] to an address that this login may send from.",
    }
    return Diagnosis(remedies[stage])
