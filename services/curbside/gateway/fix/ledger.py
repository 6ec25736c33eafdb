"""All that the FIX gateway remembers. It changes only by a logged record, or by an event."""

from bisect import bisect_right
from typing import Final

from msgspec import Struct, field

from curbside.gateway.fix.blotter import Blotter, Order
from curbside.gateway.fix.tags import Tag
from curbside_schemas import fix_log
from curbside_schemas.events import Event
from curbside_schemas.values import Message

IDS_REMEMBERED: Final = 100_000  # for each firm, to recognise a PossResend
_MOST_MARKS: Final = 1024
_OFFSETS_PER_MARK: Final = 32


class SessionNumbers(Struct):
    """One firm's session, from one reset of its numbers to the next."""

    instance: int
    next_in: int = 1
    next_out: int = 1
    # A sparse index for resends: the message of this number is at or after this offset.
    marks: list[tuple[int, int]] = field(default_factory=list)

    def mark(self, seq: int, offset: int) -> None:
        if not self.marks or offset >= self.marks[-1][1] + _OFFSETS_PER_MARK:
            self.marks.append((seq, offset))
        if len(self.marks) > _MOST_MARKS:
            del self.marks[1 : _MOST_MARKS // 2 : 2]  # the older, the less often asked for

    def offset_of(self, seq: int) -> int:
        return self.marks[bisect_right(self.marks, seq, key=lambda mark: mark[0]) - 1][1]


class Pending(Struct):
    request: fix_log.Entered
    units_heard: int = 0
    cancelled: int = 0


class Ledger(Struct):
    heard: list[int]  # by unit, the last event's seq
    offset: int = 0  # on `sessions`: whatever is applied next lies at or after it
    count: int = 0  # of the records there that it has applied
    # By firm. Snapshots have it under another name.
    numbers: dict[str, SessionNumbers] = field(default_factory=dict, name="lines")
    connected: dict[str, bool] = field(default_factory=dict)
    pending: dict[str, Pending] = field(default_factory=dict)
    # By firm, the key of each ClOrdID's request. The older half is dropped when the newer fills.
    ids: dict[str, tuple[dict[str, str], dict[str, str]]] = field(default_factory=dict)
    echoes: dict[int, dict[int, str]] = field(default_factory=dict)
    blotter: Blotter = field(default_factory=Blotter)

    def apply(self, record: Message) -> None:
        self.count += 1
        match record:
            case fix_log.Sent(firm=firm):
                self.numbers[firm].next_out = record.seq + 1
                self.numbers[firm].mark(record.seq, self.offset)
            case fix_log.Received():
                self.numbers[record.firm].next_in = record.next_in
            case fix_log.Entered():
                self.pending[record.key] = Pending(record)
                self._remember_id(record)
            case fix_log.Answered(last=True):
                del self.pending[record.key]
            case fix_log.Answered():
                self.pending[record.key].units_heard += 1
                self.pending[record.key].cancelled += record.cancelled
            case fix_log.Tagged():
                self.echoes[record.order_id] = record.tags
            case fix_log.Began():
                self.numbers[record.firm] = SessionNumbers(record.instance)
            case fix_log.Presence():
                self.connected[record.firm] = record.connected

    def _remember_id(self, request: fix_log.Entered) -> None:
        if Tag.ClOrdID in request.tags:
            newer, _ = self.ids.setdefault(request.firm, ({}, {}))
            newer[request.tags[Tag.ClOrdID]] = request.key
            if len(newer) >= IDS_REMEMBERED:
                self.ids[request.firm] = ({}, newer)

    def key_of(self, firm: str, cl_ord_id: str) -> str | None:
        newer, older = self.ids.get(firm, ({}, {}))
        return newer.get(cl_ord_id) or older.get(cl_ord_id)

    def hear(self, event: Event) -> list[tuple[Order, dict[int, str]]]:
        """The orders that the event changes, each with the tags that its reports echo."""
        self.heard[event.unit] = event.seq
        changed = []
        for order in self.blotter.apply(event):
            changed.append((order, self.echoes.get(order.order_id, {})))
            if order.is_done:
                self.echoes.pop(order.order_id, None)
        return changed
