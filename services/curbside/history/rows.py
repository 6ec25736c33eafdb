"""Folds events into the rows that they add and change. A row's fields are its table's columns."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct, field

from curbside.history.text import escape
from curbside.rulebook.reasons import NO_BID_LIMIT
from curbside_schemas import events
from curbside_schemas.osi import root_of
from curbside_schemas.prices import optional_decimal
from curbside_schemas.values import Message


class OrderRow(Struct, gc=False):
    order_id: int
    firm: str
    id: str
    symbol: str
    root: str
    side: str
    qty: int
    price: Decimal | None
    tif: str
    sessions: str
    capacity: str
    trade_date: date
    accepted_ns: int
    updated_ns: int
    filled: int
    leaves: int
    cancel_reason: str | None = None


class OrderChange(Struct, gc=False):
    """What a batch does to an order that is already stored. `id` is set only by a replace."""

    order_id: int
    updated_ns: int = 0
    leaves: int | None = None
    filled: int = 0  # is added
    legs_filled: int = 0  # is added too, unless it is a complex order, which counts strategies
    qty: int = 0  # is added, unless the order was replaced
    id: str | None = None
    price: Decimal | None = None
    cancel_reason: str | None = None


class TradeRow(Struct, gc=False):
    trade_id: int
    ts_ns: int
    trade_date: date
    session: str
    symbol: str
    root: str
    price: Decimal | None
    qty: int
    condition: str
    kind: str
    aggressor: str | None
    buy_firm: str
    buy_id: str | None
    buy_order_id: int
    sell_firm: str
    sell_id: str | None
    sell_order_id: int


class CorrectionRow(Struct, gc=False):
    trade_id: int
    seq: int
    ts_ns: int
    new_symbol: str
    old_price: Decimal | None
    new_price: Decimal | None
    reason: str
    rule: str
    decided_by: str | None


class HaltRow(Struct, gc=False):
    root: str
    seq: int
    trade_date: date
    reason: str
    text: str
    declared_ns: int
    earliest_end_ns: int | None = None
    lifted_ns: int | None = None


class SessionRow(Struct, gc=False):
    root: str
    seq: int
    trade_date: date
    session: str
    began_ns: int
    opened_ns: int | None = None
    ended_ns: int | None = None


class RootRow(Struct, gc=False):
    root: str
    trade_date: date
    session: str | None
    state: str
    since_ns: int


class Rows(Struct):
    """One batch. However often a row changes in it, it is written once."""

    orders: dict[int, OrderRow] = field(default_factory=dict)
    changes: dict[int, OrderChange] = field(default_factory=dict)
    trades: list[TradeRow] = field(default_factory=list)
    corrections: list[CorrectionRow] = field(default_factory=list)
    halts: dict[tuple[str, int], HaltRow] = field(default_factory=dict)
    sessions: dict[tuple[str, int], SessionRow] = field(default_factory=dict)
    roots: dict[str, RootRow] = field(default_factory=dict)


class Ledger:
    """Remembers each root's status and its unfinished halts and session, but no order."""

    def __init__(
        self, roots: Iterable[RootRow], halts: Iterable[HaltRow], sessions: Iterable[SessionRow]
    ) -> None:
        self._roots = {row.root: row for row in roots}
        self._halts = {(row.root, row.reason): row for row in halts}
        self._sessions = {row.root: row for row in sessions}
        self._rows = Rows()

    def fold(self, batch: Iterable[Message]) -> Rows:
        self._rows = Rows()
        for event in batch:
            if type(event) is events.Bbo or type(event) is events.Quoted:  # most of the stream
                continue
            match event:
                case events.Accepted():
                    self._accepted(event)
                case events.Trade():
                    self._trade(event)
                case events.Cancelled() if event.id is not None:
                    self._cancelled(event)
                case events.Replaced():
                    self._replaced(event)
                case events.Restated(reason=NO_BID_LIMIT.code):  # a market order is given a limit
                    self._order(event.order_id, event.ts).price = optional_decimal(event.price)
                case events.ComplexFill():
                    self._touch(event.order_id, event.ts, event.leaves).filled += event.qty
                case events.TradeCorrected():
                    self._corrected(event)
                case events.Status():
                    self._status(event)
                case events.HaltDeclared():
                    self._halt_declared(event)
                case events.HaltLifted():
                    self._halt_lifted(event)
        return self._rows

    def _accepted(self, order: events.Accepted) -> None:
        root = root_of(order.symbol)
        self._rows.orders[order.order_id] = OrderRow(
            order.order_id, escape(order.firm), escape(order.id), order.symbol, root, order.side,
            order.qty, optional_decimal(order.price), order.tif, order.sessions, order.capacity,
            self._roots[root].trade_date, order.ts, order.ts, 0, order.qty,
        )  # fmt: skip

    def _order(self, order_id: int, ts: int) -> OrderRow | OrderChange:
        order = self._rows.orders.get(order_id) or self._rows.changes.get(order_id)
        if order is None:
            order = self._rows.changes[order_id] = OrderChange(order_id)
        order.updated_ns = ts
        return order

    def _touch(self, order_id: int, ts: int, leaves: int) -> OrderRow | OrderChange:
        order = self._order(order_id, ts)
        order.leaves = leaves
        return order

    def _replaced(self, event: events.Replaced) -> None:
        order = self._touch(event.order_id, event.ts, event.leaves)
        order.id, order.qty = escape(event.id), event.qty
        order.price = optional_decimal(event.price)

    def _cancelled(self, event: events.Cancelled) -> None:
        order = self._touch(event.order_id, event.ts, event.leaves)
        if event.leaves:  # a decrement makes the order smaller, and it lives on
            order.qty -= event.qty
        else:
            order.cancel_reason = event.reason

    def _trade(self, trade: events.Trade) -> None:
        buy_id = sell_id = None  # a quote has no id, and no row among the orders
        if trade.buy_id is not None:
            buy_id = escape(trade.buy_id)
            self._fill(trade, trade.buy_order_id, trade.buy_leaves)
        if trade.sell_id is not None:
            sell_id = escape(trade.sell_id)
            self._fill(trade, trade.sell_order_id, trade.sell_leaves)
        self._rows.trades.append(
            TradeRow(
                trade.trade_id, trade.ts, trade.trade_date, trade.session,
                trade.symbol, root_of(trade.symbol), optional_decimal(trade.price), trade.qty,
                trade.condition, trade.kind, trade.aggressor,
                escape(trade.buy_firm), buy_id, trade.buy_order_id,
                escape(trade.sell_firm), sell_id, trade.sell_order_id,
            )
        )  # fmt: skip

    def _fill(self, trade: events.Trade, order_id: int, leaves: int) -> None:
        """A leg's trade fills the simple order that it met, but not the complex order."""
        order = self._touch(order_id, trade.ts, leaves)
        if isinstance(order, OrderRow):
            order.filled += trade.qty if order.symbol == trade.symbol else 0
        elif trade.kind == "complex":  # only the stored row knows which of the two it is
            order.legs_filled += trade.qty
        else:
            order.filled += trade.qty

    def _corrected(self, event: events.TradeCorrected) -> None:
        self._rows.corrections.append(
            CorrectionRow(
                event.trade_id, event.seq, event.ts, event.new_symbol,
                optional_decimal(event.price), optional_decimal(event.new_price),
                event.reason, event.rule, event.decided_by and escape(event.decided_by),
            )
        )  # fmt: skip

    def _status(self, status: events.Status) -> None:
        root, day, name = status.root, status.trade_date, status.session
        latest = RootRow(root, day, name, status.state, status.ts)
        self._roots[root] = self._rows.roots[root] = latest
        session = self._sessions.pop(root, None)
        if session is not None and (session.trade_date, session.session) != (day, name):
            session.ended_ns = status.ts
            self._rows.sessions[root, session.seq] = session
            session = None
        if name is not None:
            session = session or SessionRow(root, status.seq, day, name, status.ts)
            if status.state == "open" and session.opened_ns is None:
                session.opened_ns = status.ts
            self._sessions[root] = self._rows.sessions[root, session.seq] = session

    def _halt_declared(self, event: events.HaltDeclared) -> None:
        root, day = event.root, self._roots[event.root].trade_date
        new = HaltRow(root, event.seq, day, event.reason, escape(event.text), event.ts)
        halt = self._halts.setdefault((root, event.reason), new)
        halt.earliest_end_ns = event.earliest_end
        self._rows.halts[root, halt.seq] = halt

    def _halt_lifted(self, event: events.HaltLifted) -> None:
        halt = self._halts.pop((event.root, event.reason))
        halt.lifted_ns = event.ts
        self._rows.halts[halt.root, halt.seq] = halt
