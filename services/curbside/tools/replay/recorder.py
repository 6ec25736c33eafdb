"""Writes a replay to its log."""

from typing import Final

from curbside.log.base import Log, StoredFrame, Writer
from curbside.tools.replay import recovery
from curbside.tools.replay.lockstep import Lockstep
from curbside.tools.replay.staging import Staging

_RECORDS_PER_SNAPSHOT: Final = 250_000


class Recorder:
    def __init__(self, log: Log, writer: Writer, exchange: Lockstep) -> None:
        self._log = log
        self._writer = writer
        self._exchange = exchange
        self._written: dict[str, int] = {}
        self._has_unsaved = False

    async def finish_pending(self) -> None:
        """Before the exchange is recomputed from the log."""
        self._written = await recovery.finish_pending(self._log, self._writer)

    async def begin(self) -> None:
        """After it has been. From here on, all that it does is staged."""
        await recovery.catch_up_publishers(self._log, self._exchange)
        self._exchange.staging = Staging(self._writer.epoch, self._written)

    async def commit(self) -> None:
        """One batch holds inputs and all their effects, so a run can stop between any two."""
        exchange = self._exchange
        assert exchange.staging is not None
        batch = exchange.staging.take()
        if not batch:
            return
        ends = await self._writer.append(batch)
        self._has_unsaved = True
        for runner in exchange.runners:
            for stream, frame in batch:
                if stream == runner.service.reads:
                    runner.sequencer.take(StoredFrame(ends[stream] - 1, 0, frame))
        if any(runner.needs_snapshot(_RECORDS_PER_SNAPSHOT) for runner in exchange.matchers):
            await self.snapshot()

    async def snapshot(self) -> None:
        if self._has_unsaved:
            for runner in self._exchange.runners:
                await runner.save(self._log, self._exchange.now)
        self._has_unsaved = False
