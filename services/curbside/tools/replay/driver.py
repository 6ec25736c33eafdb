"""The replay driver: recorded input in, and events, feed and log out."""

from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, aclosing
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from typing import Final

from curbside import topology
from curbside.errors import Fenced
from curbside.log.base import Log
from curbside.rulebook.editions import Rulebook
from curbside.tools.files.merge import Merged
from curbside.tools.replay import recovery
from curbside.tools.replay.delivery import Delivery
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.outputs import Depth, Sink
from curbside.tools.replay.pacing import Pacer
from curbside.tools.replay.recorder import Recorder
from curbside.tools.replay.resume import Unlogged, check_not_passed, choose_rulebook, skip_logged
from curbside.tools.replay.summary import Summary
from curbside_schemas.times import NEVER
from curbside_schemas.values import Record

_INPUTS_PER_BATCH: Final = 2_000


@dataclass
class Replay:
    """One run. Its outputs cover the whole log, however much of that was there before."""

    files: Merged | None = None
    rulebook: Rulebook | None = None  # None for the log's own, or else the shipped one
    log: Log | None = None
    until: int | None = None
    events: Sink | None = None
    feed: Sink | None = None
    on_progress: Callable[[int], object] = lambda ts: None
    pacer: Pacer | None = None
    depth: Depth | None = None

    async def run(self) -> Summary:
        if self.log is not None and self.files is not None:
            await self.log.check_idle(topology.sources(self.log.units))  # before any long read
        rulebook = await choose_rulebook(self.log, self.rulebook)
        publishes = bool(self.feed or (self.log and self.files))
        self._exchange = exchange = Lockstep(rulebook.latest.units, publishes)
        self._delivery = Delivery(exchange, self.until, self.events, self.feed, self.depth)
        self._recorder: Recorder | None = None
        if self.files is None:
            await self._run_log()
        else:
            await self._run_files(self.files, rulebook)
        summary = self._delivery.summary
        summary.inputs = exchange.gateway.number
        summary.ends = min(exchange.now, self.until or NEVER)
        return summary

    async def _run_log(self) -> None:
        """Nothing is written, so only the outputs need to keep pace."""
        await self._recompute(self.pacer)
        if self.until is not None and self._exchange.gateway.rulebook is not None:
            self._exchange.run_until(self.until)
        await self._release(NEVER, self.pacer)

    async def _run_files(self, files: Merged, rulebook: Rulebook) -> None:
        if files.market is not None:
            files.market.use_rulebook(rulebook)
        unlogged = await skip_logged(self.log, files)
        self._delivery.summary.already_logged = unlogged.skipped
        async with AsyncExitStack() as stack:
            if self.log is not None:
                writer = await self.log.claim_idle(topology.sources(self.log.units))
                stack.push_async_callback(writer.aclose)
                self._recorder = Recorder(self.log, writer, self._exchange)
                await self._recorder.finish_pending()
                await self._recompute(pacer=None)
                await self._recorder.begin()
            await self._submit(files, await self._begin(files, unlogged, rulebook))
            if self.until is not None and self._exchange.gateway.rulebook is not None:
                await self._keep_pace(self.until)
                self._exchange.run_until(self.until)
            await self._commit(NEVER)
            if self._recorder is not None:
                await self._recorder.snapshot()

    async def _recompute(self, pacer: Pacer | None) -> None:
        if self.log is not None:
            async with aclosing(recovery.recompute(self.log, self._exchange)) as times:
                async for reached in times:
                    await self._release(reached, pacer)

    async def _begin(
        self, files: Merged, unlogged: Unlogged, rulebook: Rulebook
    ) -> Iterator[Record]:
        """Start the exchange if the log has not, and return the inputs that are to be run."""
        exchange, until = self._exchange, self.until or NEVER
        first = next(unlogged.inputs, None)
        if first is None:
            return iter(())
        if exchange.gateway.number > unlogged.last_number:
            raise Fenced("another writer added to the log as this replay began; run it again")
        check_not_passed(files, first, exchange.now)
        if exchange.gateway.rulebook is None:
            await self._pause_before(min(first.ts, until))
            exchange.start(rulebook, min(first.ts, until))
        inputs = chain([first], unlogged.inputs)
        return inputs if until == NEVER else takewhile(lambda record: record.ts <= until, inputs)

    async def _submit(self, files: Merged, inputs: Iterator[Record]) -> None:
        exchange = self._exchange
        if self.pacer is not None:
            for record in inputs:
                await self._keep_pace(record.ts)
                files.account_for(record, exchange.submit(record))
            return
        while files.feed(islice(inputs, _INPUTS_PER_BATCH), exchange.submit):
            await self._commit(exchange.now)

    async def _keep_pace(self, ts: int) -> None:
        """Wait for time `ts`, and on the way fire each timer as it falls due."""
        exchange = self._exchange
        if self.pacer is not None and ts >= exchange.now:
            while (due := max(exchange.next_due(), exchange.now)) < ts:
                await self._pause_before(due)
                exchange.fire_timers(due)
            await self._pause_before(ts)

    async def _pause_before(self, ts: int) -> None:
        if self.pacer is not None and self.pacer.should_pause(ts):
            await self._commit(ts)
            await self.pacer.wait(ts)

    async def _commit(self, before: int) -> None:
        if self._recorder is not None:
            await self._recorder.commit()
        await self._release(before, pacer=None)

    async def _release(self, before: int, pacer: Pacer | None) -> None:
        if pacer is None:
            self._delivery.release(before)
        else:
            await self._delivery.release_paced(before, pacer)
        self.on_progress(self._exchange.now)
