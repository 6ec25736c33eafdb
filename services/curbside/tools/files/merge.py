"""Merges input files by time, one record at a time, and accounts for what becomes of each."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from curbside.tools.files import dbn
from curbside.tools.files.account import Account
from curbside.tools.files.parts import unbundled
from curbside.tools.files.reading import Reading
from curbside.tools.files.sorting import Placed, sort_by_time
from curbside.tools.files.source import Source
from curbside.tools.files.text import read_text
from curbside_schemas.times import format_time
from curbside_schemas.values import Record


class Merged:
    """Records with equal times come in the order of the files, then of their lines.

    `market` is a `RecordedMarket`. Its files come first, so that an order meets the quotes of
    its own instant.
    """

    def __init__(
        self, sources: Sequence[Source], reading: Reading | None = None, market: Any = None
    ) -> None:
        self.inputs = [part for source in sources for part in unbundled(source)]
        self.sources: list[Source] = [*([] if market is None else market.sources), *self.inputs]
        self.reading = reading or Reading()
        self.market = market
        # Of the record last given.
        self._source = self.sources[0]
        self._position = 0
        self._is_extra = False

    @property
    def where(self) -> str:
        """The place of the record last given."""
        return f"{self._source.name}, {self._source.counts} {self._position}"

    @property
    def counts_in(self) -> Account | None:
        """The account in which the record last given counts, unless it is an extra one."""
        return None if self._is_extra else self._source.account

    def check(self, stack: ExitStack) -> None:
        """Read everything once, so that a bad record is found before anything is written."""
        for source in self.inputs:
            source.spool(stack)
        self.feed(iter(self), _accept)
        self.check_used()

    def check_used(self) -> None:
        """A vendor's file of no use is an error, unless other input makes the run worth having.

        So `cme/*` may name files of every schema. A file of our own records is never one: it may
        be there to show that they have no effect.
        """
        if self.market is not None:
            self.market.check_used()
        elif all(each.is_dbn and each.account.has_nothing_usable for each in self.inputs):
            raise self.inputs[0].nothing_usable()

    def feed(self, records: Iterator[Record], submit: Callable[[Record], str | None]) -> bool:
        """Submit records as they come from this. False if there were none."""
        found = False
        for record in records:
            self.account_for(record, submit(record))
            found = True
        return found

    def account_for(self, record: Record, passed_over: str | None) -> None:
        """Say what became of the record last given."""
        if self._is_extra:
            return
        if passed_over is None:  # nearly always, and this module is compiled
            self._source.account.waiting -= 1
            self._source.account.used += 1
        else:
            self._source.pass_over_given(self._position, record, passed_over)

    def __iter__(self) -> Iterator[Record]:
        if self.reading.skipped is not None:
            self.reading.skipped.begin_pass()
        for source in self.sources:
            source.account = Account()
        return self._records()

    def _records(self) -> Iterator[Record]:
        symbols, first = dbn.Symbols(), len(self.sources) - len(self.inputs)
        streams = [
            placed(index, source, read_inputs(source, symbols, self.reading))
            for index, source in enumerate(self.inputs, first)
        ]
        stream = by_time(streams)
        if self.reading.sort:
            stream = sort_by_time(stream)
        if self.market is not None:
            stream = self.market.merged_with(stream)
        for index, position, is_extra, record in stream:
            self._source, self._position, self._is_extra = self.sources[index], position, is_extra
            yield record


def _accept(record: Record) -> None:
    return None


def by_time(streams: list[Iterator[Placed]]) -> Iterator[Placed]:
    return streams[0] if len(streams) == 1 else iter(heapq.merge(*streams, key=time_and_file))


def time_and_file(each: Placed) -> tuple[int, int]:
    return each[3].ts, each[0]


def placed(index: int, source: Source, records: Iterator[Record]) -> Iterator[Placed]:
    """A reader's records with their places, which they keep however far it reads ahead."""
    for record in records:  # mypyc would make a generator expression read the whole file first
        is_extra, source.is_extra = source.is_extra, False
        if not is_extra:
            source.account.waiting += 1
        yield index, source.position, is_extra, record
    source.account.read_to_the_end = True


def read_inputs(source: Source, symbols: dbn.Symbols, reading: Reading) -> Iterator[Record]:
    with source.open() as stream:
        source.is_dbn = stream.peek(3).startswith(dbn.MAGIC)
        records: Iterator[Record]
        if source.is_dbn:
            records = dbn.read_dbn(source, stream, symbols)
        else:
            records = read_text(source, stream, reading)
        latest = 0
        for record in records:
            # Never skipped: one time too far ahead would cost every record after it.
            if record.ts < latest and not reading.sort:
                raise source.error(
                    f"field ts: {format_time(record.ts)} is before the previous record's "
                    f"{format_time(latest)}; put the file in time order, or give --sort"
                )
            latest = record.ts
            yield record
