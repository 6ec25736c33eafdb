"""Merges input files by time, one record at a time."""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from curbside.replay.files import dbn
from curbside.replay.files.reading import Reading
from curbside.replay.files.sorting import Placed, sort_by_time
from curbside.replay.files.source import Source
from curbside.replay.files.text import read_text
from curbside_schemas.times import format_time
from curbside_schemas.values import Record


class Merged:
    """Records with equal times come in the order of the files, then of their lines."""

    def __init__(self, sources: Sequence[Source], reading: Reading | None = None) -> None:
        self.sources = sources
        self.reading = reading or Reading()
        self._latest = sources[0]

    @property
    def where(self) -> str:
        """The place of the record last given."""
        return self._latest.where

    def check(self, stack: ExitStack) -> None:
        """Read everything once, so that a bad record is found before anything is written."""
        for source in self.sources:
            source.spool(stack)
        for _ in self:
            pass

    def __iter__(self) -> Iterator[Record]:
        if self.reading.skipped is not None:
            self.reading.skipped.begin_pass()
        symbols = dbn.Symbols()
        readers = [_read(source, symbols, self.reading) for source in self.sources]
        if self.reading.sort:
            return self._sort(readers)
        return readers[0] if len(readers) == 1 else self._merge(readers)

    def _merge(self, readers: list[Iterator[Record]]) -> Iterator[Record]:
        for _, index, record in _interleaved(readers):
            self._latest = self.sources[index]
            yield record

    def _sort(self, readers: list[Iterator[Record]]) -> Iterator[Record]:
        for index, position, record in sort_by_time(self._placed(readers)):
            self._latest = self.sources[index]
            self._latest.position = position
            yield record

    def _placed(self, readers: list[Iterator[Record]]) -> Iterator[Placed]:
        for _, index, record in _interleaved(readers):
            yield index, self.sources[index].position, record


def _interleaved(readers: list[Iterator[Record]]) -> Iterator[tuple[int, int, Record]]:
    tagged = [_tagged(index, reader) for index, reader in enumerate(readers)]
    return iter(heapq.merge(*tagged, key=lambda each: each[:2]))


def _tagged(index: int, records: Iterator[Record]) -> Iterator[tuple[int, int, Record]]:
    for record in records:  # mypyc would make a generator expression read the whole file first
        yield record.ts, index, record


def _read(source: Source, symbols: dbn.Symbols, reading: Reading) -> Iterator[Record]:
    with source.open() as stream:
        is_dbn = stream.peek(3).startswith(dbn.MAGIC)
        latest = 0
        for record in (
            dbn.read_dbn(source, stream, symbols) if is_dbn else read_text(source, stream, reading)
        ):
            # Never skipped: one time too far ahead would cost every record after it.
            if record.ts < latest and not reading.sort:
                raise source.error(
                    f"field ts: {format_time(record.ts)} is before the previous record's "
                    f"{format_time(latest)}; put the file in time order, or give --sort"
                )
            latest = record.ts
            yield record
