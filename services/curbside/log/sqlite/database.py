"""The file: its tables, its transactions, and what SQLite's errors mean for a log."""

import asyncio
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Final

from curbside.errors import LogDamaged, LogError, LogUnavailable, NoLog
from curbside.log.sqlite.catalog import Catalog
from curbside_schemas.frames import FORMAT, Stream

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
_OTHER_PROCESS_POLL_SECONDS: Final = 0.01
# A checkpoint holds up the commit that starts it, so each is kept short.
_PAGES_PER_CHECKPOINT: Final = 256


class Database:
    def __init__(self, path: Path, units: int | None) -> None:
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
                    Catalog(db, units).write_checksum()
                    db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                    db.execute(f"PRAGMA user_version = {FORMAT}")
        if self._is_blank():
            raise NoLog(f"{self.url}: there is no log here")
        if self.number("PRAGMA application_id") != _APPLICATION_ID:
            raise LogError(f"{self.url}: this is not a Curbside log")
        if (version := self.number("PRAGMA user_version")) > FORMAT:
            raise LogError(f"{self.url}: it is in format {version}; upgrade Curbside to read it")
        db.execute("PRAGMA synchronous = FULL")  # an acknowledgement must outlive a power cut
        db.execute(f"PRAGMA wal_autocheckpoint = {_PAGES_PER_CHECKPOINT}")
        return Catalog.read(db, self.url).units

    @contextmanager
    def bookkeeping(self) -> Iterator[Catalog]:
        """A transaction that may change the ends and the sources."""
        with self.transaction():
            yield (catalog := Catalog.read(self.db, self.url))
            catalog.write_checksum()

    def _is_blank(self) -> bool:
        return not self.number("SELECT count(*) FROM sqlite_schema")

    def number(self, query: str, *values: object) -> int:
        row = self.db.execute(query, values).fetchone()
        return 0 if row is None else int(row[0])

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


def frame_checksum(stream: Stream, offset: int, appended_ns: int, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(f"{stream} {offset} {appended_ns}".encode()))
