"""The gateway's one queue: requests wait here to be numbered, logged and answered."""

import asyncio
import time
from collections import deque
from typing import Final, get_args

from curbside.core.monitoring.probe import Probe
from curbside.gateway.fencing import Tenure
from curbside.gateway.keys import fingerprint
from curbside.gateway.refusals import KeyReused, Unanswered, Unavailable
from curbside.gateway.state import INPUTS_PER_BATCH, GatewayState
from curbside.gateway.submission import Answer, Submission
from curbside.log.tasks import wait_for_next
from curbside_schemas import control, inputs
from curbside_schemas.events import Event
from curbside_schemas.frames import SIGNALS, Stream
from curbside_schemas.values import Message, Record

MAX_IN_FLIGHT: Final = 20_000
_GATHER_SECONDS: Final = 0.01
_LOOK_SECONDS: Final = 0.002

# These lead to no event as a rule, so they are answered as soon as they are durable.
_SILENT: Final = frozenset(get_args(inputs.Signal | control.ExchangeClock))


class _Batch:
    """The inputs of one append."""

    def __init__(self, heard: list[int]) -> None:
        self.submissions: list[Submission] = []
        self.keyed: dict[tuple[str, str], control.Request] = {}  # by sender and key
        self._heard = heard  # how many events each unit had given before it
        self._records: dict[Stream, list[Message]] = {}
        self._requests: dict[Stream, list[control.Request]] = {}
        self._places: dict[tuple[Stream, ...], tuple[list[int], list[int]]] = {}

    def answered_in(self, streams: list[Stream]) -> tuple[list[int], list[int]]:
        """The units that may answer an input to these streams, and the seq that each has reached.

        Requests share the lists, since the gateway keeps so many.
        """
        place = self._places.get(route := tuple(streams))
        if place is None:
            if streams == [SIGNALS]:
                units = list(range(len(self._heard)))
            else:
                units = [stream.partition for stream in streams]
            place = self._places[route] = units, [self._heard[unit] for unit in units]
        return place

    def add(
        self, submission: Submission, streams: list[Stream], request: control.Request | None
    ) -> None:
        self.submissions.append(submission)
        if request is not None:
            self.keyed[request.sender, request.key] = request
        for stream in streams:
            self._records.setdefault(stream, []).append(submission.record)
            if request is not None:
                self._requests.setdefault(stream, []).append(request)

    def routed(self) -> dict[Stream, list[Message]]:
        return self._records | {
            stream: [control.Requests(0, requests), *self._records[stream]]
            for stream, requests in self._requests.items()
        }


