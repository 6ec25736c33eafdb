"""Finds out from the log whether what was sent to `signals` has reached the journal.

A private copy of the halt controller says what the real one owes. Most signals change no halt, so
the clock can move while the controller is down, unless one of them did.
"""

import asyncio
from collections.abc import Callable
from contextlib import aclosing
from typing import Final

from curbside import topology
from curbside.log.base import Log, StoredFrame
from curbside.log.runner import Runner
from curbside.log.sequencer import SavedRunner, Sequencer
from curbside.log.snapshot_format import decode_snapshot
from curbside_schemas.control import Outlook
from curbside_schemas.frames import SIGNALS
from curbside_schemas.times import NEVER

_TOO_FAR_BEHIND: Final = 2_000  # offsets; past this a snapshot is the quicker way


class LoggedArrivals:
    """For one caller at a time. It reads nothing until it is asked."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._halts = Runner(topology.halts(log.units))
        self._owed = 0  # how many records the controller has sent, by its last outlook
        self._journals = [Sequencer() for _ in range(log.units)]

    async def wait_for_halts(self, sent: int) -> None:
        await self._read_signals(sent)
        name = self._halts.service.name
        await self._wait_until(lambda journal: journal.count_from(name) >= self._owed)

    async def wait_for_clock(self, sent: int) -> None:
        await self._read_signals(sent)
        set_at = self._halts.sequencer.clock.wall_ns
        await self._wait_until(lambda journal: journal.clock.wall_ns >= set_at)

    async def _read_signals(self, sent: int) -> None:
        """To their end, and past `sent` whatever a broker says that the end is."""
        if sent - self._halts.sequencer.offset > _TOO_FAR_BEHIND:
            restored = Runner(self._halts.service)  # a snapshot's output is all in the log
            await restored.restore(self._log)
            self._halts = max(self._halts, restored, key=lambda each: each.sequencer.offset)
        sequencer = self._halts.sequencer
        async with aclosing(await self._log.reader(SIGNALS, sequencer.offset)) as reader:
            end = sequencer.offset + await reader.lag()
            while sequencer.offset < sent or (sequencer.offset < end and await reader.lag()):
                for stored in await reader.poll(0.1):
                    self._consume(stored)
                await asyncio.sleep(0)  # orders share this loop

    def _consume(self, stored: StoredFrame) -> None:
        first = self._halts.produced + 1
        for count, output in enumerate(self._halts.consume(stored), first):
            if isinstance(output, Outlook):
                self._owed = count

    async def _wait_until(self, has_arrived: Callable[[Sequencer], bool]) -> None:
        for unit in range(self._log.units):
            if not has_arrived(self._journals[unit]):
                await self._skip_ahead(unit)
                await self._follow(unit, has_arrived)

    async def _skip_ahead(self, unit: int) -> None:
        async for encoded in self._log.snapshots(topology.matcher(unit).name, NEVER):
            if (saved := decode_snapshot(encoded, SavedRunner)) is not None:
                if saved.sequencer.offset > self._journals[unit].offset:
                    self._journals[unit] = saved.sequencer
                return

    async def _follow(self, unit: int, has_arrived: Callable[[Sequencer], bool]) -> None:
        journal = self._journals[unit]
        reader = await self._log.reader(topology.matcher(unit).reads, journal.offset)
        async with aclosing(reader):
            while not has_arrived(journal):
                for stored in await reader.poll(1.0):
                    journal.take(stored)
                await asyncio.sleep(0)
