"""Turns a stream's frames into the one sequence of records that every reader agrees on.

A sequencer has two jobs. It drops the records that were sent twice, or by a gateway that had been
replaced (see `gateway/fencing.py`). And it gives each live record its time. Both depend on nothing
but the stream, so every reader sees the same records at the same times, now or in a later replay.

Live time
---------
An order, or any other record from outside, takes the time at which the log appended it, converted
to the exchange's clock. So does a tick. Time on a stream never runs backwards.

That would be wrong for the records that the scheduler and the halt controller derive. Suppose that
a halt is to end at 11:15, and at 11:05 the desk moves the clock to noon. The controller's
resumption is appended at noon, perhaps behind an order that should have found the market open. The
same happens if the controller is slow, or is restarting. Three rules give the same outcome whoever
reaches the journal first.

1. A derived record keeps the time at which it was due. If the stream has already passed that time,
   the record takes the stream's time instead.

2. Time stops at the horizon, which is where the latest timetable ends. The scheduler logs it as a
   `Horizon`. No record can therefore fall on a day whose hours the matcher has yet to hear. The
   scheduler's next timer is a day before the horizon, so it can always fire and move the horizon
   on. A jump of a week thus goes forward a day at a time, and the scheduler passes the new clock to
   the journal last, after the timetable of every day on the way.

3. The controller says in advance what its timers will do. Whenever that changes it logs an
   `Outlook`: the halts that are in force, and each halt and resumption to come. When a record takes
   the journal past one of those moments, the sequencer puts the halt or resumption ahead of the
   record, with its due time. In the example, the matcher hears of the resumption at 11:15 and then
   of the order at noon, even if the controller is down. The controller's own copy of the
   resumption, when it comes, only moves time on, as a tick would.

Only a signal that the controller has yet to see must wait for it. Such a signal may undo what the
last outlook foretold, after the matcher has acted on that. So each outlook states the whole
position, and `HaltPlan` tells the matcher how that differs from what it has been told already.

A log with no horizon and no outlook, as release 0.1.0 wrote, is stamped by append time throughout.
"""

from typing import cast

from msgspec import Struct, field

from curbside.errors import LogDamaged
from curbside.log.base import StoredFrame
from curbside.log.halt_plan import HaltPlan
from curbside_schemas.control import ExchangeClock, Halt, Horizon, Outlook, Resume
from curbside_schemas.events import Event
from curbside_schemas.frames import CLOCK, GATEWAY, Frame
from curbside_schemas.times import NEVER
from curbside_schemas.values import Message, Record


