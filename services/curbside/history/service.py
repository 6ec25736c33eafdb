"""The history service, and the rebuild that does its work again from the start of the log."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Final

from curbside.core.monitoring.probe import Probe
from curbside.errors import Fenced
from curbside.history.database import Connection, Database
from curbside.history.errors import HistoryUnavailable
from curbside.history.follower import Follower, check_log, follow
from curbside.history.rows import Ledger
from curbside.history.schema import migrate
from curbside.history.store import Store, Turn
from curbside.log.base import Log, next_epoch
from curbside.log.service import keep_running
from curbside.log.tasks import sleep_unless

_ANSWER_SECONDS: Final = 30
_CHECK_SECONDS: Final = 5
_LONGEST_RETRY_SECONDS: Final = 5.0
_STOP_SECONDS: Final = 2
_SESSION: Final = """
    SET application_name = 'curbside history';
    SET lock_timeout = '2s';
    SET idle_in_transaction_session_timeout = '30s'
"""
_DISCONNECT_PREDECESSORS: Final = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE application_name = current_setting('application_name') AND pid <> pg_backend_pid()
        AND datname = current_database() AND usename = current_user AND xact_start IS NOT NULL
"""


async def run_history(log: Log, dsn: str, probe: Probe, stop: asyncio.Event) -> None:
    """Keep the database up with the log until `stop`, through any outage of either.

    Raises `Fenced` once a later instance has started, `WrongDatabase` for a database of another
    log or a later release, and `ConfigError` for an address that cannot be read.
    """
    service = _Service(log, Database(dsn), probe, stop)
    running = asyncio.create_task(keep_running(service.run, probe, stop))
    stopping = asyncio.create_task(stop.wait())
    try:
        await asyncio.wait([running, stopping], return_when=asyncio.FIRST_COMPLETED)
        await asyncio.wait([running], timeout=_STOP_SECONDS)
    finally:
        # A server that has hung does not hold up a stop. What was not committed is read again.
        running.cancel()
        stopping.cancel()
        await asyncio.wait([running, stopping])
    if not running.cancelled():
        running.result()


async def check_database(log: Log, dsn: str) -> None:
    """Raises what would stop the service as it starts. A database that is down may yet be right."""
    database = Database(dsn)
    with suppress(HistoryUnavailable):
        with database.errors():
            async with asyncio.timeout(_CHECK_SECONDS):
                await migrate(database)
                async with database.connect() as connection:
                    positions = await Store(connection).positions()
        await check_log(log, positions)


async def rebuild(log: Log, dsn: str) -> int:
    """Replace all history with the log's, in one transaction. Returns the number of events.

    A running service waits, and then carries on from where this ends.
    """
    database = Database(dsn)
    await migrate(database)
    async with database.connect() as connection, follow(log) as follower:
        store, ledger = Store(connection), Ledger((), (), ())
        with database.errors():
            turn = await store.begin()
            await store.clear()
        while await follower.lag() and not follower.caught_up:
            rows = ledger.fold(await follower.gather())
            with database.errors():
                await store.write(rows, follower.positions)
        with database.errors():
            await store.commit(Turn(turn.epoch, turn.commits + 1))
    return follower.count


class _Rebuilt(Exception):
    """The rows have changed under the service, so what it has in memory is stale."""


class _Service:
    def __init__(self, log: Log, database: Database, probe: Probe, stop: asyncio.Event) -> None:
        self._log = log
        self._database = database
        self._probe = probe
        self._stop = stop
        self._turn = Turn(0, 0)

    async def run(self) -> None:
        probe, pause = self._probe, 0.125
        while not self._stop.is_set():
            try:
                return await self._attempt()
            except _Rebuilt:
                pause = 0.125
                probe.log.info("history was rebuilt")
            except HistoryUnavailable as error:
                pause = 0.25 if probe.ready else min(pause * 2, _LONGEST_RETRY_SECONDS)
                probe.restarts.inc()
                probe.log.warning("database unavailable", error=str(error), retry_in_seconds=pause)
            probe.ready = False
            await sleep_unless(self._stop, pause)
        return None

    async def _attempt(self) -> None:
        await migrate(self._database)
        async with self._database.connect() as connection:
            store = Store(connection)
            async with self._promptly():
                await connection.execute(_SESSION)
                positions = await store.positions()
            await check_log(self._log, positions)  # an instance on the wrong log fences nobody
            async with self._promptly():
                if not self._turn.epoch:
                    await self._make_way(connection)
                self._claim(await store.begin())
                positions, ledger = await store.positions(), await store.ledger()
                await store.commit(self._turn)
            async with follow(self._log, positions) as follower:
                self._probe.log.info("recovering", events=follower.count)
                while not self._stop.is_set():
                    await self._take_in(store, ledger, follower)
                    self._probe.lag.set(await follower.lag())
                    if follower.caught_up:
                        self._probe.become_ready(events=follower.count)

    async def _make_way(self, connection: Connection) -> None:
        """A predecessor that froze with the lock must not keep its successor out for ever.

        No timeout of the server's ends a session that has stopped part-way through a COPY. What
        it had not committed is read again. A rebuild goes by another name, and is waited for.
        """
        await connection.execute(_DISCONNECT_PREDECESSORS)

    def _claim(self, found: Turn) -> None:
        """After an outage an instance keeps its epoch, so that two never take turns."""
        epoch = self._turn.epoch or next_epoch(found.epoch)
        self._turn = Turn(epoch, found.commits)
        self._check_fence(found)

    async def _take_in(self, store: Store, ledger: Ledger, follower: Follower) -> None:
        batch = await follower.gather()
        rows = ledger.fold(batch)
        async with self._promptly():
            found = await (store.begin() if batch else store.peek())
            self._check_fence(found)
            if found != self._turn:
                raise _Rebuilt
            if batch:
                self._turn = Turn(found.epoch, found.commits + 1)
                await store.write(rows, follower.positions)
                await store.commit(self._turn)
                self._probe.handled(len(batch), follower.oldest_ns)

    def _check_fence(self, found: Turn) -> None:
        if found.epoch > self._turn.epoch:
            raise Fenced(f"another history has taken over {self._database.name}; this one stops")

    @asynccontextmanager
    async def _promptly(self) -> AsyncIterator[None]:
        with self._database.errors():
            async with asyncio.timeout(_ANSWER_SECONDS):
                yield
