"""A gateway's writes, which count only once it has read them back.

The other services can be replaced at any moment without harm, since each writes what its input
dictates, and a successor writes the same. A gateway writes what the outside world happens to send
it. Two gateways give the same input numbers to different requests, so readers must believe only
one of them, and the other must find out before it tells anyone that a request was taken.

Nothing can stop the old one from writing: `signals` and `journal` have several writers, and so no
transactions. Each instance therefore marks its frames with an epoch, higher than any before it,
and readers apply one rule to each partition: a gateway's frame counts unless a frame of a higher
epoch lies ahead of it. A new gateway begins with an empty frame on every partition, its fence.
What lies ahead of the fences is all that its predecessors will ever have sent. It reads that, right
up to each fence, and carries on from the highest number there. So no two inputs that count have the
same number, and the events that name a number as their cause belong to the one that does.

An append that returns proves only that the frame is in the log, and not on which side of a fence.
Asking elsewhere whether there is a successor proves nothing either: whoever is asked may be cut
off, and say no in good faith. The partition is the one witness that cannot be wrong. A stale broker
may show too little of it, but what it shows is final. So the gateway reads its own partitions as
the matchers do. If it meets its frame before any higher epoch, the frame counts for ever. If it
meets a higher epoch, it has been replaced, and stops. If it meets neither in time, it cannot tell:
the requests are unanswered, and it recovers from the log, where a retry will find the truth.

One batch is in doubt at a time, and nothing may rest on it meanwhile: no answer, no key by which a
retry is known, no FIX report and no snapshot. It follows that a replaced gateway leaves at most one
batch that readers ignore, and `verify` holds a log to that.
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
        """Entries from `offset` to our fence at least, wherever a broker says that they end."""
        end, met = self._places[stream].fence_end, False
        loop = asyncio.get_running_loop()
        deadline = loop.time() + READ_BACK_SECONDS
        async with aclosing(await self._log.reader(stream, offset)) as reader:
            if offset >= end:  # only a successor's snapshot could have got so far,
                await reader.lag()  # unless the log has lost its end, which this reports
                raise self._replaced()
            while offset < end and loop.time() < deadline:
                for entry in await reader.poll(IDLE_SECONDS):
                    met |= self._is_ours(entry.frame)
                    yield entry
                    offset, deadline = entry.offset + 1, loop.time() + READ_BACK_SECONDS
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
            async with aclosing(self._log.entries(stream, place.offset)) as entries:
                async for entry in entries:
                    self._is_ours(entry.frame)

    def _is_ours(self, frame: Frame) -> bool:
        """Raises `Fenced` if it is a successor's."""
        if frame.source == GATEWAY and frame.epoch > self.epoch:
            raise self._replaced()
        return frame.source == GATEWAY and frame.epoch == self.epoch

    def _replaced(self) -> Fenced:
        return Fenced(f"another {GATEWAY} has taken over {self._log.url}; this one stops")


def _not_shown(stream: Stream) -> LogUnavailable:
    return LogUnavailable(f"{stream} does not show what the gateway has appended to it")
