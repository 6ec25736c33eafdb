"""Follows every unit's events from a saved position, having made sure that it is this log's."""

import asyncio
import time
import zlib
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, aclosing, asynccontextmanager, suppress
from typing import Final

import msgspec
from msgspec import Struct

from curbside.errors import LogDamaged
from curbside.history.errors import WrongDatabase
from curbside.log.base import Log, Reader, StoredFrame
from curbside.log.sequencer import Sequencer
from curbside_schemas.frames import Stream
from curbside_schemas.values import Message

_EVENTS_PER_BATCH: Final = 20_000  # for each unit; its last poll may bring more
_BATCH_SECONDS: Final = 0.1
_ENCODER: Final = msgspec.msgpack.Encoder()


class Position(Struct):
    """How many of a unit's events were taken in, and where the last one's frame lies."""

    unit: int
    seq: int = 0
    checksum: int = 0
    log_offset: int = 0
    appended_ns: int = 0

    def advance(self, stored: StoredFrame, events: list[Message]) -> None:
        self.seq += len(events)
        self.checksum = zlib.crc32(b"".join(map(_ENCODER.encode, events)), self.checksum)
        self.log_offset, self.appended_ns = stored.offset, stored.appended_ns


class _Unit:
    def __init__(self, position: Position, sequencer: Sequencer, reader: Reader) -> None:
        self.position = position
        self.sequencer = sequencer
        self.reader = reader
        self.oldest_ns = 0
        self.caught_up = False
        self._first_end: int | None = None

    async def lag(self) -> int:
        lag = await self.reader.lag()
        if self._first_end is None:
            self._first_end = self.sequencer.offset + lag
        if not lag or self.sequencer.offset >= self._first_end:
            self.caught_up = True
        return lag

    async def gather(self) -> list[Message]:
        batch: list[Message] = []
        deadline = time.monotonic() + _BATCH_SECONDS
        while len(batch) < _EVENTS_PER_BATCH and (left := deadline - time.monotonic()) > 0:
            for stored in await self.reader.poll(left):
                if events := self.sequencer.take(stored):
                    if not batch:
                        self.oldest_ns = stored.appended_ns
                    self.position.advance(stored, events)
                    batch += events
        return batch


class Follower:
    def __init__(self, units: Sequence[_Unit]) -> None:
        self._units = units
        self.positions = [unit.position for unit in units]
        self.oldest_ns = 0  # when the first event of the latest batch was appended

    async def gather(self) -> list[Message]:
        """What arrives in the next tenth of a second. Units share nothing, so any order will do."""
        batch: list[Message] = []
        appended = []
        gathered = await asyncio.gather(*(u.gather() for u in self._units), return_exceptions=True)
        for unit, events in zip(self._units, gathered, strict=True):
            if isinstance(events, BaseException):
                raise events
            batch += events
            if events:
                appended.append(unit.oldest_ns)
        self.oldest_ns = min(appended, default=0)
        return batch

    async def lag(self) -> int:
        return sum([await unit.lag() for unit in self._units])

    @property
    def caught_up(self) -> bool:
        """With the log as `lag` first found it. A busy log always has something more."""
        return all(unit.caught_up for unit in self._units)

    @property
    def count(self) -> int:
        return sum(position.seq for position in self.positions)


@asynccontextmanager
async def follow(log: Log, saved: Sequence[Position] = ()) -> AsyncIterator[Follower]:
    positions = {unit: Position(unit) for unit in range(log.units)} | {p.unit: p for p in saved}
    async with AsyncExitStack() as stack:
        units = []
        for position in positions.values():
            sequencer = await _resume(log, position)
            reader = await log.reader(Stream("events", position.unit), sequencer.offset)
            stack.push_async_callback(reader.aclose)
            units.append(_Unit(position, sequencer, reader))
        yield Follower(units)


async def check_log(log: Log, saved: Sequence[Position]) -> None:
    """Raises `WrongDatabase` unless the log begins with the events that led to these positions."""
    for position in saved:
        await _resume(log, position)


async def _resume(log: Log, position: Position) -> Sequencer:
    """A sequencer at the frame of the last event taken in. It drops that event and those before."""
    if position.unit >= log.units:
        raise _another_log(log)
    if not position.seq:
        return Sequencer()
    stream = Stream("events", position.unit)
    stored = await _in_place(log, stream, position) or await _search(log, stream, position)
    position.log_offset, position.appended_ns = stored.offset, stored.appended_ns
    return Sequencer(
        stored.offset, expected={stored.frame.source: (stored.frame.epoch, position.seq)}
    )


async def _in_place(log: Log, stream: Stream, position: Position) -> StoredFrame | None:
    """No other log has that event at the same offset, appended at the same instant."""
    place = (position.log_offset, position.appended_ns)
    with suppress(LogDamaged):  # as when the offset is past the end; the search reports real damage
        async with aclosing(log.entries(stream, position.log_offset)) as stored_frames:
            stored = await anext(stored_frames, None)
        if stored and (stored.offset, stored.appended_ns) == place:
            first = stored.frame.seq
            return stored if first < position.seq <= first + len(stored.frame.records) else None
    return None


async def _search(log: Log, stream: Stream, position: Position) -> StoredFrame:
    """A log that has moved has other offsets but the same events, which the checksum shows."""
    sequencer, found = Sequencer(), Position(position.unit)
    async with aclosing(log.entries(stream)) as stored_frames:
        async for stored in stored_frames:
            found.advance(stored, sequencer.take(stored)[: position.seq - found.seq])
            if found.seq == position.seq:
                if found.checksum == position.checksum:
                    return stored
                break
    raise _another_log(log)


def _another_log(log: Log) -> WrongDatabase:
    return WrongDatabase(
        f"the database holds the history of a different log from {log.url}; use another "
        "database, or replace that history with `curbside history rebuild`"
    )
