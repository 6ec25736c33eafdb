"""Folds events into the rows that they add and change. A row's fields are its table's columns."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct, field

from curbside.core.order_status import orders_changed_by
from curbside.history.orders import OrderRow, bring_up_to_date, order_row
from curbside.history.text import escape
from curbside_schemas import events
from curbside_schemas.osi import root_of
from curbside_schemas.prices import optional_decimal
from curbside_schemas.values import Message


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

    orders: dict[int, OrderRow] = field(default_factory=dict)  # those accepted in the batch
    # By order id, the events of earlier orders, whose rows only the database has.
    changes: dict[int, list[events.Event]] = field(default_factory=dict)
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
            assert isinstance(event, events.Event)
            for order_id in orders_changed_by(event):
                self._rows.changes.setdefault(order_id, []).append(event)
            match event:
                case events.Accepted():
                    self._accepted(event)
                case events.Trade():
                    self._rows.trades.append(_trade_row(event))
                case events.TradeCorrected():
                    self._rows.corrections.append(_correction_row(event))
                case events.Status():
                    self._status(event)
                case events.HaltDeclared():
                    self._halt_declared(event)
                case events.HaltLifted():
                    self._halt_lifted(event)
        for order_id, row in self._rows.orders.items():
            if changes := self._rows.changes.pop(order_id, None):
                bring_up_to_date(row, changes)
        return self._rows

    def _accepted(self, order: events.Accepted) -> None:
        trade_date = self._roots[root_of(order.symbol)].trade_date
        self._rows.orders[order.order_id] = order_row(order, trade_date)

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


def _trade_row(trade: events.Trade) -> TradeRow:
    return TradeRow(
        trade_id=trade.trade_id,
        ts_ns=trade.ts,
        trade_date=trade.trade_date,
        session=trade.session,
        symbol=trade.symbol,
        root=root_of(trade.symbol),
        price=optional_decimal(trade.price),
        qty=trade.qty,
        condition=trade.condition,
        kind=trade.kind,
        aggressor=trade.aggressor,
        buy_firm=escape(trade.buy_firm),
        buy_id=_escape_optional(trade.buy_id),
        buy_order_id=trade.buy_order_id,
        sell_firm=escape(trade.sell_firm),
        sell_id=_escape_optional(trade.sell_id),
        sell_order_id=trade.sell_order_id,
    )


def _correction_row(event: events.TradeCorrected) -> CorrectionRow:
    return CorrectionRow(
        trade_id=event.trade_id,
        seq=event.seq,
        ts_ns=event.ts,
        new_symbol=event.new_symbol,
        old_price=optional_decimal(event.price),
        new_price=optional_decimal(event.new_price),
        reason=event.reason,
        rule=event.rule,
        decided_by=_escape_optional(event.decided_by),
    )


def _escape_optional(text: str | None) -> str | None:
    return None if text is None else escape(text)
