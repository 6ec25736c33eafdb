"""Reports or the feed over a WebSocket, taken up again wherever a connection drops."""

from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing
from typing import Any, Generic, Self, TypeVar

import msgspec
from msgspec import Struct, field
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from curbside.client.decoding import decode
from curbside.client.retries import Retries, as_error
from curbside.gateway.http.messages import Failure, Report
from curbside.gateway.refusals import Refused, Unavailable
from curbside_schemas.feed import AnyFeedMessage

T = TypeVar("T", Report, AnyFeedMessage)


class _Frame(Struct):
    """Whichever of reports, feed messages, a snapshot or a failure has come."""

    after: list[int] = field(default_factory=list)
    reports: list[Report] = field(default_factory=list)
    messages: list[AnyFeedMessage] = field(default_factory=list)
    error: str | None = None
    text: str = ""


class Subscription(Generic[T]):
    """Use it with `async with`, then `async for`. It skips nothing and repeats nothing.

    `after` counts what it has given so far; keep it to resume in another run. It is None until
    the gateway has said where the stream begins, and until the last message of a snapshot.
    """

    def __init__(
        self, url: str, token: str, start: Sequence[int] | str | None, patience: float
    ) -> None:
        self.after = None if start is None or isinstance(start, str) else list(start)
        self._start = start
        self._url = url
        self._headers = {"Authorization": f"Bearer {token}"}
        self._patience = patience
        self._frames = self._reconnecting()
        self._frame = _Frame()
        self._left: list[Any] = []

    async def __aenter__(self) -> Self:
        """Connects, so that `now` means the moment of entering."""
        await self._read_frame()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._frames.aclose()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> T:
        while not self._left:
            await self._read_frame()
        item: T = self._left.pop()
        if not self._left:
            self.after = self._frame.after
        elif self.after is not None:
            self.after = [item.seq if u == item.unit else seq for u, seq in enumerate(self.after)]
        return item

    async def _read_frame(self) -> None:
        try:
            self._frame = await anext(self._frames)
        except StopAsyncIteration:  # a wait was cancelled, and took the connection with it
            self._frames = self._reconnecting()
            self._frame = await anext(self._frames)
        self._left = [*reversed(self._frame.reports), *reversed(self._frame.messages)]
        if not self._left:
            self.after = self._frame.after

    async def _reconnecting(self) -> AsyncGenerator[_Frame]:
        retries: Retries | None = None
        while True:
            try:
                async with aclosing(self._connected()) as frames:
                    async for frame in frames:
                        retries = None
                        yield frame
            except (Refused, OSError, WebSocketException) as error:
                retries = retries or Retries(self._patience)
                lost = Unavailable(f"cannot reach {self._url}: {error}")
                await retries.wait_after(error if isinstance(error, Refused) else lost)

    async def _connected(self) -> AsyncGenerator[_Frame]:
        after = self._start if self.after is None else ",".join(map(str, self.after))
        url = self._url if after is None else f"{self._url}?after={after}"
        async with connect(
            url, additional_headers=self._headers, proxy=None, max_size=None, close_timeout=1
        ) as socket:
            while True:
                try:
                    frame = decode(await socket.recv(decode=False), _Frame)
                except msgspec.DecodeError:
                    remedy = "check the address, or upgrade Curbside to the gateway's release"
                    raise Refused(f"cannot read what {self._url} sent; {remedy}") from None
                if frame.error is not None:
                    raise as_error(Failure(frame.error, frame.text))
                yield frame
