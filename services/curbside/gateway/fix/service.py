"""The FIX port of a live gateway. Nothing leaves it, for a client or the journal, until logged."""

import asyncio
import socket
from contextlib import aclosing, suppress
from typing import Final

from curbside.core.monitoring.probe import Probe
from curbside.errors import LogUnavailable
from curbside.gateway.access import Access
from curbside.gateway.fix import cboe
from curbside.gateway.fix.connection import Connection, Limits
from curbside.gateway.fix.dictionary import FieldMap
from curbside.gateway.fix.firm_session import FirmSession
from curbside.gateway.fix.order_entry import OrderEntry, is_resolved
from curbside.gateway.fix.session import Acceptor, LogonRefused, Outgoing, Session, State
from curbside.gateway.fix.store import Store
from curbside.gateway.fix.tags import Tag
from curbside.gateway.refusals import NotAuthenticated
from curbside.log.seek import last_seq, messages_after
from curbside.log.service import IDLE_SECONDS, RECORDS_PER_SNAPSHOT, keep_running
from curbside.log.tasks import run_together
from curbside_schemas.events import Event
from curbside_schemas.frames import FIX, Stream

_MOST_UNLOGGED: Final = 3000  # records; beyond it, sockets and events wait for the log
_EVENTS_PER_STEP: Final = 1000


class FixService:
    def __init__(
        self,
        access: Access,
        limits: Limits = Limits(),  # noqa: B008 (a tuple)
        records_per_snapshot: int = RECORDS_PER_SNAPSHOT,
    ) -> None:
        self.probe = Probe(FIX)
        self._access = access
        self._limits = limits
        self._records_per_snapshot = records_per_snapshot
        self._epoch: int | None = None
        self._port: _Port | None = None

    async def run(self, stop: asyncio.Event) -> None:
        await keep_running(lambda: self._attempt(stop), self.probe, stop)

    async def serve(self, listener: socket.socket, stop: asyncio.Event) -> None:
        server = await asyncio.start_server(self.accept, sock=listener)
        try:
            await stop.wait()
        finally:
            server.close()

    async def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if self._port is not None and self.probe.ready:
            await self._port.accept(reader, writer)
        else:
            writer.transport.abort()

    async def _attempt(self, stop: asyncio.Event) -> None:
        gateway = self._access.gateway
        # Whether a request reached the journal is known only once the gateway has done with it.
        submissions = []
        if self._port is not None:
            submissions = [each for _, each in self._port.order_entry.unnumbered]
        while not (gateway.probe.ready and all(map(is_resolved, submissions))):
            if stop.is_set():
                return
            await asyncio.sleep(0.02)
        async with aclosing(await gateway.log.claim([FIX], self._epoch)) as writer:
            self._epoch = writer.epoch
            store = await Store.recover(gateway.log, writer, self._records_per_snapshot)
            self._port = _Port(self._access, store, self._limits, self.probe)
            await self._port.run(stop)


