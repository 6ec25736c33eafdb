"""Finds the orders that have gone by an id, and the logged events of each."""

from collections import deque
from contextlib import aclosing
from dataclasses import dataclass, field
from typing import Final

from curbside.core.order_status import OrderStatus
from curbside.errors import InputError
from curbside.tools.inspection.explain.trade import is_review
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.words import moment
from curbside_schemas import events
from curbside_schemas.values import Message

MOST_USES: Final = 10
_MOST_FIRMS_NAMED: Final = 20
_OF_AN_ORDER: Final = (
    events.Accepted
    | events.Replaced
    | events.Restated
    | events.Cancelled
    | events.ComplexFill
    | events.AuctionStarted
    | events.AuctionEnded
)


@dataclass
class OrderHistory:
    accepted: events.Accepted
    names: list[str]
    status: OrderStatus
    events: list["events.Event"] = field(default_factory=list)
    trade_ids: set[int] = field(default_factory=set)
    last_changed: int = 0

    @property
    def leaves(self) -> int:
        return self.status.leaves

    @property
    def filled(self) -> int:
        return self.status.filled

    @property
    def is_complex(self) -> bool:
        return self.accepted.symbol.startswith("+")


class _Uses:
    """Each order to take the id, and each rejected request that named no such order."""

    def __init__(self, firm: str, id: str, most: int) -> None:
        self.latest: deque[int | events.Rejected] = deque(maxlen=most)
        self.total = 0
        self._name = firm, id
        self._holder: int | None = None  # the live order that has the id
        self._was_held = False

    def add(self, event: events.Event) -> None:
        if isinstance(event, events.Accepted | events.Replaced):
            if (event.firm, event.id) == self._name:
                self._holder, self._was_held = event.order_id, True
                self._count(event.order_id)
            elif event.order_id == self._holder:
                self._holder = None
        elif isinstance(event, events.Rejected) and (event.firm, event.id) == self._name:
            too_late = self._was_held and event.reason == "unknown_order"
            if self._holder is None and not too_late:
                self._count(event)
        elif self._holder is not None and leaves_after(event).get(self._holder) == 0:
            self._holder = None

    def _count(self, use: int | events.Rejected) -> None:
        if use not in self.latest:
            self.latest.append(use)
            self.total += 1


def leaves_after(event: Message) -> dict[int, int]:
    """By order id, for the orders that an event takes something from."""
    if isinstance(event, events.Trade):
        return {event.buy_order_id: event.buy_leaves, event.sell_order_id: event.sell_leaves}
    if isinstance(event, events.Cancelled | events.ComplexFill):
        return {event.order_id: event.leaves}
    return {}


async def find_uses(
    recording: Recording, firm: str, id: str, at: int | None
) -> tuple[list[OrderHistory | events.Rejected], int]:
    """The latest uses of an id, or the last by `at`; and how many more came before those."""
    uses = _Uses(firm, id, MOST_USES if at is None else 1)
    recent_ids, firms = deque[str](maxlen=3), set[str]()
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            if at is not None and event.ts > at:
                break
            uses.add(event)
            if isinstance(event, events.Accepted):
                firms.add(event.firm)
                if event.firm == firm:
                    recent_ids.append(event.id)
    if not uses.latest:
        raise InputError(_not_found(firm, id, at, list(dict.fromkeys(recent_ids)), sorted(firms)))
    histories = await _histories(
        recording, firm, {use for use in uses.latest if isinstance(use, int)}
    )
    found = [histories[use] if isinstance(use, int) else use for use in uses.latest]
    earlier = uses.total - len(found) if at is None else 0
    return found, earlier


def _not_found(firm: str, id: str, at: int | None, ids: list[str], firms: list[str]) -> str:
    when = "in the log" if at is None else f"by {moment(at)}"
    if ids:
        return f"{firm!r} has no order {id!r} {when}; its latest are {', '.join(map(repr, ids))}"
    text = f"{firm!r} has had no order accepted {when}"
    if firms:
        text += f"; these firms have: {', '.join(map(repr, firms[:_MOST_FIRMS_NAMED]))}"
    if len(firms) > _MOST_FIRMS_NAMED:
        text += ", ..."
    return text


async def _histories(
    recording: Recording, firm: str, order_ids: set[int]
) -> dict[int, OrderHistory]:
    histories: dict[int, OrderHistory] = {}
    # The last order to go by each of their names.
    holders: dict[str | None, OrderHistory | None] = {}
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            if isinstance(event, events.Accepted) and event.order_id in order_ids:
                status = OrderStatus.from_accepted(event)
                histories[event.order_id] = OrderHistory(event, [event.id], status)
            if not histories or isinstance(event, events.Bbo | events.Quoted):
                continue
            for history in histories.values():
                _follow(history, event)
            if isinstance(event, events.Accepted | events.Replaced) and event.firm == firm:
                if event.order_id in histories or event.id in holders:
                    holders[event.id] = histories.get(event.order_id)
            elif isinstance(event, events.Rejected) and event.firm == firm:
                _note_refusal(holders.get(event.id), event)
    return histories


def _note_refusal(history: OrderHistory | None, event: events.Rejected) -> None:
    """A refused cancel, replace or duplicate is part of the story of the order that it named."""
    if history is None:
        return
    if event.reason == "unknown_order" or (history.leaves and history.names[-1] == event.id):
        history.events.append(event)


def _follow(history: OrderHistory, event: events.Event) -> None:
    number = history.accepted.order_id
    if isinstance(event, events.Trade) and number in (event.buy_order_id, event.sell_order_id):
        history.trade_ids.add(event.trade_id)
    elif isinstance(event, _OF_AN_ORDER) and event.order_id == number:
        if isinstance(event, events.Replaced) and event.id != history.names[-1]:
            history.names.append(event.id)
    else:
        if is_review(event, history.trade_ids):
            history.events.append(event)
        return
    history.status.apply(event)
    history.events.append(event)
    history.last_changed = event.ts