class Sequencer(Struct):
    """A reader's place in a stream. It drops repeats, and gives live records their time."""

    offset: int = 0
    now: int = 0
    clock: ExchangeClock = field(default_factory=lambda: ExchangeClock(0))
    # By source: its epoch, and the seq that is due from it next.
    expected: dict[str, tuple[int, int]] = field(default_factory=dict)
    horizon: int = NEVER
    last_change: int = 0  # the number of the last change of rules or hours that has a horizon
    halts: HaltPlan | None = None
    # Outlooks that have overtaken the timetable that they follow from.
    early: list[Outlook] = field(default_factory=list)

    @property
    def count(self) -> int:
        """On a stream with one source, how many records it has taken."""
        return sum(seq for _, seq in self.expected.values())

    def count_from(self, source: str) -> int:
        return self.expected.get(source, (0, 0))[1]

    @property
    def has_clock(self) -> bool:
        """A replayed log has none, and its time stands still until a live gateway sets one."""
        return self.clock.wall_ns > 0

    @property
    def next_due(self) -> int:
        """When a halt is next to begin or end."""
        return NEVER if self.halts is None else self.halts.next_due

    def take(self, stored: StoredFrame) -> list[Message]:
        """The frame's new records, among any halts and resumptions that fall due with them."""
        frame = stored.frame
        records = self._fresh(frame, stored.offset)
        self.offset = stored.offset + 1
        if not records:
            return records
        is_derived = frame.source not in (GATEWAY, CLOCK)
        if not frame.live:
            self._follow_replay(records, is_derived)
            return records
        live = cast(list[Record], records)
        if is_derived and self._keeps_due_times(live):
            return cast(list[Message], self._take_derived(live, stored.appended_ns))
        return cast(list[Message], self._stamp(live, stored.appended_ns))

    def pass_to(self, ts: int) -> list[Record]:
        """Let time pass, as far as it may. Returns the halts and resumptions on the way."""
        was, self.now = self.now, max(self.now, min(ts, self.horizon))
        if self.halts is None or self.halts.next_due > self.now:
            return []
        return self.halts.run(was, self.now)

    def _fresh(self, frame: Frame, offset: int) -> list[Message]:
        if frame.source == CLOCK:  # a tick does no harm twice
            return frame.records
        epoch, due = self.expected.get(frame.source, (0, 0))
        if frame.epoch < epoch:  # sent by an instance that has since been replaced
            return []
        if frame.epoch > epoch:  # a new instance counts from the start
            due = 0
        if frame.seq > due:
            raise LogDamaged(
                f"records {due} to {frame.seq - 1} from {frame.source} are missing "
                f"before offset {offset}"
            )
        self.expected[frame.source] = (frame.epoch, max(due, frame.seq + len(frame.records)))
        return frame.records[due - frame.seq :]

    def _stamp(self, records: list[Record], appended_ns: int) -> list[Record]:
        due: list[Record] = []
        read_by = None
        for record in records:
            if type(record) is ExchangeClock:
                self._set_clock(record)
            if read_by is not self.clock and self.has_clock:
                read_by = self.clock
                due += self.pass_to(self.clock.at(appended_ns))
            record.ts = self.now
        return due + records if due else records

    def _set_clock(self, clock: ExchangeClock) -> None:
        if clock.wall_ns > self.clock.wall_ns:
            self.clock = clock
        if clock.horizons and self.horizon == NEVER and self.now:
            self.horizon = self.now  # until the scheduler has said where the timetable ends

    def _keeps_due_times(self, records: list[Record]) -> bool:
        if self.horizon != NEVER or self.halts is not None:
            return True
        return any(isinstance(record, Horizon | Outlook) for record in records)

    def _take_derived(self, records: list[Record], appended_ns: int) -> list[Record]:
        out: list[Record] = []
        for record in records:
            if isinstance(record, Outlook):
                self.early.append(record)
            elif isinstance(record, Halt | Resume) and (self.halts or self.early):
                # The controller's own copy. It must not take time past an outlook that waits.
                if not self.early:
                    out += self._advance(record.ts)
            else:
                self._note(record)
                if isinstance(record, ExchangeClock):
                    out += self._advance(self.clock.at(appended_ns))
                else:
                    out += self._advance(record.ts)
                record.ts = self.now
                out.append(record)
            out += self._adopt_outlooks()
        return out + self._correct_halts()

    def _advance(self, ts: int) -> list[Record]:
        """Halts are corrected only as time moves, so no root opens between two late outlooks."""
        if ts <= self.now:
            return []
        return self._correct_halts() + self.pass_to(ts)

    def _correct_halts(self) -> list[Record]:
        """What the matcher must be told now, if an outlook has come late."""
        return [] if self.halts is None else self.halts.run(self.now, self.now)

    def _adopt_outlooks(self) -> list[Record]:
        out: list[Record] = []
        while self.early and not self._is_early(self.early[0]):
            outlook = self.early.pop(0)
            out += self._advance(outlook.ts)
            self.halts = self.halts or HaltPlan.before(outlook)
            out += self.halts.adopt(outlook, self.now)
        return out

    def _is_early(self, outlook: Outlook) -> bool:
        lacks_change = self.horizon != NEVER and outlook.after_change > self.last_change
        return lacks_change or outlook.ts > self.horizon

    def _note(self, record: Message) -> None:
        if isinstance(record, Horizon):
            self.horizon, self.last_change = record.until, max(self.last_change, record.number)
        elif isinstance(record, ExchangeClock):
            self._set_clock(record)

    def _follow_replay(self, records: list[Message], is_derived: bool) -> None:
        """A replay writes each record in its turn. The log may go live after any of them."""
        last = records[-1]
        if isinstance(last, Record | Event):
            self.now = max(self.now, last.ts)
        if is_derived and isinstance(last, Record):
            for record in records:
                if self.horizon != NEVER:  # it carries on from a live log
                    self._note(record)
                if isinstance(record, Outlook):
                    self.halts, self.early = HaltPlan.of(record), []
        if self.next_due <= self.now:
            self._correct_halts()  # the matcher has had the controller's own copies


class SavedRunner(Struct):
    """A runner's snapshot. It is defined here because the runner is compiled."""

    sequencer: Sequencer = field(name="inbox")  # as format 1 stores it
    produced: int
    state: bytes
