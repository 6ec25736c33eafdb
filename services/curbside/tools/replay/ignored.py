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
        """Each frame, with those of its records that count."""
        async with aclosing(self._log.entries(self._stream)) as stored_frames:
            async for stored in stored_frames:
                stored.frame.live = False  # what the source wrote matters here, not when it arrived
                try:
                    records = self._sequencer.take(stored)
                except LogDamaged as error:
                    raise LogDamaged(f"{self._stream}: {error}") from None
                if stored.frame.source != CLOCK:
                    self._account_for(stored)
                yield stored, records
        if self._resent:
            await self._compare_resends()

    def _account_for(self, stored: StoredFrame) -> None:
        frame = stored.frame
        instance = frame.source, frame.epoch
        seen = self._seen.get(instance, 0)
        self._seen[instance] = max(seen, frame.seq + len(frame.records))
        repeats = frame.records[: max(seen - frame.seq, 0)]
        if repeats:
            self._note_repeats(stored, repeats)
        is_superseded = frame.epoch < self._sequencer.expected[frame.source][0]
        if is_superseded and (len(repeats) < len(frame.records) or not frame.records):
            self._note_superseded(stored, frame.records[len(repeats) :])

    def _note_repeats(self, stored: StoredFrame, repeats: list[Message]) -> None:
        frame = stored.frame
        if self._stream.topic not in _SHARED_TOPICS:
            raise LogDamaged(
                f"{self._stream} offset {stored.offset} repeats {len(repeats):,} of "
                f"{frame.source}'s records, so consumers have had them twice"
            )
        self._count(stored, "repeat", repeats)
        if frame.source == GATEWAY:  # the others' records are recomputed
            for seq, record in enumerate(repeats, frame.seq):
                if self._resent.setdefault((frame.epoch, seq), _mark(record)) != _mark(record):
                    raise self._not_a_repeat(stored)

    def _note_superseded(self, stored: StoredFrame, records: list[Message]) -> None:
        frame = stored.frame
        earlier = self._ignored.get((frame.source, frame.epoch, "replaced"))
        # Kafka may split one batch into several frames, but only the first has the keys.
        if earlier and earlier.records and records and isinstance(records[0], Requests):
            raise LogDamaged(
                f"{self._stream} offsets {earlier.first_offset} and {stored.offset}: the gateway "
                f"of epoch {frame.epoch} went on writing after it had been replaced, so it may "
                "have acknowledged requests that readers ignore "
                f"({earlier.records + len(records):,} records so far); have the firms check their "
                "orders with `curbside export orders`"
            )
        self._count(stored, "replaced", records)

    def _count(self, stored: StoredFrame, why: Why, records: list[Message]) -> None:
        source, epoch = stored.frame.source, stored.frame.epoch
        first = Ignored(self._stream, source, epoch, why, stored.offset)
        ignored = self._ignored.setdefault((source, epoch, why), first)
        ignored.frames += 1
        ignored.records += len(records)
        numbers = [each.number for each in records if isinstance(each, Record) and each.number]
        if numbers and source == GATEWAY:
            numbers += ignored.inputs or ()
            ignored.inputs = min(numbers), max(numbers)

    async def _compare_resends(self) -> None:
        """A second reading, since keeping every record for the sake of a few would take memory."""
        async with aclosing(self._log.entries(self._stream)) as stored_frames:
            async for stored in stored_frames:
                frame = stored.frame
                for seq, record in enumerate(frame.records, frame.seq):
                    mark = self._resent.get((frame.epoch, seq)) if frame.source == GATEWAY else None
                    if mark is not None and mark != _mark(record):
                        raise self._not_a_repeat(stored)

    def _not_a_repeat(self, stored: StoredFrame) -> LogDamaged:
        return LogDamaged(
            f"{self._stream} offset {stored.offset}: another frame has other records under the "
            "same numbers, and readers take only the first; two gateways had epoch "
            f"{stored.frame.epoch}"
        )


def _mark(record: Message) -> int:
    return hash(msgspec.msgpack.encode(record))
