"""An OAuth 2 token endpoint on loopback, after RFC 6749, sections 4.4, 5 and 6."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl


class TokenServer(ThreadingHTTPServer):
    """Each refresh token works once, if `rotates` is set. A refusal repeats what it was sent."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/token"
        self.client_secret, self.refresh_token = "secret-client", "secret-refresh-0"
        self.rotates, self.lifetime, self.fault = True, 3600, None
        self.forms, self.valid = [], set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def answer(self, form):
        self.forms.append(form)
        if form.get("client_secret") != self.client_secret:
            return 401, {"error": "invalid_client", "error_description": f"Not {form}"}
        reply = {"access_token": f"secret-access-{len(self.forms)}", "expires_in": self.lifetime}
        if form["grant_type"] == "refresh_token":
            if form["refresh_token"] != self.refresh_token:
                return 400, {"error": "invalid_grant", "error_description": f"Not {form}"}
            if self.rotates:
                reply["refresh_token"] = self.refresh_token = f"secret-refresh-{len(self.forms)}"
        self.valid.add(reply["access_token"])
        return 200, reply


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        status, reply = self.server.fault or self.server.answer(form)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

    def log_message(self, *_):
        pass
