"""A live feed: follows one stream of the log at its own pace, and sends what it makes of it.

Sequence numbers follow from the log, so recovery is to run the machine again from a snapshot and
to stay silent up to a bookmark of how far the sending had got. After a crash the bookmark is a
few seconds old, and receivers drop the repeats by their numbers.
"""

import asyncio
import time
from contextlib import aclosing, closing
from typing import Final

from curbside.core.monitoring.probe import Probe
from curbside.log.base import Log, Reader, StoredFrame, Writer
from curbside.log.runner import Runner, Service
from curbside.log.service import IDLE_SECONDS, RECORDS_PER_SNAPSHOT, keep_running
from curbside.log.snapshot_format import decode_snapshot, encode_snapshot
from curbside.outlets.machines import FeedMachine
from curbside.outlets.udp import Destination, Sender
from curbside_schemas.times import NEVER

_PULSE_SECONDS: Final = 1.0
_BOOKMARK_SECONDS: Final = 5.0


class FeedService:
    def __init__(self, log: Log, service: Service, to: Destination, probe: Probe) -> None:
        self.probe = probe
        self._log = log
        self._service = service
        self._to = to
        self._runner = Runner(service)
        self._epoch: int | None = None
        self._started_ns = time.time_ns()
        self._sent_to: int | None = None  # an offset; None until the log's past has been skipped
        self._bookmark: int | None = None
        self._reported: set[str] = set()
        self._sent_at = self._pulsed_at = self._bookmarked_at = -_BOOKMARK_SECONDS

    @property
    def machine(self) -> FeedMachine:
        assert isinstance(self._runner.machine, FeedMachine)
        return self._runner.machine

    async def run(self, stop: asyncio.Event) -> None:
        with closing(Sender(self._to, self.probe)) as self._sender:
            await keep_running(lambda: self._attempt(stop), self.probe, stop)

    async def _attempt(self, stop: asyncio.Event) -> None:
        log, service = self._log, self._service
        async with aclosing(await log.claim([service.name], self._epoch)) as writer:
            self._epoch = writer.epoch
            self._runner = runner = Runner(service)
            restored = await runner.restore(log)
            if self._sent_to is None:
                self._sent_to = self._bookmark = await self._read_bookmark()
            self.probe.log.info("recovering", snapshot=restored, offset=runner.sequencer.offset)
            async with aclosing(await log.reader(service.reads, runner.sequencer.offset)) as reader:
                while not stop.is_set():
                    await self._turn(reader, writer)
            await self._save_bookmark()
            if runner.since_snapshot:
                await runner.save(log, runner.sequencer.offset)

    async def _turn(self, reader: Reader, writer: Writer) -> None:
        runner, probe = self._runner, self.probe
        for stored in await reader.poll(IDLE_SECONDS if probe.ready else 0.05):
            await self._forward(stored)
        now = time.monotonic()
        if not probe.ready or now - self._pulsed_at >= _PULSE_SECONDS:
            await writer.append([])  # raises if a successor has claimed the service
            probe.lag.set(lag := await reader.lag())
            if not lag:
                self._sent_to = runner.sequencer.offset
                probe.become_ready(offset=runner.sequencer.offset)
            if probe.ready:
                await self._pulse(now)
        if now - self._bookmarked_at >= _BOOKMARK_SECONDS:
            await self._save_bookmark()
        if runner.needs_snapshot(RECORDS_PER_SNAPSHOT):
            await runner.save(self._log, runner.sequencer.offset)

    async def _forward(self, stored: StoredFrame) -> None:
        self._runner.consume(stored)
        payloads = self.machine.take()
        if self._sent_to is None and stored.appended_ns >= self._started_ns:
            self._sent_to = stored.offset
        if self._sent_to is not None and stored.offset >= self._sent_to:
            await self._sender.send(payloads)
            self._sent_to = stored.offset + 1
            if payloads:
                self._sent_at = time.monotonic()
        self.probe.handled(len(stored.frame.records), stored.appended_ns)
        await asyncio.sleep(0)  # under `up`, the matcher shares this loop

    async def _pulse(self, now: float) -> None:
        self._pulsed_at = now
        self.machine.pulse(quiet=now - self._sent_at >= _PULSE_SECONDS)
        await self._sender.send(self.machine.take())
        for what in self.machine.left_out.keys() - self._reported:
            self._reported.add(what)
            self.probe.log.warning("the format cannot hold everything", what=what)

    async def _read_bookmark(self) -> int | None:
        async for encoded in self._log.snapshots(f"{self._service.name}-sent", NEVER):
            if (bookmark := decode_snapshot(encoded, int)) is not None:
                return bookmark
        return None

    async def _save_bookmark(self) -> None:
        if self._sent_to is not None and self._sent_to != self._bookmark:
            self._bookmark, self._bookmarked_at = self._sent_to, time.monotonic()
            data = encode_snapshot(self._bookmark)
            await self._log.save_snapshot(f"{self._service.name}-sent", self._bookmark, data)
