"""Moves bytes between one socket and its session, each way at its own pace."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from typing import Final, NamedTuple

from curbside.errors import LogUnavailable
from curbside.gateway.fix.envelope import Resend, Resender
from curbside.gateway.fix.firm_session import FirmSession
from curbside.gateway.fix.session import Outgoing, Session, State
from curbside.gateway.fix.store import Store
from curbside_schemas.fix_log import Sent

_READ_BYTES: Final = 16 << 10
_MESSAGES_PER_WRITE: Final = 200


class Limits(NamedTuple):
    connections: int = 1000
    backlog: int = 50_000  # messages that wait for one client
    resends: int = 100  # requests of one client that wait their turn
    stall_seconds: float = 10.0  # for which a client may leave its socket full


class Connection:
    def __init__(
        self,
        session: Session,
        streams: tuple[asyncio.StreamReader, asyncio.StreamWriter],
        store: Store,
        limits: Limits,
        clock: Callable[[], int],
    ) -> None:
        self.session = session
        self._reader, self._writer = streams
        self._store = store
        self._limits = limits
        self._clock = clock
        self._backlog: deque[Outgoing] = deque()
        self._resends = 0
        self._released = asyncio.Event()
        self._is_ending = False

    def release(self, items: list[Outgoing], is_last: bool) -> None:
        """These are in the log, so they may go. It never waits, whatever the client does."""
        self._backlog += items
        self._resends += sum(isinstance(item, Resend) for item in items)
        self._is_ending |= is_last
        if len(self._backlog) > self._limits.backlog or self._resends > self._limits.resends:
            self.drop("it has fallen too far behind in reading")
        elif items or is_last:
            self._released.set()

    def drop(self, why: str) -> None:
        self.session.close(why)
        self._backlog.clear()
        self._is_ending = True
        self._released.set()
        self._writer.transport.abort()

    async def run(self, on_input: Callable[[], Awaitable[None]]) -> None:
        """`on_input` holds reading back while the log is behind."""
        reading = asyncio.create_task(self._read(on_input))
        try:
            await self._write()
            self._writer.close()
            async with asyncio.timeout(self._limits.stall_seconds):
                await self._writer.wait_closed()
        except TimeoutError:
            self.session.close(f"it read nothing for {self._limits.stall_seconds:g} seconds")
        except (OSError, LogUnavailable) as error:
            self.session.close(str(error))
        finally:
            self.drop("the gateway hung up")
            reading.cancel()
            await asyncio.wait([reading])
        if not reading.cancelled():
            reading.result()

    async def _read(self, on_input: Callable[[], Awaitable[None]]) -> None:
        try:
            while data := await self._reader.read(_READ_BYTES):
                if self.session.state is not State.CLOSED:
                    self.session.receive(data)
                await on_input()
        except OSError:
            pass
        finally:
            self.session.close("the connection was lost")
        await on_input()

    async def _write(self) -> None:
        while self._backlog or not self._is_ending:
            if not self._backlog:
                self._released.clear()
                await self._released.wait()
            elif isinstance(self._backlog[0], Resend):
                await self._resend(self._backlog[0])
            else:
                await self._put(self._next_messages())

    def _next_messages(self) -> list[bytes]:
        backlog, now, messages = self._backlog, self._clock(), list[bytes]()
        envelope = self.session.envelope
        while backlog and len(messages) < _MESSAGES_PER_WRITE:
            if isinstance(item := backlog[0], Resend):
                break
            backlog.popleft()
            messages.append(envelope.first_time(item, now) if isinstance(item, Sent) else item)
        return messages

    async def _resend(self, wanted: Resend) -> None:
        """What is newer waits behind it, so that the client reads in order."""
        firm_session = self.session.party
        assert isinstance(firm_session, FirmSession)
        self._backlog.popleft()
        resender, messages = Resender(self.session.envelope, wanted), list[bytes]()
        async with aclosing(self._store.kept(firm_session.firm, wanted)) as kept:
            async for sent in kept:
                messages += resender.resend(sent, self._clock())
                if len(messages) >= _MESSAGES_PER_WRITE:
                    await self._put(messages)
                    messages = []
        await self._put(messages)
        self._resends -= 1

    async def _put(self, messages: list[bytes]) -> None:
        if self._writer.is_closing():
            raise ConnectionResetError("the connection was lost")
        self._writer.write(b"".join(messages))
        async with asyncio.timeout(self._limits.stall_seconds):
            await self._writer.drain()
        await asyncio.sleep(0)  # a client that keeps up must not starve the others
