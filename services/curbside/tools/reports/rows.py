"""A log's trades, fills, quotes and orders, a row at a time. A row's fields are its columns."""

from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import AsyncExitStack, aclosing
from dataclasses import dataclass
from datetime import date
from typing import Final, Literal

from msgspec import Struct

from curbside.core.order_status import OrderStatus, cancel_reason, orders_changed_by
from curbside.tools.inspection.recording import Recording
from curbside.tools.inspection.words import typed_legs
from curbside.tools.replay.recorded import records_from
from curbside.tools.reports.fills import FillRow, sides_of
from curbside.tools.reports.trades import TradeRow, trade_row
from curbside_schemas import events, inputs
from curbside_schemas.frames import GATEWAY, Stream
from curbside_schemas.osi import root_of
from curbside_schemas.values import Message, Price, Record, Session, Side, Timestamp


class QuoteRow(Struct, gc=False):
    """A change in the best bid and offer of a series or a strategy."""

    ts: Timestamp
    trade_date: date
    session: Session | None
    symbol: str
    bid: Price | None
    bid_qty: int
    ask: Price | None
    ask_qty: int


class OrderRow(Struct, gc=False):
    """An order in its final state. A rejected one has no `order_id`, and is as it was sent."""

    order_id: int | None
    received: Timestamp
    updated: Timestamp
    firm: str
    id: str
    first_id: str
    symbol: str | None
    side: Side | None
    qty: int
    price: Price | None
    tif: str | None
    sessions: str | None
    capacity: str
    state: Literal["live", "filled", "cancelled", "rejected"]
    filled: int = 0
    leaves: int = 0
    reason: str | None = None


async def trade_rows(recording: Recording) -> AsyncGenerator[TradeRow]:
    """A first pass gathers the corrections, which are few and come later."""
    async with aclosing(recording.events()) as logged:
        corrections = {e.trade_id: e async for e in logged if type(e) is events.TradeCorrected}
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            if type(event) is events.Trade:
                yield trade_row(event, corrections.get(event.trade_id))


async def fill_rows(recording: Recording, firm: str | None = None) -> AsyncGenerator[FillRow]:
    """Busted trades are left out, so that the rows add up to the positions."""
    roots = (await recording.rulebook()).latest.roots
    async with aclosing(trade_rows(recording)) as trades:
        async for trade in trades:
            for side in sides_of(trade, roots[root_of(trade.symbol)].multiplier):
                if side.status != "busted" and firm in (None, side.firm):
                    yield side


async def quote_rows(recording: Recording) -> AsyncGenerator[QuoteRow]:
    statuses: dict[str, events.Status] = {}
    async with aclosing(recording.events()) as logged:
        async for event in logged:
            if isinstance(event, events.Bbo | events.ComplexBbo):
                status = statuses[root_of(event.symbol)]
                yield QuoteRow(
                    ts=event.ts,
                    trade_date=status.trade_date,
                    session=status.session,
                    symbol=event.symbol,
                    bid=event.bid,
                    bid_qty=event.bid_qty,
                    ask=event.ask,
                    ask_qty=event.ask_qty,
                )
            elif isinstance(event, events.Status):
                statuses[event.root] = event


async def order_rows(recording: Recording) -> AsyncGenerator[OrderRow]:
    """Each comes as it finishes, so that only live orders are kept. Those come last."""
    live: dict[int, _Followed] = {}
    async with AsyncExitStack() as stack:
        journals = [
            _Journal(await stack.enter_async_context(aclosing(_requests(recording, unit))))
            for unit in range(recording.log.units)
        ]
        async for event in await stack.enter_async_context(aclosing(recording.events())):
            if isinstance(event, events.Rejected) and event.id is not None:
                row = _rejected_row(event, await journals[event.unit].find(event.cause))
                if row is not None:
                    yield row
            for finished in _follow(live, event):
                yield _order_row(finished)
    for order in live.values():
        yield _order_row(order)


@dataclass(slots=True)
class _Followed:
    status: OrderStatus
    accepted: events.Accepted
    last_change: events.Event


def _follow(live: dict[int, _Followed], event: events.Event) -> list[_Followed]:
    """Returns the orders that the event has finished, which leave `live`."""
    if isinstance(event, events.Accepted):
        live[event.order_id] = _Followed(OrderStatus.from_accepted(event), event, event)
    finished = []
    for order_id in orders_changed_by(event):
        if order := live.get(order_id):  # a complex order finishes before its last legs trade
            order.status.apply(event)
            order.last_change = event
            if not order.status.leaves:
                finished.append(live.pop(order_id))
    return finished


def _order_row(order: _Followed) -> OrderRow:
    status = order.status
    return OrderRow(
        order_id=status.order_id,
        received=order.accepted.ts,
        updated=order.last_change.ts,
        firm=status.firm,
        id=status.id,
        first_id=order.accepted.id,
        symbol=status.symbol,
        side=status.side,
        qty=status.qty,
        price=status.price,
        tif=status.tif,
        sessions=status.sessions,
        capacity=status.capacity,
        state=status.state,
        filled=status.filled,
        leaves=status.leaves,
        reason=cancel_reason(order.last_change),
    )


def _requests(recording: Recording, unit: int) -> AsyncGenerator[Message]:
    return records_from(recording.log, Stream("journal", unit), GATEWAY)


class _Journal:
    """A reject does not repeat the order's terms, so they are read from the input alongside."""

    def __init__(self, records: AsyncIterator[Message]) -> None:
        self._records = records
        self._last: Record | None = None

    async def find(self, number: int) -> Record | None:
        if self._last is not None and self._last.number == number:
            return self._last
        async for record in self._records:
            if isinstance(record, Record) and record.number == number:
                self._last = record
                return record
        return None


def _rejected_row(event: events.Rejected, sent: Record | None) -> OrderRow | None:
    """None for a refused cancel or replace, which leaves its order as it was."""
    orders = inputs.NewOrder | inputs.ComplexOrder | inputs.FlexOrder | inputs.PairedOrder
    if not isinstance(sent, orders | inputs.AuctionResponse | inputs.Cross):
        return None
    symbol = event.symbol or getattr(sent, "symbol", None)
    if isinstance(sent, inputs.ComplexOrder | inputs.PairedOrder) and sent.legs is not None:
        symbol = typed_legs(sent.legs)
    return OrderRow(
        order_id=None,
        received=event.ts,
        updated=event.ts,
        firm=sent.firm,
        id=sent.id,
        first_id=sent.id,
        symbol=symbol,
        side=getattr(sent, "side", None),
        qty=sent.qty,
        price=getattr(sent, "price", None),
        tif=getattr(sent, "tif", None),
        sessions=getattr(sent, "sessions", None),
        capacity=sent.capacity,
        state="rejected",
        reason=event.reason,
    )


TABLES: Final[dict[str, tuple[type[Struct], Callable[[Recording], AsyncGenerator[Struct]]]]] = {
    "trades": (TradeRow, trade_rows),
    "fills": (FillRow, fill_rows),
    "quotes": (QuoteRow, quote_rows),
    "orders": (OrderRow, order_rows),
}
