"""Where each stream ends, and who holds each source.

SQLite has no checksums, and a wrong count here would hide records or double them. So these rows
have a checksum of their own.
"""

import sqlite3
import zlib
from collections.abc import Iterable
from typing import Final, NamedTuple, Self

from curbside.errors import LogDamaged

# One statement, so that it sees no more than one state of a log that is being written.
_ROWS: Final = """
    SELECT 0, checksum, 0, 0 FROM settings UNION ALL SELECT 1, units, 0, 0 FROM settings
    UNION ALL SELECT 2, stream, offset, 0 FROM ends
    UNION ALL SELECT 3, name, epoch, written FROM sources"""
_UNITS, _END, _SOURCE = 1, 2, 3


class Source(NamedTuple):
    epoch: int = 0
    written: int = 0


class Catalog:
    def __init__(self, db: sqlite3.Connection, units: int) -> None:
        self.units = units
        self.ends: dict[str, int] = {}
        self.sources: dict[str, Source] = {}
        self._db = db

    @classmethod
    def read(cls, db: sqlite3.Connection, url: str) -> Self:
        rows = db.execute(_ROWS).fetchall()
        if not rows or rows[0][1] != _checksum(rows[1:]):
            raise LogDamaged(f"{url} is damaged: the checksum of its record counts is wrong")
        catalog = cls(db, rows[1][1])
        for kind, name, first, second in rows:
            if kind == _END:
                catalog.ends[name] = first
            elif kind == _SOURCE:
                catalog.sources[name] = Source(first, second)
        return catalog

    def source(self, name: str) -> Source:
        return self.sources.get(name, Source())

    def set_end(self, stream: str, offset: int) -> None:
        self.ends[stream] = offset
        self._db.execute("INSERT OR REPLACE INTO ends VALUES (?, ?)", (stream, offset))

    def set_source(self, name: str, source: Source) -> None:
        self.sources[name] = source
        self._db.execute("INSERT OR REPLACE INTO sources VALUES (?, ?, ?)", (name, *source))

    def write_checksum(self) -> None:
        ends = [(_END, stream, offset, 0) for stream, offset in sorted(self.ends.items())]
        sources = [(_SOURCE, name, *source) for name, source in sorted(self.sources.items())]
        checksum = _checksum([(_UNITS, self.units, 0, 0), *ends, *sources])
        self._db.execute("UPDATE settings SET checksum = ?", (checksum,))


def _checksum(rows: Iterable[tuple[object, ...]]) -> int:
    return zlib.crc32(repr(list(rows)).encode())
