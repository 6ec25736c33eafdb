"""The gateway's one queue: requests wait here to be numbered, logged and answered."""

import asyncio
import zlib
from collections import deque
from typing import Final, NamedTuple, get_args

import msgspec

from curbside.gateway.memory import INPUTS_PER_BATCH, Memory
from curbside.gateway.refusals import KeyReused, Refused, Unanswered, Unavailable
from curbside.log.base import Writer
from curbside_schemas import control, inputs
from curbside_schemas.events import Event
from curbside_schemas.frames import GATEWAY, SIGNALS, Frame, Stream
from curbside_schemas.values import Message, Record

MAX_IN_FLIGHT: Final = 20_000

# These lead to no event as a rule, so they are answered as soon as they are durable.
_SILENT: Final = frozenset(get_args(inputs.Signal | control.ExchangeClock))


class Answer(NamedTuple):
    """An input is durable under this number, and these events are what it did at once."""

    number: int
    events: list[Event]
    repeated: bool = False


class Ticket:
    """One request on its way. It ends as an `Answer`, as the `Request` it repeats, or refused."""

    def __init__(self, record: Record, sender: str, key: str | None) -> None:
        self.record = record
        self.sender = sender
        self.key = key
        self.outcome: asyncio.Future[Answer | control.Request | Refused] = asyncio.Future()
        self.events: list[Event] = []
        self.units_to_hear = 0
        self.durable = False

    def end(self, outcome: Answer | control.Request | Refused) -> None:
        if not self.outcome.done():
            self.outcome.set_result(outcome)


class Intake:
    def __init__(self, memory: Memory, writer: Writer) -> None:
        self._memory = memory
        self._writer = writer
        self._queue: deque[Ticket] = deque()
        self._unanswered: dict[int, Ticket] = {}
        self._repeats: list[tuple[Ticket, control.Request]] = []
        self._counts = dict.fromkeys(memory.sent, 0)
        self.arrived = asyncio.Event()

    @property
    def in_flight(self) -> int:
        return len(self._queue) + len(self._unanswered)

    @property
    def has_queue(self) -> bool:
        return bool(self._queue)

    def put(self, ticket: Ticket) -> None:
        if self.in_flight >= MAX_IN_FLIGHT:
            raise Unavailable(f"{MAX_IN_FLIGHT:,} requests are waiting for the matcher; slow down")
        self._queue.append(ticket)
        self.arrived.set()

    async def flush(self) -> int:
        """Log a batch of what is waiting. Returns how many inputs that was."""
        routed: dict[Stream, list[Message]] = {}
        announced: dict[Stream, list[control.Request]] = {}
        admitted: list[Ticket] = []
        for _ in range(min(len(self._queue), INPUTS_PER_BATCH)):
            ticket = self._queue.popleft()
            if (earlier := self._earlier(ticket)) is not None:
                self._repeats.append((ticket, earlier))
            else:
                admitted.append(ticket)
                streams, request = self._admit(ticket)
                for stream in streams:
                    routed.setdefault(stream, []).append(ticket.record)
                    if request is not None:
                        announced.setdefault(stream, []).append(request)
        for stream, requests in announced.items():
            routed[stream].insert(0, control.Requests(0, requests))
        await self.write(routed)
        # Until now a successor might have been giving the same numbers to other requests.
        for ticket in admitted:
            ticket.durable = True
            self._answer_if_heard(ticket)
        while self._repeats:
            ticket, earlier = self._repeats.pop()
            same = earlier.fingerprint == fingerprint(ticket.record)
            ticket.end(earlier if same else KeyReused("that key was used for a different request"))
        return len(admitted)

    def _earlier(self, ticket: Ticket) -> control.Request | None:
        return None if ticket.key is None else self._memory.request(ticket.sender, ticket.key)

    def _admit(self, ticket: Ticket) -> tuple[list[Stream], control.Request | None]:
        memory, record = self._memory, ticket.record
        mark = 0 if ticket.key is None else fingerprint(record)
        streams = memory.router.admit(record)
        self._unanswered[record.number] = ticket
        # Whichever unit speaks first answers for the desk; a member hears from each of its units.
        silent = type(record) in _SILENT
        ticket.units_to_hear = 0 if silent else len(streams)
        if ticket.key is None:
            return streams, None
        units = range(len(memory.events)) if streams == [SIGNALS] else [s[1] for s in streams]
        units = [] if silent else list(units)
        seqs = [memory.events[unit].count for unit in units]
        request = control.Request(ticket.sender, ticket.key, mark, record.number, units, seqs)
        memory.remember(request)
        return streams, request

    async def write(self, routed: dict[Stream, list[Message]]) -> None:
        epoch = self._writer.epoch
        batch = [
            (stream, Frame(GATEWAY, self._counts[stream], records, epoch, live=True))
            for stream, records in routed.items()
        ]
        for stream, end in (await self._writer.append(batch)).items():
            self._counts[stream] += len(routed[stream])
            if routed[stream] and isinstance(last := routed[stream][-1], Record):
                sent = self._memory.sent[stream]
                sent.offset, sent.epoch, sent.number = end, epoch, max(sent.number, last.number)

    def hear(self, events: list[Message]) -> None:
        """Take in one unit's new events, and answer the requests that caused them."""
        heard: dict[int, Ticket] = {}
        for event in events:
            if isinstance(event, Event) and (ticket := self._unanswered.get(event.cause)):
                ticket.events.append(event)
                heard[event.cause] = ticket
        for ticket in heard.values():
            ticket.units_to_hear -= 1
            self._answer_if_heard(ticket)

    def _answer_if_heard(self, ticket: Ticket) -> None:
        if ticket.durable and ticket.units_to_hear <= 0:
            del self._unanswered[ticket.record.number]
            ticket.end(Answer(ticket.record.number, ticket.events))

    def abandon(self) -> None:
        for ticket in self._queue:
            ticket.end(Unavailable("the gateway is stopping or has lost the log; try again"))
        for ticket in (*self._unanswered.values(), *(each for each, _ in self._repeats)):
            ticket.end(Unanswered("the gateway stopped before the answer came; send it again"))


def fingerprint(record: Record) -> int:
    """Of a request as it was sent, before it has a number."""
    return zlib.crc32(msgspec.msgpack.encode(record))
