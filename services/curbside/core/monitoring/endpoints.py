"""`/healthz`, `/readyz` and `/metrics`, served from a thread so that they answer under load."""

import asyncio
import json
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Final

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

_STUCK_SECONDS: Final = 10


@contextmanager
def ops_endpoints(
    listener: socket.socket, readiness: Callable[[], dict[str, bool]]
) -> Iterator[None]:
    """`readiness` says, by service, whether it is ready."""
    loop = asyncio.get_running_loop()

    class Handler(BaseHTTPRequestHandler):
        timeout = _STUCK_SECONDS

        def do_GET(self) -> None:
            if self.path == "/metrics":
                self._answer(200, generate_latest(), CONTENT_TYPE_LATEST)
            elif self.path == "/healthz":
                turned = threading.Event()
                loop.call_soon_threadsafe(turned.set)
                self._report({"event_loop": turned.wait(_STUCK_SECONDS)})
            elif self.path == "/readyz":
                self._report(readiness())
            else:
                self._answer(404, b"Try /healthz, /readyz or /metrics.\n", "text/plain")

        def _report(self, checks: dict[str, bool]) -> None:
            status = 200 if checks and all(checks.values()) else 503
            self._answer(status, json.dumps(checks).encode(), "application/json")

        def _answer(self, status: int, body: bytes, content_type: str) -> None:
            self.send_response(status)
            self.send_header("Content-Type", content_type)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            """A line for every health check would bury the rest."""

    server = ThreadingHTTPServer(listener.getsockname(), Handler, bind_and_activate=False)
    server.socket.close()
    server.socket = listener
    threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
    try:
        yield
    finally:
        server.shutdown()
        server.server_close()
