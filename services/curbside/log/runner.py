"""The one runner that every service shares: a state machine between two places in the log.

A machine gives the same output for the same input. So recovery needs no more than to run it
again, from a snapshot or from the start, and to hold back the output that the log already has.
"""

import zlib
from collections.abc import Callable
from typing import Final, NamedTuple

import msgspec

from curbside.log.base import Entry, Log
from curbside.log.inbox import Inbox, SavedRunner
from curbside.machine import Machine
from curbside_schemas.frames import Frame, Stream
from curbside_schemas.times import NEVER
from curbside_schemas.values import Message

# Raise this whenever the saved state of any machine changes shape or meaning.
SNAPSHOT_FORMAT: Final = 1
RECORDS_PER_FRAME: Final = 1000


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
        self.inbox = Inbox()
        self.produced = 0
        self.written = written
        self.since_snapshot = 0

    def step(self, record: Message) -> list[Message]:
        """Apply one record, and return all that it produces."""
        out = self.machine.apply(record)
        self.produced += len(out)
        self.since_snapshot += 1
        return out

    def consume(self, entry: Entry) -> list[Message]:
        out: list[Message] = []
        for record in self.inbox.take(entry):
            out += self.step(record)
        return out

    def unwritten(self, latest: list[Message], live: bool) -> list[tuple[Stream, Frame]]:
        """Frames for those of the `latest` outputs that the log does not have yet.

        Events and the feed keep the matcher's time; what goes to the journal takes the log's.
        """
        first = self.produced - len(latest)
        live = live and self.service.writes[0].topic in ("signals", "journal")
        frames = [
            Frame(self.service.name, first + at, latest[at : at + RECORDS_PER_FRAME], live=live)
            for at in range(max(self.written - first, 0), len(latest), RECORDS_PER_FRAME)
        ]
        self.written = max(self.written, self.produced)
        return [(stream, frame) for frame in frames for stream in self.service.writes]

    async def save(self, log: Log, ts: int) -> None:
        """Take a snapshot. Everything produced so far must be in the log."""
        saved = SavedRunner(SNAPSHOT_FORMAT, self.inbox, self.produced, self.machine.snapshot())
        await log.save_snapshot(self.service.name, ts, seal(msgspec.msgpack.encode(saved)))
        self.since_snapshot = 0

    async def restore(self, log: Log, at_or_before: int = NEVER) -> bool:
        """Start from the newest sound snapshot. With none, stay at the start of the log."""
        async for sealed in log.snapshots(self.service.name, at_or_before):
            try:
                saved = msgspec.msgpack.decode(unseal(sealed), type=SavedRunner)
                if saved.format != SNAPSHOT_FORMAT:
                    continue
                machine = self.service.machine()
                machine.restore(saved.state)
            except (zlib.error, msgspec.DecodeError):
                continue
            self.machine, self.inbox, self.produced = machine, saved.inbox, saved.produced
            return True
        return False


def seal(data: bytes) -> bytes:
    """Compress, with gzip's CRC-32 and length as the checksum."""
    return zlib.compress(data, 1, wbits=31)


def unseal(sealed: bytes) -> bytes:
    return zlib.decompress(sealed, wbits=31)
