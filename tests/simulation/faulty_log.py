"""A log in memory that misbehaves in every way that `Log` allows Kafka to."""

import asyncio
from collections import Counter
from contextlib import suppress

from curbside.errors import Fenced, LogUnavailable
from curbside.log.base import Log, Reader, Writer, decode_entry
from curbside_schemas.frames import encode_frame


class FaultyLog(Log):
    url = "simulated"

    def __init__(self, units, random, wall_clock):
        self.units, self.random, self.wall_clock = units, random, wall_clock
        self.fault_rate = 0.0
        self.faults = Counter()
        self.frames = {stream: [] for stream in self.streams()}
        self.epochs, self.written, self.saved = {}, Counter(), {}
        self.appended = {stream: asyncio.Event() for stream in self.frames}

    def happens(self, fault, weight=1.0):
        happens = self.random.random() < self.fault_rate * weight
        self.faults[fault] += happens
        return happens

    async def travel(self):
        slow = self.happens("delay")
        await asyncio.sleep(self.random.uniform(0, 0.8 if slow else 0.004))

    def land(self, stream, data):
        self.frames[stream].append((self.wall_clock(), data))
        self.appended[stream].set()
        self.appended[stream] = asyncio.Event()

    def land_later(self, stream, data):
        """A send that timed out, or came from a dead process, may still be delivered."""
        asyncio.get_running_loop().call_later(self.random.uniform(0, 2), self.land, stream, data)

    async def reader(self, stream, offset=0):
        return _Reader(self, stream, offset)

    async def claim(self, sources, again=None):
        await self.travel()
        if again is not None and any(self.epochs[source] != again for source in sources):
            raise Fenced("taken over")
        return _Writer(self, sources)

    async def save_snapshot(self, name, ts, data):
        if self.happens("damaged snapshot", 4):
            data = data[: self.random.randrange(len(data))]
        self.saved.setdefault(name, []).append(data)

    async def snapshots(self, name, at_or_before):
        for data in self.saved.get(name, [])[::-1]:
            yield data

    async def aclose(self):
        """There is nothing to close."""


class _Reader(Reader):
    def __init__(self, log, stream, offset):
        self.log, self.stream, self.offset = log, stream, offset

    async def poll(self, timeout):
        log = self.log
        if not await self.lag():
            with suppress(TimeoutError):
                async with asyncio.timeout(timeout):
                    await log.appended[self.stream].wait()
        if not await self.lag():
            return []
        await log.travel()
        if log.happens("failed read", 0.2):
            raise LogUnavailable("the read failed")
        first = self.offset
        self.offset += log.random.randint(1, await self.lag())
        frames = log.frames[self.stream]
        return [decode_entry(self.stream, at, *frames[at]) for at in range(first, self.offset)]

    async def lag(self):
        return len(self.log.frames[self.stream]) - self.offset

    async def aclose(self):
        """There is nothing to close."""


class _Writer(Writer):
    def __init__(self, log, sources):
        self.log = log
        self.epoch = max(log.epochs.values(), default=0) + 1
        log.epochs |= dict.fromkeys(sources, self.epoch)
        self.written = {source: log.written[source] for source in sources}

    def _check(self):
        if any(self.log.epochs[source] != self.epoch for source in self.written):
            raise Fenced("taken over")

    async def append(self, batch):
        log = self.log
        self._check()
        if not batch:
            return {}
        encoded = [(stream, encode_frame(frame)) for stream, frame in batch]
        await log.travel()
        if batch[0][1].live:
            self._send_plainly(encoded)  # even a fenced writer's frames land
        else:
            self._check()
            if log.happens("aborted transaction"):
                raise LogUnavailable("the transaction was aborted")
            for stream, data in encoded:
                log.land(stream, data)
        ends = {stream: len(log.frames[stream]) for stream, _ in batch}
        for _, frame in batch:
            count = frame.seq + len(frame.records)
            log.written[frame.source] = max(log.written[frame.source], count)
        await log.travel()
        if batch[0][1].source == "gateway":
            self._check()
        if log.happens("lost acknowledgement"):
            raise LogUnavailable("the acknowledgement was lost")
        return ends

    def _send_plainly(self, encoded):
        log = self.log
        for index, (stream, data) in enumerate(encoded):
            if log.happens("half-sent batch"):
                if log.random.random() < 0.5:
                    log.land_later(*encoded[index])
                raise LogUnavailable("the send timed out")
            log.land(stream, data)
            if log.happens("redelivery"):
                log.land_later(stream, data)

    async def aclose(self):
        """There is nothing to close."""
