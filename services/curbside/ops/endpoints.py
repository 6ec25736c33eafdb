"""`/healthz`, `/readyz` and `/metrics`, served from a thread so that they answer under load."""

import asyncio
import json
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Final

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from curbside.errors import InputError
from curbside.ops.probe import Probe

_STUCK_SECONDS: Final = 10


@contextmanager
def ops_endpoints(host: str, port: int, probes: Sequence[Probe]) -> Iterator[int]:
    """Yields the port, which the system chooses if `port` is 0."""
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
                self._report({probe.service: probe.ready for probe in probes})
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

    try:
        server = ThreadingHTTPServer((host, port), Handler)
    except OSError as error:
        raise InputError(f"cannot serve health on {host}:{port}: {error.strerror}") from None
    threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
    try:
        yield server.server_port
    finally:
        server.shutdown()
        server.server_close()
