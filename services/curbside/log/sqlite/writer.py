"""Appends under a claim. Appends that come together share a transaction, and so one sync."""

import asyncio
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from curbside.errors import Fenced
from curbside.log.base import Batch, Writer, next_epoch
from curbside.log.sqlite.catalog import Catalog, Source
from curbside.log.sqlite.database import Database, frame_checksum
from curbside_schemas.frames import Stream, encode_frame

# A sync holds the event loop. In these turns of it, the last commit's answers go out, and the
# other services that it woke bring their own appends.
_TURNS_TO_GATHER: Final = 3


@dataclass(eq=False)
class _Append:
    writer: "SqliteWriter"
    frames: list[tuple[Stream, bytes]]
    written: dict[str, int]
    ends: dict[Stream, int] = field(default_factory=dict)
    failure: BaseException | None = None


class GroupCommit:
    def __init__(self, file: Database) -> None:
        self.file = file
        self._waiting: list[_Append] = []

    async def join(self, append: _Append) -> None:
        """Returns once the append is durable. The first to run out of turns commits for all."""
        self._waiting.append(append)
        try:
            for _ in range(_TURNS_TO_GATHER):
                await asyncio.sleep(0)
                if append not in self._waiting:
                    break
            else:
                self._commit()
        finally:
            if append in self._waiting:  # cancelled
                self._waiting.remove(append)
        if append.failure is not None:
            raise append.failure

    def _commit(self) -> None:
        group, self._waiting = self._waiting, []
        try:
            with self.file.bookkeeping() as catalog:
                for append in group:
                    try:
                        append.writer.check_claim(catalog)
                    except Fenced as fenced:
                        append.failure = fenced
                    else:
                        self._insert(append, catalog)
        except BaseException as error:  # each raises it, so that none is taken for durable
            for append in group:
                append.failure = error
        else:
            self.file.announce_append(stream for append in group for stream in append.ends)

    def _insert(self, append: _Append, catalog: Catalog) -> None:
        now, ends, rows = time.time_ns(), append.ends, []
        for stream, data in append.frames:
            offset = ends[stream] if stream in ends else catalog.ends.get(str(stream), 0)
            rows.append((str(stream), offset, now, frame_checksum(stream, offset, now, data), data))
            ends[stream] = offset + 1
        self.file.db.executemany("INSERT INTO frames VALUES (?, ?, ?, ?, ?)", rows)
        for stream, end in ends.items():
            catalog.set_end(str(stream), end)
        for name, written in append.written.items():
            catalog.set_source(name, Source(append.writer.epoch, written))


class SqliteWriter(Writer):
    def __init__(
        self, commits: GroupCommit, catalog: Catalog, sources: Sequence[str], again: int | None
    ) -> None:
        """Enters the claim in the catalog, whose transaction the caller commits."""
        self._commits = commits
        self._file = commits.file
        if again is not None:
            self._check(catalog, sources, again)
        self.epoch = next_epoch(max((each.epoch for each in catalog.sources.values()), default=0))
        self.written = {name: catalog.source(name).written for name in sources}
        for name, written in self.written.items():
            catalog.set_source(name, Source(self.epoch, written))

    async def append(self, batch: Batch) -> dict[Stream, int]:
        if not batch:
            with self._file.errors():
                self.check_claim(Catalog.read(self._file.db, self._file.url))
            return {}
        frames = [(stream, encode_frame(frame)) for stream, frame in batch]
        written = {f.source: f.seq + len(f.records) for _, f in batch if f.source in self.written}
        await self._commits.join(append := _Append(self, frames, written))
        return append.ends

    def check_claim(self, catalog: Catalog) -> None:
        self._check(catalog, self.written, self.epoch)

    def _check(self, catalog: Catalog, sources: Iterable[str], epoch: int) -> None:
        for name in sources:
            if catalog.source(name).epoch != epoch:
                raise Fenced(f"another {name} has taken over {self._file.url}; this one stops")

    async def aclose(self) -> None:
        """The log owns the connection."""
