"""How a gateway knows that a request counts, when another gateway may have replaced it.

The problem
-----------
A gateway that seems dead may only be frozen or cut off, and may go on writing after a new one has
started. For the other services that does no harm: their output follows from their input, so the old
and the new instance write the same records. A gateway writes whatever members send it, and gives
each request the next input number. Two gateways could both give out number 41, to different
orders. Readers must then believe only one of them, and the other must not acknowledge its order.

Kafka can shut out an old writer only if it uses transactions. `signals` and `journal` have several
writers, where one open transaction would stall every reader, so they are written without. The old
gateway therefore cannot be stopped from writing. It can only be ignored.

Epochs and fences
-----------------
Each gateway marks its frames with an epoch, a number higher than that of any gateway before it.
Every reader applies one rule to each partition (see `log/sequencer.py`): a gateway's frame counts
unless a frame with a higher epoch came earlier.

A new gateway first writes an empty frame, its fence, on every partition:

    offset   7          8          9            10         11
    frame    epoch 1    epoch 1    epoch 2      epoch 1    epoch 2
             input 39   input 40   the fence    input 41   input 41
             counts     counts                  ignored    counts

Nothing that an older gateway writes after the fence can count. So the new one reads each partition
up to its fence, and carries on from the highest number that it finds. No two inputs that count have
the same number, and an event that names 41 as its cause belongs to the input at offset 11.

Reading back
------------
The append at offset 10 succeeded, so a successful append does not tell a gateway that its frame
counts. Nor can it ask a broker whether it has a successor, since that broker may be cut off too,
and not know. Only the partition itself can be trusted: a stale broker may show too little of it,
but what it does show is final. So after each append the gateway reads the partition, as the
matchers do. One of three things happens:

- It meets its own frame before any higher epoch. The frame counts for ever, and can be answered.
- It meets a higher epoch. It has been replaced, and stops.
- It meets neither in time, and cannot tell. It says that the requests are unanswered, and recovers
  from the log. A retry with the same key gets the first attempt's answer, if that attempt counted.

Until a batch has been read back it is in doubt, and nothing may depend on it: no answer, no retry
key, no FIX report and no snapshot. The next batch waits too. A replaced gateway therefore leaves at
most one batch that readers ignore, and `verify` fails a log that has more.
"""

import asyncio
from collections.abc import AsyncGenerator, Iterable
from contextlib import aclosing
from typing import Final

from curbside.errors import Fenced, LogUnavailable
from curbside.log.base import Log, StoredFrame, Writer
from curbside.log.service import IDLE_SECONDS
from curbside.log.tasks import run_together, wait_for_next
from curbside_schemas.frames import GATEWAY, Frame, Stream
from curbside_schemas.values import Message

READ_BACK_SECONDS: Final = 8.0


class _Place:
    """How far one partition has been written in this epoch, and how far it has been read back."""

    def __init__(self, fence_end: int) -> None:
        self.fence_end = fence_end
        self.offset = fence_end
        self.sent = 0
        self.valid = 0


class Tenure:
    """One epoch of a gateway: from its fences until it stops, loses the log or is replaced."""

    def __init__(self, log: Log, writer: Writer) -> None:
        self.epoch = writer.epoch
        self._log = log
        self._writer = writer
        self._places: dict[Stream, _Place] = {}
        self._news = asyncio.Event()

    async def fence(self, streams: Iterable[Stream]) -> None:
        fences = [(stream, Frame(GATEWAY, 0, [], self.epoch, live=True)) for stream in streams]
        for stream, end in (await self._writer.append(fences)).items():
            self._places[stream] = _Place(end)

    async def up_to_fence(self, stream: Stream, offset: int) -> AsyncGenerator[StoredFrame]:
        """Frames from `offset` to our fence at least, wherever a broker says that they end."""
        end, met = self._places[stream].fence_end, False
        loop = asyncio.get_running_loop()
        deadline = loop.time() + READ_BACK_SECONDS
        async with aclosing(await self._log.reader(stream, offset)) as reader:
            if offset >= end:  # only a successor's snapshot could have got so far,
                await reader.lag()  # unless the log has lost its end, which this reports
                raise self._replaced()
            while offset < end and loop.time() < deadline:
                for stored in await reader.poll(IDLE_SECONDS):
                    met |= self._is_ours(stored.frame)
                    yield stored
                    offset, deadline = stored.offset + 1, loop.time() + READ_BACK_SECONDS
        if not met:
            raise _not_shown(stream)

    async def append(self, routed: dict[Stream, list[Message]]) -> dict[Stream, int]:
        """Returns, with the offsets that follow, once every frame is known to count.

        It needs `watch` to be running, and takes one call at a time.
        """
        batch = [
            (stream, Frame(GATEWAY, self._places[stream].sent, records, self.epoch, live=True))
            for stream, records in routed.items()
        ]
        ends = await self._writer.append(batch)
        for stream, end in ends.items():
            self._places[stream].sent += len(routed[stream])
            await self._read_back(stream, end)
        return ends

    async def _read_back(self, stream: Stream, end: int) -> None:
        place, loop = self._places[stream], asyncio.get_running_loop()
        deadline = loop.time() + READ_BACK_SECONDS
        while place.offset < end and (left := deadline - loop.time()) > 0:
            await wait_for_next(self._news, left)
        if place.offset < end or place.valid < place.sent:
            raise _not_shown(stream)

    async def watch(self, done: asyncio.Event) -> None:
        """Read every partition from our fence on. Raises `Fenced` at a successor's first frame."""
        await run_together(*[self._watch(stream, done) for stream in self._places])

    async def _watch(self, stream: Stream, done: asyncio.Event) -> None:
        place = self._places[stream]
        async with aclosing(await self._log.reader(stream, place.offset)) as reader:
            reader.skims = True
            while not done.is_set():
                for offset, _, frame in await reader.poll(IDLE_SECONDS):
                    if self._is_ours(frame) and frame.seq <= place.valid:
                        place.valid = max(place.valid, frame.seq + len(frame.records))
                    place.offset = offset + 1
                    self._news.set()

    async def look_for_successor(self) -> None:
        """Before claiming again, since that would displace one that the claim cannot see."""
        for stream, place in self._places.items():
            async with aclosing(self._log.entries(stream, place.offset)) as frames:
                async for stored in frames:
                    self._is_ours(stored.frame)

    def _is_ours(self, frame: Frame) -> bool:
        """Raises `Fenced` if it is a successor's."""
        if frame.source == GATEWAY and frame.epoch > self.epoch:
            raise self._replaced()
        return frame.source == GATEWAY and frame.epoch == self.epoch

    def _replaced(self) -> Fenced:
        return Fenced(f"another {GATEWAY} has taken over {self._log.url}; this one stops")


def _not_shown(stream: Stream) -> LogUnavailable:
    return LogUnavailable(f"{stream} does not show what the gateway has appended to it")
