"""A log as it stood when it was opened, so that several passes over a live one agree."""

import heapq
from collections.abc import AsyncGenerator, Collection
from contextlib import AsyncExitStack, aclosing
from dataclasses import dataclass
from typing import Self

from curbside import topology
from curbside.errors import InputError
from curbside.log.base import Log
from curbside.log.runner import Runner, Service
from curbside.log.seek import end_of
from curbside.log.sequencer import Sequencer
from curbside.rulebook.editions import Rulebook
from curbside.tools.inspection.words import moment
from curbside.tools.replay import recorded
from curbside_schemas.control import RulesInForce, Start
from curbside_schemas.events import Event
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.values import Record


@dataclass
class Recording:
    log: Log
    start: Start
    ends: int
    _event_ends: list[int]

    @classmethod
    async def of(cls, log: Log) -> Self:
        event_ends = [await end_of(log, Stream("events", unit)) for unit in range(log.units)]
        start = await recorded.start_of(log)
        if start is None:
            raise InputError("the log is empty; replay some input into it, or start the exchange")
        readers = [topology.halts(log.units), *map(topology.matcher, range(log.units))]
        return cls(log, start, max([await _last_time(log, each) for each in readers]), event_ends)

    @property
    def starts(self) -> int:
        return self.start.ts

    def check_begun(self, ts: int) -> None:
        if ts < self.starts:
            raise InputError(
                f"{moment(ts)} is before the log, which runs from {moment(self.starts)} "
                f"to {moment(self.ends)} Eastern; give a time in that range"
            )

    async def rulebook(self) -> Rulebook:
        """As it last stood, with every change and every root that was listed on the way."""
        layers, scheduler = self.start.layers, topology.scheduler(self.log.units).name
        async with aclosing(recorded.records_from(self.log, SIGNALS, scheduler)) as records:
            async for record in records:
                if isinstance(record, RulesInForce):
                    layers = record.layers
        return Rulebook(layers)

    async def history_of(self, unit: int) -> AsyncGenerator[Record | Event]:
        """A unit's journal and events together, each record just before what it caused."""
        async with (
            aclosing(self._journal_of(unit)) as journal,
            aclosing(self.events_of(unit)) as events,
        ):
            record = await anext(journal, None)
            async for event in events:
                while record is not None and _comes_before(record, event):
                    yield record
                    record = await anext(journal, None)
                yield event
            while record is not None:
                yield record
                record = await anext(journal, None)

    async def _journal_of(self, unit: int) -> AsyncGenerator[Record]:
        sequencer = Sequencer()
        async with aclosing(self.log.entries(Stream("journal", unit))) as entries:
            async for entry in entries:
                for record in sequencer.take(entry):
                    assert isinstance(record, Record)
                    if record.ts > self.ends:
                        return
                    yield record

    async def events_of(self, unit: int) -> AsyncGenerator[Event]:
        sequencer = Sequencer()
        async with aclosing(self.log.entries(Stream("events", unit))) as entries:
            async for entry in entries:
                if entry.offset >= self._event_ends[unit]:
                    return
                for event in sequencer.take(entry):
                    assert isinstance(event, Event)
                    yield event

    def events(self) -> AsyncGenerator[Event]:
        """Those of every unit, by time and then unit."""
        return self.events_of(0) if self.log.units == 1 else self._merged()

    async def _merged(self) -> AsyncGenerator[Event]:
        async with AsyncExitStack() as stack:
            units = [
                await stack.enter_async_context(aclosing(self.events_of(unit)))
                for unit in range(self.log.units)
            ]
            heads = [(e.ts, e.unit, e) for unit in units if (e := await anext(unit, None))]
            heapq.heapify(heads)
            while heads:
                _, unit, event = heapq.heappop(heads)
                yield event
                if (following := await anext(units[unit], None)) is not None:
                    heapq.heappush(heads, (following.ts, unit, following))

    async def inputs_numbered(self, numbers: Collection[int]) -> dict[int, Record]:
        found, wanted, last = {}, set(numbers), max(numbers, default=0)
        async with aclosing(recorded.inputs_of(self.log)) as inputs:
            async for record in inputs:
                if record.number in wanted:
                    found[record.number] = record
                if record.number >= last:
                    break
        return found


def _comes_before(record: Record, event: Event) -> bool:
    """At one instant the clock acts first, and its events have no cause."""
    if record.ts != event.ts:
        return record.ts < event.ts
    return record.number <= event.cause


async def _last_time(log: Log, service: Service) -> int:
    """Of the stream that a service reads. A snapshot saves reading it all."""
    runner = Runner(service)
    await runner.restore(log)
    sequencer, end = runner.sequencer, await end_of(log, service.reads)
    async with aclosing(log.entries(service.reads, sequencer.offset)) as entries:
        async for entry in entries:
            if entry.offset >= end:
                break
            sequencer.take(entry)
    return sequencer.now
