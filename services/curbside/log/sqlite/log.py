"""The log as one SQLite file."""

import sqlite3
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from curbside.log.base import Holder, Log, Reader, Writer, refuse_if_held
from curbside.log.snapshots import SNAPSHOTS_KEPT, best_effort, least_needed
from curbside.log.sqlite.database import Database
from curbside.log.sqlite.holds import Holds
from curbside.log.sqlite.reader import SqliteReader
from curbside.log.sqlite.writer import GroupCommit, SqliteWriter
from curbside_schemas.frames import Stream


class SqliteLog(Log):
    def __init__(self, path: Path, units: int | None) -> None:
        """Open the log at `path`. Given `units`, create it if it is not there."""
        self._file = Database(path, units)
        self._commits = GroupCommit(self._file)
        self._holds = Holds(path)
        self._only_if_idle = False
        self.url, self.units, self.db = self._file.url, self._file.units, self._file.db

    async def reader(self, stream: Stream, offset: int = 0) -> Reader:
        return SqliteReader(self._file, stream, offset)

    async def claim(self, sources: Sequence[str], again: int | None = None) -> Writer:
        with self._file.bookkeeping() as catalog:
            if self._only_if_idle:
                refuse_if_held(self.url, self._holds.holders(), sources)
            return SqliteWriter(self._commits, catalog, sources, again)

    async def claim_idle(self, sources: Sequence[str]) -> Writer:
        """The check is made inside the claim's transaction, so no service can claim in between."""
        self._only_if_idle = True
        try:
            return await self.claim(sources)
        finally:
            self._only_if_idle = False

    @asynccontextmanager
    async def hold(self, holder: Holder) -> AsyncIterator[None]:
        with self._holds.hold(holder):
            yield

    async def holders(self) -> list[Holder]:
        return self._holds.holders()

    async def save_snapshot(self, name: str, ts: int, data: bytes) -> None:
        with best_effort(name), self._file.transaction():
            self.db.execute("INSERT INTO snapshots VALUES (?, ?, ?)", (name, ts, data))
            rows = self.db.execute(
                "SELECT rowid, ts FROM snapshots WHERE name = ? ORDER BY ts, rowid", (name,)
            ).fetchall()
            if len(rows) > SNAPSHOTS_KEPT:
                crowded = least_needed([ts for _, ts in rows])
                self.db.execute("DELETE FROM snapshots WHERE rowid = ?", (rows[crowded][0],))

    async def snapshots(self, name: str, at_or_before: int) -> AsyncIterator[bytes]:
        query = (
            "SELECT rowid FROM snapshots WHERE name = ? AND ts <= ? ORDER BY ts DESC, rowid DESC"
        )
        with suppress(sqlite3.DatabaseError):  # snapshots are a cache
            for (rowid,) in self.db.execute(query, (name, at_or_before)).fetchall():
                found = self.db.execute("SELECT data FROM snapshots WHERE rowid = ?", (rowid,))
                for (data,) in found.fetchall():
                    yield data if isinstance(data, bytes) else b""

    async def aclose(self) -> None:
        self.db.close()
