"""A log's trades, fills, quotes and orders, a row at a time. A row's fields are its columns."""

from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import AsyncExitStack, aclosing
from datetime import date
from typing import Final, Literal

from msgspec import Struct

from curbside.rulebook import reasons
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
                    event.ts, status.trade_date, status.session, event.symbol,
                    event.bid, event.bid_qty, event.ask, event.ask_qty,
                )  # fmt: skip
            elif isinstance(event, events.Status):
                statuses[event.root] = event


async def order_rows(recording: Recording) -> AsyncGenerator[OrderRow]:
    """Each comes as it finishes, so that only live orders are kept. Those come last."""
    live: dict[int, OrderRow] = {}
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
            for order_id in _apply(live, event):
                if not live[order_id].leaves:
                    yield live.pop(order_id)
    for row in live.values():
        yield row


def _requests(recording: Recording, unit: int) -> AsyncGenerator[Message]:
    return records_from(recording.log, Stream("journal", unit), GATEWAY)


class _Journal:
    """A reject does not repeat the order's terms, so they are read from the input alongside."""

    def __init__(self, records: AsyncIterator[Message]) -> None:
        self._records = records

    async def find(self, number: int) -> Record | None:
        async for record in self._records:
            if isinstance(record, Record) and record.number == number:
                return record
        return None


def _rejected_row(event: events.Rejected, sent: Record | None) -> OrderRow | None:
    """None for a refused cancel or replace, which leaves its order as it was."""
    orders = inputs.NewOrder | inputs.ComplexOrder | inputs.FlexOrder
    if not isinstance(sent, orders | inputs.AuctionResponse | inputs.Cross):
        return None
    symbol = event.symbol or getattr(sent, "symbol", None)
    return OrderRow(
        None, event.ts, event.ts, sent.firm, sent.id, sent.id,
        typed_legs(sent.legs) if isinstance(sent, inputs.ComplexOrder) else symbol,
        getattr(sent, "side", None), sent.qty, getattr(sent, "price", None),
        getattr(sent, "tif", None), getattr(sent, "sessions", None), sent.capacity,
        "rejected", reason=event.reason,
    )  # fmt: skip


def _apply(live: dict[int, OrderRow], event: events.Event) -> list[int]:
    """Returns the orders that the event has changed."""
    match event:
        case events.Accepted():
            live[event.order_id] = OrderRow(
                event.order_id, event.ts, event.ts, event.firm, event.id, event.id, event.symbol,
                event.side, event.qty, event.price, event.tif, event.sessions, event.capacity,
                "live", 0, event.qty,
            )  # fmt: skip
        case events.Replaced():
            row = live[event.order_id]
            row.id, row.qty, row.price = event.id, event.qty, event.price
            row.leaves, row.updated = event.leaves, event.ts
        case events.Restated(reason=reasons.NO_BID_LIMIT.code):
            live[event.order_id].price = event.price
        case events.Cancelled() if event.id is not None:
            row = live[event.order_id]
            row.leaves, row.updated = event.leaves, event.ts
            if event.leaves:  # a decrement makes the order smaller, and it lives on
                row.qty -= event.qty
            else:
                row.state, row.reason = "cancelled", event.reason
            return [event.order_id]
        case events.ComplexFill():
            return _fill(live, event, event.order_id, event.leaves)
        case events.Trade():
            bought = _fill(live, event, event.buy_order_id, event.buy_leaves)
            return bought + _fill(live, event, event.sell_order_id, event.sell_leaves)
    return []


def _fill(
    live: dict[int, OrderRow], event: events.Trade | events.ComplexFill, order_id: int, leaves: int
) -> list[int]:
    row = live.get(order_id)
    if row is None or row.symbol != event.symbol:  # a quote, or a leg of a complex order
        return []
    row.filled, row.leaves, row.updated = row.filled + event.qty, leaves, event.ts
    row.state = "live" if leaves else "filled"
    return [order_id]


TABLES: Final[dict[str, tuple[type[Struct], Callable[[Recording], AsyncGenerator[Struct]]]]] = {
    "trades": (TradeRow, trade_rows),
    "fills": (FillRow, fill_rows),
    "quotes": (QuoteRow, quote_rows),
    "orders": (OrderRow, order_rows),
}
