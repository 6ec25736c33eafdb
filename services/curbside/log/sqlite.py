"""The embedded log: one SQLite file in WAL mode."""

import asyncio
import sqlite3
import time
import zlib
from collections import defaultdict
from collections.abc import AsyncIterator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Final

from curbside.errors import Fenced, LogDamaged, LogError, LogUnavailable, NoLog
from curbside.log.base import Batch, Entry, Log, Reader, Writer, decode_entry, next_epoch
from curbside.log.snapshots import SNAPSHOTS_KEPT, best_effort, least_needed
from curbside_schemas.frames import FORMAT, Stream, encode_frame

_APPLICATION_ID: Final = 0x43555242  # "CURB"
_SCHEMA: Final = (
    # The checksum covers the units, the ends and the sources.
    "CREATE TABLE settings (units INTEGER NOT NULL, checksum INTEGER NOT NULL)",
    # The ends are kept apart from the frames, so that the loss of the last frames shows.
    "CREATE TABLE ends (stream TEXT PRIMARY KEY, offset INTEGER NOT NULL) WITHOUT ROWID",
    """CREATE TABLE sources (
        name TEXT PRIMARY KEY, epoch INTEGER NOT NULL, written INTEGER NOT NULL) WITHOUT ROWID""",
    """CREATE TABLE frames (
        stream TEXT NOT NULL, offset INTEGER NOT NULL, appended_ns INTEGER NOT NULL,
        checksum INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (stream, offset))""",
    "CREATE TABLE snapshots (name TEXT NOT NULL, ts INTEGER NOT NULL, data BLOB NOT NULL)",
    "CREATE INDEX snapshots_by_time ON snapshots (name, ts)",
)
# One statement, so that it sees no more than one state of a log that is being written.
_BOOKS: Final = """
    SELECT 0, checksum, 0, 0 FROM settings UNION ALL SELECT 1, units, 0, 0 FROM settings
    UNION ALL SELECT 2, stream, offset, 0 FROM ends
    UNION ALL SELECT 3, name, epoch, written FROM sources"""
_FRAMES_PER_POLL: Final = 64
_OTHER_PROCESS_POLL_SECONDS: Final = 0.01


class SqliteLog(Log):
    def __init__(self, path: Path, units: int | None) -> None:
        """Open the log at `path`. Given `units`, create it if it is not there."""
        self.url = str(path)
        if units is None and not path.is_file():
            raise NoLog(f"{path}: there is no log here")
        self._appended: defaultdict[Stream, asyncio.Event] = defaultdict(asyncio.Event)
        with self.errors():
            self.db = sqlite3.connect(path, isolation_level=None, timeout=30)
        try:
            with self.errors():
                self.units = self._prepare(units)
        except LogError:
            self.db.close()
            raise

    def _prepare(self, units: int | None) -> int:
        db = self.db
        if units is not None and self._is_blank():
            db.execute("PRAGMA journal_mode = WAL")
            with self.transaction():
                if self._is_blank():  # another process may have got here first
                    for statement in _SCHEMA:
                        db.execute(statement)
                    db.execute("INSERT INTO settings VALUES (?, 0)", (units,))
                    self._seal_books()
                    db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                    db.execute(f"PRAGMA user_version = {FORMAT}")
        if self._is_blank():
            raise NoLog(f"{self.url}: there is no log here")
        if self.number("PRAGMA application_id") != _APPLICATION_ID:
            raise LogError(f"{self.url}: this is not a Curbside log")
        if (version := self.number("PRAGMA user_version")) > FORMAT:
            raise LogError(f"{self.url}: it is in format {version}; upgrade Curbside to read it")
        db.execute("PRAGMA synchronous = FULL")  # an acknowledgement must outlive a power cut
        self._check_books()
        return self.number("SELECT units FROM settings")

    def _check_books(self) -> None:
        """SQLite has no checksums, and a wrong count here would hide records or double them."""
        rows = self.db.execute(_BOOKS).fetchall()
        if not rows or rows[0][1] != zlib.crc32(repr(rows[1:]).encode()):
            raise LogDamaged(f"{self.url} is damaged: the checksum of its record counts is wrong")

    def _seal_books(self) -> None:
        rows = self.db.execute(_BOOKS).fetchall()
        self.db.execute("UPDATE settings SET checksum = ?", (zlib.crc32(repr(rows[1:]).encode()),))

    @contextmanager
    def bookkeeping(self) -> Iterator[None]:
        """A transaction that may change the ends and the sources."""
        with self.transaction():
            self._check_books()
            yield
            self._seal_books()

    def _is_blank(self) -> bool:
        return not self.number("SELECT count(*) FROM sqlite_schema")

    def number(self, query: str, *values: object) -> int:
        row = self.db.execute(query, values).fetchone()
        return 0 if row is None else int(row[0])

    def end_of(self, stream: Stream) -> int:
        return self.number("SELECT offset FROM ends WHERE stream = ?", str(stream))

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError:  # SQLite's own message quotes the damaged bytes
            raise LogDamaged(f"{self.url} is damaged: its schema cannot be read") from None
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "")
            if code == "SQLITE_NOTADB":
                raise LogError(f"{self.url}: this is not a Curbside log") from None
            if code.startswith("SQLITE_CORRUPT") or code in ("", "SQLITE_ERROR"):
                raise LogDamaged(f"{self.url} is damaged: {error}") from None
            if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise LogUnavailable(
                    f"{self.url}: {error}; what was committed is safe, so check the disk and its "
                    "free space, and run this again"
                ) from None
            if code.startswith("SQLITE_BUSY"):
                raise LogUnavailable(f"{self.url}: {error}") from None
            raise LogError(f"{self.url}: {error}") from None

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with self.errors():
            self.db.execute("BEGIN IMMEDIATE")
            try:
                yield
                self.db.execute("COMMIT")
            finally:
                if self.db.in_transaction:
                    self.db.execute("ROLLBACK")

    def announce_append(self, streams: Iterable[Stream]) -> None:
        for stream in streams:
            if appended := self._appended.pop(stream, None):
                appended.set()

    async def wait_for_append(self, stream: Stream, timeout: float) -> None:
        """An append by this process wakes its readers. One by another is found by polling."""
        with suppress(TimeoutError):
            async with asyncio.timeout(min(timeout, _OTHER_PROCESS_POLL_SECONDS)):
                await self._appended[stream].wait()

    async def reader(self, stream: Stream, offset: int = 0) -> Reader:
        return _SqliteReader(self, stream, offset)

    async def claim(self, sources: Sequence[str], again: int | None = None) -> Writer:
        return _SqliteWriter(self, sources, again)

    async def save_snapshot(self, name: str, ts: int, data: bytes) -> None:
        with best_effort(name), self.transaction():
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


