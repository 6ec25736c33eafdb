"""The one runner that every service shares: a state machine between two places in the log.

A machine gives the same output for the same input. So recovery needs no more than to run it
again, from a snapshot or from the start, and to hold back the output that the log already has.
"""

import logging
from collections.abc import Callable, Coroutine
from typing import Any, Final, NamedTuple

import msgspec

from curbside.core.machine import BrokenInvariant, Machine
from curbside.log.base import Log, StoredFrame
from curbside.log.sequencer import SavedRunner, Sequencer
from curbside.log.snapshot_format import decode_snapshot, encode_snapshot
from curbside_schemas.frames import Frame, Stream
from curbside_schemas.times import NEVER
from curbside_schemas.values import Message

RECORDS_PER_FRAME: Final = 1000
_LARGE_STATE_BYTES: Final = 8 << 20
_LOG: Final = logging.getLogger("curbside")


class Service(NamedTuple):
    """A machine's place in the log. Everything that it returns goes to each stream it writes."""

    name: str
    reads: Stream
    writes: tuple[Stream, ...]
    machine: Callable[[], Machine]


class Runner:
    def __init__(self, service: Service, written: int = 0) -> None:
        self.service = service
        self.machine = service.machine()
        self.sequencer = Sequencer()
        self.produced = 0
        self.written = written
        self.since_snapshot = 0
        self._state_bytes = 0

    def step(self, record: Message) -> list[Message]:
        """Apply one record, and return all that it produces."""
        out = self.machine.apply(record)
        self.produced += len(out)
        self.since_snapshot += 1
        return out

    def consume(self, entry: StoredFrame) -> list[Message]:
        out: list[Message] = []
        for record in self.sequencer.take(entry):
            out += self.step(record)
        return out

    def unwritten(self, latest: list[Message], live: bool) -> list[tuple[Stream, Frame]]:
        """Frames for those of the `latest` outputs that the log does not have yet.

        Events and the feed keep the matcher's time; what goes to the journal takes the log's.
        """
        first = self.produced - len(latest)
        live = live and self.service.writes[0].topic in ("signals", "journal")
        frames = []
        for at in range(max(self.written - first, 0), len(latest), RECORDS_PER_FRAME):
            records = latest[at : at + RECORDS_PER_FRAME]
            frames.append(Frame(self.service.name, first + at, records, live=live))
        self.written = max(self.written, self.produced)
        return [(stream, frame) for frame in frames for stream in self.service.writes]

    def needs_snapshot(self, usual_records: int) -> bool:
        """A large state is slow to save, so it is saved less often."""
        return self.since_snapshot >= usual_records * (1 + self._state_bytes // _LARGE_STATE_BYTES)

    def save(self, log: Log, ts: int) -> Coroutine[Any, Any, None]:
        """Take a snapshot now, and return its write. All output so far must be in the log."""
        state = self.machine.snapshot()
        self.since_snapshot, self._state_bytes = 0, len(state)
        encoded = encode_snapshot(SavedRunner(self.sequencer, self.produced, state))
        return log.save_snapshot(self.service.name, ts, encoded)

    async def restore(self, log: Log, at_or_before: int = NEVER) -> bool:
        """Start from the newest sound snapshot. With none, stay at the start of the log."""
        async for encoded in log.snapshots(self.service.name, at_or_before):
            if (saved := decode_snapshot(encoded, SavedRunner)) is None:
                continue
            machine = self.service.machine()
            try:
                machine.restore(saved.state)
            except msgspec.DecodeError:
                continue
            except BrokenInvariant as error:
                _LOG.warning("an unsound snapshot of %s is ignored: %s", self.service.name, error)
                continue
            self.machine, self.sequencer, self.produced = machine, saved.sequencer, saved.produced
            self._state_bytes = len(saved.state)
            return True
        return False
