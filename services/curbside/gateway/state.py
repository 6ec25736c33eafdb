"""What a live gateway remembers, and how it gets that back from the log."""

from collections import deque
from collections.abc import Coroutine, Iterator
from contextlib import aclosing
from typing import Any, Final

from msgspec import Struct

from curbside.gateway.fencing import Tenure
from curbside.gateway.keys import Keys
from curbside.gateway.machine import Gateway
from curbside.log.base import Log, StoredFrame
from curbside.log.sequencer import Sequencer
from curbside.log.snapshot_format import decode_snapshot, encode_snapshot
from curbside_schemas.control import ExchangeClock, Request, Requests, Start, Timetable
from curbside_schemas.events import Event
from curbside_schemas.frames import GATEWAY, SIGNALS, Stream
from curbside_schemas.times import NEVER
from curbside_schemas.values import Message, Record

INPUTS_PER_BATCH: Final = 1000


class _Sent(Struct):
    """How far the gateway has written a stream, and the last input there."""

    offset: int = 0
    epoch: int = 0
    number: int = 0


class _Saved(Struct):
    router: bytes
    start: Start | None
    timetable: Timetable | None
    signals: Sequencer
    events: list[Sequencer]
    sent: list[_Sent]
    requests: list[Request]
    clock_is_pending: bool = False


class GatewayState:
    def __init__(self, units: int) -> None:
        self.router = Gateway(units)
        self.start: Start | None = None
        self.timetable: Timetable | None = None
        self.signals = Sequencer()
        self.events = [Sequencer() for _ in range(units)]
        streams = [SIGNALS, *(Stream("journal", unit) for unit in range(units))]
        self.sent = {stream: _Sent() for stream in streams}
        self.keys = Keys()
        self.clock_is_pending = False  # the scheduler has yet to pass it on to the journal
        self.heard = [0] * units  # by unit, the highest number of an input that had an event
        self._last_inputs: dict[Stream, deque[Record]] = {}

    def read_signals(self, stored: StoredFrame) -> None:
        for record in self.signals.take(stored):
            self.router.apply(record)
            if isinstance(record, Start):
                self.start = self.start or record
            elif isinstance(record, Timetable):
                self.timetable = record
            elif isinstance(record, ExchangeClock) and record.wall_ns >= self.signals.clock.wall_ns:
                self.clock_is_pending = stored.frame.source == GATEWAY

    def read_events(self, unit: int, stored: StoredFrame) -> list[Message]:
        events = self.events[unit].take(stored)
        if events and isinstance(last := events[-1], Event):
            self.heard[unit] = max(self.heard[unit], last.cause)
        if len(self.events) > 1:
            for event in events:
                self.router.apply(event)
        return events

    async def catch_up(self, log: Log, tenure: Tenure) -> None:
        """Learn what has happened since the snapshot, up to this gateway's fences at least."""
        async with aclosing(tenure.up_to_fence(SIGNALS, self.signals.offset)) as frames:
            async for stored in frames:
                self.read_signals(stored)
        await self._read_predecessors(tenure)
        for unit, sequencer in enumerate(self.events):
            async with aclosing(log.entries(Stream("events", unit), sequencer.offset)) as frames:
                async for stored in frames:
                    self.read_events(unit, stored)

    async def _read_predecessors(self, tenure: Tenure) -> None:
        for stream, sent in self.sent.items():
            last = self._last_inputs[stream] = deque(maxlen=INPUTS_PER_BATCH)
            announced: dict[int, Request] = {}
            async with aclosing(tenure.up_to_fence(stream, sent.offset)) as frames:
                async for stored in frames:
                    sent.offset = stored.offset + 1
                    if stored.frame.source == GATEWAY and stored.frame.epoch >= sent.epoch:
                        sent.epoch = stored.frame.epoch
                        last.extend(self._read_inputs(stream, stored.frame.records, announced))

    def _read_inputs(
        self, stream: Stream, records: list[Message], announced: dict[int, Request]
    ) -> Iterator[Record]:
        sent = self.sent[stream]
        for record in records:
            if isinstance(record, Requests):
                announced.clear()
                announced.update({request.number: request for request in record.requests})
            elif isinstance(record, Record) and record.number > sent.number:
                sent.number = record.number
                self.router.apply(record)
                self.router.note_sent(record, stream)
                if record.number in announced:  # a key counts only once its input has landed
                    self.keys.remember(announced[record.number])
                yield record

    def note_landed(self, stream: Stream, records: list[Message], end: int, epoch: int) -> None:
        if records and isinstance(last := records[-1], Record):
            sent = self.sent[stream]
            sent.offset, sent.epoch, sent.number = end, epoch, max(sent.number, last.number)

    def half_sent(self) -> list[tuple[Stream, Record]]:
        """Inputs for several streams, such as a kill switch, that a crash left on only some."""
        last = {record.number: record for each in self._last_inputs.values() for record in each}
        self._last_inputs.clear()
        missing = []
        for number, record in sorted(last.items()):
            streams = self.router.route(record)
            if len(streams) > 1:
                missing += [(each, record) for each in streams if self.sent[each].number < number]
        return missing

    def save(self, log: Log) -> Coroutine[Any, Any, None]:
        """Take a snapshot now, and return its write."""
        saved = _Saved(
            router=self.router.snapshot(),
            start=self.start,
            timetable=self.timetable,
            signals=self.signals,
            events=self.events,
            sent=list(self.sent.values()),
            requests=self.keys.oldest_first(),
            clock_is_pending=self.clock_is_pending,
        )
        now = max(sequencer.now for sequencer in (self.signals, *self.events))
        return log.save_snapshot(GATEWAY, now, encode_snapshot(saved))

    async def restore(self, log: Log) -> bool:
        async for encoded in log.snapshots(GATEWAY, NEVER):
            if (saved := decode_snapshot(encoded, _Saved)) is not None:
                self.router.restore(saved.router)
                self.start, self.timetable = saved.start, saved.timetable
                self.signals, self.events = saved.signals, saved.events
                self.sent = dict(zip(self.sent, saved.sent, strict=True))
                self.clock_is_pending = saved.clock_is_pending
                for request in saved.requests:
                    self.keys.remember(request)
                return True
        return False
