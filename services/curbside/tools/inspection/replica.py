"""A private copy of the matchers, run from the journal, to answer questions about their state.

The real matchers are never asked anything, so no query can slow them.
"""

import asyncio
from contextlib import aclosing
from typing import Final

from curbside import topology
from curbside.errors import LogUnavailable
from curbside.log.base import Log, Reader
from curbside.log.runner import Runner
from curbside.matcher.machine import Matcher
from curbside.matcher.unit import Unit
from curbside_schemas.control import Tick
from curbside_schemas.values import Record

_TOO_FAR_BEHIND: Final = 2_000  # offsets; past this a snapshot is the quicker way


def unit_of(runner: Runner) -> Unit:
    assert isinstance(runner.machine, Matcher)
    return runner.machine.unit


async def units_at(log: Log, ts: int) -> list[Unit]:
    """Every unit as it stood at `ts` inclusive, from the nearest snapshot."""
    return [await _unit_at(log, Runner(topology.matcher(unit)), ts) for unit in range(log.units)]


async def _unit_at(log: Log, runner: Runner, ts: int) -> Unit:
    await runner.restore(log, ts)
    async with aclosing(log.entries(runner.service.reads, runner.sequencer.offset)) as entries:
        async for entry in entries:
            for record in runner.sequencer.take(entry):
                if isinstance(record, Record) and record.ts <= ts:
                    runner.step(record)
            if runner.sequencer.now > ts:
                break
    for record in (*runner.sequencer.pass_to(ts), Tick(ts)):
        runner.step(record)
    return unit_of(runner)


class Replica:
    """Follows a live log, but only when it is asked something."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._runners = [Runner(topology.matcher(unit)) for unit in range(log.units)]
        self._readers: dict[int, Reader] = {}
        self._lock = asyncio.Lock()

    async def units(self) -> list[Unit]:
        """The units, with all that was in the journal at the call. Use them before any await."""
        await asyncio.shield(self._catch_up())  # a caller that gives up must not lose a batch
        return [unit_of(runner) for runner in self._runners]

    async def _catch_up(self) -> None:
        async with self._lock:
            try:
                for unit in range(len(self._runners)):
                    await self._catch_up_unit(unit)
            except LogUnavailable:
                await self.aclose()
                raise

    async def _catch_up_unit(self, unit: int) -> None:
        reader = self._readers.get(unit)
        if reader is None or await reader.lag() > _TOO_FAR_BEHIND:
            reader = await self._jump(unit)
        runner = self._runners[unit]
        end = runner.sequencer.offset + await reader.lag()
        while runner.sequencer.offset < end and await reader.lag():
            for entry in await reader.poll(0.1):
                runner.consume(entry)

    async def _jump(self, unit: int) -> Reader:
        restored = Runner(topology.matcher(unit))
        if await restored.restore(self._log) and restored.sequencer.offset > self._offset(unit):
            self._runners[unit] = restored
        if unit in self._readers:
            await self._readers.pop(unit).aclose()
        self._readers[unit] = await self._log.reader(restored.service.reads, self._offset(unit))
        return self._readers[unit]

    def _offset(self, unit: int) -> int:
        return self._runners[unit].sequencer.offset

    async def aclose(self) -> None:
        while self._readers:
            await self._readers.popitem()[1].aclose()
