"""Reads back what a log holds: its rulebook, and its inputs in the order that they were given."""

import heapq
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing

from curbside.log.base import Log
from curbside.log.sequencer import Sequencer
from curbside_schemas.control import ExchangeClock, Start
from curbside_schemas.frames import GATEWAY, SIGNALS, Stream
from curbside_schemas.values import Message, Record


async def records_from(log: Log, stream: Stream, source: str) -> AsyncGenerator[Message]:
    """What one source wrote to a stream, once each, with live times resolved."""
    sequencer = Sequencer()
    async with aclosing(log.entries(stream)) as stored_frames:
        async for stored in stored_frames:
            records = sequencer.take(stored)
            if stored.frame.source == source:
                own = set(map(id, stored.frame.records))  # not the halts that fell due with them
                for record in records:
                    if id(record) in own:
                        yield record


async def start_of(log: Log) -> Start | None:
    async with aclosing(records_from(log, SIGNALS, GATEWAY)) as records:
        async for record in records:
            if isinstance(record, Start):
                return record
    return None


async def inputs_of(log: Log) -> AsyncGenerator[Record]:
    """Every input by its number. One that went to several streams comes once."""
    streams = [stream for stream in log.streams() if stream.topic in ("signals", "journal")]
    sources = [records_from(log, stream, GATEWAY) for stream in streams]
    heads: list[tuple[int, int, Record]] = []
    last = 0
    try:
        for index, source in enumerate(sources):
            await _advance(heads, index, source)
        while heads:
            number, index, record = heapq.heappop(heads)
            if number > last and not isinstance(record, ExchangeClock):
                last = number
                yield record
            await _advance(heads, index, sources[index])
    finally:
        for source in sources:
            await source.aclose()


async def _advance(
    heads: list[tuple[int, int, Record]], index: int, source: AsyncIterator[Message]
) -> None:
    record = await anext(source, None)
    if isinstance(record, Record):
        heapq.heappush(heads, (record.number, index, record))
