"""Real SFTP, FTP and IMAP servers on loopback, which can cut a download off."""

import logging
import os
import re
import socket
import socketserver
import ssl
import threading
from contextlib import suppress
from email.message import EmailMessage

import paramiko
import trustme
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

USER, PASSWORD, LOGGER = "wind", "s3cr3t-word", "logger@mast.example"
logging.getLogger("pyftpdlib").addHandler(logging.NullHandler())


class LoggerServer:
    """`fetched` names what was downloaded. The download of `cut_at` is cut off halfway."""

    def __init__(self, folder):
        self.folder, self.root = folder, folder / "remote"
        self.root.mkdir(parents=True)
        self.fetched, self.logins, self.cut_at, self.on_fetch, self.puts = [], 0, None, None, 0

    def put(self, name, content, written=None):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        self.puts += 1
        os.utime(path, (written or 1.6e9 + self.puts,) * 2)

    def snapshot(self):
        files = (path for path in self.root.rglob("*") if path.is_file())
        return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}

    def settings(self, **changed):
        login = {"username": USER, "password_env": "LOGGER_PASSWORD", "timeout_seconds": 20}
        every = {"host": "127.0.0.1", "port": self.port, **login, **self.own, **changed}
        return {key: value for key, value in every.items() if value is not None}

    def _certified(self):
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.folder / "ca.pem")
        chain = authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem
        chain.write_to_path(self.folder / "server.pem")
        return str(self.folder / "ca.pem"), str(self.folder / "server.pem")

    def _listen(self, serve):
        class Handler(socketserver.BaseRequestHandler):
            def handle(self):
                with suppress(OSError, EOFError, paramiko.SSHException):
                    self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    serve(self.request)

        self.server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler)
        self.server.daemon_threads, self.port = True, self.server.server_address[1]
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.server.shutdown()
        self.server.server_close()


