"""What uvicorn's connections lack: limits on one that is silent, endless or stalled, and a cork."""

import asyncio
from typing import Any, Final, cast

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol

FIRST_REQUEST_SECONDS: Final = 5
NEXT_REQUEST_SECONDS: Final = 15
STALL_SECONDS: Final = 5
MAX_HEAD: Final = 16 << 10


class _Fuse:
    """Drops a connection unless it is put out in time. A close would wait for the peer to read."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._timer: asyncio.TimerHandle | None = None

    def light(self, seconds: float) -> None:
        self.put_out()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._transport.abort)

    def put_out(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None


class _Corked:
    """A transport that sends all of one turn's writes together, sparing a system call for each."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        self._held: list[bytes] = []

    def write(self, data: bytes) -> None:
        if not self._held:
            asyncio.get_running_loop().call_soon(self._uncork)
        self._held.append(data)

    def _uncork(self) -> None:
        held, self._held = self._held, []
        if held and not self._transport.is_closing():
            self._transport.write(b"".join(held))

    def close(self) -> None:
        self._uncork()
        self._transport.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)


class HttpConnection(HttpToolsProtocol):
    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._arrival, self._stall = _Fuse(transport), _Fuse(transport)
        self._arrival.light(FIRST_REQUEST_SECONDS)
        self._head_bytes: int | None = 0  # None while a body is coming

    def connection_lost(self, exc: Exception | None) -> None:
        self._arrival.put_out()
        self._stall.put_out()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._head_bytes is not None:
            self._head_bytes += len(data)
        super().data_received(data)
        if (self._head_bytes or 0) > MAX_HEAD and not self.transport.is_closing():
            self.send_400_response(f"The URL and headers may have {MAX_HEAD:,} bytes.")

    def on_headers_complete(self) -> None:
        self._head_bytes = None
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        if self.parser.should_upgrade() or not self.cycle.response_complete:
            self._arrival.put_out()
        super().on_message_complete()

    def on_response_complete(self) -> None:
        if self.cycle.response_complete or self.cycle.more_body:  # else the next is here already
            self._arrival.light(NEXT_REQUEST_SECONDS)
        super().on_response_complete()

    def pause_writing(self) -> None:
        self._stall.light(STALL_SECONDS)
        super().pause_writing()

    def resume_writing(self) -> None:
        self._stall.put_out()
        super().resume_writing()


class SocketConnection(WebSocketsSansIOProtocol):
    def connection_made(self, transport: Any) -> None:
        super().connection_made(cast(asyncio.Transport, _Corked(transport)))
        self._stall = _Fuse(transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self._stall.put_out()
        super().connection_lost(exc)

    def pause_writing(self) -> None:
        self._stall.light(STALL_SECONDS)
        super().pause_writing()

    def resume_writing(self) -> None:
        self._stall.put_out()
        super().resume_writing()
