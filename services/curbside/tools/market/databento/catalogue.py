"""What one of a recording's Databento files tells the others: symbols, and halts.

Each is read at the first need, into a temporary database. So the order of the files does not
matter, and memory does not grow with the number of days.
"""

import pickle
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing

from curbside.tools.market.databento.records import DbnRecord, Name


class Catalogue:
    def __init__(self) -> None:
        self.name_sources: list[Callable[[], Iterable[Name]]] = []
        self.status_sources: list[Callable[[], Iterable[DbnRecord]]] = []
        self._names: sqlite3.Connection | None = None
        self._statuses: sqlite3.Connection | None = None

    def symbol(self, instrument: int, day: int) -> str | None:
        if self._names is None:
            names = self._kept(_scratch("names (id, first, end, symbol)"))
            for source in self.name_sources:
                names.executemany("INSERT INTO names VALUES (?, ?, ?, ?)", source())
            names.execute("CREATE INDEX by_id ON names (id, first)")
            self._names = names
        found = self._names.execute(
            "SELECT symbol FROM names WHERE id = ?1 AND first <= ?2 AND ?2 < end "
            "ORDER BY first DESC LIMIT 1",
            (instrument, day),
        ).fetchone()
        return None if found is None else str(found[0])

    def statuses_from(self, ts: int) -> Iterator[DbnRecord]:
        if self._statuses is None:
            every = (entry for source in self.status_sources for entry in source())
            self._statuses = self._kept(_stored(every))
        return _entries_from(ts, self._statuses)

    def _kept(self, database: sqlite3.Connection) -> sqlite3.Connection:
        weakref.finalize(self, database.close)
        return database


def in_time_order(entries: Iterable[DbnRecord]) -> Iterator[DbnRecord]:
    """Equal times keep their order."""
    with closing(_stored(entries)) as database:
        yield from _entries_from(0, database)


def _scratch(table: str) -> sqlite3.Connection:
    """With no name it is a file that goes when it is closed. Playing live may change threads."""
    database = sqlite3.connect("", check_same_thread=False)
    database.execute("PRAGMA journal_mode = OFF")
    database.execute(f"CREATE TABLE {table}")
    return database


def _stored(entries: Iterable[DbnRecord]) -> sqlite3.Connection:
    database = _scratch("entries (ts, entry)")
    try:
        rows = ((entry[0], pickle.dumps(entry)) for entry in entries)
        database.executemany("INSERT INTO entries VALUES (?, ?)", rows)
        database.execute("CREATE INDEX by_time ON entries (ts)")
    except BaseException:
        database.close()
        raise
    return database


def _entries_from(ts: int, database: sqlite3.Connection) -> Iterator[DbnRecord]:
    query = "SELECT entry FROM entries WHERE ts >= ? ORDER BY ts, rowid"
    for (entry,) in database.execute(query, (ts,)):
        yield pickle.loads(entry)
