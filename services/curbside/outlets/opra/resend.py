"""Answers requests for the messages that a receiver missed. docs/feeds.md has the protocol."""

import asyncio
import re
import socket
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Final

from curbside.outlets.opra.lines import Line

MESSAGES_KEPT: Final = 20_000  # on each line
MESSAGES_PER_REQUEST: Final = 1_000
REQUESTS_PER_SECOND: Final = 50  # on each connection
CONNECTIONS: Final = 16
_LONGEST_REQUEST: Final = 64
_PATIENCE_SECONDS: Final = 30
_REQUEST: Final = re.compile(rb"RESEND (\d{1,3}) (\d{1,10}) (\d{1,10})\r?\n")
_USAGE: Final = "send RESEND LINE FIRST LAST and a newline"


def _refusal(code: str, text: str) -> bytes:
    return f"NO {code} {text}\n".encode()


def answer(request: bytes, lines: list[Line] | None) -> bytes:
    match = _REQUEST.fullmatch(request)
    if match is None:
        return _refusal("bad_request", _USAGE)
    number, first, last = map(int, match.groups())
    if not 1 <= first <= last:
        return _refusal("bad_request", "FIRST must be at least 1, and no more than LAST")
    if last - first >= MESSAGES_PER_REQUEST:
        return _refusal("too_many", f"ask for at most {MESSAGES_PER_REQUEST} messages at a time")
    if lines is None:
        return _refusal("not_ready", "the service is catching up with the log; ask again")
    line = next((each for each in lines if each.number == number), None)
    if line is None:
        return _refusal("unknown_line", f"the lines are {' '.join(str(x.number) for x in lines)}")
    if last > line.sequence:
        return _refusal("not_sent", f"line {number} has reached {line.sequence}")
    if first < line.oldest_kept:
        return _refusal("too_old", f"line {number} is kept from {line.oldest_kept}")
    blocks = line.resend(first, last)
    return b"OK %d\n" % len(blocks) + b"".join(blocks)


class ResendServer:
    def __init__(self, lines: Callable[[], list[Line] | None]) -> None:
        self._lines = lines
        self._clients: set[asyncio.StreamWriter] = set()

    async def run(self, listener: socket.socket, stop: asyncio.Event) -> None:
        server = await asyncio.start_server(self._serve, sock=listener, limit=_LONGEST_REQUEST)
        try:
            await stop.wait()
        finally:
            server.close()
            for client in self._clients:
                client.transport.abort()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._clients) >= CONNECTIONS:
            writer.write(_refusal("busy", f"{CONNECTIONS} connections are open already"))
            writer.close()
            return
        self._clients.add(writer)
        try:
            with suppress(OSError):  # the client has gone, or has outlasted our patience
                await self._converse(reader, writer)
                writer.close()
                await asyncio.wait_for(writer.wait_closed(), _PATIENCE_SECONDS)
        finally:
            self._clients.discard(writer)
            writer.transport.abort()

    async def _converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        clock = asyncio.get_running_loop().time
        answered: deque[float] = deque(maxlen=REQUESTS_PER_SECOND)
        while True:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                try:
                    request = await reader.readline()
                except ValueError:
                    writer.write(_refusal("bad_request", f"that is too long; {_USAGE}"))
                    return
                if not request:
                    return
                if len(answered) == REQUESTS_PER_SECOND and clock() - answered[0] < 1:
                    writer.write(_refusal("too_fast", f"{REQUESTS_PER_SECOND} a second at most"))
                else:
                    answered.append(clock())
                    writer.write(answer(request, self._lines()))
                await writer.drain()
            await asyncio.sleep(0)  # requests that are already buffered must not hold up the feed