class Intake:
    def __init__(self, state: GatewayState, tenure: Tenure, probe: Probe) -> None:
        self._state = state
        self._router = state.router
        self._keys = state.keys
        self._tenure = tenure
        self._queue: deque[Submission] = deque()
        self._unanswered: dict[int, Submission] = {}
        self._repeats: list[tuple[Submission, control.Request]] = []
        self._proofs: list[Submission] = []
        self._probe = probe
        self._newest: Submission | None = None  # of the last batch, until it is answered
        self._arrived = asyncio.Event()
        self._answered = asyncio.Event()
        self._none_in_doubt = asyncio.Event()  # cleared until a batch has been read back
        self._none_in_doubt.set()

    @property
    def in_flight(self) -> int:
        return len(self._queue) + len(self._unanswered)

    def put(self, submission: Submission) -> None:
        if self.in_flight >= MAX_IN_FLIGHT:
            raise Unavailable(f"{MAX_IN_FLIGHT:,} requests are waiting for the matcher; slow down")
        self._queue.append(submission)
        if len(self._queue) == 1:
            self._arrived.set()

    def ask_for_proof(self) -> Submission:
        """This logs no input, and is answered if no partition has a successor's fence."""
        self._proofs.append(submission := Submission(control.Tick(0), "", None))
        self._arrived.set()
        return submission

    async def all_read_back(self) -> None:
        """Wait until every submission that has a number by now is durable, or has ended."""
        await self._none_in_doubt.wait()

    async def wait_until_logged(self) -> None:
        """As `all_read_back`, but also for the requests that are still queued for a number."""
        if self._queue:
            last = self._queue[-1]
            while not last.durable and last.outcome is None:
                await asyncio.sleep(_LOOK_SECONDS)
        await self.all_read_back()

    async def gather(self, patience: float) -> None:
        """Wait for a request, and then briefly for the last batch to be answered.

        The matcher could take nothing sooner, and every append has a cost of its own.
        """
        if not self._queue and not self._proofs:
            await wait_for_next(self._arrived, patience)
        if self._newest is not None and len(self._queue) < INPUTS_PER_BATCH:
            await wait_for_next(self._answered, _GATHER_SECONDS)

    async def flush(self) -> int:
        """Log a batch of what is waiting. Returns how many inputs that was."""
        batch = _Batch([sequencer.count for sequencer in self._state.events])
        for _ in range(min(len(self._queue), INPUTS_PER_BATCH)):
            self._admit(self._queue.popleft(), batch)
        self._newest = None
        if batch.submissions:
            batch.submissions[0].timed, self._newest = True, batch.submissions[-1]
        self._none_in_doubt.clear()
        await self.write(batch.routed())
        self._accept(batch)
        self._none_in_doubt.set()
        if proofs := len(self._proofs):
            await self.write({stream: [] for stream in self._state.sent})
            for _ in range(proofs):
                self._proofs.pop(0).end(Answer(0, []))
        return len(batch.submissions)

    def _accept(self, batch: _Batch) -> None:
        """Until now a successor might have been giving the same numbers to other requests."""
        for request in batch.keyed.values():
            self._keys.remember(request)
        for submission in batch.submissions:
            submission.durable = True
            self._answer_if_heard(submission)
        while self._repeats:
            submission, earlier = self._repeats.pop()
            if _is_same(submission.record, earlier):
                submission.end(earlier)
            else:
                submission.end(KeyReused("that key was used for a different request"))

    def _admit(self, submission: Submission, batch: _Batch) -> None:
        record, sender, key = submission.record, submission.sender, submission.key
        earlier = None
        if key is not None:
            earlier = self._keys.find(sender, key) or batch.keyed.get((sender, key))
        if earlier is not None:
            self._repeats.append((submission, earlier))
            return
        mark = 0 if key is None else fingerprint(record)
        streams = self._router.admit(record)
        self._unanswered[record.number] = submission
        # Whichever unit speaks first answers for the desk; a member hears from each of its units.
        silent = type(record) in _SILENT
        submission.units_to_hear = 0 if silent else len(streams)
        request = None
        if key is not None:
            units, seqs = batch.answered_in([] if silent else streams)
            request = control.Request(sender, key, mark, record.number, units, seqs)
        batch.add(submission, streams, request)

    async def write(self, routed: dict[Stream, list[Message]]) -> None:
        """Returns once the records have been read back as valid."""
        for stream, end in (await self._tenure.append(routed)).items():
            self._state.note_landed(stream, routed[stream], end, self._tenure.epoch)

    def hear(self, events: list[Message]) -> None:
        """Answer the requests that caused one unit's new events. Each one's must come whole."""
        heard: dict[int, Submission] = {}
        for event in events:
            if isinstance(event, Event) and (submission := self._unanswered.get(event.cause)):
                submission.events.append(event)
                heard[event.cause] = submission
        for submission in heard.values():
            submission.units_to_hear -= 1
            self._answer_if_heard(submission)

    def _answer_if_heard(self, submission: Submission) -> None:
        if submission.durable and submission.units_to_hear <= 0:
            del self._unanswered[submission.record.number]
            submission.end(Answer(submission.record.number, submission.events))
            if submission.timed:
                self._probe.latency.observe(time.monotonic() - submission.made_at)
            if submission is self._newest:
                self._newest = None
                self._answered.set()

    def abandon(self) -> None:
        for submission in (*self._queue, *self._proofs):
            submission.end(Unavailable("the gateway is stopping or has lost the log; try again"))
        for submission in (*self._unanswered.values(), *(each for each, _ in self._repeats)):
            submission.end(Unanswered("the gateway stopped before the answer came; send it again"))
        self._none_in_doubt.set()


def _is_same(record: Record, earlier: control.Request) -> bool:
    """A change of clock is made anew for each attempt. Its key holds what was asked for."""
    return type(record) is control.ExchangeClock or earlier.fingerprint == fingerprint(record)