class _Port:
    """From one recovery to the next failure."""

    def __init__(self, access: Access, store: Store, limits: Limits, probe: Probe) -> None:
        self._gateway = gateway = access.gateway
        self.order_entry = OrderEntry(access, store, gateway.wall_clock)
        self._access = access
        self._state = gateway.state
        self._store = store
        self._limits = limits
        self._probe = probe
        self._acceptor = Acceptor(cboe.COMP_ID, cboe.DICTIONARY, self._admit, gateway.wall_clock)
        self._connections: dict[Connection, None] = {}
        self._tokens: dict[str, str] = {}  # by firm, the one that it logged on with
        self._work = asyncio.Event()
        self._committed = asyncio.Event()

    async def run(self, stop: asyncio.Event) -> None:
        log = self._gateway.log
        streams = [Stream("events", unit) for unit in range(log.units)]
        ends = [await last_seq(log, stream) for stream in streams]
        if self._store.ledger.pending:  # a replaced gateway would deny its successor's requests
            await self._gateway.prove_current()
        self._check_gateway(stop)
        self.order_entry.resume()
        followers = [self._follow(stream, stop) for stream in streams]
        try:
            with suppress(_Stopped):
                await run_together(self._take_turns(ends, stop), *followers)
        finally:
            for connection in list(self._connections):
                connection.drop("the gateway has lost the log")

    def _check_gateway(self, stop: asyncio.Event) -> None:
        """A gateway that recovers forgets requests that it had numbered but not logged."""
        is_up = self._gateway.probe.ready or stop.is_set()
        if not is_up or self._gateway.state is not self._state:
            raise LogUnavailable("the gateway is recovering from the log")

    # Turns

    async def _take_turns(self, ends: list[int], stop: asyncio.Event) -> None:
        heard = self._store.ledger.heard
        while not stop.is_set() or self._connections:
            await self._turn(stop)
            # A firm's first logon must not bring it reports of what happened long before.
            has_caught_up = all(seq >= end for seq, end in zip(heard, ends, strict=True))
            if has_caught_up and not stop.is_set():
                self._probe.become_ready(sessions=len(self.order_entry.firm_sessions))
            if not self._store.unlogged:
                with suppress(TimeoutError):
                    async with asyncio.timeout(IDLE_SECONDS):
                        await self._work.wait()
        await self._store.commit(self._gateway.now, is_last=True)
        raise _Stopped

    async def _turn(self, stop: asyncio.Event) -> None:
        self._work.clear()
        self._check_gateway(stop)
        self.order_entry.learn_numbers()
        self._mind_sessions(stop)
        # The batch is cut here. What happens while it is being written belongs to the next.
        due = [(each, *_take_outbox(each.session)) for each in self._connections]
        requests, records = len(self.order_entry.unsent), len(self._store.unlogged)
        await self._store.commit(self._gateway.now)
        self._check_gateway(stop)
        self.order_entry.send(requests)
        for connection, items, is_last in due:
            connection.release(items, is_last)
        self._probe.records.inc(records)
        self._committed.set()
        self._committed = asyncio.Event()

    def _mind_sessions(self, stop: asyncio.Event) -> None:
        for firm, firm_session in self.order_entry.firm_sessions.items():
            if firm_session.session is not None and self._firm_of(self._tokens[firm]) != firm:
                why = "the firm's token has changed; log on with the new one"
                firm_session.session.log_out(
                    why, wait=False
                )  # while it waited, it would take orders
        for connection in self._connections:
            if stop.is_set():
                connection.session.log_out("the gateway is stopping")
            connection.session.tick()

    async def _make_room(self) -> None:
        """Say that there is work, and wait if there is too much."""
        self._work.set()
        await asyncio.sleep(0)
        while len(self._store.unlogged) > _MOST_UNLOGGED:
            await self._committed.wait()

    async def _follow(self, stream: Stream, stop: asyncio.Event) -> None:
        seq = self._store.ledger.heard[stream.partition]
        async with aclosing(messages_after(self._gateway.log, stream, seq)) as batches:
            async for batch in batches:
                # An event can be read before its input is read back.
                await self._gateway.all_read_back()
                for at in range(0, len(batch), _EVENTS_PER_STEP):
                    self._check_gateway(stop)
                    self.order_entry.learn_numbers()
                    for event in batch[at : at + _EVENTS_PER_STEP]:
                        assert isinstance(event, Event)
                        self.order_entry.hear(event)
                    await self._make_room()

    # Connections

    async def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        peer = str((writer.get_extra_info("peername") or ["unknown"])[0])
        if len(self._connections) >= self._limits.connections:
            self._probe.log.warning("connection refused", peer=peer, why="too many are open")
            writer.transport.abort()
            return
        session, clock = Session(self._acceptor), self._gateway.wall_clock
        connection = Connection(session, (reader, writer), self._store, self._limits, clock)
        self._connections[connection] = None
        try:
            await connection.run(self._make_room)
        finally:
            del self._connections[connection]
            self._work.set()
            firm = getattr(getattr(session, "party", None), "firm", None)
            facts = {"peer": peer, "firm": firm, "garbled": session.garbled}
            self._probe.log.info("connection ended", why=session.ended_because, **facts)

    def _admit(self, logon: FieldMap) -> FirmSession:
        token = logon.get(Tag.Password) or logon.get(Tag.RawData, "")
        firm = self._firm_of(token)
        if firm is None or cboe.to_wire(firm) != logon[Tag.SenderCompID]:
            raise LogonRefused(
                "send the firm as SenderCompID (49), and its token as Password (554)"
            )
        firm_session = self.order_entry.firm_session(firm)
        if firm_session.session is not None:
            raise LogonRefused(f"{firm} is already logged on; end that connection first")
        self._tokens[firm] = token
        self._probe.log.info("logon", firm=firm)
        return firm_session

    def _firm_of(self, token: str) -> str | None:
        try:
            return self._access.authenticate(token).firm
        except NotAuthenticated:
            return None


class _Stopped(Exception):
    """Ends the followers, once the last turn has been taken."""


def _take_outbox(session: Session) -> tuple[list[Outgoing], bool]:
    items, session.outbox = session.outbox, []
    return items, session.state is State.CLOSED
