"""The client, against a server that sends what a later or a faulty gateway would."""

import json
import threading
from contextlib import asynccontextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from websockets.asyncio.server import serve

from curbside.client import Client, Refused, Unanswered

HEAD = {"unit": 0, "ts": "2023-09-12T10:00:00.000000000-04:00"}
NEW_TYPE = HEAD | {"type": "from_the_future", "seq": 1}
NEW_FIELD = HEAD | {"type": "index_value", "seq": 2, "underlying": "SPX", "value": "1", "new": 1}


@asynccontextmanager
async def client_of(*messages):
    body = json.dumps({"after": [3], "messages": messages, "offsets": [0], "sales": []})

    def snapshot(connection, request):
        return connection.respond(200, body) if request.path == "/v1/feed/snapshot" else None

    async def feed(socket):
        await socket.send(body)
        await socket.wait_closed()

    async with serve(feed, "127.0.0.1", 0, process_request=snapshot) as server:
        port = server.sockets[0].getsockname()[1]
        async with Client(f"http://127.0.0.1:{port}", "token") as client:
            yield client


async def test_new_types_and_fields_are_passed_over():
    async with client_of(NEW_TYPE, NEW_FIELD, NEW_TYPE | {"seq": 3}) as client:
        [known] = (await client.snapshot()).messages
        async with client.feed([0]) as feed:
            assert await anext(feed) == known
            assert (known.seq, known.value, feed.after) == (2, 1, [3])


async def test_a_known_type_that_cannot_be_read_is_not_passed_over():
    async with client_of(NEW_FIELD | {"value": []}) as client:
        with pytest.raises(Refused, match="upgrade Curbside"):
            await anext(client.feed())


@pytest.mark.parametrize(
    ("status", "body"), [(500, b'{"error": "internal", "text": "a fault"}'), (200, b"{}")]
)
async def test_an_order_that_may_be_in_the_log_is_not_called_refused(status, body):
    keys = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            keys.append(self.headers["Idempotency-Key"])
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            async with Client(f"http://127.0.0.1:{server.server_port}", "token", 0.2) as client:
                with pytest.raises(Unanswered):
                    await client.cancel("a")
        finally:
            server.shutdown()
    assert len(set(keys)) == 1
