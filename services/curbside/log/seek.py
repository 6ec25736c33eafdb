"""Reads events or the feed from a sequence number, at the reader's own pace."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Final

from curbside.log.base import Log
from curbside_schemas.frames import Stream
from curbside_schemas.values import Message

_NEAR_ENOUGH: Final = 128


async def end_of(log: Log, stream: Stream) -> int:
    async with aclosing(await log.reader(stream)) as reader:
        return await reader.lag()


async def last_seq(log: Log, stream: Stream) -> int:
    """The sequence number of the stream's latest message; 0 if it has none."""
    end, back, last = await end_of(log, stream), 4, 0
    while True:
        async with aclosing(log.entries(stream, max(end - back, 0))) as frames:
            async for stored in frames:
                last = stored.frame.seq + len(stored.frame.records)
                if stored.offset >= end:
                    break
        if last or back >= end:
            return last
        back *= 8


async def offset_before(log: Log, stream: Stream, seq: int) -> int:
    """An offset shortly before that of the message after `seq`."""
    low, high = 0, await end_of(log, stream) if seq else 0
    while high - low > _NEAR_ENOUGH:
        middle = (low + high) // 2
        async with aclosing(log.entries(stream, middle)) as frames:
            stored = await anext(frames, None)
        if stored is not None and stored.frame.seq <= seq:
            low = middle
        else:
            high = middle
    return low


async def messages_after(
    log: Log, stream: Stream, seq: int, follow: bool = True
) -> AsyncGenerator[list[Message]]:
    """Batches of the messages after `seq`. When following, an empty one means it is quiet.

    Nothing is read until the last batch has been taken, so a slow reader costs no memory.
    """
    async with aclosing(await log.reader(stream, await offset_before(log, stream, seq))) as reader:
        while follow or await reader.lag():
            frames = await reader.poll(1.0 if follow else 0.1)
            batch: list[Message] = []
            for _, _, frame in frames:
                batch += frame.records[max(seq - frame.seq, 0) :]
            yield batch
