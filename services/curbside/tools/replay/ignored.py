"""Accounts for the frames that readers ignore, and tells the harmless from the harmful.

On `signals` and `journal`, a resend leaves a repeat, and a takeover can leave the one batch that
the old gateway had in doubt. Anything else means that someone was told what the log does not hold.
"""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from dataclasses import dataclass
from typing import Final, Literal

import msgspec

from curbside.errors import LogDamaged
from curbside.log.base import Log, StoredFrame
from curbside.log.sequencer import Sequencer
from curbside_schemas.control import Requests
from curbside_schemas.frames import CLOCK, GATEWAY, Stream
from curbside_schemas.values import Message, Record

Why = Literal["repeat", "replaced"]

_SHARED_TOPICS: Final = ("signals", "journal")


@dataclass
class Ignored:
    """The frames on one stream, from one instance of a source, that are ignored for one reason."""

    stream: Stream
    source: str
    epoch: int
    why: Why
    first_offset: int
    frames: int = 0
    records: int = 0
    inputs: tuple[int, int] | None = None  # the lowest and highest numbers that a gateway gave


class Sieve:
    """Reads one stream as every reader does, and keeps count of what it leaves out."""

    def __init__(self, log: Log, stream: Stream) -> None:
        self._log = log
        self._stream = stream
        self._sequencer = Sequencer()
        self._ignored: dict[tuple[str, int, Why], Ignored] = {}
        self._seen: dict[tuple[str, int], int] = {}  # by source and epoch, valid or not
        self._resent: dict[tuple[int, int], int] = {}  # a gateway's records, by epoch and seq

    @property
    def ignored(self) -> list[Ignored]:
        return list(self._ignored.values())

    async def read(self) -> AsyncGenerator[tuple[StoredFrame, list[Message]]]:
        """Each entry, with those of its records that count."""
        async with aclosing(self._log.entries(self._stream)) as entries:
            async for entry in entries:
                entry.frame.live = False  # what the source wrote matters here, not when it arrived
                try:
                    records = self._sequencer.take(entry)
                except LogDamaged as error:
                    raise LogDamaged(f"{self._stream}: {error}") from None
                if entry.frame.source != CLOCK:
                    self._account_for(entry)
                yield entry, records
        if self._resent:
            await self._compare_resends()

    def _account_for(self, entry: StoredFrame) -> None:
        frame = entry.frame
        instance = frame.source, frame.epoch
        seen = self._seen.get(instance, 0)
        self._seen[instance] = max(seen, frame.seq + len(frame.records))
        repeats = frame.records[: max(seen - frame.seq, 0)]
        if repeats:
            self._note_repeats(entry, repeats)
        is_superseded = frame.epoch < self._sequencer.expected[frame.source][0]
        if is_superseded and (len(repeats) < len(frame.records) or not frame.records):
            self._note_superseded(entry, frame.records[len(repeats) :])

    def _note_repeats(self, entry: StoredFrame, repeats: list[Message]) -> None:
        frame = entry.frame
        if self._stream.topic not in _SHARED_TOPICS:
            raise LogDamaged(
                f"{self._stream} offset {entry.offset} repeats {len(repeats):,} of "
                f"{frame.source}'s records, so consumers have had them twice"
            )
        self._count(entry, "repeat", repeats)
        if frame.source == GATEWAY:  # the others' records are recomputed
            for seq, record in enumerate(repeats, frame.seq):
                if self._resent.setdefault((frame.epoch, seq), _mark(record)) != _mark(record):
                    raise self._not_a_repeat(entry)

    def _note_superseded(self, entry: StoredFrame, records: list[Message]) -> None:
        frame = entry.frame
        earlier = self._ignored.get((frame.source, frame.epoch, "replaced"))
        # Kafka may split one batch into several frames, but only the first has the keys.
        if earlier and earlier.records and records and isinstance(records[0], Requests):
            raise LogDamaged(
                f"{self._stream} offsets {earlier.first_offset} and {entry.offset}: the gateway of "
                f"epoch {frame.epoch} went on writing after it had been replaced, so it may have "
                f"acknowledged requests that readers ignore ({earlier.records + len(records):,} "
                "records so far); have the firms check their orders with `curbside export orders`"
            )
        self._count(entry, "replaced", records)

    def _count(self, entry: StoredFrame, why: Why, records: list[Message]) -> None:
        source, epoch = entry.frame.source, entry.frame.epoch
        first = Ignored(self._stream, source, epoch, why, entry.offset)
        ignored = self._ignored.setdefault((source, epoch, why), first)
        ignored.frames += 1
        ignored.records += len(records)
        numbers = [each.number for each in records if isinstance(each, Record) and each.number]
        if numbers and source == GATEWAY:
            numbers += ignored.inputs or ()
            ignored.inputs = min(numbers), max(numbers)

    async def _compare_resends(self) -> None:
        """A second reading, since keeping every record for the sake of a few would take memory."""
        async with aclosing(self._log.entries(self._stream)) as entries:
            async for entry in entries:
                frame = entry.frame
                for seq, record in enumerate(frame.records, frame.seq):
                    mark = self._resent.get((frame.epoch, seq)) if frame.source == GATEWAY else None
                    if mark is not None and mark != _mark(record):
                        raise self._not_a_repeat(entry)

    def _not_a_repeat(self, entry: StoredFrame) -> LogDamaged:
        return LogDamaged(
            f"{self._stream} offset {entry.offset}: another frame has other records under the same "
            f"numbers, and readers take only the first; two gateways had epoch {entry.frame.epoch}"
        )


def _mark(record: Message) -> int:
    return hash(msgspec.msgpack.encode(record))
