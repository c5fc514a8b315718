"""A loopback web server that gives prepared answers."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit


class Answer(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple = ()
    cut_off: bool = False


class Request(NamedTuple):
    fields: dict
    user_agent: str
    time: float


def reply(elements, **more):
    return Answer(json.dumps({"elements": list(elements), **more}).encode())


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(urlsplit(self.path).query)

    def do_POST(self):
        self._answer(self.rfile.read(int(self.headers["Content-Length"])).decode())

    def _answer(self, form):
        server = self.server
        fields = {name: values[0] for name, values in parse_qs(form).items()}
        answer = server.answers[min(len(server.requests), len(server.answers) - 1)]
        server.requests.append(Request(fields, self.headers["User-Agent"], time.time()))
        self.send_response(answer.status)
        for header in (("Content-Length", len(answer.body)), *answer.headers):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(answer.body[: len(answer.body) // 2 if answer.cut_off else None])

    def log_message(self, *_):
        pass


@contextmanager
def serving(*answers):
    """Gives the answers in turn, and then the last one again. It has `url` and `requests`."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answers, server.requests = answers, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
