"""Turns a stream's entries into the one sequence of records that every reader agrees on."""

from typing import cast

from msgspec import Struct, field

from curbside.errors import LogDamaged
from curbside.log.base import Entry
from curbside_schemas.control import ExchangeClock
from curbside_schemas.events import Event
from curbside_schemas.frames import CLOCK, Frame
from curbside_schemas.values import Message, Record


class Inbox(Struct):
    """A reader's place in a stream. It drops repeats, and gives live records their time."""

    offset: int = 0
    now: int = 0
    clock: ExchangeClock = field(default_factory=lambda: ExchangeClock(0))
    # By source: its epoch, and the seq that is due from it next.
    expected: dict[str, tuple[int, int]] = field(default_factory=dict)

    @property
    def count(self) -> int:
        """On a stream with one source, how many records it has taken."""
        return sum(seq for _, seq in self.expected.values())

    @property
    def has_clock(self) -> bool:
        """A replayed log has none, and its time stands still until a live gateway sets one."""
        return self.clock.wall_ns > 0

    def take(self, entry: Entry) -> list[Message]:
        frame = entry.frame
        records = self._fresh(frame, entry.offset)
        self.offset = entry.offset + 1
        if frame.live:
            self._stamp(records, entry.appended_ns)
        elif records and isinstance(last := records[-1], Record | Event):
            self.now = max(self.now, last.ts)
        return records

    def _fresh(self, frame: Frame, offset: int) -> list[Message]:
        if frame.source == CLOCK:  # a tick does no harm twice
            return frame.records
        epoch, due = self.expected.get(frame.source, (0, 0))
        if frame.epoch < epoch:  # sent by an instance that has since been replaced
            return []
        due = due if frame.epoch == epoch else 0
        if frame.seq > due:
            raise LogDamaged(
                f"records {due} to {frame.seq - 1} from {frame.source} are missing "
                f"before offset {offset}"
            )
        self.expected[frame.source] = (frame.epoch, max(due, frame.seq + len(frame.records)))
        return frame.records[due - frame.seq :]

    def _stamp(self, records: list[Message], appended_ns: int) -> None:
        read_by = None
        for record in cast(list[Record], records):
            if type(record) is ExchangeClock and record.wall_ns > self.clock.wall_ns:
                self.clock = record
            if read_by is not self.clock and self.has_clock:
                read_by, self.now = self.clock, max(self.now, self.clock.at(appended_ns))
            record.ts = self.now


class SavedRunner(Struct):
    """A runner's snapshot. It is defined here because the runner is compiled."""

    inbox: Inbox
    produced: int
    state: bytes
