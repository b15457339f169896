"""Attachments in a mailbox, from allowed senders only."""

import email
import imaplib
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from email.utils import parsedate_to_datetime
from fnmatch import fnmatchcase
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, field_validator, model_validator

from reporter.errors import wait_or_stop
from reporter.options import ConfigPath
from reporter.sources.litter import is_litter
from reporter.sources.network import trust
from reporter.sources.remote.mirror import Mirror, local_name
from reporter.sources.remote.senders import failed_check, is_allowed, sender_of
from reporter.sources.remote.server import RemoteSource
from reporter.sources.source import SourceError
from reporter.system.credentials import is_loopback
from reporter.system.oauth import OAuth, TokenError, access_token, xoauth2

if TYPE_CHECKING:
    from imap_tools import BaseMailBox

_MAILS_PER_INDEX = 200
_STRANGERS_NAMED = 3


class ImapSource(RemoteSource):
    """A folder of a mailbox. It is opened read-only, so no mail is marked as read."""

    type: Literal["imap"]
    security: Literal["starttls", "tls", "none"] = "tls"
    ca_file: ConfigPath | None = None
    folder: str = Field("INBOX", pattern=r"^[^\r\n]+$")
    senders: tuple[str, ...] = Field(min_length=1)
    verify_senders: bool = True
    attachments: str = Field("*", min_length=1)
    since: date | None = None
    oauth: OAuth | None = None

    can_be_unfinished = False

    @field_validator("senders", mode="before")
    @classmethod
    def _addresses(cls, value: object) -> object:
        listed = [value] if isinstance(value, str) else value
        if not isinstance(listed, list | tuple) or not all(
            re.fullmatch(r"[^@\s<>*]*@[^@\s<>*]+", str(each).strip()) for each in listed
        ):
            raise ValueError('list addresses or domains: ["logger@example.org", "@example.com"].')
        return listed

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        if bool(self.password_env) == bool(self.oauth):
            raise ValueError("an imap source needs either password_env or oauth.")
        if self.oauth and self.security == "none" and not is_loopback(self.host):
            raise ValueError("a token must not be sent in clear. Set security to tls or starttls.")
        return self

    def require_secrets(self) -> None:
        super().require_secrets()
        if self.oauth:
            self.oauth.secrets()

    @property
    def used_port(self) -> int:
        return self.port or (993 if self.security == "tls" else 143)

    @property
    def title(self) -> str:
        return f"imap://{self.host}{f':{self.port}' if self.port else ''}/{self.folder}"

    @property
    def identity(self) -> str:
        return self._origin  # one mailbox may get the files of many loggers

    @property
    def _origin(self) -> str:
        """With the choice of mails, so that a wider one looks at the old mails again."""
        choice = (sorted(self.senders), self.verify_senders, self.attachments, str(self.since))
        return f"{super().identity} {choice}"

    def offered(self, mirror: Mirror) -> set[str]:
        return set(mirror.fetched.get("copies", ()))

    def _copy(self, mirror: Mirror, stop: Event) -> None:
        with self._connect(mirror.state_dir) as mailbox:
            validity = str(mailbox.client.response("UIDVALIDITY")[1][-1])
            if mirror.fetched.get("uidvalidity") != validity:
                mirror.fetched = {"uidvalidity": validity, "uid": 0, "again": []}
            index, strangers = mirror.fetched, set[str]()
            copies = index.get("copies", {})  # the mail that each came from
            wanted = f"UID {min([index['uid'] + 1, *index['again'], *copies.values()])}:*"
            if self.since:
                month = imaplib.Months[self.since.month]  # type: ignore[attr-defined]
                wanted += f" SINCE {self.since.day}-{month}-{self.since.year}"
            # "N:*" finds the last mail even if its number is below N.
            found = set(map(int, mailbox.uids(wanted, charset=None)))
            index["copies"] = {name: uid for name, uid in copies.items() if uid in found}
            index["again"] = [uid for uid in index["again"] if uid in found]
            new = [uid for uid in sorted(found) if uid > index["uid"] or uid in index["again"]]
            for count, uid in enumerate(new, 1):
                wait_or_stop(stop)
                is_done = self._take(mailbox.client, uid, mirror, strangers)
                others = [own for own in index["again"] if own != uid]
                index["again"] = others if is_done else [*others, uid]
                index["uid"] = max(index["uid"], uid)
                if count % _MAILS_PER_INDEX == 0:
                    mirror.save_index()
        if strangers:
            named = ", ".join(map(ascii, sorted(strangers)[:_STRANGERS_NAMED]))
            more = " and others" * (len(strangers) > _STRANGERS_NAMED)
            mirror.remarks.append(f"ignored mail from {named}{more}, which senders does not list.")

    def _take(self, client: imaplib.IMAP4, uid: int, mirror: Mirror, strangers: set[str]) -> bool:
        """Copy a mail's attachments. False if it is to be tried again."""
        facts, head = _fetch(client, uid, "(RFC822.SIZE INTERNALDATE BODY.PEEK[HEADER])")
        if head is None:
            return False
        headers = email.message_from_bytes(head)
        sender = sender_of(headers)
        if sender is None or not is_allowed(sender, self.senders):
            strangers.add(sender or "an unclear sender")
            return True
        arrived = _arrival(facts)
        mail = f"the mail of {time.strftime('%Y-%m-%d %H:%M', time.gmtime(arrived))} UTC"
        if self.verify_senders and (check := failed_check(headers, sender)):
            mirror.remarks.append(
                f"ignored {mail} from {sender!a}, which may be forged ({check}). If it is "
                "genuine, mend the sender's mail settings, or set verify_senders = false."
            )
            return True
        size = re.search(rb"RFC822\.SIZE (\d+)", facts)
        if size and int(size[1]) > self.max_megabytes * 1e6:
            mirror.problems.append(f"{self.title}: {self._too_large(mail)}")
            return False
        if (whole := _fetch(client, uid, "(BODY.PEEK[])")[1]) is None:
            return False
        for place, (name, content) in enumerate(self._attached(whole)):
            own = local_name(name)
            if mirror.content(own) not in (None, content):
                own = local_name(name, content)
            # Of mails that came within one second, the later number is the later mail.
            mirror.put(own, content, int(arrived) * 10**9 + uid % 10**6 * 1000 + place)
            mirror.fetched["copies"][own] = uid
        return True

    def _attached(self, mail: bytes) -> Iterator[tuple[str, bytes]]:
        from imap_tools import MailMessage

        for each in MailMessage.from_bytes(mail).attachments:
            name = re.split(r"[/\\]", each.filename)[-1]
            is_data = not each.content_type.startswith(("image/", "message/"))
            is_wanted = name and fnmatchcase(name.lower(), self.attachments.lower())
            if is_data and is_wanted and not is_litter(name, self.attachments):
                yield name, each.payload

    @contextmanager
    def _connect(self, state_dir: Path) -> Iterator["BaseMailBox"]:
        import imap_tools

        where = (self.host, self.used_port, self.timeout_seconds)
        mailbox: BaseMailBox | None = None
        try:
            if self.security == "none":
                mailbox = imap_tools.MailBoxUnencrypted(*where)
            else:
                kind = imap_tools.MailBox if self.security == "tls" else imap_tools.MailBoxStartTls
                mailbox = kind(*where, ssl_context=trust(self.ca_file))
            if self.oauth:
                self._log_in_by_token(mailbox, self.oauth, state_dir)
            else:
                self._log_in(mailbox)
            try:
                mailbox.folder.set(self.folder, readonly=True)
            except imap_tools.MailboxFolderSelectError:
                raise SourceError(
                    f"the mailbox has no folder '{self.folder}'. Correct the source's folder."
                ) from None
            yield mailbox
            with suppress(OSError, imaplib.IMAP4.error):
                mailbox.client.logout()
        except (imaplib.IMAP4.error, imap_tools.ImapToolsError, ValueError) as error:
            if isinstance(error, OSError):  # a certificate's error is a ValueError too
                raise
            # After a cut within a mail, newer Pythons take its lines for the server's replies.
            is_cut = re.search("EOF|unexpected response", str(error))
            raise (EOFError() if is_cut else ConnectionError(str(error))) from None
        finally:
            if mailbox:
                with suppress(OSError):
                    mailbox.client.shutdown()

    def _log_in_by_token(self, mailbox: "BaseMailBox", oauth: OAuth, state_dir: Path) -> None:
        """A token that is refused may have been revoked early, so a new one is tried once."""
        for renew in (False, True):
            try:
                token = access_token(oauth, "imap", state_dir, self.ca_file, renew)
                # A refusal comes as a second challenge, which must get an empty answer.
                answers = iter([xoauth2(self.username, token).encode()])
                mailbox.client.authenticate("XOAUTH2", lambda _, own=answers: next(own, b""))  # type: ignore[misc]
                return
            except TokenError as error:
                raise SourceError(str(error)) from None
            except imaplib.IMAP4.abort:
                raise
            except imaplib.IMAP4.error:
                continue
        raise SourceError(
            f"the token for {self.username} was refused. Check that IMAP is on for that mailbox, "
            "and that the application may read it."
        )

    def _log_in(self, mailbox: "BaseMailBox") -> None:
        import imap_tools

        log_in = mailbox.login if self.username.isascii() else mailbox.login_utf8
        try:
            log_in(self.username, self._password() or "", initial_folder=None)
        except imaplib.IMAP4.abort:
            raise
        except (imap_tools.MailboxLoginError, imaplib.IMAP4.error):
            raise SourceError(
                f"the login as {self.username} was refused. Check username and password_env. "
                "Gmail needs an app password."
            ) from None


def _fetch(client: imaplib.IMAP4, uid: int, items: str) -> tuple[bytes, bytes | None]:
    """What the server says about a mail, and the part asked for. None if the mail has gone."""
    status, parts = client.uid("FETCH", str(uid), items)
    if status != "OK":
        raise ConnectionError(f"the server does not give mail {uid}")
    facts = b" ".join(part[0] if isinstance(part, tuple) else part or b"" for part in parts)
    return facts, next((part[1] for part in parts if isinstance(part, tuple)), None)


def _arrival(facts: bytes) -> float:
    """When the server received a mail. Its Date header is the logger's word, and may be wrong."""
    try:
        said = re.findall(rb'INTERNALDATE " ?(\d+)-(\w+)-([^"]+)"', facts)[0]
        return max(parsedate_to_datetime(b" ".join(said).decode()).timestamp(), 0)
    except (IndexError, ValueError):
        return time.time()
