"""Sends requests over a WebSocket on a fixed schedule, and times their answers.

It uses a bare socket: an event loop's timers are up to a millisecond late, which would count.
"""

import select
import socket
import time

import msgspec
from websockets.client import ClientProtocol
from websockets.frames import Opcode
from websockets.uri import parse_uri


class _Reply(msgspec.Struct):
    ref: int
    number: int  # an error has none, and stops the benchmark


def paced(address, token, requests, rate):
    """Each is timed from when it was due, so a stall counts against all that it delays."""
    uri = parse_uri(f"ws://{address}/v1/ws/requests")
    with socket.create_connection((uri.host, uri.port)) as line:
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        protocol = _sign_in(line, ClientProtocol(uri), token)
        for ref, request in enumerate(requests):
            protocol.send_text(msgspec.json.encode({"ref": ref, "request": request}))
        frames, decode = protocol.data_to_send(), msgspec.json.Decoder(_Reply).decode
        waits, sent, began = {}, 0, time.perf_counter()
        while len(waits) < len(frames):
            due = min(int((time.perf_counter() - began) * rate) + 1, len(frames))
            if due > sent:
                line.sendall(b"".join(frames[sent:due]))
                sent = due
            if select.select([line], [], [], max(began + sent / rate - time.perf_counter(), 0))[0]:
                now = time.perf_counter()
                for reply in map(decode, _read(line, protocol)):
                    waits[reply.ref] = now - began - reply.ref / rate
    return [waits[ref] for ref in range(len(frames))]


def _sign_in(line, protocol, token):
    request = protocol.connect()
    request.headers["Authorization"] = f"Bearer {token}"
    protocol.send_request(request)
    line.sendall(b"".join(protocol.data_to_send()))
    while not _read(line, protocol):
        pass
    return protocol


def _read(line, protocol):
    data = line.recv(1 << 20)
    assert data, "the gateway has closed the socket"
    protocol.receive_data(data)
    for pong in protocol.data_to_send():
        line.sendall(pong)
    events = protocol.events_received()
    return [each.data for each in events if getattr(each, "opcode", None) is Opcode.TEXT]