class _SqliteReader(Reader):
    def __init__(self, log: SqliteLog, stream: Stream, offset: int) -> None:
        self._log = log
        self._stream = stream
        self._offset = offset

    async def poll(self, timeout: float) -> list[Entry]:
        deadline = time.monotonic() + timeout
        await asyncio.sleep(0)  # a long catch-up must not starve the other tasks
        while not (lag := await self.lag()) and (left := deadline - time.monotonic()) > 0:
            await self._log.wait_for_append(self._stream, left)
        return [self._next() for _ in range(min(lag, _FRAMES_PER_POLL))]

    def _next(self) -> Entry:
        stream, offset = self._stream, self._offset
        query = "SELECT appended_ns, checksum, data FROM frames WHERE stream = ? AND offset = ?"
        try:
            with self._log.errors():
                row = self._log.db.execute(query, (str(stream), offset)).fetchone()
        except LogDamaged as error:
            raise LogDamaged(f"{stream} offset {offset} cannot be read: {error}") from None
        if row is None:
            raise LogDamaged(f"{stream} offset {offset} is missing from the log")
        appended_ns, checksum, data = row
        if not isinstance(data, bytes) or checksum != _checksum(stream, offset, appended_ns, data):
            raise LogDamaged(f"{stream} offset {offset} is damaged: its checksum is wrong")
        self._offset += 1
        return decode_entry(stream, offset, appended_ns, data)

    async def lag(self) -> int:
        with self._log.errors():
            lag = self._log.end_of(self._stream) - self._offset
        if lag < 0:
            raise LogDamaged(f"{self._stream} ends before offset {self._offset}")
        return lag

    async def aclose(self) -> None:
        """The log owns the connection."""


class _SqliteWriter(Writer):
    def __init__(self, log: SqliteLog, sources: Sequence[str], again: int | None) -> None:
        self._log = log
        with log.bookkeeping():
            if again is not None:
                self._check_claim(sources, again)
            self.epoch = next_epoch(log.number("SELECT coalesce(max(epoch), 0) FROM sources"))
            log.db.executemany(
                "INSERT INTO sources VALUES (?1, ?2, 0) ON CONFLICT DO UPDATE SET epoch = ?2",
                [(source, self.epoch) for source in sources],
            )
            query = "SELECT written FROM sources WHERE name = ?"
            self.written = {source: log.number(query, source) for source in sources}

    async def append(self, batch: Batch) -> dict[Stream, int]:
        log = self._log
        if not batch:
            with log.errors():
                self._check_claim(self.written, self.epoch)
            return {}
        encoded = [(stream, encode_frame(frame)) for stream, frame in batch]
        counts = {f.source: f.seq + len(f.records) for _, f in batch if f.source in self.written}
        with log.bookkeeping():
            self._check_claim(self.written, self.epoch)
            ends = {stream: log.end_of(stream) for stream, _ in batch}
            now, rows = time.time_ns(), []
            for stream, data in encoded:
                offset = ends[stream]
                rows.append((str(stream), offset, now, _checksum(stream, offset, now, data), data))
                ends[stream] += 1
            log.db.executemany("INSERT INTO frames VALUES (?, ?, ?, ?, ?)", rows)
            log.db.executemany(
                "INSERT OR REPLACE INTO ends VALUES (?, ?)",
                [(str(stream), end) for stream, end in ends.items()],
            )
            log.db.executemany("UPDATE sources SET written = ?2 WHERE name = ?1", counts.items())
        log.announce_append(ends)
        return ends

    def _check_claim(self, sources: Iterable[str], epoch: int) -> None:
        for source in sources:
            if self._log.number("SELECT epoch FROM sources WHERE name = ?", source) != epoch:
                raise Fenced(f"another {source} has taken over {self._log.url}; this one stops")

    async def aclose(self) -> None:
        """The log owns the connection."""


def _checksum(stream: Stream, offset: int, appended_ns: int, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(f"{stream} {offset} {appended_ns}".encode()))
