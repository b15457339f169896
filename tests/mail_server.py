"""A mail server that refuses, stalls, hangs up and takes XOAUTH2, as real ones do."""

import asyncio
import base64

from aiosmtpd.smtp import AuthResult

from tests.servers import MailServer


class FussyMailServer(MailServer):
    """`answers` holds refusals by command ("AUTH", "MAIL", "DATA") or by recipient."""

    def __init__(self, tokens=None, **options):
        super().__init__(**{"auth_require_tls": False, "authenticator": self._log_in} | options)
        self.answers, self.tokens, self.delay, self.per_connection = {}, tokens, 0, None
        self.sessions, self.tried, self.logins = [], [], []

    def _log_in(self, *_):
        refusal = self.answers.get("AUTH")
        return AuthResult(success=not refusal, handled=False, message=refusal)

    async def auth_XOAUTH2(self, server, arguments):
        user, bearer, *_ = base64.b64decode(arguments[1]).decode().split("\1")
        self.logins.append((user, token := bearer.removeprefix("auth=Bearer ")))
        if token in self.tokens:
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False, message=f"535 5.7.3 Not {arguments[1]}")

    async def handle_MAIL(self, server, session, envelope, address, options):
        self.sessions.append(session)
        if self.per_connection and self.sessions.count(session) > self.per_connection:
            return "421 4.4.2 Too many messages in this connection"
        envelope.mail_from = None if "MAIL" in self.answers else address
        return self.answers.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tried.append(address)
        return self.answers.get(address) or await super().handle_RCPT(
            server, session, envelope, address, options
        )

    async def handle_DATA(self, server, session, envelope):
        if "DATA" in self.answers:
            return self.answers["DATA"]
        answer = await super().handle_DATA(server, session, envelope)
        if self.per_connection == 0:
            await server.push(answer)
            server.transport.close()
        await asyncio.sleep(self.delay)
        return answer

    @property
    def connections(self):
        return len(set(map(id, self.sessions)))

    def subjects(self, recipient="ops@example.org"):
        return [str(m["Subject"]).removeprefix("[wind-reporter] ") for m in self.to(recipient)]

    def texts(self, recipient="ops@example.org"):
        return [message.get_content() for message in self.to(recipient)]