class SftpServer(LoggerServer):
    def __init__(self, folder):
        super().__init__(folder)
        self.key, self.user_key, self.more_names = paramiko.ECDSAKey.generate(), None, []
        self.own = {"type": "sftp", "fingerprint": self.key.fingerprint}
        self._listen(self._serve)

    def _serve(self, connection):
        outer, transport = self, paramiko.Transport(connection)

        class Login(paramiko.ServerInterface):
            def get_allowed_auths(self, username):
                return "password,publickey"

            def check_auth_password(self, username, password):
                outer.logins += 1
                return 0 if (username, password) == (USER, PASSWORD) else paramiko.AUTH_FAILED

            def check_auth_publickey(self, username, key):
                return 0 if outer.user_key and key == outer.user_key else paramiko.AUTH_FAILED

            def check_channel_request(self, kind, number):
                return paramiko.OPEN_SUCCEEDED

        class File(paramiko.SFTPHandle):
            def read(self, offset, length):
                if self.name == outer.cut_at and offset:
                    connection.shutdown(socket.SHUT_RDWR)
                return self.content[offset : offset + min(length, len(self.content) // 2 + 1)]

        class Files(paramiko.SFTPServerInterface):
            def list_folder(self, path):
                folder, about = outer.root / path.lstrip("/"), paramiko.SFTPAttributes.from_stat
                if not folder.is_dir():
                    return paramiko.SFTP_NO_SUCH_FILE
                listed = [about(own.stat(), own.name) for own in folder.iterdir()]
                return listed + [about(os.stat(__file__), n) for n in outer.more_names]  # noqa: PTH116

            def open(self, path, flags, attributes):
                file, own = File(), outer.root / path.lstrip("/")
                outer.fetched.append(own.name)
                if outer.on_fetch:
                    outer.on_fetch()
                if flags != os.O_RDONLY or not own.is_file():
                    return paramiko.SFTP_PERMISSION_DENIED
                file.name, file.content = own.name, own.read_bytes()
                return file

        transport.add_server_key(self.key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, Files)
        transport.start_server(server=Login())
        transport.join()


class FtpServer(LoggerServer):
    def __init__(self, folder, security="starttls", lacks=()):
        super().__init__(folder)
        outer, (ca_file, certificate) = self, self._certified()
        self.own = {"type": "ftp", "ca_file": ca_file, "security": security}
        base = FTPHandler if security == "none" else TLS_FTPHandler

        class Handler(base):
            authorizer, auth_failed_timeout = DummyAuthorizer(), 0.001
            certfile, ssl_context = certificate, None
            tls_control_required = tls_data_required = True
            proto_cmds = {k: v for k, v in base.proto_cmds.items() if k not in lacks}  # noqa: RUF012

            def handle(self):
                if security == "tls":
                    self.secure_connection(self.ssl_context)
                else:
                    super().handle()

            def handle_ssl_established(self):
                if security == "tls":
                    super().handle()

            def ftp_PASS(self, line):
                outer.logins += 1
                super().ftp_PASS(line)

            def ftp_RETR(self, file):
                outer.fetched.append(name := file.rpartition(os.sep)[2])
                if outer.on_fetch:
                    outer.on_fetch()
                if name != outer.cut_at:
                    return super().ftp_RETR(file)
                content = (outer.root / name).read_bytes()
                self.push_dtp_data(content[: len(content) // 2], cmd="RETR")
                return self.close()

        Handler.authorizer.add_user(USER, PASSWORD, str(self.root), perm="elradfmw")
        self.server = FTPServer(("127.0.0.1", 0), Handler, ioloop=IOLoop())
        self.port, self.ended = self.server.address[1], threading.Event()
        self.thread = threading.Thread(target=self._serve, daemon=True)
        self.thread.start()

    def _serve(self):
        while not self.ended.is_set():
            self.server.ioloop.loop(0.01, blocking=False)
        self.server.close_all()

    def close(self):
        self.ended.set()
        self.thread.join()


class ImapServer(LoggerServer):
    """The part of RFC 3501 that a reader needs. Fetching without PEEK marks a mail as seen."""

    def __init__(self, folder, security="tls"):
        super().__init__(folder)
        ca_file, certificate = self._certified()
        self.own = {"type": "imap", "ca_file": ca_file, "security": security, "senders": [LOGGER]}
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(certificate)
        self.mails, self.seen, self.validity, self.commands = {}, set(), 7, []
        self.token = None
        self._listen(self._serve)

    def put(self, name, content, sender=LOGGER, headers=(), more=()):
        mail = EmailMessage()
        for key, value in (*headers, ("Subject", "Data")):
            mail[key] = value
        mail.set_content("See the attachment.")
        for own, attached in ((name, content), *more):
            mail.add_attachment(attached, "application", "octet-stream", filename=own)
        self.puts += 1
        head = f"From: {sender}\r\n".encode()
        self.mails[self.puts] = name, head + mail.as_bytes().replace(b"\n", b"\r\n")

    def snapshot(self):
        return dict(self.mails), set(self.seen)

    def _serve(self, connection):
        if self.own["security"] == "tls":
            connection = self.tls.wrap_socket(connection, server_side=True)
        connection.sendall(b"* OK ready\r\n")
        lines = connection.makefile("rb")
        while line := lines.readline():
            tag, command, rest = (line.decode().strip() + " ").split(" ", 2)
            self.commands.append(command)
            if command == "AUTHENTICATE":
                connection.sendall(b"+ \r\n")
                rest = lines.readline().decode()
            said, status = self._answer(command, rest.strip())
            if status is None:
                return connection.sendall(said[: len(said) // 2])
            connection.sendall(said + f"{tag} {status} done\r\n".encode())
            if command == "STARTTLS":
                connection = self.tls.wrap_socket(connection, server_side=True)
                lines = connection.makefile("rb")
        return None

    def _answer(self, command, rest):
        if command == "LOGIN":
            self.logins += 1
            return b"", "OK" if rest.replace('"', "") == f"{USER} {PASSWORD}" else "NO"
        if command == "AUTHENTICATE":
            return b"", "OK" if rest == self.token else "NO"
        if command in ("SELECT", "EXAMINE"):
            said = f"* {len(self.mails)} EXISTS\r\n* OK [UIDVALIDITY {self.validity}] valid\r\n"
            return (said.encode(), "OK") if rest == '"INBOX"' else (b"", "NO")
        if first := re.match(r"SEARCH UID (\d+):\*", rest):
            found = [uid for uid in self.mails if uid >= int(first[1])] or list(self.mails)[-1:]
            return " ".join(["* SEARCH", *map(str, found)]).encode() + b"\r\n", "OK"
        if asked := re.match(r"FETCH (\d+) .*BODY(\.PEEK)?\[(\w*)\]", rest):
            uid, section = int(asked[1]), asked[3]
            name, mail = self.mails[uid]
            self.seen |= set() if asked[2] else {uid}
            self.fetched += [] if section else [name]
            part = mail.partition(b"\r\n\r\n")[0] + b"\r\n\r\n" if section else mail
            about = f'UID {uid} RFC822.SIZE {len(mail)} INTERNALDATE " 5-Jan-2021 06:00:00 +0100"'
            said = f"* 1 FETCH ({about} BODY[{section}] {{{len(part)}}}\r\n".encode()
            return said + part + b")\r\n", None if name == self.cut_at and not section else "OK"
        known = {"CAPABILITY": b"* CAPABILITY IMAP4rev1 STARTTLS\r\n", "LOGOUT": b"* BYE\r\n"}
        return known.get(command, b""), "OK" if command in (*known, "STARTTLS") else "BAD"


SERVERS = {"sftp": SftpServer, "ftp": FtpServer, "imap": ImapServer}
