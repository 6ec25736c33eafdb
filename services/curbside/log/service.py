"""The shell of a live service: reads, runs the machine, writes, and recovers."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import aclosing
from typing import Final

from curbside.core.monitoring.probe import Probe
from curbside.errors import LogUnavailable
from curbside.log.base import Log, Reader, StoredFrame, Writer
from curbside.log.runner import Runner, Service
from curbside.log.tasks import Aside, sleep_unless
from curbside_schemas.control import Tick
from curbside_schemas.frames import CLOCK, Frame, Stream

RECORDS_PER_SNAPSHOT: Final = 100_000
IDLE_SECONDS: Final = 0.25  # how soon an idle service notices a stop or a successor
_LONGEST_RETRY_SECONDS: Final = 2.0
_SHORTEST_WAIT_SECONDS: Final = 0.001  # a shorter one would only spin
_TICK_SECONDS: Final = 0.005  # the least time between two ticks


async def keep_running(
    attempt: Callable[[], Awaitable[None]], probe: Probe, stop: asyncio.Event
) -> None:
    """After an outage nothing in memory can be trusted, so each attempt starts from the log."""
    pause = 0.25
    while not stop.is_set():
        try:
            return await attempt()
        except LogUnavailable as error:
            pause = 0.5 if probe.ready else min(pause * 2, _LONGEST_RETRY_SECONDS)
            probe.restarts.inc()
            probe.log.warning("log unavailable", error=str(error), retry_in_seconds=pause)
        finally:
            probe.ready = False
        await sleep_unless(stop, pause)
    return None


class LiveService:
    """Input is read only once the last output is durable, so a slow log holds a service back."""

    def __init__(
        self,
        log: Log,
        service: Service,
        probe: Probe,
        wall_clock: Callable[[], int] = time.time_ns,
        records_per_snapshot: int = RECORDS_PER_SNAPSHOT,
    ) -> None:
        self._log = log
        self._service = service
        self._probe = probe
        self._wall_clock = wall_clock
        self._records_per_snapshot = records_per_snapshot
        self._epoch: int | None = None
        self._ticked_at = self._checked_at = -IDLE_SECONDS

    async def run(self, stop: asyncio.Event) -> None:
        await keep_running(lambda: self._attempt(stop), self._probe, stop)

    async def _attempt(self, stop: asyncio.Event) -> None:
        log, service = self._log, self._service
        async with aclosing(await log.claim([service.name], self._epoch)) as writer:
            self._epoch = writer.epoch
            runner = Runner(service, writer.written[service.name])
            restored = await runner.restore(log)
            self._probe.log.info("recovering", snapshot=restored, offset=runner.sequencer.offset)
            reader = await log.reader(service.reads, runner.sequencer.offset)
            async with aclosing(reader), Aside() as aside:
                while not stop.is_set():
                    await self._turn(runner, reader, writer)
                    if runner.needs_snapshot(self._records_per_snapshot) and aside.is_free:
                        aside.start(runner.save(log, runner.sequencer.now))
            if runner.since_snapshot:
                await runner.save(log, runner.sequencer.now)

    async def _turn(self, runner: Runner, reader: Reader, writer: Writer) -> None:
        frames = await reader.poll(self._patience(runner) if self._probe.ready else 0.05)
        if frames:
            await self._process(runner, frames, writer)
        now = asyncio.get_running_loop().time()
        if not self._probe.ready or now - self._checked_at >= IDLE_SECONDS:
            self._checked_at = now
            await writer.append([])  # raises if a successor has claimed the service
            self._probe.lag.set(lag := await reader.lag())
            if not lag:
                self._probe.become_ready(records=runner.produced)
        if self._probe.ready and self._seconds_to_timer(runner) <= 0:
            # Time reaches a machine only through its input, so whoever has a timer logs a tick.
            self._ticked_at = now
            await writer.append([(self._service.reads, Frame(CLOCK, 0, [Tick(0)], live=True))])

    async def _process(self, runner: Runner, frames: list[StoredFrame], writer: Writer) -> None:
        before = runner.since_snapshot
        outputs = [output for stored in frames for output in runner.consume(stored)]
        batch: list[tuple[Stream, Frame]] = runner.unwritten(outputs, live=True)
        if batch:
            await writer.append(batch)
        self._probe.handled(runner.since_snapshot - before, frames[0].appended_ns)

    def _patience(self, runner: Runner) -> float:
        seconds = self._seconds_to_timer(runner)
        if seconds <= 0:
            return 0
        return min(max(seconds, _SHORTEST_WAIT_SECONDS), IDLE_SECONDS)

    def _seconds_to_timer(self, runner: Runner) -> float:
        """The log's clock may be behind ours, so a tick can come early and be needed again."""
        sequencer = runner.sequencer
        due = min(runner.machine.next_due(), sequencer.next_due)
        if not sequencer.has_clock or due > sequencer.horizon:  # no tick could reach it
            return IDLE_SECONDS
        until_due = (due - sequencer.clock.at(self._wall_clock())) / sequencer.clock.speed / 1e9
        return max(until_due, self._ticked_at + _TICK_SECONDS - asyncio.get_running_loop().time())
