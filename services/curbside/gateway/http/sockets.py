"""The WebSockets: requests, execution reports and the feed."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from contextlib import aclosing, contextmanager, suppress
from typing import Any, Final, cast

import msgspec
from litestar import WebSocket
from litestar.exceptions import WebSocketDisconnect
from msgspec import Struct

from curbside.gateway.access import Principal
from curbside.gateway.http import execution_reports, messages
from curbside.gateway.http.calls import Api, NoQuery
from curbside.gateway.http.failures import as_refusal
from curbside.gateway.http.headers import bearer_token
from curbside.gateway.http.order_entry import failure
from curbside.gateway.http.reading import read_as, read_object
from curbside.gateway.http.replies import Replies
from curbside.gateway.refusals import NotAuthenticated, Refused, TooFast
from curbside.log.seek import messages_after
from curbside.log.tasks import run_together
from curbside_schemas.frames import Stream, Topic

SOCKETS_PER_PRINCIPAL: Final = 16
SOCKETS_AWAITING_TOKEN: Final = 64
TOKEN_SECONDS: Final = 5
_MESSAGES_PER_FRAME: Final = 500
_RECHECK_SECONDS: Final = 0.25

Socket = WebSocket[Any, Any, Any]


class Session:
    """One signed-in socket."""

    def __init__(self, api: Api, socket: Socket, principal: Principal) -> None:
        self.api = api
        self.socket = socket
        self.principal = principal

    def query(self) -> dict[str, Any]:
        return dict(self.socket.query_params)

    async def send(self, message: object) -> None:
        """Waits while the reader is behind, so nothing piles up for it here."""
        await self.socket.send_text(msgspec.json.encode(message))


class Doorman:
    """Signs sockets in, counts them, and closes each with its reason."""

    def __init__(self, api: Api) -> None:
        self._api = api
        self._open: Counter[str | None] = Counter()

    async def admit(self, socket: Socket, serve: Callable[[Session], Any]) -> None:
        access = self._api.access
        with suppress(WebSocketDisconnect, OSError):
            await socket.accept()
            try:
                token = bearer_token(socket.scope) or await self._first_message(socket)
                principal = access.authenticate(token)
                access.spend_query(principal)
                with self._counted(principal.name, SOCKETS_PER_PRINCIPAL):
                    session = Session(self._api, socket, principal)
                    await run_together(serve(session), self._recheck(token, principal))
            except (WebSocketDisconnect, OSError):
                raise
            except Exception as error:
                refusal = as_refusal(error, self._api.gateway.probe)
                await socket.send_text(msgspec.json.encode(failure(refusal)))
                await socket.close(4000 + refusal.status, refusal.code)

    async def _first_message(self, socket: Socket) -> str:
        """A browser cannot set a header, and a URL ends up in logs."""
        with self._counted(None, SOCKETS_AWAITING_TOKEN), suppress(TimeoutError, Refused):
            async with asyncio.timeout(TOKEN_SECONDS):
                token = read_object(await _receive(socket)).get("token")
            if isinstance(token, str):
                return token
        raise NotAuthenticated(f'send {{"token": "..."}} first, within {TOKEN_SECONDS} seconds')

    @contextmanager
    def _counted(self, who: str | None, most: int) -> Iterator[None]:
        if self._open[who] >= most:
            whose = "are waiting to sign in" if who is None else f"are open for {who}"
            raise TooFast(f"{most} WebSockets {whose} already; close one, or wait")
        self._open[who] += 1
        try:
            yield
        finally:
            self._open[who] -= 1

    async def _recheck(self, token: str, principal: Principal) -> None:
        """A token that is withdrawn stops working on the sockets that it opened, too."""
        while self._api.access.authenticate(token).name == principal.name:
            await asyncio.sleep(_RECHECK_SECONDS)
        raise NotAuthenticated("the token has changed hands; sign in again")


async def _receive(socket: Socket) -> bytes | str:
    event = await socket.receive()
    if event["type"] != "websocket.receive":
        raise WebSocketDisconnect(detail="gone")
    return event.get("text") or event.get("bytes") or b""


async def serve_requests(session: Session) -> None:
    """Requests reach the log in the order sent. Each answer goes out as soon as it is known."""
    read_as(NoQuery, session.query(), "parameter")
    await session.send({"role": session.principal.role, "firm": session.principal.firm})
    replies = Replies(session.api.order_entry, session.principal, session.send)
    await run_together(_take_requests(session, replies), replies.run())


async def _take_requests(session: Session, replies: Replies) -> None:
    api, principal = session.api, session.principal
    while True:
        data, ref = await _receive(session.socket), None
        try:
            fields = read_object(data)
            ref = fields.get("ref")
            is_within_rate = api.access.draw(principal)
            keyed = read_as(messages.Keyed, fields)
            started = await api.order_entry.start(
                principal, keyed.request, keyed.key, is_within_rate
            )
            await replies.expect(ref, started)
        except Refused as refusal:
            await replies.send(ref, failure(refusal))
            await asyncio.sleep(0)  # a flood of refusals must not keep the loop to itself


class _StreamQuery(Struct):
    after: execution_reports.After | None = None


async def serve_reports(session: Session) -> None:
    execution_reports.check_has_reports(session.principal)
    query = read_as(_StreamQuery, session.query(), "parameter")
    after = await execution_reports.read_cursor(
        session.api.gateway.log, "events", query.after or "0"
    )

    async def send(batch: list[Any]) -> None:
        if seen := [
            r for event in batch if (r := execution_reports.as_report(session.principal, event))
        ]:
            await session.send({"after": after, "reports": seen})

    await session.send({"after": after, "reports": []})
    await _follow(session, "events", after, send)


async def serve_feed(session: Session) -> None:
    query = read_as(_StreamQuery, session.query(), "parameter")
    first: messages.Feed
    if query.after is None:
        first = await session.api.feed.snapshot()
    else:
        log = session.api.gateway.log
        first = messages.Feed(
            await execution_reports.read_cursor(log, "marketdata", query.after), []
        )
    await session.send(first)
    after = first.after
    await _follow(session, "marketdata", after, lambda b: session.send(messages.Feed(after, b)))


async def _follow(
    session: Session, topic: Topic, after: list[int], send: Callable[[list[Any]], Awaitable[None]]
) -> None:
    """Each socket reads the log for itself, at its own pace. `after` is kept up to date."""
    log, turn = session.api.gateway.log, asyncio.Lock()

    async def follow_unit(unit: int) -> None:
        async with aclosing(messages_after(log, Stream(topic, unit), after[unit])) as batches:
            async for batch in batches:
                for at in range(0, len(batch), _MESSAGES_PER_FRAME):
                    part = cast(list[Any], batch[at : at + _MESSAGES_PER_FRAME])
                    async with turn:  # `after` must never go out ahead of what it counts
                        after[unit] = part[-1].seq
                        await send(part)
                    await asyncio.sleep(0)

    async def listen() -> None:
        await _receive(session.socket)
        raise Refused("this socket only sends; requests go to /v1/ws/requests")

    await run_together(listen(), *map(follow_unit, range(log.units)))


SOCKETS: Final = {
    "/v1/ws/requests": serve_requests,
    "/v1/ws/reports": serve_reports,
    "/v1/ws/feed": serve_feed,
}
