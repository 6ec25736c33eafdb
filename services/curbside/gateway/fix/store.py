"""Keeps the ledger in the log: writes its records, recovers it, and reads old messages back."""

from collections.abc import AsyncGenerator
from contextlib import AsyncExitStack, aclosing
from typing import Self

from curbside.errors import LogDamaged, LogUnavailable
from curbside.gateway.fix.envelope import Resend
from curbside.gateway.fix.ledger import Ledger
from curbside.log.base import Log, Writer
from curbside.log.runner import RECORDS_PER_FRAME
from curbside.log.seek import messages_after
from curbside.log.service import RECORDS_PER_SNAPSHOT
from curbside.log.snapshot_format import decode_snapshot, encode_snapshot
from curbside_schemas.events import Event
from curbside_schemas.fix_log import FixRecord, Reported, Sent
from curbside_schemas.frames import FIX, SESSIONS, Frame, Stream
from curbside_schemas.times import NEVER
from curbside_schemas.values import Message


class Store:
    def __init__(self, log: Log, writer: Writer, ledger: Ledger, per_snapshot: int) -> None:
        self.ledger = ledger
        self.unlogged: list[FixRecord] = []
        self._log = log
        self._writer = writer
        self._per_snapshot = per_snapshot
        self._saved_at = self._progress

    @classmethod
    async def recover(
        cls, log: Log, writer: Writer, per_snapshot: int = RECORDS_PER_SNAPSHOT
    ) -> Self:
        store = cls(log, writer, await _restore(log), per_snapshot)
        await _read_on(log, store.ledger, writer.written[FIX])
        return store

    @property
    def _progress(self) -> int:
        return self.ledger.count + sum(self.ledger.heard)

    def note(self, record: FixRecord) -> None:
        """It counts at once. Nothing that follows from it may leave until `commit` returns."""
        self.ledger.apply(record)
        self.unlogged.append(record)

    async def commit(self, ts: int, is_last: bool = False) -> None:
        """Make durable, all or nothing, what was noted before this call."""
        ledger = self.ledger
        if self.unlogged:
            self.note(Reported(list(ledger.heard)))
        records: list[Message] = list(self.unlogged)
        for record in self.unlogged:
            record.ts = ts
        self.unlogged = []
        snapshot = None
        if self._progress - self._saved_at >= (1 if is_last else self._per_snapshot):
            self._saved_at = self._progress
            snapshot = encode_snapshot(ledger)
        first = ledger.count - len(records)
        batch = [
            (SESSIONS, Frame(FIX, first + at, records[at : at + RECORDS_PER_FRAME]))
            for at in range(0, len(records), RECORDS_PER_FRAME)
        ]
        if batch:
            ledger.offset = (await self._writer.append(batch))[SESSIONS]
        if snapshot is not None:
            await self._log.save_snapshot(FIX, ts, snapshot)

    async def kept(self, firm: str, wanted: Resend) -> AsyncGenerator[Sent]:
        """Committed messages, read as they are taken. None, if the numbers have been reset."""
        numbers = self.ledger.numbers[firm]
        if numbers.instance != wanted.instance:
            return
        offset = numbers.offset_of(wanted.first)
        async with aclosing(self._log.entries(SESSIONS, offset)) as stored_frames:
            async for stored in stored_frames:
                for sent in stored.frame.records:
                    if not isinstance(sent, Sent) or sent.firm != firm:
                        continue
                    if sent.instance == wanted.instance and sent.seq >= wanted.first:
                        yield sent
                        if sent.seq == wanted.last:
                            return
        raise LogUnavailable(f"{SESSIONS} does not show {firm}'s message {wanted.last}")


async def _restore(log: Log) -> Ledger:
    async for encoded in log.snapshots(FIX, NEVER):
        if (ledger := decode_snapshot(encoded, Ledger)) is not None:
            return ledger
    return Ledger([0] * log.units)


async def _read_on(log: Log, ledger: Ledger, written: int) -> None:
    """Apply the records that the snapshot lacks, each batch with the events that it reported."""
    async with AsyncExitStack() as stack:
        units = [
            await stack.enter_async_context(aclosing(_events(log, unit, seq)))
            for unit, seq in enumerate(ledger.heard)
        ]
        reader = await stack.enter_async_context(
            aclosing(await log.reader(SESSIONS, ledger.offset))
        )
        while ledger.count < written:
            for offset, _, frame in await reader.poll(1.0):
                if frame.seq > ledger.count:
                    raise LogDamaged(f"{SESSIONS} lacks records before offset {offset}")
                for record in frame.records[ledger.count - frame.seq :]:
                    ledger.apply(record)
                    if not isinstance(record, Reported):
                        continue
                    for unit, seq in enumerate(record.seqs):
                        while ledger.heard[unit] < seq:
                            ledger.hear(await anext(units[unit]))
                ledger.offset = offset + 1


async def _events(log: Log, unit: int, seq: int) -> AsyncGenerator[Event]:
    stream = Stream("events", unit)
    async with aclosing(messages_after(log, stream, seq, follow=False)) as batches:
        async for batch in batches:
            for event in batch:
                assert isinstance(event, Event)
                yield event
    raise LogUnavailable(f"{stream} does not show all the events that FIX has reported")
